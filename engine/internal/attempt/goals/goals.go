// Package goals solves for several objectives, and lists all optimal solutions.
// Both take a series of steps. One kept solver takes those that it finds easy, and the rest
// are ordinary solves. Each answers for its own ranges, so a claim that is made of theirs rests on none.
package goals

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/rewrite/hint"
	"github.com/croque-solver/croque/engine/model"
)

// Options steer [Solve].
type Options struct {
	attempt.Options
	// AllOptimal proves the optimum without reporting a solution, and then reports each one that reaches it.
	AllOptimal bool
}

// Solve is [attempt.Solve] for a model with any number of objectives.
func Solve(ctx context.Context, m *model.Model, opts Options, found func(attempt.Solution) bool) (attempt.Result, error) {
	if err := opts.refusal(m); err != nil {
		return attempt.Result{}, err
	} else if opts.takesSeries(m) {
		return newSeries(ctx, m, opts, found).run()
	}
	opts.Enumerate = opts.Enumerate || opts.AllOptimal
	return attempt.Solve(ctx, m, opts.Options, found)
}

func (o Options) takesSeries(m *model.Model) bool {
	return len(m.Objectives()) > 1 || o.AllOptimal && m.Objective().Sense != model.Satisfy
}

// refusal says why the options cannot be honoured on m, or is nil.
func (o Options) refusal(m *model.Model) error {
	switch {
	case len(m.Objectives()) > 1 && o.Gap != attempt.Gap{}:
		return errors.New("a gap needs a model with one objective")
	case attempt.HasScript(m) && o.takesSeries(m):
		return errors.New("a model that scripts its restarts can have only one objective, and cannot list all optimal solutions")
	case attempt.HasScript(m) && o.OnlyWalks():
		return errors.New("the search walk cannot follow a model that scripts its restarts")
	}
	return nil
}

// series is one call of Solve that takes several.
type series struct {
	ctx   context.Context
	opts  Options
	found func(attempt.Solution) bool
	model *model.Model
	goals []model.Objective
	start time.Time
	warm

	// result has the work of the finished solves, and the last solution reported.
	result attempt.Result
	// standing has the best solution of the descent in hand, and the bound on the first objective.
	standing attempt.Progress
	reported int64
	refused  bool // by the caller
}

func newSeries(ctx context.Context, m *model.Model, opts Options, found func(attempt.Solution) bool) *series {
	return &series{ctx: ctx, opts: opts, found: found, model: m, goals: m.Objectives(), start: time.Now(), warm: warm{isOff: opts.namesMethod()}}
}

func (s *series) run() (attempt.Result, error) {
	solve := s.solveHierarchy
	if s.model.Combination() == model.Pareto {
		solve = s.solveFront
	}
	status, err := solve()
	if err != nil {
		return attempt.Result{}, err
	}
	result := s.result
	if result.Best == nil || status == attempt.Unbounded {
		result.Best = s.standing.Best
	}
	if status == attempt.Unknown && result.Best != nil {
		status = attempt.Satisfiable
	}
	result.Status, result.Stats = status, s.total(attempt.Stats{})
	result.Bound, result.HasBound = s.standing.Bound, s.standing.HasBound
	return result, nil
}

// solveHierarchy, like solveFront, returns Unknown if it proves nothing.
func (s *series) solveHierarchy() (attempt.Status, error) {
	improved := s.report
	if s.opts.AllOptimal {
		improved = func(attempt.Solution) {}
	}
	status, err := s.descend(s.model, improved)
	if err != nil || status != attempt.Optimal || !s.opts.AllOptimal {
		return status, err
	}
	complete, err := s.listTies(*s.standing.Best)
	if complete {
		status = attempt.Exhausted
	}
	return status, err
}

