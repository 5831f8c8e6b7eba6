package backend

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"time"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// format is what the jobs need to know of a file format.
type format struct {
	// load reads an instance. It gives up with ctx's error when ctx ends.
	load func(ctx context.Context, in *input, opts loadOptions) (instance, error)
	// unloaded, if set, prints the answer of a solve that ended without an
	// instance. cause is the loader's error, or nil if the solve was stopped.
	unloaded func(out *bufio.Writer, cause error)
	// prepare, if set, runs before a solve loads its instance. It may complete
	// opts, from the environment for example, and may call stop at any time to
	// end the solve as a time limit does. ctx ends with the solve.
	prepare func(ctx context.Context, opts *SolveOptions, stop func()) error
}

// formats has a row for each format.
var formats = map[formatName]format{
	// FlatZinc, in both forms.
	formatFlatZinc:     flatZincFormat,
	formatFlatZincJSON: flatZincFormat,

	// XCSP3.
	formatXCSP3: {load: loadXCSP, unloaded: unloadedXCSP, prepare: prepareXCSP},

	// The formats of the problem builders.
	formatDIMACS: {load: loadDIMACS, unloaded: unloadedDIMACS},
	formatCSP:    {load: loadCSP, unloaded: unloadedCSP},
}

// loadOptions says what an instance will be used for.
type loadOptions struct {
	// rewrite keeps what [instance.writeTightened] needs.
	rewrite bool
	// relax leaves out of the model what the engine cannot hold, instead of
	// refusing it. Every solution of the file is still one of the model.
	relax bool
	// warn, if set, is told of hints that are not followed.
	warn func(message string)
	// maxVariables, if positive, refuses a larger model before it is built.
	maxVariables int
}

// instance is a loaded file.
type instance interface {
	namer
	model() *model.Model
	// reporter prints a solve to out. The job flushes out after each call, and
	// deals with write errors.
	reporter(out *bufio.Writer, opts SolveOptions) reporter
	// writeTightened writes the instance in its own format, with domains, a
	// subset for each variable of the model, in place of its own. Nil domains
	// give a valid instance without solutions. It needs [loadOptions.rewrite],
	// and may be called many times.
	writeTightened(w io.Writer, domains []model.Set) error
}

// namer states a solution in the terms of its file.
type namer interface {
	// named returns the solution in a form that is ready to be written as JSON.
	named(values model.Assignment) any
}

// reporter prints a solve in a format's convention. Calls never overlap.
type reporter interface {
	// solution is told of each solution as it is found. It need not print it,
	// since finish is given the best one.
	solution(s engine.Solution)
	// finish is the last call. It must be quick: the process may be about to be killed.
	finish(o outcome)
}

// outcome is the end of a solve. If the engine did not stop in time, it has
// only the best solution, with the statistics of that moment.
type outcome struct {
	engine.Result
	loadTime time.Duration // from the start of the job to the call of the engine
	elapsed  time.Duration // from the start of the job
}

// load reads the instance in whichever format it has.
func (in *input) load(ctx context.Context, opts loadOptions) (instance, error) {
	inst, err := formats[in.format].load(ctx, in, opts)
	if err != nil {
		return nil, err
	}
	// An archive's checksum comes last, perhaps after all that the format reads.
	if _, err := io.Copy(io.Discard, in); err != nil {
		return nil, fmt.Errorf("%s: %w", in.name, err)
	}
	return inst, nil
}

// loadFile reads the instance at path, or on standard input for "-".
func loadFile(ctx context.Context, path string, opts loadOptions) (instance, error) {
	return unlessStopped(ctx, path, func() (instance, error) {
		in, err := openInput(path)
		if err != nil {
			return nil, err
		}
		defer in.close()
		return in.load(ctx, opts)
	})
}

// unlessStopped gives up on read when ctx ends, since a silent pipe blocks it for ever.
func unlessStopped[T any](ctx context.Context, path string, read func() (T, error)) (none T, _ error) {
	var result T
	done := make(chan error, 1)
	go func() {
		done <- recovered(func() (err error) {
			result, err = read()
			return err
		})
	}()
	select {
	case err := <-done:
		if ctx.Err() == nil {
			return result, err
		}
	case <-ctx.Done():
	}
	return none, fmt.Errorf("%s: stopped before the file was read", path)
}
