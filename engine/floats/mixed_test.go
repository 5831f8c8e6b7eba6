package floats_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/floats"
	"github.com/croque-solver/croque/engine/model"
)

var effort = flag.Int("effort", 1, "how many times as many mixed models to try")

// mixedModel draws flows with switches and a few rows across them. By its seed the numbers are decimals or
// roots, and the switches big-M rows, implications or equivalences. A list of values fixes the switches.
func mixedModel(seed uint64, switches int, fixed []model.Value) *problem {
	r, p := rand.New(rand.NewPCG(seed, 3)), &problem{}
	number := func(lo, hi int) float64 {
		x := float64(10*lo+r.IntN(10*(hi-lo))) / 10
		if seed%3 == 0 {
			return x * math.Sqrt(1.1)
		}
		return x
	}
	var all []floats.Var
	for i := range switches {
		domain := model.Range(0, 1)
		if fixed != nil {
			domain = model.SetOf(fixed[i])
		}
		b, on, flow := p.integers.NewVar("b", domain), p.free(), p.real(float64(-r.IntN(2)), number(3, 20))
		p.Constraints = append(p.Constraints, floats.Constraint{Op: floats.FromInteger, Integer: b, Result: on})
		if seed%4 < 2 {
			p.require([]float64{1, -number(3, 20)}, []floats.Var{flow, on}, floats.AtMost, 0)
		} else {
			p.require([]float64{1}, []floats.Var{flow}, floats.AtMost, 0)
			last := &p.Constraints[len(p.Constraints)-1]
			last.Mode, last.Guard = []model.Mode{model.Implied, model.Reified}[seed%2], b.False()
		}
		all = append(all, on, flow)
	}
	for range 2 + r.IntN(3) {
		coefs := make([]float64, len(all))
		for k := range coefs {
			coefs[k] = float64(r.IntN(2+k%2)) / 2 * number(-3, 1)
		}
		p.require(coefs, all, []floats.Comparison{floats.AtMost, floats.AtMost, floats.Equal}[r.IntN(3)], number(-25, 0))
	}
	sign, cost := float64(2*r.IntN(2)-1), p.free()
	prices := []float64{-1}
	for k := range all {
		prices = append(prices, sign*number(-1, 30-25*(k%2)))
	}
	p.require(prices, append([]floats.Var{cost}, all...), floats.Equal, float64(seed%5/4)*1e6)
	p.optimise(map[float64]model.Sense{1: model.Minimize, -1: model.Maximize}[sign], cost)
	return p
}

// Each choice of the switches is one linear program, which the portfolio has no part in.
func TestThePortfolioReachesTheBestOfAllLinearPrograms(t *testing.T) {
	const switches, models = 5, 36
	optima, alone := 0, 0
	for seed := range uint64(models * *effort) {
		var best *engine.Solution
		for set := range 1 << switches {
			fixed := make([]model.Value, switches)
			for i := range fixed {
				fixed[i] = model.Value(set >> i & 1)
			}
			p := mixedModel(seed, switches, fixed)
			if s := solve(t, p.compile(t), engine.Options{}).Best; s != nil &&
				(best == nil || floats.Decode(s.Objective) < floats.Decode(best.Objective) == (p.Objective.Sense == model.Minimize)) {
				best = s
			}
		}
		p := mixedModel(seed, switches, nil).compile(t)
		opts := engine.Options{Threads: 1 + int(seed%7/6), Seed: seed, Log: func(line string) {
			if strings.Contains(line, "on one thread") {
				alone++
			}
		}}
		got := solve(t, p, opts)
		if best == nil {
			if got.Status != engine.Unsatisfiable {
				t.Fatalf("seed %d: %v, though no choice has a solution", seed, got.Status)
			}
			continue
		}
		optima++
		witness, err := p.Witness(t.Context(), best.Values)
		if err != nil {
			t.Fatal(err)
		}
		opts.Witness = witness
		for _, got := range []floats.Result{got, solve(t, p, opts)} {
			const slack = 2 * floats.DefaultTolerance
			if want := floats.Decode(best.Objective); got.Status != engine.Optimal ||
				math.Abs(floats.Decode(got.Best.Objective)-want) > slack || math.Abs(floats.Decode(got.Bound)-want) > slack {
				t.Fatalf("seed %d: %v at %v, want %v", seed, got.Status, floats.Decode(got.Bound), want)
			}
		}
	}
	if optima < models**effort/4 || alone > optima/4 {
		t.Errorf("%d optima, and %d searches without the portfolio", optima, alone)
	}
}

func TestAMixedModelStartsFromItsHintAndTellsOfItsBound(t *testing.T) {
	p := &problem{}
	crates, fuel := []floats.Var{p.integer(0, 9), p.integer(0, 9), p.integer(0, 9)}, p.real(0, 100)
	p.require([]float64{-1.5, -2.5, -0.7, -1}, append(slices.Clone(crates), fuel), floats.AtMost, -20.2)
	cost := p.free()
	p.require([]float64{1, 2, 1, 3, -1}, append(slices.Clone(crates), fuel, cost), floats.Equal, 0)
	p.optimise(model.Minimize, cost)
	program := p.compile(t)
	var solutions []model.Assignment
	var bounds []float64
	opts := engine.Options{Hint: []model.Hint{{Var: 0, Value: 4}, {Var: 1, Value: 7}, {Var: 2, Value: 1}}, Progress: func(p engine.Progress) {
		if p.HasBound {
			bounds = append(bounds, floats.Decode(p.Bound))
		}
	}}
	result, err := program.Solve(t.Context(), program.Integers, opts, func(s engine.Solution) bool {
		solutions = append(solutions, s.Values[:len(crates)])
		return true
	})
	if err != nil || result.Status != engine.Optimal || floats.Decode(result.Best.Objective) != 15 {
		t.Fatalf("%+v, %v", result, err)
	}
	if !slices.Equal(solutions[0], model.Assignment{4, 7, 1}) || len(bounds) == 0 || !slices.IsSorted(bounds) || slices.Max(bounds) > 15 {
		t.Errorf("solutions %v, bounds %v", solutions, bounds)
	}
}

func TestADeterministicMixedSolveIsTheSameOnSeveralThreads(t *testing.T) {
	for seed := range uint64(6) {
		p := mixedModel(seed, 12, nil).compile(t)
		one, several := solve(t, p, engine.Options{}).Stats, solve(t, p, engine.Options{Threads: 4, Deterministic: true}).Stats
		if one.Nodes != several.Nodes || one.Propagations != several.Propagations {
			t.Errorf("seed %d: %+v on one thread, and %+v on several", seed, one, several)
		}
	}
}
