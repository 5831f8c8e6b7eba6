package bridge

import (
	"context"
	"math"
	"time"

	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// This file follows a solve as it goes, and words it as CP-SAT would.

// found waits for the caller to deal with a solution, so that none comes after the caller has asked to stop.
func (s *solving) found(ctx context.Context, solution engine.Solution) bool {
	var r *response
	s.update(func() { r = s.take(&solution) })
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

// take notes a solution, and returns it as a response if the caller is to be told.
func (s *solving) take(solution *engine.Solution) (r *response) {
	if s.isWithinGap {
		return nil
	}
	earlier := s.standing.Best
	if s.Logs && earlier == nil && s.subject.isHinted(solution.Values) {
		// CP-SAT's users look for these very words.
		s.log("The solution hint is complete and is feasible.")
	}
	s.standing.Status, s.standing.Best, s.standing.Stats = engine.Satisfiable, solution, solution.Stats
	if size := max(s.Solve.Pool, s.Solve.Diverse); size > 0 {
		s.pool = append(s.pool[max(len(s.pool)+1-size, 0):], s.subject.solutionOf(solution.Values))
	}
	if s.Solve.TellsSolutions {
		r = s.response()
	}
	if s.Solve.Diverse > 0 && earlier != nil {
		s.standing.Best = earlier // the first of them is the best
	}
	return r
}

// advance takes a better solution or bound. The gaps are CP-SAT's, which are on the objective as the modeller sees it.
func (s *solving) advance(p engine.Progress) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.isWithinGap {
		return
	}
	if p.HasBound && (!s.standing.HasBound || p.Bound != s.standing.Bound) {
		s.standing.Bound, s.standing.HasBound = p.Bound, true
		if s.Solve.TellsBounds {
			s.tell(event{Bound: new(s.subject.boundOf(s.standing))})
		}
	}
	best := s.standing.Best
	if best == nil || !p.HasBound || best.Objective == p.Bound || s.Solve.Diverse > 0 {
		return
	}
	objective := s.subject.objectiveOf(best.Values)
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
		WallTime: seconds, UserTime: seconds, EarlyEnd: result.EarlyEnd,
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

// conclude takes the engine's result. The answer stays at a solution that came within the gap, so that it does not
// depend on how soon the engine has stopped.
func (s *solving) conclude(result engine.Result, core []model.Lit) {
	if s.isWithinGap {
		s.standing.Stats, s.standing.EarlyEnd = result.Stats, engine.WithinGap
		return
	}
	if !result.HasBound {
		result.Bound, result.HasBound = s.standing.Bound, s.standing.HasBound
	}
	s.standing, s.core = result, s.subject.referencesOf(core)
}
