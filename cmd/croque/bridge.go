package main

import (
	"context"
	"os"
	"os/signal"

	"github.com/croque-solver/croque/backend/bridge"
)

// bridgeCommand is what the Python package starts.
type bridgeCommand struct{}

func (bridgeCommand) Run(ctx context.Context) error {
	// Ctrl-C reaches the whole process group. It ends the request in hand, and leaves the process to its parent.
	signal.Ignore(os.Interrupt)
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	return bridge.Serve(ctx, os.Stdin, os.Stdout, interrupts)
}
