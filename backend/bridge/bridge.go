// Package bridge is the Go side of the Python package, which lies in backend/python. That starts a
// process, writes requests to it, and reads events back; wire.go has both. The
// two sides are released together, so the wire is promised to nobody else.
//
// The end of the requests ends the process, whatever it is busy with. So it never outlives its parent.
package bridge

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"runtime"
	"sync"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/croque-solver/croque/backend/internal/interrupt"
	"github.com/croque-solver/croque/backend/limits"
	"github.com/croque-solver/croque/engine"
)

// job is a request that is being answered.
type job struct {
	request
	data []byte
	ctx  context.Context
	stop context.CancelCauseFunc
	// more has a token once the caller has dealt with a solution.
	more chan struct{}

	mutex sync.Mutex
	// out is nil once the job has had its last word.
	out io.Writer
}

// Serve answers the requests on in, one at a time, until in or ctx ends. An interrupt stops the request in hand.
func Serve(ctx context.Context, in io.Reader, out io.Writer, interrupts <-chan os.Signal) error {
	ctx, end := context.WithCancelCause(ctx)
	defer end(nil)
	jobs := make(chan *job, 1)
	go func() { end(readRequests(ctx, bufio.NewReader(in), out, jobs)) }()
	var kept keptSolver
	for {
		select {
		case j := <-jobs:
			if err := j.finish(j.answer(&kept, interrupts)); err != nil {
				return err
			}
		case <-interrupts:
		case <-ctx.Done():
			if cause := context.Cause(ctx); errors.Is(cause, errMalformed) {
				return cause
			}
			return nil
		}
	}
}

var errMalformed = errors.New("the request is not from the Python package of this release")

func readRequests(ctx context.Context, in *bufio.Reader, out io.Writer, jobs chan<- *job) error {
	latest := &job{stop: func(error) {}}
	for {
		line, err := in.ReadBytes('\n')
		if err != nil {
			return err
		}
		var r request
		if err := json.Unmarshal(line, &r, json.RejectUnknownMembers(true)); err != nil {
			return fmt.Errorf("%w: %w", errMalformed, err)
		}
		switch r.Ask {
		case askStop:
			latest.stop(nil)
		case askMore:
			select {
			case latest.more <- struct{}{}:
			default:
			}
		case askSolve, askProbe, askExplain, askFile:
			latest = &job{request: r, more: make(chan struct{}, 1), out: out}
			latest.ctx, latest.stop = context.WithCancelCause(ctx)
			latest.data, err = io.ReadAll(io.LimitReader(in, r.Size))
			if err != nil || int64(len(latest.data)) < r.Size {
				return err
			}
			jobs <- latest
		default:
			return fmt.Errorf("%w: it asks for %q", errMalformed, r.Ask)
		}
	}
}

// invalidModel marks an error as the model's fault.
type invalidModel struct{ error }

// answer returns the last event of a job.
func (j *job) answer(kept *keptSolver, interrupts <-chan os.Signal) event {
	defer j.stop(nil)
	ctx := j.ctx
	if j.Seconds != nil {
		var release context.CancelFunc
		ctx, release = context.WithTimeout(ctx, durationOf(*j.Seconds))
		defer release()
	}
	go limits.Limits{Memory: j.MemoryLimit}.Enforce(ctx, j.stop)
	go func() {
		select {
		case <-interrupts:
			j.stop(nil)
		case <-ctx.Done():
		}
	}()
	work := map[ask]func(context.Context) (event, error){
		askSolve: func(ctx context.Context) (event, error) { return j.solve(ctx, kept) },
		askProbe: j.probe, askExplain: j.explain, askFile: j.solveFile,
	}[j.Ask]
	// Each kind of work ends within a grace of its own. This is for its panics, and for a model that is slow to read.
	last, err := interrupt.Await(ctx, 4*interrupt.ResultGrace, func() (event, error) { return work(ctx) })
	switch {
	case errors.As(err, new(invalidModel)):
		return event{Invalid: err.Error()}
	case err != nil:
		return event{Failure: err.Error()}
	}
	return last
}

func durationOf(seconds float64) time.Duration {
	const longest = math.MaxInt64 / 2 // over a century, and safe from rounding
	return time.Duration(min(seconds*float64(time.Second), longest))
}

func (j *job) options() engine.Options {
	opts := engine.Options{Threads: cmp.Or(j.Threads, runtime.GOMAXPROCS(0)), Seed: uint64(j.Seed), MemoryLimit: limits.WithinSystem(j.MemoryLimit)}
	if j.Logs {
		opts.Log = j.log
	}
	return opts
}

func (j *job) log(line string) {
	if j.Logs && line != "" {
		j.tell(event{Log: line})
	}
}

func (j *job) warn(warning string) {
	if warning != "" {
		j.tell(event{Warning: warning})
	}
}

// tell writes an event, unless the job is over. If nobody reads it, the job stops.
func (j *job) tell(e event) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if j.out != nil && write(j.out, e) != nil {
		j.stop(nil)
	}
}

func (j *job) finish(last event) error {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	out := j.out
	j.out = nil
	return write(out, last)
}

func write(out io.Writer, e event) error {
	line, err := json.Marshal(e, jsontext.AllowInvalidUTF8(true))
	if err == nil {
		_, err = out.Write(append(line, '\n'))
	}
	return err
}
