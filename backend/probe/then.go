package probe

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"mvdan.cc/sh/v3/shell"

	"github.com/croque-solver/croque/backend/child"
	"github.com/croque-solver/croque/backend/input"
	"github.com/croque-solver/croque/backend/internal/format"
	"github.com/croque-solver/croque/backend/internal/minizinc"
	"github.com/croque-solver/croque/backend/internal/progress"
	"github.com/croque-solver/croque/backend/internal/report"
	"github.com/croque-solver/croque/backend/internal/wholefile"
	"github.com/croque-solver/croque/fzn"
)

// Handover names the solver that [Then] runs, or that [For] writes for.
type Handover struct {
	// Solver is anything that "minizinc --solver" takes. For XCSP3 and DIMACS it is a
	// command line, whose words may hold [filePlaceholder] and [solutionPlaceholder].
	Solver string
	// CompileArgs are further arguments for MiniZinc when it compiles, and SolveArgs for whatever solves.
	CompileArgs, SolveArgs []string
}

const (
	// filePlaceholder stands for the tightened instance, which is otherwise the last argument.
	filePlaceholder = "{file}"
	// solutionPlaceholder stands for the file with the incumbent. Without one, its argument is left out.
	solutionPlaceholder = "{solution}"
	// killDelay is how long an interrupted solver has to print its answer.
	killDelay = 5 * time.Second
)

// Then tightens an instance and solves it with another solver. A MiniZinc model is compiled for that
// solver, and printed through its own output item. opts.Output, if set, keeps the tightened instance.
func Then(ctx context.Context, in input.Args, then Handover, opts Options) error {
	if i := slices.IndexFunc(then.SolveArgs, rewordsAnswer.MatchString); i >= 0 && (opts.KeepOptimum || opts.Cutoff != nil || opts.Hint != "") {
		return fmt.Errorf("--solve-arg %s changes the words of the answer, whose claims have to be checked when solutions are dropped", then.SolveArgs[i])
	}
	opts.relays = true
	return then.prepare(ctx, in, opts, func(flat, scratch string, opts Options) error {
		if !in.IsModel() {
			return then.probeAndSolve(ctx, flat, scratch, opts)
		}
		driver, err := minizinc.Find(then.Solver, opts.Stderr)
		if err != nil {
			return err
		}
		return driver.Show(ctx, filepath.Join(scratch, outputModelName), opts.Stdout, func(out io.Writer) error {
			opts.Stdout = out
			return then.probeAndSolve(ctx, flat, scratch, opts)
		})
	})
}

// For is [Input] for a MiniZinc model or FlatZinc that another solver is to take, which is not run.
func For(ctx context.Context, in input.Args, next Handover, opts Options) error {
	driver, err := minizinc.Find(next.Solver, opts.Stderr)
	if err != nil {
		return err
	}
	if driver.SolverID(ctx) == "" {
		return fmt.Errorf("--for: MiniZinc knows no solver %q; \"minizinc --solvers\" lists them", next.Solver)
	}
	opts.needsFlatZinc = true
	return next.prepare(ctx, in, opts, func(flat, _ string, opts Options) error { return File(ctx, flat, opts) })
}

// outputModelName is the file in the scratch folder through which a compiled model's solutions are printed.
const outputModelName = "model.ozn"

// prepare calls job with the instance, compiled for the solver if it is a model, and with a folder that lasts until it returns.
func (h Handover) prepare(ctx context.Context, in input.Args, opts Options, job func(path, scratch string, opts Options) error) error {
	if err := checkOutput(ctx, in, h, opts); err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "croque-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	if opts.KeepOptimum || opts.Hint != "" {
		opts.guidance = h.guidance(ctx)
	}
	if !in.IsModel() {
		return job(in.Files[0], scratch, opts)
	}
	driver, err := minizinc.Find(h.Solver, opts.Stderr)
	if err != nil {
		return err
	}
	args := slices.Clip(h.CompileArgs)
	for _, assignment := range in.Data {
		args = append(args, "-D", assignment)
	}
	flat := filepath.Join(scratch, "model.fzn")
	if err := driver.Compile(ctx, in.Files, args, flat, filepath.Join(scratch, outputModelName)); err != nil {
		return err
	}
	return job(flat, scratch, opts)
}

var (
	// rewordsAnswer matches MiniZinc's flags that replace the lines by which the relay knows a claim.
	rewordsAnswer = regexp.MustCompile(`^--(json-stream|[a-z-]+-msg|soln-sep|soln-separator|solution-separator)\b`)
	// listsOptima matches those under which the line of equals signs claims that every best solution is listed.
	listsOptima = regexp.MustCompile(`(^|[ =])(-a-o|-n-o|--all-opt|--all-optimal|--num-optimal)\b`)
)

