package bridge

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/croque-solver/croque/backend/internal/format"
	"github.com/croque-solver/croque/backend/internal/interrupt"
	"github.com/croque-solver/croque/backend/limits"
	"github.com/croque-solver/croque/backend/solve"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// solving is one solve, as the goroutine that works and the one that has the last word share it.
type solving struct {
	*job
	start      time.Time
	checkpoint *engine.Checkpoint // or nil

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

func (j *job) solve(ctx context.Context, kept *keptSolver) (_ event, err error) {
	// Work that fails or is given up on takes the kept solver with it.
	s, own := &solving{job: j, start: time.Now()}, *kept
	*kept = keptSolver{}
	finish := func(err error) error { return err }
	if j.Solve.Checkpoint != "" {
		if s.checkpoint, finish, err = solve.KeepCheckpoint(j.Solve.Checkpoint, j.warn); err != nil {
			return event{}, err
		}
	}
	_, err = interrupt.Await(ctx, interrupt.ResultGrace, func() (struct{}, error) { return struct{}{}, s.run(ctx, &own) })
	if err == nil && j.Solve.Warm {
		*kept = own
	} else if isStop(ctx, err) {
		err = nil
	}
	if err := finish(err); err != nil {
		return event{}, err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	r := s.response()
	r.Core, r.Additional, r.Tightened = s.core, slices.Clone(s.pool), s.tightened
	if j.Solve.Diverse == 0 {
		slices.Reverse(r.Additional) // the best first
	}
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
	if s.Solve.FixesHints || s.needsOrdinarySolve() {
		// What is fixed for one solve must not stay, and a checkpoint must not depend on how the model has grown.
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
	result, core, err := s.search(ctx, kept.solver, opts)
	if err != nil {
		return err
	}
	s.update(func() { s.conclude(result, core) })
	if len(core) > 1 && len(core) == len(subject.assumed) {
		return s.narrowCore(ctx, kept.solver, core, result.Stats)
	}
	return nil
}

func (s *solving) needsOrdinarySolve() bool { return s.checkpoint != nil || s.Solve.Diverse > 0 }

func (s *solving) search(ctx context.Context, solver *engine.Solver, opts engine.Options) (result engine.Result, core []model.Lit, err error) {
	m, assumed := solver.Model(), s.subject.assumed
	if opts, err = s.searching(m, opts); err != nil {
		return result, nil, err
	}
	found := func(solution engine.Solution) bool { return s.found(ctx, solution) }
	if (s.Solve.Warm || len(assumed) > 0) && !s.needsOrdinarySolve() {
		return solver.Optimize(ctx, opts, found, assumed...)
	}
	if len(assumed) > 0 {
		b := m.Edit()
		for _, l := range assumed {
			b.Require(model.Clause{Lits: []model.Lit{l}})
		}
		if m, err = b.Build(); err != nil {
			return result, nil, err
		}
	}
	if result, err = engine.Solve(ctx, m, opts, found); result.Status == engine.Unsatisfiable {
		core = assumed
	}
	return result, core, err
}

// searching adds the options that only a search takes.
func (s *solving) searching(m *model.Model, opts engine.Options) (engine.Options, error) {
	how := s.Solve
	opts.Enumerate, opts.Free, opts.Progress = how.Enumerate, !how.Follows, s.advance
	opts.Diverse, opts.Checkpoint, opts.Deterministic = how.Diverse, s.checkpoint, how.Deterministic
	if how.Alone && len(m.Strategy().Phases) > 0 {
		opts.Search = engine.SearchFixed
	}
	opts.Stop = engine.StopRules{Stall: durationOf(how.Stall), Improvements: how.Improvements, Work: how.Work}
	goal := format.OfCPSAT(s.subject.goal.Instance)
	target, err := format.ParseTarget(how.Target)
	if err != nil {
		return opts, err
	}
	isOnTarget, err := format.OnTarget(goal, target)
	if err != nil {
		return opts, err
	} else if isOnTarget != nil {
		opts.Stop.IsOnTarget = func(found engine.Solution) bool {
			return isOnTarget(engine.Solution{Values: s.subject.goal.own(found.Values)})
		}
	}
	if how.Diverse > 0 && s.subject.optimises() {
		// Here the gap says how good the other solutions must be.
		gap := engine.Gap{Absolute: model.Value(min(how.AbsoluteGap, math.MaxInt64/2)), Relative: how.RelativeGap}
		opts.Gap, err = format.GapInModel(goal, gap)
	}
	return opts, err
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
