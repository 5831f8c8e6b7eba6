package goals

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/attempt/assume"
	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/model"
)

// patience is what a kept solver gets for one question: a few tenths of a second. It has no relaxation
// and no local search, so what it has not settled by then is better left to the portfolio.
var patience = assume.Patience{Conflicts: math.MaxInt64, Work: 50_000_000}

// keptStrategy is the [attempt.Solution.Strategy] of a kept solver.
const keptStrategy = "kept solver"

// warm is the solver that the steps of a series share.
type warm struct {
	kept *assume.Solver
	// isLent is set if kept is the caller's. It then has the model without the assumptions, and must not be extended.
	isLent      bool
	assumptions []model.Lit
	// first is a solution that the caller has from kept.
	first model.Assignment
	// isOff is set once a step was too hard, so that a series wastes its patience only once.
	isOff bool
}

// namesMethod reports whether the options ask for a way of solving that a kept solver does not have.
func (o Options) namesMethod() bool {
	how := o.Schedule.Search
	return o.Witness != nil || o.Fixed || o.OnlyWalks() || o.Schedule.Favoured != 0 || o.Loading.ForwardChecking ||
		how.ChoosesOrder() || how.Backtracking != search.Learning
}

// Resume is [Solve] for the model of a kept solver under assumptions. For Unsatisfiable it also returns some of them that clash.
func Resume(ctx context.Context, kept *assume.Solver, assumptions []model.Lit, opts Options, found func(attempt.Solution) bool) (attempt.Result, []model.Lit, error) {
	if err := cmp.Or(opts.refusal(kept.Model()), kept.CheckAssumptions(assumptions)); err != nil {
		return attempt.Result{}, nil, err
	}
	verdict, err := kept.SolveWithin(ctx, assumptions, patience)
	if err != nil && !errors.Is(err, assume.ErrImpatient) {
		return attempt.Result{}, nil, err
	}
	m, result := kept.Model(), attempt.Result{Status: verdict.Status, Stats: verdict.Stats, DecidedBy: attempt.TierSearch}
	isUsable := verdict.Status == attempt.Satisfiable && !opts.namesMethod() && !attempt.HasScript(m)
	switch {
	case verdict.Status == attempt.Unsatisfiable:
		return result, verdict.Core, nil
	case isUsable && m.Objective().Sense == model.Satisfy && !opts.Enumerate && !opts.AllOptimal:
		result.Best = &attempt.Solution{Values: verdict.Values, Stats: verdict.Stats, Strategy: keptStrategy}
		if found != nil {
			found(*result.Best)
		}
		return result, nil, nil
	}
	if m, err = assuming(m, assumptions); err != nil {
		return attempt.Result{}, nil, err
	}
	opts.Witness = witnessOf(m, opts.Witness)
	if isUsable && m.Objective().Sense != model.Satisfy && m.Combination() == model.Lexicographic {
		s := newSeries(ctx, m, opts, found)
		s.warm, s.result.Stats = warm{kept: kept, isLent: true, assumptions: assumptions, first: verdict.Values}, verdict.Stats
		result, err = s.run()
		return result, nil, err
	}
	result, err = Solve(ctx, m, opts, found)
	if result.Status != attempt.Unsatisfiable {
		return result, nil, err
	}
	return result, slices.Clone(assumptions), err
}

func assuming(m *model.Model, assumptions []model.Lit) (*model.Model, error) {
	b := m.Edit()
	for _, l := range assumptions {
		b.Require(model.Clause{Lits: []model.Lit{l}})
	}
	return b.Build()
}

// stepWarm has the kept solver optimise one goal over m, with those before it held as in best, which is nil for the
// first. If the step is not done, an ordinary solve must finish it.
func (s *series) stepWarm(m *model.Model, goal int, best *attempt.Solution, take func(attempt.Solution)) (result attempt.Result, isDone bool, err error) {
	// A series that starts cold starts as any solve does.
	if s.isOff || !s.isLent && goal == 0 && m == s.model {
		return result, false, nil
	}
	if s.kept == nil {
		s.kept = assume.New(m, s.opts.Options)
	} else if !s.isLent {
		s.kept.Extend(m)
	}
	result, err = s.improveWarm(goal, best, take)
	if errors.Is(err, assume.ErrImpatient) {
		s.kept, s.isOff = nil, true
		return result, s.refused, nil
	}
	s.result.DecidedBy = attempt.TierSearch
	return result, true, err
}

func (s *series) improveWarm(goal int, best *attempt.Solution, take func(attempt.Solution)) (attempt.Result, error) {
	d := assume.Descent{Assumptions: s.assumptions, Goal: s.goals[goal], From: s.first}
	for _, settled := range s.goals[:goal] {
		d.Held = append(d.Held, settled.Var)
	}
	found := func(values model.Assignment, stats attempt.Stats) bool {
		d.From = values
		take(s.asWhole(attempt.Solution{Values: values, Stats: stats, Strategy: keptStrategy}))
		return !s.refused
	}
	if best != nil {
		d.From = best.Values
	} else if !s.isLent {
		verdict, err := s.kept.SolveWithin(s.ctx, nil, patience)
		if s.result.Stats = s.total(verdict.Stats); verdict.Status != attempt.Satisfiable {
			return attempt.Result{Status: verdict.Status}, err
		}
		d.From = verdict.Values
	}
	if best == nil && !found(d.From, attempt.Stats{}) {
		return attempt.Result{}, nil
	}
	verdict, err := s.kept.Improve(s.ctx, d, patience, found)
	s.result.Stats = s.total(verdict.Stats)
	if verdict.Status != attempt.Optimal {
		return attempt.Result{}, err
	}
	return attempt.Result{Status: attempt.Optimal, Bound: d.From[d.Goal.Var], HasBound: true}, err
}