// The ids of the solvers that ignore a warm_start and complain of it, and of those that follow one.
var (
	ignoresWarmStart = regexp.MustCompile(`gecode|chuffed`)
	followsWarmStart = regexp.MustCompile(`cp-?sat|or-?tools|croque|^org\.minizinc\.mip\.`)
)

func (h Handover) guidance(ctx context.Context) fzn.Guidance {
	driver, err := minizinc.Find(h.Solver, io.Discard)
	if err != nil {
		return fzn.ByBoth
	}
	switch id := driver.SolverID(ctx); {
	case ignoresWarmStart.MatchString(id):
		return fzn.ByLead
	case followsWarmStart.MatchString(id):
		return fzn.ByWarmStart
	}
	return fzn.ByBoth
}

// writeForDriver writes the tightened instance as the text of FlatZinc.
func writeForDriver(ctx context.Context, path string, p *Probed) error {
	var source bytes.Buffer
	if err := p.WriteInstance(&source); err != nil {
		return err
	}
	return wholefile.Write(path, func(w io.Writer) error { return p.instance.Format().AsFlatZincText(ctx, w, source.Bytes()) })
}

func (h Handover) probeAndSolve(ctx context.Context, path, scratch string, opts Options) error {
	line := progress.Start(opts.Stderr, "reading "+report.Printable(path))
	p, err := probeFile(ctx, path, opts, true, line.Set)
	line.Stop()
	if err != nil {
		return err
	}
	kind := p.instance.Format()
	if kind.NextSolver == format.NoSolver {
		return fmt.Errorf("%s: no other solver reads this format: --then takes MiniZinc, FlatZinc, XCSP3, CP-SAT's models and DIMACS", path)
	}
	// Solvers go by the extension.
	tightened := filepath.Join(scratch, "tightened"+kind.Extension)
	if kind.AsFlatZincText != nil {
		tightened = filepath.Join(scratch, "tightened"+format.FlatZinc.Extension)
		err = writeForDriver(context.WithoutCancel(ctx), tightened, p)
	} else {
		err = writeProbed(tightened, p, opts.Stderr)
	}
	if err != nil {
		return fmt.Errorf("%s: writing it for %s: %w", path, h.Solver, err)
	}
	if opts.Output != "" {
		if err := writeProbed(opts.Output, p, opts.Stderr); err != nil {
			return err
		}
	}
	p.Summarize(opts.Stderr)
	answer := newRelay(p, slices.ContainsFunc(h.SolveArgs, listsOptima.MatchString), opts.Stdout)
	switch {
	case ctx.Err() != nil && p.Incumbent().Best == nil:
		return fmt.Errorf("stopped before %s was started", h.Solver)
	case ctx.Err() != nil:
	case kind.NextSolver == format.MiniZincSolver:
		err = h.solveFlatZinc(ctx, tightened, answer, opts.Stderr)
	default:
		err = h.runCommand(ctx, tightened, p.SeparateWarmStart() != "", answer, opts.Stderr)
	}
	return cmp.Or(answer.finish(opts.Stderr), err)
}

func (h Handover) solveFlatZinc(ctx context.Context, path string, stdout, stderr io.Writer) error {
	driver, err := minizinc.Find(h.Solver, stderr)
	if err != nil {
		return err
	}
	return driver.Solve(ctx, h.SolveArgs, path, stdout)
}

// answerCodes are the exit codes by which competition solvers say satisfiable, unsatisfiable and optimal.
var answerCodes = []int{10, 20, 30}

func (h Handover) runCommand(ctx context.Context, path string, hasSolution bool, stdout, stderr io.Writer) error {
	words, err := shell.Fields(h.Solver, nil)
	if err != nil {
		return fmt.Errorf("--then takes one command, with its words quoted as for a shell: %w", err)
	}
	words = append(words, h.SolveArgs...)
	if !hasSolution {
		words = slices.DeleteFunc(words, func(word string) bool { return strings.Contains(word, solutionPlaceholder) })
	}
	if len(words) == 0 {
		return errors.New("--then names no command")
	}
	if !slices.ContainsFunc(words, func(word string) bool { return strings.Contains(word, filePlaceholder) }) {
		words = append(words, filePlaceholder)
	}
	filler := strings.NewReplacer(filePlaceholder, path, solutionPlaceholder, path+warmStartSuffix)
	for i, word := range words {
		words[i] = filler.Replace(word)
	}
	cmd := child.Command(ctx, killDelay, words[0], words[1:]...)
	cmd.Stdout, cmd.Stderr = stdout, stderr
	err = cmd.Run()
	if err == nil || ctx.Err() != nil || slices.Contains(answerCodes, cmd.ProcessState.ExitCode()) {
		return nil //nolint:nilerr // an interrupt is no failure
	}
	return fmt.Errorf("solving with %s: %w", words[0], err)
}
