package floats

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"slices"
	"sync/atomic"
	"time"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/floats/internal/continuous"
	"github.com/croque-solver/croque/engine/internal/audit"
	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/model"
)

const doubt = "for some values of the floats, rounding allowed neither a solution nor a proof that there is none, so nothing is claimed"

// continuousRun is a solve in which some floats are not functions of the integers.
type continuousRun struct {
	*translation
	opts  engine.Options
	found func(engine.Solution) bool
	start time.Time
	best  *engine.Solution
	count int64
	// checked is the last point that has passed its check.
	checked point
	// isCoarse is set if the last gap was the caller's, rather than the tolerance.
	isCoarse bool
}

func (p *Program) checkContinuous(m *model.Model, opts engine.Options) error {
	switch {
	case len(m.Objectives()) > 1:
		return errors.New("a model with continuous floats, or a goal that cannot be scaled to integers, can have only one objective")
	case !m.Strategy().Script.IsEmpty():
		return errors.New("a model with continuous floats cannot script its restarts")
	case opts.Search == engine.SearchWalk:
		return errors.New("the search walk cannot solve for continuous floats")
	}
	return opts.Validate()
}

// containPanic reports a fault of the search, or a failed audit, as [engine.ErrInternal]. It must be deferred.
func containPanic(err *error) {
	switch cause := recover().(type) {
	case nil:
	case *audit.Error:
		*err = fmt.Errorf("%w: %w", engine.ErrInternal, cause)
	default:
		*err = fmt.Errorf("%w: %v\n%s", engine.ErrInternal, cause, debug.Stack())
	}
}

func (p *Program) solveContinuous(ctx context.Context, m *model.Model, opts engine.Options, found func(engine.Solution) bool) (_ Result, err error) {
	if err := p.checkContinuous(m, opts); err != nil {
		return Result{}, err
	}
	defer containPanic(&err)
	r := &continuousRun{opts: opts, found: found, start: time.Now()}
	r.translation, err = p.translate(m, opts.Witness)
	if err != nil {
		return Result{}, err
	}
	r.log(fmt.Sprintf("continuous floats: %d columns, %d rows, %d curves", len(r.system.Columns), len(r.system.Rows), len(r.system.Curves)))
	if len(r.system.Curves) > 0 || opts.Enumerate && r.system.Sense == model.Satisfy {
		r.log("curves, and lists of solutions, are searched on one thread, without the portfolio")
	}
	var stop atomic.Bool
	defer context.AfterFunc(ctx, func() { stop.Store(true) })()
	settings := continuous.Options{
		Seed: opts.Seed, Free: opts.Free, Enumerate: (opts.Enumerate || opts.AllOptimal) && r.system.Sense == model.Satisfy,
		Flatten: flatten.Options{MemoryLimit: opts.MemoryLimit}, Tolerance: p.Tolerance, Gap: r.gap, Check: r.accepts, Found: r.report,
		Witness: r.systemWitness(), Portfolio: r.portfolio(ctx), Rose: r.tell, Log: r.log,
	}
	if opts.Flatten == engine.FlattenNone {
		settings.Flatten.Mode = flatten.None
	}
	ended, err := continuous.Solve(r.system, settings, &stop)
	return r.conclude(ended), err
}

func (r *continuousRun) log(line string) {
	if r.opts.Log != nil {
		r.opts.Log(line)
	}
}

// portfolio passes on the options that do not speak of the objective or of the floats.
func (r *continuousRun) portfolio(ctx context.Context) continuous.Portfolio {
	return func(m *model.Model, witness model.Assignment, found func(engine.Solution) bool, bounded func(model.Value) bool) (engine.Result, error) {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		opts := r.opts
		opts.Witness, opts.Hint, opts.Gap, opts.Enumerate, opts.AllOptimal = witness, nil, engine.Gap{}, false, false
		if opts.Flatten == engine.FlattenIndex {
			opts.Flatten = engine.FlattenAuto // reals have no table
		}
		if opts.Deterministic && opts.Threads > 1 {
			// Threads would share the verdicts on the reals, and the doubts about them, as they come.
			r.log("a deterministic solve of continuous floats uses one thread")
			opts.Threads = 1
		}
		opts.Progress = func(p engine.Progress) {
			if p.HasBound && !bounded(p.Bound) {
				cancel()
			}
		}
		return engine.Solve(ctx, m, opts, found)
	}
}

func (r *continuousRun) gap(cost float64) float64 {
	var least float64
	if r.Objective.Sense != model.Satisfy {
		least = r.Tolerance + continuous.Rounding*math.Abs(cost)
	}
	asked := max(float64(r.opts.Gap.Absolute), r.opts.Gap.Relative*math.Abs(cost))
	r.isCoarse = asked > least
	return max(least, asked)
}

