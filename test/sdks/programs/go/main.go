// A shop with several bugs, which reports to the DSN in SENTRY_DSN.
package main

import (
	"fmt"
	"os"
	"time"

	"github.com/getsentry/sentry-go"
)

type item struct{ price int }

//go:noinline
func reserve() { panic("not possible") }

//go:noinline
func refund() { panic("not possible") }

//go:noinline
func price(of *item) int { return of.price }

//go:noinline
func loadPrices() {
	_, err := os.ReadFile("no-such-prices.json")
	sentry.CaptureException(fmt.Errorf("loading prices: %w", err))
}

//go:noinline
func warn(shelf int) { sentry.CaptureMessage(fmt.Sprintf("shelf %d is empty", shelf)) }

func attempt(work func()) {
	defer sentry.Recover()
	work()
}

func main() {
	if err := sentry.Init(sentry.ClientOptions{Release: "2.4.0", AttachStacktrace: true}); err != nil {
		panic(err)
	}
	for round := range 2 {
		attempt(reserve)
		attempt(refund)
		attempt(func() { price(nil) })
		loadPrices()
		warn(round)
		sentry.Flush(10 * time.Second)
	}
}
