package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/croque-solver/croque/backend/check"
	"github.com/croque-solver/croque/backend/input"
	"github.com/croque-solver/croque/backend/internal/format"
	"github.com/croque-solver/croque/backend/internal/interrupt"
	"github.com/croque-solver/croque/backend/internal/minizinc"
	"github.com/croque-solver/croque/backend/internal/report"
	"github.com/croque-solver/croque/backend/limits"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// Options says what [File] looks for and prints.
type Options struct {
	// Engine steers the search. The job sets its Enumerate.
	Engine engine.Options
	// All asks for every solution, or for every improvement of an objective.
	All bool
	// Intermediate asks for every improvement of an objective.
	Intermediate bool
	// MaxSolutions, if positive, is the number of solutions to list for a
	// satisfaction problem, a Pareto front or [engine.Options.AllOptimal].
	MaxSolutions int64
	// Witness, if set, is the path of a solver's output, whose last solution becomes [engine.Options.Witness].
	Witness string
	// Hint, if set, is the path of a solution, whole or partial, which becomes [engine.Options.Hint].
	Hint string
	// Target, if set, is an objective that is good enough, in the terms of the file.
	Target *Target
	// Checkpoint, if set, is the path of a file that the solve goes on from, and keeps up to date.
	// If CheckpointIsOptional, a solve that cannot keep one does without.
	Checkpoint           string
	CheckpointIsOptional bool
	// Restart replaces the model's schedule, in each of its fields that is set.
	Restart model.Restart
	// Plot, if set, is where [Input] draws the objective and its bound against time, as SVG.
	Plot string
	// Proof, if set, is the folder in which [Input] writes a certificate of the answer.
	Proof string
	// FloatTolerance is how far floats may miss a constraint or the optimum, or 0 for the default.
	FloatTolerance float64
	// Statistics adds statistics to the answer.
	Statistics bool
	// TimeLimit, unless 0, limits the wall-clock time, reading included. A negative one has already run out.
	TimeLimit time.Duration
	// CPULimit, if positive, limits the CPU time of the process.
	CPULimit time.Duration
	// Stdout takes the answer and Stderr the warnings.
	Stdout, Stderr io.Writer

	watcher watcher
	// compiled is set if the instance comes from a MiniZinc model.
	compiled *minizinc.Compiled
}

func (o *Options) warn(message string) { _, _ = fmt.Fprintln(o.Stderr, "warning:", message) }

// stopGrace is how long a stopped solve waits for the engine's final result.
// MiniZinc 2.6 kills a solver 200 ms after asking it to stop.
const stopGrace = 50 * time.Millisecond

// ParseGap reads a distance, as in "10", or a percentage, as in "2.5%". The empty text is no gap.
func ParseGap(text string) (engine.Gap, error) { return format.ParseGap(text) }

// Target is a value of an objective.
type Target = format.Cost

// ParseTarget reads a number. The empty text is no target.
func ParseTarget(text string) (*Target, error) { return format.ParseTarget(text) }

// Input is [File] for any input. A MiniZinc model is printed through its own output item.
// On a terminal, a long solve shows how it stands.
func Input(ctx context.Context, in input.Args, opts Options) error {
	if err := in.CheckOutput(ctx, opts.Plot, opts.Witness, opts.Hint, opts.Checkpoint); err != nil {
		return err
	}
	if err := in.CheckOutput(ctx, opts.Checkpoint, opts.Witness, opts.Hint); err != nil {
		return err
	} else if opts.Checkpoint != "" && filepath.Clean(opts.Checkpoint) == filepath.Clean(opts.Plot) {
		return fmt.Errorf("the plot would replace the checkpoint %s: choose another name", opts.Checkpoint)
	}
	if err := opts.prepareProof(ctx, in); err != nil {
		return err
	}
	return watched(in.Files[0], opts, func(opts Options) error { return solveInput(ctx, in, opts) })
}

func solveInput(ctx context.Context, in input.Args, opts Options) error {
	if !in.IsModel() {
		return File(ctx, in.Files[0], opts)
	}
	ctx, release := interrupt.WithTimeLimit(ctx, opts.TimeLimit)
	defer release()
	opts.watcher.line.Set("compiling " + report.Printable(in.Files[0]))
	solving := false
	// A checkpoint knows its variables by name, and its model must not depend on whether there is a hint.
	// A list must not have more outputs to tell its solutions apart by than are shown.
	lists := opts.Engine.AllOptimal || opts.Engine.Diverse > 0
	how := minizinc.Compilation{ForHint: (opts.Hint != "" || opts.Checkpoint != "") && !lists, Enumerates: opts.All || opts.MaxSolutions > 1}
	err := in.Compile(ctx, how, opts.Stderr, func(source *minizinc.Model, c minizinc.Compiled) error {
		solving = true
		return source.Show(ctx, c.OutputModel, opts.Stdout, func(out io.Writer) error {
			opts.Stdout, opts.compiled = out, &c
			return File(ctx, c.Flat, opts)
		})
	})
	if !solving && ctx.Err() != nil {
		err = newPrinter(opts).finish(format.Outcome{}, nil)
	}
	return err
}

