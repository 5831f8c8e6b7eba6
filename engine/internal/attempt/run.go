package attempt

import (
	"context"
	"fmt"
	"time"

	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/rewrite"
	"github.com/croque-solver/croque/engine/internal/rewrite/presolve"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/internal/shape/structure"
	"github.com/croque-solver/croque/engine/model"
)

// run is one call of Solve.
type run struct {
	ctx   context.Context
	opts  Options
	found func(Solution) bool
	began time.Time
	ready time.Time // of the first decision

	*rewrite.Rewritten
	how presolve.Options
	ranges
	head
	// part is the piece of the model being solved, and values holds the solutions of those before.
	part    structure.Part
	values  model.Assignment
	last    bool
	earlier Stats // of the pieces before

	// harvesting is nil unless the caller wants a harvest.
	harvesting *HarvestOptions
	harvest    *Harvest

	best      *Solution
	solutions int64
	// hasEnough is set once the caller has asked for no further solution.
	hasEnough bool
	// standing is kept only if the options watch the bound.
	standing Progress
	// proved has the bound that a checkpoint has brought.
	proved Progress
	// metWitness is set once a solution has had the witness's outputs.
	metWitness  bool
	err         error
	callerPanic any
}

// call runs the caller's code, whose panic is carried back to the caller's goroutine.
func (r *run) call(callback func() bool) bool {
	if r.callerPanic != nil {
		return false
	}
	defer func() { r.callerPanic = recover() }()
	return callback()
}

var scriptEnds = map[exchange.ScriptEnd]EarlyEnd{exchange.ScriptComplete: ScriptComplete, exchange.ScriptStuck: ScriptStuck}

func (r *run) conclude(progress exchange.Progress) Result {
	result := Result{Best: r.best, Stats: r.earlier, OutOfMemory: progress.OutOfMemory, EarlyEnd: scriptEnds[progress.ScriptEnd]}
	sense := r.Original.Objective().Sense
	switch {
	case r.best == nil && progress.Complete:
		result.Status = Unsatisfiable
	case r.best == nil:
	case !progress.Complete:
		result.Status = Satisfiable
	case sense == model.Satisfy:
		result.Status = Exhausted
	default:
		result.Status, result.Bound, result.HasBound = Optimal, r.best.Objective, true
	}
	if result.Status != Unknown {
		result.DecidedBy = TierOf(progress.Source)
	}
	if progress.HasBound && !progress.Complete {
		result.Bound, result.HasBound = progress.Bound, true
		if sense == model.Maximize {
			result.Bound = -result.Bound
		}
	}
	return result
}

func (r *run) omissions() *shape.Omissions { return &shape.Omissions{Logf: r.log} }

func (r *run) log(format string, args ...any) {
	if r.opts.Log != nil {
		r.opts.Log(fmt.Sprintf(format, args...))
	}
}

// PartOfTime returns a context that ends after a share of the time that is left until ctx's deadline, if it has one.
func PartOfTime(ctx context.Context, share float64) (context.Context, context.CancelFunc) {
	deadline, isTimed := ctx.Deadline()
	if !isTimed {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, time.Duration(share*float64(time.Until(deadline))))
}
