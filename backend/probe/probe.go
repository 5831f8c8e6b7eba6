// Package probe is the job that tightens an instance, writes it back in its own format, and hands it to another solver.
package probe

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/croque-solver/croque/backend/check"
	"github.com/croque-solver/croque/backend/explain"
	"github.com/croque-solver/croque/backend/input"
	"github.com/croque-solver/croque/backend/internal/format"
	"github.com/croque-solver/croque/backend/internal/interrupt"
	"github.com/croque-solver/croque/backend/internal/minizinc"
	"github.com/croque-solver/croque/backend/internal/progress"
	"github.com/croque-solver/croque/backend/internal/report"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/fzn"
)

// Options says how long [File] works and what it writes.
type Options struct {
	Engine engine.Options
	// KeepOptimum promises only that one best solution survives, and uses all of [engine.ProbeOptimum] but Omit.
	KeepOptimum bool
	Omit        []engine.Part
	// Cutoff, if set, keeps only the solutions that are at least that good.
	Cutoff *explain.Threshold
	// Hint, if set, is the path of a solution, whose objective is a cutoff too.
	Hint string
	// TimeLimit, unless 0, ends the deduction so long after the start. The
	// file is always read whole, since it has to be written back.
	TimeLimit time.Duration
	// Output, if set, is the file that takes the tightened instance. Otherwise it
	// goes to Stdout, unless JSON or Why puts a report there.
	Output string
	// JSON prints the domains and the removals.
	JSON bool
	// Witness, if set, is the path of a solver's output, whose last solution becomes [engine.Options.Witness].
	Witness string
	// Why, if set, is a value to explain, as in "x=3".
	Why string
	// Stderr takes the summary, and the progress line if it is a terminal.
	Stdout, Stderr io.Writer

	// source, if set, is the model that the instance was compiled from, with paths.
	source *minizinc.Compiled
	// guidance is what the next solver follows, if that is known.
	guidance fzn.Guidance
	// relays is set if Croque prints its own solution, should the next solver find none.
	relays bool
	// needsFlatZinc refuses the other formats.
	needsFlatZinc bool
}

// File tightens the domains of the instance at path, or on standard input for
// "-". Once the file is read,
// the end of ctx is no error: what is proved by then is written.
func File(ctx context.Context, path string, opts Options) error {
	line := progress.Start(opts.Stderr, "reading "+report.Printable(path))
	writes := opts.Output != "" || !opts.JSON && opts.Why == ""
	p, err := probeFile(ctx, path, opts, writes, line.Set)
	line.Stop()
	if err != nil {
		return err
	}
	if opts.Output != "" && opts.Output != "-" {
		if err := writeProbed(opts.Output, p, opts.Stderr); err != nil {
			return err
		}
		writes = false
	}
	out := bufio.NewWriter(opts.Stdout)
	switch {
	case writes:
		err = p.WriteInstance(out)
	case opts.JSON:
		err = format.WriteJSON(out, p.Report())
	case p.Why != nil:
		p.Why.Write(out)
	}
	err = cmp.Or(err, out.Flush())
	if err != nil {
		return fmt.Errorf("writing the answer: %w", err)
	}
	p.Summarize(opts.Stderr)
	return nil
}

func probeFile(ctx context.Context, path string, opts Options, rewrite bool, progress func(string)) (*Probed, error) {
	deducing, release := interrupt.WithTimeLimit(ctx, opts.TimeLimit)
	defer release()
	how := opts.Loading()
	how.Rewrite, how.Guidance = rewrite, opts.guidance
	how.Trace = opts.source != nil || rewrite && (opts.KeepOptimum || opts.Cutoff != nil || opts.Hint != "")
	inst, err := input.Load(ctx, path, how)
	if err != nil {
		return nil, err
	}
	if opts.needsFlatZinc && inst.Format().NextSolver != format.MiniZincSolver {
		return nil, fmt.Errorf("%s: --for takes MiniZinc and FlatZinc; this format is the same for every solver", path)
	}
	if err := checkRoomForWarmStart(inst, opts); err != nil {
		return nil, err
	}
	if opts.Witness != "" {
		witness, err := check.ReadWitness(ctx, inst, opts.Witness)
		if whole := inst.Floats(); err == nil && whole != nil {
			err = whole.AuditBounds(witness)
		}
		if err != nil {
			return nil, err
		}
		opts.Engine.Witness = witness[:inst.Model().NumVars()]
	}
	var why *report.Explanation
	if opts.Why != "" {
		progress("explaining " + report.Printable(opts.Why))
		why, err = explain.Why(deducing, inst, opts.source, opts.Engine, opts.Why)
		if err != nil {
			return nil, err
		}
	}
	if opts.Hint != "" {
		warn := func(message string) { _, _ = fmt.Fprintln(opts.Stderr, "warning:", message) }
		if opts.Engine.Hint, err = input.ReadHint(ctx, inst, opts.Hint, opts.Engine.Log, warn); err != nil {
			return nil, err
		}
	}
	// A solver that is held to a solution, and not told of it, often finds nothing at all.
	if rewrite && !inst.Format().HoldsWarmStart && (!opts.relays || opts.Output != "") {
		opts.Omit = append(slices.Clip(opts.Omit), engine.PartCutoff)
	}
	progress(fmt.Sprintf("probing %d variables", inst.Model().NumVars()))
	p, err := Tighten(deducing, inst, opts)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if rewrite {
		p.FitToFile()
	}
	p.Why = why
	return p, nil
}

// Input is [File] for any input. The time limit starts once a model is compiled.
func Input(ctx context.Context, in input.Args, opts Options) error {
	if err := checkOutput(ctx, in, Handover{}, opts); err != nil {
		return err
	}
	if !in.IsModel() {
		return File(ctx, in.Files[0], opts)
	}
	how := minizinc.Compilation{AllNames: true}
	if opts.Why != "" {
		how.Trace = minizinc.ToInstances
	}
	return in.Compile(ctx, how, opts.Stderr, func(_ *minizinc.Model, c minizinc.Compiled) error {
		if opts.Why != "" {
			opts.source = &c
		}
		return File(ctx, c.Flat, opts)
	})
}