// solveFront reports the points of the Pareto front in lexicographic order. The first
// of the solutions that no point so far dominates is itself dominated by none.
func (s *series) solveFront() (attempt.Status, error) {
	for rest := s.model; ; {
		status, err := s.descend(rest, func(attempt.Solution) {})
		switch {
		case err == nil && status == attempt.Unsatisfiable && s.reported > 0 && s.opts.AllOptimal:
			return attempt.Exhausted, nil
		case err == nil && status == attempt.Unsatisfiable && s.reported > 0:
			return attempt.Optimal, nil
		case err != nil || status != attempt.Optimal:
			return status, err
		}
		point := *s.standing.Best
		if !s.opts.AllOptimal {
			s.report(point)
		} else if complete, err := s.listTies(point); !complete {
			return attempt.Unknown, err
		}
		if s.refused {
			return attempt.Unknown, nil
		}
		rest, err = s.beyond(rest, point.Values)
		if err != nil {
			return attempt.Unknown, err
		}
	}
}

// beyond returns the part of rest that its lexicographically first point does not dominate.
func (s *series) beyond(rest *model.Model, point model.Assignment) (*model.Model, error) {
	b := rest.Edit()
	first := s.goals[0]
	b.Restrict(first.Var, betterThan(first, point).Complement())
	var gains []model.Lit
	for _, goal := range s.goals[1:] {
		gain := b.NewHelper("", model.Range(0, 1)).True()
		b.Add(model.Constraint{Relation: model.Member{Var: goal.Var, Set: betterThan(goal, point)}, Mode: model.Reified, Guard: gain})
		gains = append(gains, gain)
	}
	b.Require(model.Clause{Lits: gains})
	return b.Build()
}

func betterThan(goal model.Objective, a model.Assignment) model.Set {
	if goal.Sense == model.Minimize {
		return model.Range(-model.Infinity, a[goal.Var]-1)
	}
	return model.Range(a[goal.Var]+1, model.Infinity)
}

// beats reports whether a is lexicographically better than b.
func (s *series) beats(a, b model.Assignment) bool {
	i := slices.IndexFunc(s.goals, func(goal model.Objective) bool { return a[goal.Var] != b[goal.Var] })
	return i >= 0 && s.goals[i].Sense.Prefers(a[s.goals[i].Var], b[s.goals[i].Var])
}

// descend optimises the goals over m one after another, each with those before it held at their optimum.
func (s *series) descend(m *model.Model, improved func(attempt.Solution)) (attempt.Status, error) {
	var best *attempt.Solution
	take := func(found attempt.Solution) {
		if best == nil || s.beats(found.Values, best.Values) {
			best = &found
			improved(found)
			s.stand(attempt.Progress{Best: best, Bound: s.standing.Bound, HasBound: s.standing.HasBound})
		}
	}
	for i, goal := range s.goals {
		// Only the very first step bounds an objective over the whole model.
		bounds := i == 0 && m == s.model
		result, isDone, err := s.stepWarm(m, i, best, take)
		if !isDone {
			b := m.Edit()
			b.SetObjective(goal)
			if best != nil {
				s.startFrom(b, best.Values, i)
			}
			opts := s.opts.Options
			if opts.Progress != nil && bounds {
				opts.Progress = func(p attempt.Progress) { s.stand(attempt.Progress{Best: best, Bound: p.Bound, HasBound: p.HasBound}) }
			} else {
				opts.Progress = nil
			}
			if !bounds {
				opts.Checkpoint = nil
			}
			result, err = s.solve(b, opts, take)
		}
		if bounds && err == nil {
			s.stand(attempt.Progress{Best: best, Bound: result.Bound, HasBound: result.HasBound})
		}
		switch {
		case err != nil:
			return attempt.Unknown, err
		case result.Status == attempt.Unsatisfiable && i > 0:
			return attempt.Unknown, fmt.Errorf("%w: objective %d has no solution, though the one before it had", attempt.ErrInternal, i+1)
		case result.Status == attempt.Satisfiable, s.refused && i < len(s.goals)-1:
			return attempt.Unknown, nil
		case result.Status != attempt.Optimal:
			return result.Status, nil
		}
	}
	return attempt.Optimal, nil
}

