package bridge

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/backend/internal/format"
	"github.com/croque-solver/croque/backend/internal/interrupt"
	"github.com/croque-solver/croque/backend/limits"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// solving is one solve, as the goroutine that works and the one that has the last word share it.
type solving struct {
	*job
	start time.Time

	mutex sync.Mutex
	// subject is nil until the model is read.
	subject *subject
	// standing is the answer, should the engine not stop in time.
	standing engine.Result
	core     []int32
	// pool has the last solutions.
	pool        [][]int64
	tightened   [][]int64
	isWithinGap bool
}

// isStop reports whether an error only says that ctx has ended.
func isStop(ctx context.Context, err error) bool { return err != nil && errors.Is(err, ctx.Err()) }

func (j *job) solve(ctx context.Context, kept *keptSolver) (event, error) {
	// Work that fails or is given up on takes the kept solver with it.
	s, own := &solving{job: j, start: time.Now()}, *kept
	*kept = keptSolver{}
	_, err := interrupt.Await(ctx, interrupt.ResultGrace, func() (struct{}, error) { return struct{}{}, s.run(ctx, &own) })
	if err != nil && !isStop(ctx, err) {
		return event{}, err
	} else if err == nil && j.Solve.Warm {
		*kept = own
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	r := s.response()
	r.Core, r.Additional, r.Tightened = s.core, slices.Clone(s.pool), s.tightened
	slices.Reverse(r.Additional) // the best first
	if s.standing.OutOfMemory || errors.Is(context.Cause(ctx), limits.ErrMemory) {
		j.warn(format.MemoryCaveat)
	}
	return event{Response: r}, nil
}

func (s *solving) update(change func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	change()
}

func (s *solving) run(ctx context.Context, kept *keptSolver) error {
	opts := s.options()
	if s.Solve.FixesHints {
		// What is fixed for one solve must not stay.
		kept = &keptSolver{}
	}
	subject, err := kept.update(ctx, s.data, opts, s.warn)
	if err == nil && s.Solve.FixesHints {
		err = kept.solver.Extend(fixingHints(kept.solver.Model()))
	}
	if err != nil {
		return err
	}
	m := kept.solver.Model()
	s.update(func() { s.subject = subject })
	if s.Solve.Tightens || s.Solve.SkipsSearch {
		if err := s.deduce(ctx, m, opts); err != nil || s.Solve.SkipsSearch {
			return err
		}
	}
	opts.Enumerate, opts.Free, opts.Progress = s.Solve.Enumerate, !s.Solve.Follows, s.advance
	if s.Solve.Alone && len(m.Strategy().Phases) > 0 {
		opts.Search = engine.SearchFixed
	}
	found := func(solution engine.Solution) bool { return s.found(ctx, solution) }
	var result engine.Result
	var core []model.Lit
	if s.Solve.Warm || len(subject.assumed) > 0 {
		result, core, err = kept.solver.Optimize(ctx, opts, found, subject.assumed...)
	} else {
		result, err = engine.Solve(ctx, m, opts, found)
	}
	if err != nil {
		return err
	}
	s.update(func() {
		if !result.HasBound {
			result.Bound, result.HasBound = s.standing.Bound, s.standing.HasBound
		}
		s.standing, s.core = result, subject.referencesOf(core)
	})
	if len(core) > 1 && len(core) == len(subject.assumed) {
		return s.narrowCore(ctx, kept.solver, core, result.Stats)
	}
	return nil
}

func fixingHints(m *model.Model) func(*model.Builder) {
	return func(b *model.Builder) {
		for _, hint := range m.Strategy().WarmStart {
			b.Restrict(hint.Var, model.SetOf(hint.Value))
		}
	}
}

func (s *solving) deduce(ctx context.Context, m *model.Model, opts engine.Options) error {
	tightened, err := engine.Probe(ctx, m, opts)
	s.update(func() {
		if tightened.Refuted {
			s.standing.Status = engine.Unsatisfiable
		} else if err == nil && s.Solve.Tightens {
			s.tightened = s.subject.domainsOf(tightened.Domains)
		}
	})
	return err
}

// narrowCore is for a refutation by the portfolio, which blames every assumption. The kept solver
// may need far longer for its own, so it gets a few times what that took.
func (s *solving) narrowCore(ctx context.Context, solver *engine.Solver, core []model.Lit, spent engine.Stats) error {
	const leastTime, multiple = time.Second, 4
	ctx, release := context.WithTimeout(ctx, leastTime+multiple*(spent.InitTime+spent.SolveTime))
	defer release()
	verdict, err := solver.Solve(ctx, core...)
	if verdict.Status == engine.Unsatisfiable {
		s.update(func() { s.core = s.subject.referencesOf(verdict.Core) })
	}
	return err
}

// found waits for the caller to deal with a solution, so that none comes after the caller has asked to stop.
func (s *solving) found(ctx context.Context, solution engine.Solution) bool {
	var r *response
	s.update(func() {
		if s.Logs && s.standing.Best == nil && s.subject.isHinted(solution.Values) {
			// CP-SAT's users look for these very words.
			s.log("The solution hint is complete and is feasible.")
		}
		s.standing.Status, s.standing.Best, s.standing.Stats = engine.Satisfiable, &solution, solution.Stats
		if s.Solve.Pool > 0 {
			s.pool = append(s.pool[max(len(s.pool)+1-s.Solve.Pool, 0):], s.subject.solutionOf(solution.Values))
		}
		if s.Solve.TellsSolutions {
			r = s.response()
		}
	})
	if r != nil {
		s.tell(event{Solution: r})
		select {
		case <-s.more:
		case <-ctx.Done():
			return false
		}
	}
	return !s.Solve.FirstOnly
}

// advance takes a better solution or bound. The gaps are CP-SAT's, which are on the objective as the modeller sees it.
func (s *solving) advance(p engine.Progress) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if p.HasBound && (!s.standing.HasBound || p.Bound != s.standing.Bound) {
		s.standing.Bound, s.standing.HasBound = p.Bound, true
		if s.Solve.TellsBounds {
			s.tell(event{Bound: new(s.subject.boundOf(s.standing))})
		}
	}
	if p.Best == nil || !p.HasBound || p.Best.Objective == p.Bound {
		return
	}
	objective := s.subject.objectiveOf(p.Best.Values)
	allowed := max(s.Solve.AbsoluteGap, s.Solve.RelativeGap*max(1, math.Abs(objective)))
	if allowed > 0 && math.Abs(objective-s.subject.boundOf(s.standing)) <= allowed {
		s.isWithinGap = true
		s.stop(nil)
	}
}

// response says how the solve stands. As for CP-SAT, a solution is optimal if there is nothing to optimise or list, or within the gaps.
func (s *solving) response() *response {
	result, stats, seconds := s.standing, s.standing.Stats, time.Since(s.start).Seconds()
	r := &response{
		WallTime: seconds, UserTime: seconds,
		Booleans: stats.BoolVars, Integers: stats.IntVars, Conflicts: stats.Failures,
		Branches: stats.Nodes, Propagations: stats.Propagations, Restarts: stats.Restarts,
	}
	if s.subject == nil {
		return r
	} else if result.Status == engine.Unsatisfiable {
		r.Status = message.Infeasible
		return r
	}
	r.Bound = s.subject.boundOf(result)
	if result.Best == nil {
		return r
	}
	r.Solution, r.Objective, r.Info = s.subject.solutionOf(result.Best.Values), s.subject.objectiveOf(result.Best.Values), result.Best.Strategy
	switch {
	case result.Status == engine.Optimal:
		r.Status, r.Bound = message.Optimal, r.Objective
	case result.Status == engine.Exhausted, s.isWithinGap, !s.subject.optimises() && !s.Solve.Enumerate:
		r.Status = message.Optimal
	default:
		r.Status = message.Feasible
	}
	return r
}
