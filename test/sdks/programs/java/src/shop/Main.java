package shop;

import acme.pay.Gateway;
import io.sentry.Sentry;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A shop with several bugs. The SENTRY_ variables set it up, and logback.xml starts the SDK. */
public class Main {
  static final Logger log = LoggerFactory.getLogger("till");

  public static void main(String[] arguments) {
    for (int round = 1; round <= 2; round++) {
      int number = round + arguments.length;
      attempt(() -> new Checkout().charge(number));
      attempt(() -> new Refunds().payBack(number));
      attempt(() -> new Till().open(number));
      try {
        new Till().price(number);
      } catch (RuntimeException error) {
        log.error("Pricing of order {} failed", number, error);
      }
      log.error("{} cannot pay", round == 1 ? "Kim" : "Alex");
    }
    Sentry.flush(10_000);
    Sentry.close();
  }

  static void attempt(Runnable work) {
    try {
      work.run();
    } catch (RuntimeException error) {
      Sentry.captureException(error);
    }
  }
}

class Checkout {
  void charge(int cents) {
    Gateway.send(cents);
  }
}

class Refunds {
  void payBack(int cents) {
    Gateway.send(cents);
  }
}

class TillJammedException extends RuntimeException {
  TillJammedException(Throwable cause) {
    super("the till is stuck", cause);
  }
}

class Till {
  void open(int drawer) {
    try {
      Integer.parseInt("drawer " + drawer);
    } catch (NumberFormatException cause) {
      throw new TillJammedException(cause);
    }
  }

  int price(int shelf) {
    int[] prices = {5};
    return prices[shelf];
  }
}
