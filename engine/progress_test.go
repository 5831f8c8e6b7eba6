package engine

import (
	"context"
	"slices"
	"testing"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

func TestEveryReportedBoundHoldsAndAGapStopsWithinIt(t *testing.T) {
	t.Parallel()
	early := 0
	for seed := range 160 * *effort {
		m, solutions := randomModel(seed)
		objective := m.Objective()
		if objective.Sense == model.Satisfy || len(solutions) == 0 {
			continue
		}
		optimum := sample.Optimum(m, solutions)
		if objective.Sense == model.Maximize {
			optimum = -optimum
		}
		opts := randomOptions(seed)
		opts.Gap = []Gap{{}, {Absolute: 3}, {Relative: 0.5}}[seed%3]
		var last Progress
		opts.Progress = func(p Progress) {
			if p.HasBound && objective.Sense.Prefers(optimum, p.Bound) || last.HasBound && (!p.HasBound || objective.Sense.Prefers(p.Bound, last.Bound)) {
				t.Errorf("seed %d: the bound %d after %d, with the optimum at %d", seed, p.Bound, last.Bound, optimum)
			}
			last = p
		}
		result, err := Solve(context.Background(), m, opts, nil)
		if overBudget(opts, err) {
			continue
		} else if err != nil {
			t.Fatal(err)
		}
		best := result.Best.Objective
		distance, magnitude := max(best-optimum, optimum-best), num.Abs(best)
		switch {
		case last.Best == nil || last.Best.Objective != best || last.Best.Strategy == "":
			t.Errorf("seed %d: the last progress has %+v, but the best is %d", seed, last.Best, best)
		case result.Status == Optimal && distance == 0 && result.EarlyEnd == "":
		case result.Status == Satisfiable && result.EarlyEnd == WithinGap && (seed%3 == 1 && distance <= 3 || seed%3 == 2 && 2*distance <= magnitude):
			early++
		default:
			t.Errorf("seed %d: %+v at %d, with the optimum at %d", seed, result, best, optimum)
		}
	}
	if early == 0 {
		t.Error("no solve stopped at its gap")
	}
}

func TestWatchingProgressLeavesTheRunAlone(t *testing.T) {
	t.Parallel()
	var b model.Builder
	r := newRand(1)
	profit := b.NewVar("profit", model.Range(0, 10_000))
	items := many(30, func() model.Var { return b.NewBool("") })
	weighted := func() (terms []model.Term) {
		for _, x := range items {
			terms = append(terms, model.Term{Coef: model.Value(10 + r.IntN(90)), Var: x})
		}
		return terms
	}
	for range 3 {
		b.Require(model.Linear{Terms: weighted(), Is: model.AtMost, RHS: 700})
	}
	b.Require(model.Linear{Terms: append(weighted(), model.Term{Coef: -1, Var: profit}), Is: model.Equal})
	b.SetObjective(model.Objective{Sense: model.Maximize, Var: profit})
	m := sample.Must(&b)

	plain, plainResult, err := collect(m, Options{})
	bounds := map[model.Value]bool{}
	watched, watchedResult, watchedErr := collect(m, Options{Progress: func(p Progress) { bounds[p.Bound] = true }})
	if err != nil || watchedErr != nil || !slices.EqualFunc(plain, watched, slices.Equal) || plainResult.Stats.Nodes != watchedResult.Stats.Nodes {
		t.Errorf("%d nodes became %d; %v, %v", plainResult.Stats.Nodes, watchedResult.Stats.Nodes, err, watchedErr)
	}
	if len(bounds) < 2 {
		t.Errorf("the only bounds were %v", bounds)
	}
}
