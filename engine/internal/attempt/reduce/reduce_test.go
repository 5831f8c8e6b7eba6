package reduce

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/attempt/probe"
	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/internal/portfolio/method"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

// assignmentModel draws a model that takes some search: items go to places that are
// mostly alike, at a cost. It has symmetry, dominated variables and duplicate helpers.
func assignmentModel(seed uint64) *model.Model {
	k := sample.NewMaker(seed)
	const items = 6
	places := model.Value(3 + k.IntN(2))
	x := make([]model.Var, items)
	for i := range x {
		x[i] = k.NewVar(fmt.Sprint("x", i), model.Range(0, places-1))
	}
	total := model.Linear{Is: model.Equal}
	pay := func(weight model.Value, r model.Relation, mode model.Mode) {
		guard := k.NewHelper("", model.Range(0, 1))
		k.Add(model.Constraint{Relation: r, Mode: mode, Guard: guard.False()})
		total.Terms = append(total.Terms, model.Term{Coef: weight, Var: guard})
	}
	style := k.IntN(3)
	for i := range items {
		for j := range i {
			switch k.IntN(5) {
			case 0:
				k.Require(sample.Compare(x[i], x[j], model.NotEqual, 0))
			case 1, 2, 3:
				is := []model.Comparison{model.NotEqual, model.NotEqual, model.Equal, model.AtMost}[k.IntN(2+style)]
				for range 1 + k.IntN(8)/7 {
					pay(model.Value(1+k.IntN(2*style+1)), sample.Compare(x[i], x[j], is, 0), model.Reified-model.Mode(k.IntN(12)/11))
				}
			}
		}
	}
	slack := k.NewVar("slack", model.Range(0, 2))
	k.Require(model.Linear{Terms: []model.Term{{Coef: 1, Var: slack}, {Coef: 1, Var: x[k.IntN(items)]}}, Is: model.AtLeast, RHS: model.Value(k.IntN(style + 1))})
	var most model.Value
	for _, t := range total.Terms {
		most += t.Coef
	}
	sense := model.Sense(1 + k.IntN(2))
	cost := k.NewVar("cost", map[model.Sense]model.Set{model.Minimize: model.Range(0, most), model.Maximize: model.Range(-most, 0)}[sense])
	total.Terms = append(total.Terms, model.Term{Coef: model.Value(2*sense) - 3, Var: cost})
	k.Require(total)
	k.SetObjective(model.Objective{Sense: sense, Var: cost})
	if k.IntN(3) == 0 {
		k.Shuffle(items, func(i, j int) { x[i], x[j] = x[j], x[i] })
		k.SetStrategy(model.Strategy{Phases: []model.Phase{{Vars: x[:2], Choose: model.Chooser(k.IntN(2))}, {Vars: x[2:], Choose: model.Chooser(k.IntN(2))}}})
	}
	return sample.Must(&k.Builder)
}

func optimaOf(m *model.Model) (optima []model.Assignment) {
	least := model.Infinity
	for _, a := range sample.Solutions(m) {
		cost := sample.Cost(m, a)
		if cost < least {
			least, optima = cost, nil
		}
		if cost == least {
			optima = append(optima, a)
		}
	}
	return optima
}

// checkEntailed tries the removed constraints on random choices from the domains.
func checkEntailed(m *model.Model, reduced Reduced) error {
	random, a := rand.New(rand.NewPCG(1, 1)), make(model.Assignment, m.NumVars())
	for range 30 {
		for x, domain := range reduced.Domains {
			part := domain[random.IntN(len(domain))]
			a[x] = part.Lo + model.Value(random.Int64N(int64(part.Hi-part.Lo+1)))
		}
		for _, i := range reduced.Entailed {
			if c := m.Constraints()[i]; !c.Holds(a) {
				return fmt.Errorf("%v was removed, but %v breaks it", c, a)
			}
		}
	}
	return nil
}

func subsetOfParts(bits uint64) (parts []Part) {
	for i, part := range Parts {
		if bits>>i&1 == 1 {
			parts = append(parts, part)
		}
	}
	return parts
}

// checkReduction holds a result to its promises, and counts what it used.
func checkReduction(m *model.Model, optima []model.Assignment, omit []Part, reduced Reduced, used map[string]int) error {
	if reduced.Refuted {
		if len(optima) > 0 {
			return errors.New("a model with solutions was refuted")
		}
		return nil
	}
	if len(optima) > 0 && !slices.ContainsFunc(optima, func(a model.Assignment) bool { return reduced.Model.Check(a) == nil }) {
		return errors.New("no optimum survives")
	}
	if err := checkEntailed(m, reduced); err != nil {
		return err
	}
	present := map[Part]bool{
		PartBound: reduced.HasBound, PartIncumbent: reduced.Best != nil, PartWarmStart: len(reduced.Model.Strategy().WarmStart) > 0,
		PartEntailed: len(reduced.Entailed) > 0,
	}
	for _, lemma := range reduced.Lemmas {
		present[lemma.Part] = true
		if lemma.Part == PartSymmetry && reduced.WarmStart {
			used["symmetry with a warm start"]++
		}
	}
	for part, isPresent := range present {
		if isPresent && slices.Contains(omit, part) {
			return fmt.Errorf("%s was not omitted", part)
		} else if isPresent {
			used[string(part)]++
		}
	}
	switch {
	case reduced.Best == nil:
	case reduced.Settled:
		used["settled"]++
	case sample.Cost(m, reduced.Best.Values) == sample.Cost(m, optima[0]):
		used["an optimum without proof"]++
	default:
		used["a worse incumbent"]++
	}
	return nil
}

