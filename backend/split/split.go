// Package split is the jobs that spread one instance over a cluster: split, the solve of a part, and merge.
package split

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/croque-solver/croque/backend/input"
	"github.com/croque-solver/croque/backend/internal/cluster"
	"github.com/croque-solver/croque/backend/internal/format"
	"github.com/croque-solver/croque/backend/internal/minizinc"
	"github.com/croque-solver/croque/backend/internal/wholefile"
	"github.com/croque-solver/croque/backend/solve"
	"github.com/croque-solver/croque/engine/model"
)

// MaxParts is the most parts that [File] makes.
const MaxParts = cluster.MaxParts

// slurmParts is the highest index of a job array under Slurm's default MaxArraySize.
const slurmParts = 1000

// Options says how [File] cuts an instance.
type Options struct {
	// Dir is the folder to write, which must be new or empty.
	Dir string
	// Parts is the number of parts, from 1 to [MaxParts].
	Parts int
	// All has the job array list every solution of a satisfaction problem.
	All bool
	// Lookahead is the time for choosing the cuts.
	Lookahead time.Duration
	// Stderr takes the summary.
	Stderr io.Writer
}

// File cuts the instance at path, or on standard input for "-", into disjoint
// instances of its own format, and writes a job array that solves them.
func File(ctx context.Context, path string, opts Options) error {
	if err := cluster.CheckUnused(opts.Dir); err != nil {
		return err
	}
	inst, err := input.Load(ctx, path, format.LoadOptions{Rewrite: true})
	name := format.NameOf(path)
	if err == nil && len(inst.Model().Objectives()) > 1 {
		return fmt.Errorf("%s: the answers of parts cannot be merged by a Pareto front or a hierarchy of goals, so it is not split", name)
	}
	var parts []*cluster.Part
	if err == nil {
		parts, err = cluster.Cut(ctx, inst.Model(), opts.Parts, opts.Lookahead)
	}
	if err == nil {
		manifest := cluster.Manifest{
			Instance: filepath.Base(name), Extension: inst.Format().Extension, Parts: len(parts),
			Goals: goals(inst), Solutions: wantedSolutions(inst, opts.All),
		}
		err = cluster.WriteFolder(opts.Dir, manifest, func(w io.Writer, part int) error {
			return errors.Join(inst.WriteTightened(w, parts[part-1].Domains(inst.Model())), ctx.Err())
		})
	}
	if errors.Is(err, context.Canceled) {
		return fmt.Errorf("%s: stopped before the parts were written", name)
	} else if err != nil {
		return err
	}

	if len(parts) < opts.Parts {
		_, _ = fmt.Fprintln(opts.Stderr, "There are fewer parts than asked for: deduction leaves no more to cut.")
	}
	if len(parts) > slurmParts {
		_, _ = fmt.Fprintf(opts.Stderr, "warning: Slurm refuses an array of more than %d parts, unless MaxArraySize is raised to %d\n", slurmParts, len(parts)+1)
	}
	_, _ = fmt.Fprintf(opts.Stderr, "Parts written: %d. Solve them with one of\n  sbatch %s\n  seq %[1]d | parallel -q sh %[2]s\nand then run\n  croque merge %s\n",
		len(parts), cluster.ShellWord(cluster.JobPath(opts.Dir)), cluster.ShellWord(opts.Dir))
	return nil
}

// goals returns the direction of each objective that the format's output states.
func goals(inst format.Instance) []cluster.Goal {
	goals := []cluster.Goal{}
	for _, sense := range inst.Senses() {
		switch sense {
		case model.Minimize:
			goals = append(goals, cluster.Minimize)
		case model.Maximize:
			goals = append(goals, cluster.Maximize)
		}
	}
	return goals
}

// wantedSolutions returns how many solutions to list, or 0 for all.
func wantedSolutions(inst format.Instance, all bool) int64 {
	if all {
		return 0
	}
	if count, stated := inst.WantedSolutions(); stated {
		return count
	}
	return 1
}

// SolvePart is [solve.Input] for the job array. The answer goes to output, in the
// folder of the parts, unless an earlier run has left a better one there. It goes on from the checkpoint beside that.
func SolvePart(ctx context.Context, in input.Args, output string, opts solve.Options) error {
	if err := input.CheckUnread(output, in.Files); err != nil {
		return err
	}
	if opts.Checkpoint == "" {
		opts.Checkpoint, opts.CheckpointIsOptional = strings.TrimSuffix(output, filepath.Ext(output))+".checkpoint", true
	}
	keptEarlier, err := cluster.Run(output, func(out io.Writer) error {
		opts.Stdout = out
		return solve.Input(ctx, in, opts)
	})
	if keptEarlier {
		_, _ = fmt.Fprintf(opts.Stderr, "warning: an earlier run got further, so %s stays as it was\n", output)
	}
	return err
}

// Input is [File] for any input. For a MiniZinc model, the folder keeps what [Merge] needs to print its output item.
func Input(ctx context.Context, in input.Args, opts Options) error {
	if !in.IsModel() {
		return File(ctx, in.Files[0], opts)
	}
	if err := cluster.CheckUnused(opts.Dir); err != nil {
		return err
	}
	return in.Compile(ctx, minizinc.Compilation{}, opts.Stderr, func(_ *minizinc.Model, c minizinc.Compiled) error {
		if err := File(ctx, c.Flat, opts); err != nil {
			return err
		}
		return wholefile.Copy(filepath.Join(opts.Dir, outputModelName), c.OutputModel)
	})
}
