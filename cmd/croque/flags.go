package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/croque-solver/croque/engine"
)

// engineFlags are Croque's own options. The MiniZinc configuration lists each
// field as an extra flag, from its type and its name, help, enum and default tags.
type engineFlags struct {
	Flatten  string `name:"flatten" enum:"auto,index,none" default:"auto" help:"Which constraints are tabulated in the index: auto, index (all) or none."`
	Presolve string `name:"presolve" enum:"on,off" default:"on" help:"Simplify the model first: on or off."`

	Search       string `name:"search" enum:"auto,complete,walk" default:"auto" help:"auto shares the time among all searches; complete and walk run one alone."`
	VarOrder     string `name:"var-order" enum:"auto,activity,static,random,mrv,wdeg,frba,pick" default:"auto" help:"How to choose the next variable: auto, activity, static, random, mrv, wdeg, frba, pick."`
	ValueOrder   string `name:"value-order" enum:"auto,min,random,vulnerability,least-constraining,most-constraining,compatibility,learnt,chain" default:"auto" help:"How to choose its first value: auto, min, random, vulnerability, least-constraining, most-constraining, compatibility, learnt, chain."`
	Inference    string `name:"inference" enum:"mac,fc" default:"mac" help:"In the index, keep arc consistency (mac) or only check forward (fc)."`
	Backtracking string `name:"backtracking" enum:"auto,learning,chronological,conflict-directed" default:"auto" help:"What a failure leads to: auto, learning, chronological, conflict-directed."`
	WalkStrategy string `name:"walk-strategy" enum:"focused,min-conflicts,gsat,multilevel,annealing" default:"focused" help:"How the walk moves: focused, min-conflicts, gsat, multilevel, annealing."`
	Witness      string `name:"witness" placeholder:"SOLUTION" help:"Audit every deduction against the last solution in this file, a solver's output."`
	With         string `name:"with" placeholder:"METHOD,..." help:"Switch on methods that are off by default: fingerprint, last-conflict."`
	Without      string `name:"without" placeholder:"METHOD,..." help:"Switch off methods: hidden-singles, naked-subsets, probing, symmetry, components, structure, fingerprint, last-conflict, walk, annealing, lns, reduced-lns, cores, cost-tables, objective-probing, relaxation, sprint, vivification, elimination."`
}

func (f engineFlags) options() engine.Options {
	return engine.Options{
		Flatten:    engine.FlattenMode(f.Flatten),
		NoPresolve: f.Presolve == "off",
		Search:     f.Search, VarOrder: f.VarOrder, ValueOrder: f.ValueOrder, Inference: f.Inference,
		Backtracking: f.Backtracking, WalkStrategy: f.WalkStrategy,
		With: strings.Split(f.With, ","), Without: strings.Split(f.Without, ","),
	}
}

// Validate makes an unknown method an error of usage.
func (f engineFlags) Validate() error { return f.options().Validate() }

// runFlags are those of MiniZinc's standard flags that suit any run of the engine.
type runFlags struct {
	Threads   *uint16   `short:"p" name:"parallel" placeholder:"N" help:"Use N threads; 0 means one for each core, and is the way to the best results. The default is 1."`
	Seed      seed      `short:"r" name:"random-seed" placeholder:"SEED" help:"Start the random choices from this integer."`
	TimeLimit timeLimit `short:"t" name:"time-limit" placeholder:"MS" help:"Stop after this many milliseconds, reading included; 0 means no limit."`
	Verbose   bool      `short:"v" help:"Log progress on standard error."`
}

// apply completes opts. Threads stays 0 unless the flag is given.
func (f runFlags) apply(opts engine.Options) engine.Options {
	opts.Seed = uint64(f.Seed)
	if f.Threads != nil {
		opts.Threads = int(*f.Threads)
		if opts.Threads == 0 {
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

// timeLimit is in milliseconds. MiniZinc passes what compiling has left of its
// own limit, which may be negative.
type timeLimit time.Duration

func (l *timeLimit) UnmarshalText(text []byte) error {
	const most = math.MaxInt64 / int64(time.Millisecond)
	ms, err := strconv.ParseInt(string(text), 10, 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		return fmt.Errorf("%q is not a whole number of milliseconds", text)
	}
	*l = timeLimit(time.Duration(min(max(ms, -1), most)) * time.Millisecond)
	return nil
}
