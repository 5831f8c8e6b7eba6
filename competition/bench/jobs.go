package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// This file times each job through each interface, on one model at several sizes.

const (
	jobsName, jobsTitle = "jobs.md", "Time and peak memory of each job"
	planPackage         = "github.com/croque-solver/croque/competition/bench/plan"
)

// trial is one job through one interface.
type trial struct {
	job, through string
	// want is in the output if the job was done.
	want string
	run  func(context.Context) process
	// isPeers is set for another solver's, whose failure is no error of the benchmark.
	isPeers bool
}

// workbench is what the trials of all sizes share.
type workbench struct {
	options
	// source is the folder of package plan, and program its executable.
	source, program string
	// solvers is empty without MiniZinc. Croque is the first.
	solvers   []miniZincSolver
	hasPython bool
}

func newWorkbench(ctx context.Context, opts options, scratch string, families map[format]family) (*workbench, error) {
	w := &workbench{options: opts, program: filepath.Join(scratch, "plan.exe")}
	listing := execute(ctx, checkLimit, "", "go", "list", "-f", "{{.Dir}}", planPackage)
	for _, p := range []process{listing, execute(ctx, checkLimit, "", "go", "build", "-o", w.program, planPackage)} {
		if p.err != nil {
			return nil, fmt.Errorf("the jobs are timed from within Croque's source: %s", p.complaint())
		}
	}
	w.source = strings.TrimSpace(listing.stdout)
	if f, isInstalled := families[miniZincFormat].(*miniZincFamily); isInstalled {
		w.solvers = f.solvers
	} else {
		fmt.Fprintln(os.Stderr, "only Go and Python are timed, since minizinc is not installed")
	}
	if w.hasPython = execute(ctx, checkLimit, "", "python3", "-c", "import ortools").err == nil; !w.hasPython {
		fmt.Fprintln(os.Stderr, "Python is not timed, since python3 has no ortools")
	}
	return w, errors.Join(os.Setenv("CROQUE_BINARY", opts.Croque), os.Setenv("PYTHONPATH", filepath.Join(w.source, "../../../backend/python")))
}

// timeJobs prints the table and writes it. It fails if Croque does a job wrongly, but not if it runs out of time.
func timeJobs(ctx context.Context, opts options, scratch string, families map[format]family) error {
	w, err := newWorkbench(ctx, opts, scratch, families)
	if err != nil {
		return err
	}
	rows, faults := [][]any{{"Job", "Through"}}, []error(nil)
	for _, tasks := range opts.Sizes {
		trials, err := w.trials(ctx, tasks, filepath.Join(scratch, fmt.Sprint(tasks)))
		if err != nil {
			return err
		}
		rows[0] = append(rows[0], fmt.Sprint(tasks, " tasks"))
		trials = slices.DeleteFunc(trials, func(t trial) bool { return opts.Jobs != nil && !opts.Jobs.MatchString(t.job+" "+t.through) })
		for i, t := range trials {
			cell, fault := t.measure(ctx)
			if ctx.Err() != nil {
				return ctx.Err()
			}
			if i+1 == len(rows) {
				rows = append(rows, []any{t.job, t.through})
			}
			rows[i+1], faults = append(rows[i+1], cell), append(faults, fault)
			fmt.Fprintf(os.Stderr, "%s through %s, %d tasks: %s\n", t.job, t.through, tasks, cell)
		}
	}
	table := markdownTable(rows)
	fmt.Print("\n", table)
	return errors.Join(append(faults, os.WriteFile(filepath.Join(opts.Out, jobsName), []byte("# "+jobsTitle+"\n\n"+table), 0o644))...)
}

func (t trial) measure(ctx context.Context) (cell string, fault error) {
	switch p := t.run(ctx); {
	case p.stopped:
		return fmt.Sprintf("over %v", p.elapsed.Truncate(time.Second)), nil
	case p.err == nil && strings.Contains(p.stdout+p.stderr, t.want):
		return fmt.Sprintf("%.2f s, %d MB", p.elapsed.Seconds(), p.peakBytes>>20), nil
	case t.isPeers:
		return "failed", nil
	default:
		return "failed", fmt.Errorf("%s through %s: %s", t.job, t.through, cmp.Or(p.complaint(), "the answer lacks "+t.want))
	}
}
