package engine

import (
	"cmp"
	"context"
	"errors"
	"iter"

	"github.com/croque-solver/croque/engine/model"
)

// Solutions ranges over every solution of a satisfaction problem, or over ever
// better solutions of an optimisation, or over what else [Solve] reports. The search
// waits while the loop's body runs, and stops when the loop is left.
//
// A sequence that ends without an error is complete: there is no further
// solution, or the last was optimal or all that the options ask for. If ctx ends first, its error comes last.
// So does an error if the objective is unbounded, or as [Result.Clipped] describes.
func Solutions(ctx context.Context, m *model.Model, opts Options) iter.Seq2[Solution, error] {
	return func(yield func(Solution, error) bool) {
		ctx, cancel := context.WithCancel(ctx)
		opts := opts
		opts.Enumerate = m.Objective().Sense == model.Satisfy && opts.Diverse == 0
		// Workers report from their own goroutines, but the body must run on the caller's.
		found, resume := make(chan Solution), make(chan struct{})
		var result Result
		var err error
		go func() {
			defer close(found)
			result, err = Solve(ctx, m, opts, func(s Solution) bool {
				found <- s
				_, more := <-resume
				return more
			})
		}()
		defer func() {
			cancel()
			close(resume)
			for range found { //nolint:revive // waits for Solve to return
			}
		}()
		for s := range found {
			if !yield(s, nil) {
				return
			}
			resume <- struct{}{}
		}
		unproved := result.Status == Unknown || result.Status == Satisfiable || result.Status == Optimal && opts.AllOptimal
		endsAsAsked := result.EarlyEnd != "" && result.EarlyEnd != ScriptStuck || opts.Diverse > 0 && result.Stats.Solutions == int64(opts.Diverse)
		if err == nil && unproved && !endsAsAsked {
			err = cmp.Or(ctx.Err(), errUnfinished)
		} else if err == nil && result.Status == Unbounded {
			err = errUnbounded
		}
		if err != nil {
			yield(Solution{}, err)
		}
	}
}

var (
	errUnfinished = errors.New("the search ended before it was complete")
	errUnbounded  = errors.New("the objective is unbounded")
)
