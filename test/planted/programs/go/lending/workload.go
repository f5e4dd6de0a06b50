package main

import (
	"fmt"
	"math/rand"
	"net/http/httptest"
	"os"
	"time"

	"example.com/lending/counter"
	"example.com/lending/launcher"
	"example.com/lending/stacks"
)

// Member n has item firstItem+n on loan when firstItem is 500. The items from 600 are on the shelf.
func kiosk(path string, firstItem int) func(*rand.Rand) {
	return func(random *rand.Rand) {
		member, today := random.Intn(3), time.Date(2024, 6, 1+random.Intn(20), 0, 0, 0, 0, time.UTC)
		server := &counter.Server{Shelf: stacks.Shelf{Files: os.DirFS("records")}, Now: func() time.Time { return today }}
		target := fmt.Sprintf("%s?card=C%d&barcode=B%d", path, 2040+member, firstItem+member)
		server.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest("POST", target, nil))
	}
}

func main() {
	launcher.Run(kiosk("/borrow", 600), kiosk("/renew", 500), kiosk("/return", 500), kiosk("/reserve", 600))
}
