package main

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"strconv"
	"time"

	"github.com/croque-solver/croque/engine"
)

// engineFlags are Croque's own options. The MiniZinc configuration lists each
// field as an extra flag, from its type and its name, help, enum and default tags.
type engineFlags struct {
	Flatten  string `name:"flatten" enum:"auto,index,none" default:"auto" help:"Which constraints are tabulated in the index: auto, index (all) or none."`
	Presolve string `name:"presolve" enum:"on,off" default:"on" help:"Simplify the model first: on or off."`
}

func (f engineFlags) options() engine.Options {
	return engine.Options{
		Flatten:    engine.FlattenMode(f.Flatten),
		NoPresolve: f.Presolve == "off",
	}
}

// runFlags are those of MiniZinc's standard flags that suit any run of the engine.
type runFlags struct {
	Threads   *uint16      `short:"p" name:"parallel" placeholder:"N" help:"Use N threads; 0 means one for each core."`
	Seed      seed         `short:"r" name:"random-seed" placeholder:"SEED" help:"Start the random choices from this integer."`
	TimeLimit milliseconds `short:"t" name:"time-limit" placeholder:"MS" help:"Stop after this many milliseconds, reading included; 0 means no limit."`
	Verbose   bool         `short:"v" help:"Log progress on standard error."`
}

// apply completes opts. Threads stays 0 unless the flag is given.
func (f runFlags) apply(opts engine.Options) engine.Options {
	opts.Seed = uint64(f.Seed)
	if f.Threads != nil {
		if opts.Threads = int(*f.Threads); opts.Threads == 0 {
			opts.Threads = runtime.NumCPU()
		}
	}
	if f.Verbose {
		opts.Log = func(line string) { fmt.Fprintln(os.Stderr, "%", line) }
	}
	return opts
}

// seed takes signed and unsigned 64-bit integers, since MiniZinc passes both.
type seed uint64

func (s *seed) UnmarshalText(text []byte) error {
	if signed, err := strconv.ParseInt(string(text), 10, 64); err == nil {
		*s = seed(signed)
		return nil
	}
	unsigned, err := strconv.ParseUint(string(text), 10, 64)
	if err != nil {
		return fmt.Errorf("%q is not a 64-bit integer", text)
	}
	*s = seed(unsigned)
	return nil
}

type milliseconds uint64

func (ms milliseconds) duration() time.Duration {
	return time.Duration(min(ms, math.MaxInt64/milliseconds(time.Millisecond))) * time.Millisecond
}