// tidied tries a value as a plain decimal, so that 31.499999999999996 prints as 31.5.
func (r *continuousRun) tidied(x float64, v Variable) float64 {
	const tidyNoise, toleranceShare = 1e-12, 0.01
	plain, _ := plainNear(x, min(tidyNoise*max(1, math.Abs(x)), toleranceShare*r.Tolerance+continuous.Rounding*math.Abs(x)))
	return clamped(plain, v)
}

// clamped keeps a value to the ends that the file spells, which may be a little inside those that they stand for.
func clamped(x float64, v Variable) float64 { return min(max(x, v.Lo), v.Hi) }

// accepts checks the values as they will be printed, in the neatest form that passes.
func (r *continuousRun) accepts(integers model.Assignment, values []float64) bool {
	for _, printed := range [...]func(float64, Variable) float64{r.tidied, clamped} {
		at := point{slices.Clip(integers[:r.Integers.NumVars()]), make([]number, len(r.Variables))}
		for x, v := range r.Variables {
			value := values[r.columns[x]]
			if !(math.Abs(value) < math.Inf(1)) {
				return false
			}
			at.floats[x] = exactly(decimal(printed(value, v)))
		}
		r.evaluate(at)
		if r.overflow(at) != nil || r.check(at, r.tolerated()) != nil {
			continue
		}
		for x, n := range at.floats {
			values[r.columns[x]] = n.float()
		}
		r.checked = at
		return true
	}
	return false
}

func (r *continuousRun) stats(progress continuous.Progress) engine.Stats {
	stats := progress.Delegated
	stats.Nodes, stats.Failures = stats.Nodes+progress.Nodes, stats.Failures+progress.Failures
	stats.Solutions, stats.SolveTime = r.count, time.Since(r.start)-stats.InitTime
	return stats
}

func (r *continuousRun) report(_ model.Assignment, _ []float64, progress continuous.Progress) bool {
	if err := r.Integers.Check(r.checked.integers); err != nil {
		panic(fmt.Errorf("a solution failed its check: %w", err))
	}
	r.count++
	s := engine.Solution{Values: r.checked.integers, Stats: r.stats(progress), Strategy: cmp.Or(progress.Strategy, "floats")}
	if objective := r.Integers.Objective(); objective.Sense != model.Satisfy {
		s.Objective = s.Values[objective.Var]
	}
	r.best = r.withFloats(s, r.checked)
	r.tell(progress)
	return r.found(*r.best)
}

func (r *continuousRun) tell(progress continuous.Progress) {
	if r.opts.Progress != nil && r.system.Sense != model.Satisfy {
		now := engine.Progress{Best: r.best}
		now.Bound, now.HasBound = r.bound(progress.Bound)
		r.opts.Progress(now)
	}
}

// bound turns a bound on the solutions that are still of interest into one on all.
func (r *continuousRun) bound(limit float64) (bound model.Value, has bool) {
	const exactIntegers = 1 << 53
	switch {
	case r.system.Sense == model.Satisfy || !(math.Abs(limit) < math.Inf(1)):
		return 0, false
	case r.Objective.Sense != model.Satisfy:
		return Encode(limit), true
	case r.system.Sense == model.Maximize:
		return model.Value(math.Floor(limit)), math.Abs(limit) < exactIntegers
	}
	return model.Value(math.Ceil(limit)), math.Abs(limit) < exactIntegers
}

func (r *continuousRun) conclude(ended continuous.Result) Result {
	result := Result{Result: engine.Result{Best: r.best, Stats: r.stats(ended.Progress), Clipped: ended.Clipped, ClippedAt: ended.ClippedAt, OutOfMemory: ended.OutOfMemory}}
	result.Bound, result.HasBound = r.bound(ended.Bound)
	isComplete := ended.Ending == continuous.Complete
	switch {
	case r.best == nil && isComplete:
		result.Status = engine.Unsatisfiable
	case r.best == nil:
	case ended.Ending == continuous.Unbounded:
		result.Status, result.HasBound = engine.Unbounded, false
	case !isComplete:
		result.Status = engine.Satisfiable
	case r.system.Sense == model.Satisfy:
		result.Status = engine.Exhausted
	case r.isCoarse:
		result.Status, result.EarlyEnd = engine.Satisfiable, engine.WithinGap
	case r.Objective.Sense == model.Satisfy:
		result.Status, result.Bound, result.HasBound = engine.Optimal, r.best.Objective, true
	default:
		result.Status = engine.Optimal
	}
	if ended.Ending == continuous.Doubtful {
		result.Doubt = doubt
	}
	if result.Status != engine.Unknown {
		result.DecidedBy = engine.TierSearch
	}
	return result
}
