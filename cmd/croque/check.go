package main

import (
	"context"
	"errors"
	"os"

	"github.com/croque-solver/croque/backend"
)

type checkCommand struct {
	File     string `arg:"" help:"FlatZinc or XCSP3, compressed or not."`
	Solution string `arg:"" help:"A solver's output, whose last solution is checked; - is standard input."`
}

func (c *checkCommand) Run(ctx context.Context) error {
	if c.File == "-" && c.Solution == "-" {
		return usageError{errors.New("the instance and the solution cannot both be standard input")}
	}
	return backend.Check(ctx, c.File, c.Solution, os.Stdout)
}
