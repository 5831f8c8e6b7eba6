package main

import (
	"context"
	"fmt"
	"os"

	"github.com/croque-solver/croque/backend"
)

type splitCommand struct {
	File string `arg:"" help:"FlatZinc, XCSP3, DIMACS CNF or JSON, compressed or not; - is standard input."`

	Parts     int          `required:"" placeholder:"N" help:"The number of parts."`
	Dir       string       `short:"o" name:"output" default:"parts" help:"The folder to write, which must be new or empty."`
	All       bool         `short:"a" name:"all-solutions" help:"Have the job array list every solution of a satisfaction problem."`
	Lookahead milliseconds `default:"10000" help:"The time for choosing the cuts, in milliseconds."`
}

func (c *splitCommand) Run(ctx context.Context) error {
	if c.Parts < 1 || c.Parts > backend.MaxParts {
		return usageError{fmt.Errorf("--parts must be from 1 to %d", backend.MaxParts)}
	}
	return backend.Split(ctx, c.File, backend.SplitOptions{
		Dir: c.Dir, Parts: c.Parts, All: c.All, Lookahead: c.Lookahead.duration(), Stderr: os.Stderr,
	})
}

type mergeCommand struct {
	Dir string `arg:"" default:"parts" help:"The folder that split wrote. The default is ${default}."`
}

func (c *mergeCommand) Run() error { return backend.Merge(c.Dir, os.Stdout, os.Stderr) }