func TestAnOptimumSurvivesEverySubsetOfParts(t *testing.T) {
	t.Parallel()
	used := map[string]int{}
	for seed := range uint64(96) {
		m := assignmentModel(seed)
		optima := optimaOf(m)
		for round := range uint64(24) {
			// Every subset of the parts comes up, but half the rounds keep all or nearly all.
			omit := subsetOfParts((12*seed + round) * 37)
			if round >= 12 {
				omit = subsetOfParts(1 << (round - 12))
			}
			opts := probe.Options{Options: attempt.Defaults()}
			opts.Schedule.Seed, opts.Loading.Flatten.Mode = round, []flatten.Mode{flatten.Auto, flatten.Auto, flatten.None}[round%3]
			if round%8 == 7 && len(optima) > 0 {
				opts.Witness = optima[0]
			}
			if (seed+round)%4 == 0 {
				opts.Schedule.Methods &^= method.Complete // a walk proves nothing, and knows of no symmetry
			}
			kept := optima
			if round%5 == 1 && m.Objective().Sense != model.Satisfy && len(optima) > 0 {
				slack := []model.Value{-1, 0, 2}[seed%3]
				if opts.Cutoff = new(sample.Cost(m, optima[0]) + slack); m.Objective().Sense == model.Maximize {
					*opts.Cutoff *= -1
				}
				if slack < 0 {
					kept, opts.Witness = nil, nil
				}
			}
			r := &reducer{original: m, omitted: omit, opts: opts, untimedWork: 1 + int64(seed*round%7)*int64(round%5)*2000}
			reduced, err := r.reduce(t.Context())
			if err == nil && reduced.Best != nil && !r.meetsCutoff(reduced.Best.Values) {
				err = errors.New("the incumbent is worse than the cutoff")
			}
			if err == nil {
				err = checkReduction(m, kept, omit, reduced, used)
			}
			if err != nil {
				t.Fatalf("seed %d, round %d, without %v: %v", seed, round, omit, err)
			}
		}
	}
	t.Log(used)
	for _, what := range []string{
		"bound", "incumbent", "warm-start", "symmetry", "equalities", "entailed", "learnt",
		"settled", "an optimum without proof", "a worse incumbent", "symmetry with a warm start",
	} {
		if used[what] < 10 {
			t.Errorf("%s came up only %d times", what, used[what])
		}
	}
}

func TestAnOptimumSurvivesInRandomModels(t *testing.T) {
	t.Parallel()
	for seed := range uint64(1500) {
		m, omit := sample.Random(seed, 3), subsetOfParts(seed)
		optima := optimaOf(m)
		reduced, err := (&reducer{original: m, omitted: omit, opts: probe.Options{Options: attempt.Defaults()}, untimedWork: 1 + int64(seed%3)*1000}).reduce(t.Context())
		if err == nil {
			err = checkReduction(m, optima, omit, reduced, map[string]int{})
		}
		if err != nil {
			t.Fatalf("seed %d, without %v: %v", seed, omit, err)
		}
	}
}

func TestNoReductionRestsOnAnAssumedRange(t *testing.T) {
	// The cube of y lies far beyond the first clip, and nothing bounds either from above.
	var b model.Builder
	x, square, y := b.NewVar("x", model.Range(0, model.Infinity)), b.NewVar("square", model.Integers()), b.NewVar("y", model.Range(2, model.Infinity))
	b.Require(model.Arithmetic{Op: model.OpMul, X: y, Y: y, Result: square})
	b.Require(model.Arithmetic{Op: model.OpMul, X: square, Y: y, Result: x})
	b.SetObjective(model.Objective{Sense: model.Maximize, Var: y})
	m := sample.Must(&b)
	far := make(model.Assignment, m.NumVars())
	far[y], far[square], far[x] = 2_000_000, 4e12, 8e18
	for bits := range uint64(4) {
		for _, work := range []int64{1, 100_000} {
			reduced, err := (&reducer{original: m, omitted: subsetOfParts(bits), opts: probe.Options{Options: attempt.Defaults()}, untimedWork: work}).reduce(t.Context())
			if err != nil || reduced.Settled || reduced.HasBound || reduced.Model.Check(far) != nil {
				t.Errorf("without %v: %v, %+v", subsetOfParts(bits), err, reduced)
			}
		}
	}
}

func TestRunStopsWithWhatItHas(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	m := assignmentModel(1)
	optima := optimaOf(m)
	reduced, err := Run(ended, m, probe.Options{Options: attempt.Defaults()}, nil)
	if err == nil {
		err = checkReduction(m, optima, nil, reduced, map[string]int{})
	}
	if err != nil || reduced.Complete {
		t.Errorf("%v, %+v", err, reduced)
	}
}
