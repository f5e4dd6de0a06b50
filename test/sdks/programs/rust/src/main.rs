//! A shop with several bugs, which reports to the DSN in SENTRY_DSN.
use std::panic::catch_unwind;

fn reserve(stock: Option<u32>) -> u32 {
    stock.unwrap()
}

fn refund(paid: Option<u32>) -> u32 {
    paid.unwrap()
}

fn price(shelf: usize) -> u32 {
    vec![5, 7][shelf]
}

fn main() {
    let _guard = sentry::init(sentry::ClientOptions::new().release("2.4.0"));
    for round in 0..2 {
        let _ = catch_unwind(|| reserve(None));
        let _ = catch_unwind(|| refund(None));
        let _ = catch_unwind(|| price(2 + round));
        sentry::capture_error(&"ten".parse::<u32>().unwrap_err());
        sentry::capture_message(&format!("shelf {round} is empty"), sentry::Level::Warning);
    }
}