// startFrom holds the first goals at their values in best, and the next to no worse. The hints give LNS its solution at once.
func (s *series) startFrom(b *model.Builder, best model.Assignment, settled int) {
	for _, goal := range s.goals[:settled] {
		b.Restrict(goal.Var, model.SetOf(best[goal.Var]))
	}
	next := s.goals[settled]
	b.Restrict(next.Var, model.Union(append(betterThan(next, best), model.Interval{Lo: best[next.Var], Hi: best[next.Var]})...))
	advice := s.model.Strategy()
	advice.WarmStart = hint.From(s.model, best)
	b.SetStrategy(advice)
}

// listTies reports a solution and then all others with its objectives, and says whether the list is complete.
func (s *series) listTies(first attempt.Solution) (complete bool, err error) {
	s.report(first)
	if s.refused {
		return false, nil
	}
	b := s.model.Edit()
	b.SetObjective(model.Objective{})
	for _, goal := range s.goals {
		b.Restrict(goal.Var, model.SetOf(first.Values[goal.Var]))
	}
	opts := s.opts.Options
	opts.Enumerate, opts.Progress = true, nil
	result, err := s.solve(b, opts, func(found attempt.Solution) {
		if slices.ContainsFunc(s.model.Outputs(), func(x model.Var) bool { return found.Values[x] != first.Values[x] }) {
			s.report(found)
		}
	})
	if err == nil && result.Status == attempt.Unsatisfiable {
		err = fmt.Errorf("%w: the optimum has no solution", attempt.ErrInternal)
	}
	return err == nil && result.Status == attempt.Exhausted, err
}

// solve runs one solve of the series, and gives found its solutions in terms of the whole.
func (s *series) solve(b *model.Builder, opts attempt.Options, found func(attempt.Solution)) (attempt.Result, error) {
	m, err := b.Build()
	if err != nil {
		return attempt.Result{}, err
	}
	opts.Witness = witnessOf(m, opts.Witness)
	result, err := attempt.Solve(s.ctx, m, opts, func(solution attempt.Solution) bool {
		found(s.asWhole(solution))
		return !s.refused
	})
	s.result.Stats, s.result.EarlyEnd = s.total(result.Stats), result.EarlyEnd
	s.result.Clipped, s.result.ClippedAt, s.result.OutOfMemory = result.Clipped, result.ClippedAt, result.OutOfMemory
	if result.DecidedBy != attempt.NoTier {
		s.result.DecidedBy = result.DecidedBy
	}
	return result, err
}

// asWhole restates the solution of a step in terms of the series.
func (s *series) asWhole(solution attempt.Solution) attempt.Solution {
	solution.Values = slices.Clip(solution.Values[:s.model.NumVars()])
	solution.Objective, solution.Stats = solution.Values[s.goals[0].Var], s.total(solution.Stats)
	return solution
}

// witnessOf extends a witness to the Booleans that the series has added, or returns nil if it is no solution of m.
func witnessOf(m *model.Model, witness model.Assignment) model.Assignment {
	if witness == nil {
		return nil
	}
	extended := append(slices.Clip(witness), make(model.Assignment, m.NumVars()-len(witness))...)
	for _, c := range m.Constraints() {
		if c.Mode == model.Reified && int(c.Guard.Var()) >= len(witness) && c.Relation.Holds(extended) {
			extended[c.Guard.Var()] = 1
		}
	}
	if m.Check(extended) != nil {
		return nil
	}
	return extended
}

func (s *series) report(solution attempt.Solution) {
	s.reported++
	solution.Stats.Solutions = s.reported
	s.result.Best = &solution
	s.refused = s.found != nil && !s.found(solution)
}

func (s *series) stand(p attempt.Progress) {
	if p != s.standing {
		s.standing = p
		if s.opts.Progress != nil {
			s.opts.Progress(p)
		}
	}
}

// total adds the work of one solve to that of the finished ones. The sizes and the time to set up are the first's.
func (s *series) total(last attempt.Stats) attempt.Stats {
	sum := s.result.Stats
	if sum.InitTime == 0 {
		sum = last
	} else {
		sum.Add(last.Counters)
	}
	sum.Solutions, sum.SolveTime = s.reported, time.Since(s.start)-sum.InitTime
	return sum
}
