package main

import (
	"context"
	"errors"
	"os"
	"slices"

	"github.com/croque-solver/croque/backend/input"
)

// inputFlags name an instance.
type inputFlags struct {
	Files []string `arg:"" name:"file" help:"FlatZinc, XCSP3, a CP-SAT model, DIMACS CNF or JSON, compressed or not, or - for standard input; or a MiniZinc model and its data."`
	Data  []string `short:"D" name:"data" sep:"none" placeholder:"NAME=VALUE" help:"More data for a MiniZinc model. May be repeated."`
}

func (f inputFlags) input() (input.Args, error) {
	in := input.Args{Files: f.Files, Data: f.Data}
	if (len(f.Files) > 1 || len(f.Data) > 0) && !in.IsModel() {
		return in, usageError{errors.New("several files and -D need a MiniZinc model, whose name ends in .mzn")}
	}
	return in, nil
}

func (f inputFlags) withFile(ctx context.Context, job func(path string) error) error {
	in, err := f.input()
	if err != nil {
		return err
	}
	return in.WithFile(ctx, os.Stderr, job)
}

var errTwoOnStandardInput = usageError{errors.New("the instance and the solution cannot both be standard input")}

// checkStandardInput refuses to read standard input twice.
func checkStandardInput(paths ...string) error {
	if first := slices.Index(paths, "-"); first >= 0 && slices.Contains(paths[first+1:], "-") {
		return errTwoOnStandardInput
	}
	return nil
}
