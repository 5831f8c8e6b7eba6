package main

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/croque-solver/croque/backend/solve"
)

// productionFlags are for a model that is solved again and again. MiniZinc passes them on, as it does [goalFlags].
// Each is off at its zero value, which MiniZinc's IDE passes for a flag that is left alone.
type productionFlags struct {
	Stall        float64 `name:"stall" mzn:"float=0.0" placeholder:"SECONDS" help:"Stop once there has been no further solution for this long."`
	Target       string  `name:"target" placeholder:"COST" help:"Stop at a solution whose objective is this, or better."`
	Improvements uint32  `name:"improvements" mzn:"int=0" placeholder:"N" help:"Stop an optimisation at its Nth solution."`
	Work         float64 `name:"work-limit" mzn:"float=0.0" placeholder:"UNITS" help:"Stop at the same point on any machine. One unit takes one core about a second."`
	Diverse      uint16  `name:"diverse" mzn:"int=0" placeholder:"N" help:"Print N good solutions that differ as much as they can, the best first. Good is within --gap of the best, or else 5%."`
	Checkpoint   string  `name:"checkpoint" placeholder:"FILE" help:"Save what is found and proved in this file, now and then and at any stop. Go on from it if it is there."`
}

func (f productionFlags) apply(opts *solve.Options) (err error) {
	const longestStall = 1e9 // seconds, which a Duration still holds
	switch {
	case f.Stall < 0 || math.IsNaN(f.Stall):
		return errors.New("--stall must be a number of seconds, and not negative")
	case f.Diverse > 0 && opts.MaxSolutions > 0:
		return errors.New("--diverse says how many solutions to print, and so does -n: give one of them")
	}
	if opts.Target, err = solve.ParseTarget(f.Target); err != nil {
		return fmt.Errorf("--target %s: %w", f.Target, err)
	} else if opts.Target != nil && opts.Engine.AllOptimal {
		return errors.New("--target leaves the optimum unproved, so the optimal solutions cannot be listed")
	}
	opts.Engine.Stop.Stall = time.Duration(math.Ceil(min(f.Stall, longestStall) * float64(time.Second)))
	opts.Engine.Stop.Improvements, opts.Engine.Diverse, opts.Checkpoint = int64(f.Improvements), int(f.Diverse), f.Checkpoint
	opts.Engine.Stop.Work = f.Work
	return opts.Engine.Validate()
}
