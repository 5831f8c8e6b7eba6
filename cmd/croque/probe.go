package main

import (
	"context"
	"errors"
	"os"
	"time"

	"github.com/croque-solver/croque/backend/explain"
	"github.com/croque-solver/croque/backend/probe"
	"github.com/croque-solver/croque/engine"
)

type probeCommand struct {
	Input inputFlags `embed:""`

	Output string `short:"o" placeholder:"FILE" help:"Write the tightened instance to this file instead of standard output."`
	JSON   bool   `name:"json" xor:"json" help:"Print the domains and the removals of each tier as JSON."`
	Why    string `placeholder:"X=V" xor:"why" help:"Say which tier and which constraints remove a value."`

	Cutoff *explain.Threshold `placeholder:"COST" help:"Keep only the solutions whose objective is at least this good."`
	Hint   string             `placeholder:"SOLUTION" help:"Keep only the solutions that are at least as good as the one in this file."`

	Keep string        `enum:"all,optimum" default:"all" help:"Keep all solutions, or only promise that one optimum survives, and search too."`
	Omit []engine.Part `placeholder:"PART,..." help:"With --keep=optimum, leave out: bound, incumbent, cutoff, warm-start, dominance, symmetry, equalities, entailed, learnt."`

	For         string   `placeholder:"SOLVER" xor:"why,solver" help:"Write the tightened FlatZinc for this MiniZinc solver, without running it."`
	Then        string   `placeholder:"SOLVER" xor:"json,why,solver" help:"Solve the tightened instance with this MiniZinc solver or, for XCSP3, CP-SAT's models and DIMACS, this command line."`
	CompileArgs []string `name:"compile-arg" sep:"none" placeholder:"ARG" help:"With --for or --then, an argument for MiniZinc when it compiles. May be repeated."`
	SolveArgs   []string `name:"solve-arg" sep:"none" placeholder:"ARG" help:"With --then, an argument for solving, such as -a. May be repeated."`

	Threads   *uint16     `short:"p" name:"parallel" placeholder:"N" help:"With --keep=optimum or a cutoff, search on N threads; 0 means one for each core. The default is 1."`
	Seed      seed        `short:"r" name:"random-seed" placeholder:"SEED" help:"Start the random choices from this integer."`
	TimeLimit timeLimit   `short:"t" name:"time-limit" placeholder:"MS" help:"Keep what is proved after this many milliseconds; 0 means no limit."`
	Verbose   bool        `short:"v" help:"Log progress on standard error."`
	Engine    engineFlags `embed:""`
}

func (c *probeCommand) Run(ctx context.Context) error {
	opts := probe.Options{
		Engine:      runFlags{Threads: c.Threads, Seed: c.Seed, Verbose: c.Verbose}.apply(c.Engine.options()),
		KeepOptimum: c.Keep == "optimum",
		Omit:        c.Omit,
		Cutoff:      c.Cutoff,
		Hint:        c.Hint,
		TimeLimit:   time.Duration(c.TimeLimit),
		Output:      c.Output,
		JSON:        c.JSON,
		Witness:     c.Engine.Witness,
		Why:         c.Why,
		Stdout:      os.Stdout,
		Stderr:      os.Stderr,
	}
	if err := checkStandardInput(c.Input.Files[0], c.Engine.Witness, c.Hint); err != nil {
		return err
	}
	switch {
	case c.Output == "-" && (c.JSON || c.Why != "" || c.Then != ""):
		return usageError{errors.New("-o - cannot share standard output with --json, --why or --then")}
	case len(c.Omit) > 0 && !opts.KeepOptimum:
		return usageError{errors.New("--omit needs --keep=optimum")}
	case c.Why != "" && (opts.KeepOptimum || c.Cutoff != nil || c.Hint != ""):
		return usageError{errors.New("--why explains deductions that keep all solutions, so it does not go with --keep=optimum, --cutoff or --hint")}
	case c.Then == "" && len(c.SolveArgs) > 0:
		return usageError{errors.New("--solve-arg needs --then SOLVER")}
	case c.Then == "" && c.For == "" && len(c.CompileArgs) > 0:
		return usageError{errors.New("--compile-arg needs --for SOLVER or --then SOLVER")}
	}
	for _, part := range c.Omit {
		if err := part.Validate(); err != nil {
			return usageError{err}
		}
	}
	in, err := c.Input.input()
	switch {
	case err != nil:
		return err
	case len(c.CompileArgs) > 0 && !in.IsModel():
		return usageError{errors.New("--compile-arg needs a MiniZinc model, whose name ends in .mzn")}
	case c.For != "":
		return probe.For(ctx, in, probe.Handover{Solver: c.For, CompileArgs: c.CompileArgs}, opts)
	case c.Then != "":
		return probe.Then(ctx, in, probe.Handover{Solver: c.Then, CompileArgs: c.CompileArgs, SolveArgs: c.SolveArgs}, opts)
	}
	return probe.Input(ctx, in, opts)
}