// File solves the instance at path, or on standard input for "-", and prints
// the answer in the convention of its format. The end of ctx is no error: the
// best solution is printed at once, whatever the solver is busy with.
func File(ctx context.Context, path string, opts Options) error {
	ctx, release := interrupt.WithTimeLimit(ctx, opts.TimeLimit)
	defer release()
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	go limits.Limits{CPUTime: opts.CPULimit, Memory: opts.Engine.MemoryLimit}.Enforce(ctx, stop)
	p := newPrinter(opts)
	j := newJob()
	outcome, failure := j.await(ctx, stopGrace, func(j *Job) error { return j.solveFile(ctx, stop, path, opts, p) })
	if status := outcome.Status; errors.Is(context.Cause(ctx), limits.ErrMemory) && (status == engine.Unknown || status == engine.Satisfiable) {
		outcome.OutOfMemory = true
	}
	// The answer goes first, as the process may be about to be killed.
	return errors.Join(p.finish(outcome, failure), j.checkpoint.close())
}

func (j *Job) solveFile(ctx context.Context, stop context.CancelCauseFunc, path string, opts Options, p *printer) error {
	in, err := format.Open(path)
	if err != nil {
		return err
	}
	j.update(func() { p.protocol = in.Format })
	if in.Format.TakesCompetitionLimits {
		adoptCompetitionLimits(ctx, &opts, stop)
	}
	inst, err := in.Load(ctx, format.LoadOptions{Warn: opts.warn, Floats: true, FloatTolerance: opts.FloatTolerance})
	in.Close()
	if err != nil || ctx.Err() != nil {
		return err
	}
	if opts.Witness != "" {
		opts.Engine.Witness, err = check.ReadWitness(ctx, inst, opts.Witness)
		if err != nil {
			return cmp.Or(ctx.Err(), err)
		}
	}
	if opts.Hint != "" {
		opts.Engine.Hint, err = input.ReadHint(ctx, format.AsCompiled(inst, opts.compiled), opts.Hint, opts.Engine.Log, opts.warn)
		if err != nil {
			return cmp.Or(ctx.Err(), err)
		}
	}
	names := sync.OnceValue(func() func(model.Var) string { return format.Names(inst) })
	opts.Engine.Names = func(x model.Var) string { return report.Printable(names()(x)) }
	opts.Engine.MemoryLimit = limits.WithinSystem(opts.Engine.MemoryLimit)
	plan, err := opts.plan(inst)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if err := j.resume(path, &plan, opts); err != nil {
		return err
	}
	j.update(func() { p.instance = inst })
	ctx, release := opts.withDeadline(ctx)
	defer release()
	status, err := j.searchAndCertify(ctx, inst, plan, opts, p)
	switch {
	case errors.Is(err, engine.ErrOtherModel):
		return j.checkpoint.refusal(err)
	case err != nil:
		return fmt.Errorf("%s: %w", path, err)
	case status == engine.Unsatisfiable:
		return j.blameAssumptions(ctx, inst, opts.Engine)
	}
	return nil
}

// withDeadline turns a limit on CPU time into a deadline, for diverse solutions, which share out their time.
func (o Options) withDeadline(ctx context.Context) (context.Context, context.CancelFunc) {
	if o.Engine.Diverse == 0 || o.CPULimit == 0 {
		return ctx, func() {}
	}
	return context.WithTimeout(ctx, (o.CPULimit-limits.CPUTime())/time.Duration(max(1, min(o.Engine.Threads, runtime.GOMAXPROCS(0)))))
}

// plan adds to [NewPlan] what only the command line has: its restarts, and somebody who watches.
func (o Options) plan(inst format.Instance) (Plan, error) {
	wanted := o.MaxSolutions
	if wanted == 0 && !o.All {
		wanted = Unstated
	}
	var err error
	if o.Engine.Gap, err = format.GapInModel(inst, o.Engine.Gap); err != nil {
		return Plan{}, err
	}
	if o.Engine.Stop.IsOnTarget, err = format.OnTarget(inst, o.Target); err != nil {
		return Plan{}, err
	}
	plan, err := NewPlan(inst, o.Engine, wanted)
	if err != nil {
		return Plan{}, err
	}
	o.Engine, plan.course = plan.engine, o.watcher.begin(inst)
	plan.TellsBounds = o.Statistics
	plan.model, err = o.withRestarts(plan.model)
	return plan, err
}

// blameAssumptions finds a core. All the assumptions are one, until there is a smaller.
func (j *Job) blameAssumptions(ctx context.Context, inst format.Instance, opts engine.Options) error {
	assumptions := inst.Assumptions()
	if assumptions == nil || !j.update(func() { j.outcome.Core = assumptions }) {
		return nil
	}
	d, err := engine.Explain(ctx, inst.Model(), opts, slices.Collect(slices.Chunk(assumptions, 1)))
	if d.Status == engine.Unsatisfiable {
		core := []int{}
		for _, g := range d.Groups {
			core = append(core, assumptions[g])
		}
		j.update(func() { j.outcome.Core = core })
	}
	return err
}
