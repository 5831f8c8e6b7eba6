package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/alecthomas/kong"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/msc"
)

// engineFlags are Croque's own options. The ${names} in their tags are from [choiceVars].
type engineFlags struct {
	Flatten  engine.FlattenMode `name:"flatten" enum:"${flatten}" default:"${flatten_default}" help:"Which constraints are tabulated in the index: ${enum}."`
	Presolve string             `name:"presolve" enum:"on,off" default:"on" help:"Simplify the model first: on or off."`

	Search  engine.SearchMode `name:"search" enum:"${search}" default:"${search_default}" help:"Which searches run: ${enum}. By default the model's annotation leads and all others join; fixed follows it alone."`
	Witness string            `name:"witness" placeholder:"SOLUTION" help:"Audit every deduction against the last solution in this file, a solver's output."`
	With    []engine.Method   `name:"with" placeholder:"METHOD" help:"Switch on methods that are off by default: ${optional_methods}."`
	Without []engine.Method   `name:"without" placeholder:"METHOD" help:"Switch off methods: ${default_methods}."`
	Favour  engine.Method     `name:"favour" placeholder:"METHOD" help:"Give one method nearly all the work, from the start: ${favourable_methods}."`

	Textbook textbookFlags `embed:"" group:"Textbook options, for study and comparison:"`
}

// textbookFlags put a classic method in place of the solver's own choice.
type textbookFlags struct {
	VarOrder     engine.VarOrder     `name:"var-order" enum:"${var_order}" default:"${var_order_default}" help:"How to choose the next variable: ${enum}."`
	ValueOrder   engine.ValueOrder   `name:"value-order" enum:"${value_order}" default:"${value_order_default}" help:"How to choose its first value: ${enum}."`
	Inference    engine.Inference    `name:"inference" enum:"${inference}" default:"${inference_default}" help:"Whether constraints on two variables keep arc consistency or only check forward: ${enum}."`
	Backtracking engine.Backtracking `name:"backtracking" enum:"${backtracking}" default:"${backtracking_default}" help:"What a failure leads to: ${enum}."`
	WalkStrategy engine.WalkStrategy `name:"walk-strategy" enum:"${walk_strategy}" default:"${walk_strategy_default}" help:"How local search moves: ${enum}."`
}

func (f engineFlags) options() engine.Options {
	return engine.Options{
		Flatten: f.Flatten, NoPresolve: f.Presolve == "off",
		Search: f.Search, With: f.With, Without: f.Without, Favour: f.Favour,
		VarOrder: f.Textbook.VarOrder, ValueOrder: f.Textbook.ValueOrder, Inference: f.Textbook.Inference,
		Backtracking: f.Textbook.Backtracking, WalkStrategy: f.Textbook.WalkStrategy,
	}
}

// hintFlags start a run from an earlier solution.
type hintFlags struct {
	Path string `name:"hint" placeholder:"SOLUTION" help:"Start from the last solution in this file, which may be partial or no longer fit."`
}

// repeatFlags make a run repeatable.
type repeatFlags struct {
	Deterministic bool `mzn:"bool=false" help:"Give the same output for the same seed and -p on any machine, unless a limit of time or memory ends the run."`
}

// choiceVars gives the tags of [engineFlags] the engine's own lists of names.
func choiceVars() kong.Vars {
	vars := kong.Vars{}
	addChoices(vars, "flatten", engine.FlattenModes())
	addChoices(vars, "search", engine.SearchModes())
	addChoices(vars, "var_order", engine.VarOrders())
	addChoices(vars, "value_order", engine.ValueOrders())
	addChoices(vars, "inference", engine.Inferences())
	addChoices(vars, "backtracking", engine.Backtrackings())
	addChoices(vars, "walk_strategy", engine.WalkStrategies())
	addChoices(vars, "optional_methods", slices.DeleteFunc(engine.Methods(), engine.Method.IsDefault))
	addChoices(vars, "default_methods", slices.DeleteFunc(engine.Methods(), func(m engine.Method) bool { return !m.IsDefault() }))
	addChoices(vars, "favourable_methods", slices.DeleteFunc(engine.Methods(), func(m engine.Method) bool { return !m.CanBeFavoured() }))
	return vars
}

// addChoices adds a list, and its first name as the default.
func addChoices[T ~string](vars kong.Vars, list string, choices []T) {
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = string(choice)
	}
	vars[list], vars[list+"_default"] = strings.Join(names, ", "), names[0]
}

type proofFlags struct {
	Folder string `name:"proof" placeholder:"FOLDER" help:"Certify the answer: write model.opb and proof.pbp, which VeriPB checks."`
}

// passedFlags are the flags of a solve that MiniZinc passes on, beyond its standard ones.
type passedFlags struct {
	Goals      goalFlags       `embed:""`
	Production productionFlags `embed:""`
	Hint       hintFlags       `embed:""`
	Repeat     repeatFlags     `embed:""`
	Proof      proofFlags      `embed:""`
	Floats     floatFlags      `embed:""`
	Engine     engineFlags     `embed:""`
}

// Validate reaches the groups, which kong does not do at this depth.
func (f passedFlags) Validate() error { return cmp.Or(f.Floats.Validate(), f.Engine.Validate()) }

// extraFlags describes to MiniZinc the flags that it is to pass on. One without a tag mzn or enum is a string.
func extraFlags() []msc.Flag {
	var passed passedFlags
	var flags []msc.Flag
	for _, own := range kong.Must(&passed, choiceVars(), kong.NoDefaultHelp()).Model.Flags {
		flag := msc.Flag{Name: "--" + own.Name, Help: own.Help, Type: "string", Default: own.Default}
		if kind, usual, typed := strings.Cut(own.Tag.Get("mzn"), "="); typed {
			flag.Type, flag.Default = kind, usual
		}
		if own.Enum != "" {
			flag.Type = "opt:" + strings.Join(own.EnumSlice(), ":")
		}
		flags = append(flags, flag)
	}
	return flags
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
			opts.Threads = runtime.GOMAXPROCS(0)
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
