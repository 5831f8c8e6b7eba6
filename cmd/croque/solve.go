package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"time"

	"github.com/croque-solver/croque/backend/solve"
	"github.com/croque-solver/croque/backend/split"
	"github.com/croque-solver/croque/engine"
)

type solveCommand struct {
	Input inputFlags `embed:""`

	All          bool    `short:"a" name:"all-solutions" help:"Print every solution, or every improvement of the objective."`
	Intermediate bool    `short:"i" help:"Print every improvement of the objective."`
	Solutions    *uint32 `short:"n" name:"num-solutions" placeholder:"N" help:"Print up to N solutions of a satisfaction problem, a Pareto front or --all-optimal; 0 means all."`
	Free         bool    `short:"f" name:"free-search" help:"Take the model's search annotations as mere advice: they neither lead nor choose the solution."`
	Statistics   bool    `short:"s" help:"Print statistics."`

	CPULimit    uint32 `name:"cpu-limit" placeholder:"SECONDS" help:"Stop after this much CPU time, over all threads."`
	MemoryLimit uint32 `placeholder:"MIB" help:"Shed learnt clauses near this much memory, and stop before reaching it."`

	Running runFlags `embed:""`
	passedFlags

	Plot    string `placeholder:"FILE.svg" help:"Draw the best objective and its bound against time, with the strategy that found each solution."`
	Profile string `enum:"off,cpu,mem,mutex,trace" default:"off" help:"Write a cpu, mem, mutex or trace profile into the current folder."`

	// PartOutput is how the job script that split writes takes the answer. Stored scripts rely on it.
	PartOutput string `hidden:""`
}

func (c *solveCommand) Run(ctx context.Context) error {
	in, err := c.Input.input()
	if err != nil {
		return err
	}
	if err := checkStandardInput(in.Files[0], c.Engine.Witness, c.Hint.Path); err != nil {
		return err
	}
	if c.Proof.Folder != "" && c.PartOutput != "" {
		return usageError{errors.New("--proof cannot certify a part of a split")}
	}
	if c.Free && c.Engine.Search == engine.SearchFixed {
		return usageError{errors.New("--search fixed follows the annotations alone, and -f sets the search free: give one of them")}
	}
	if c.Repeat.Deterministic && c.Running.Threads != nil && *c.Running.Threads == 0 {
		return usageError{errors.New("--deterministic needs a number of threads: with -p 0 the run would depend on the machine")}
	}
	opts := solve.Options{
		Engine:       c.Running.apply(c.Engine.options()),
		Witness:      c.Engine.Witness,
		Hint:         c.Hint.Path,
		All:          c.All,
		Intermediate: c.Intermediate || driverWantsImprovements(),
		Statistics:   c.Statistics,
		Plot:         c.Plot,
		Proof:        c.Proof.Folder,
		TimeLimit:    time.Duration(c.Running.TimeLimit),
		CPULimit:     time.Duration(c.CPULimit) * time.Second,
		Stdout:       os.Stdout,
		Stderr:       os.Stderr,
	}
	if err := c.Goals.apply(&opts); err != nil {
		return usageError{err}
	}
	opts.Engine.Free, opts.FloatTolerance = c.Free, c.Floats.Tolerance
	opts.Engine.Deterministic = c.Repeat.Deterministic
	opts.Engine.MemoryLimit = int64(c.MemoryLimit) << 20
	if c.Solutions != nil {
		opts.MaxSolutions = int64(*c.Solutions)
		opts.All = opts.All || opts.MaxSolutions == 0
	}
	if err := c.Production.apply(&opts); err != nil {
		return usageError{err}
	}
	if c.Running.Threads == nil && c.Running.Verbose && runtime.GOMAXPROCS(0) > 1 {
		opts.Engine.Log(fmt.Sprintf("one thread is the default, and this process may use %d cores: -p 0 is the way to the best results", runtime.GOMAXPROCS(0)))
	}
	stopProfile, err := startProfile(c.Profile)
	if err != nil {
		return err
	}
	defer stopProfile()
	if c.PartOutput != "" {
		return split.SolvePart(ctx, in, c.PartOutput, opts)
	}
	return solve.Input(ctx, in, opts)
}
