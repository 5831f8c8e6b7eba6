package sequence_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/croque-solver/croque/engine/internal/rewrite/hint"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/internal/sequence"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// bestAfter returns the last solution of some slices of search, or nil.
func bestAfter(t *testing.T, m *model.Model, values []model.Hint, slices int) (best model.Assignment) {
	t.Helper()
	hinted, err := hint.WithWarmStart(m, values)
	if err != nil {
		t.Fatal(err)
	}
	search := sequence.New(shape.Of(hinted), 1, never)
	for i := range slices {
		if p := search.Run(int64(min(i, 1) * slice)); p != nil && p.IsSolution {
			best = p.Values
		}
	}
	return best
}

func TestTheSearchStartsFromTheOrdersOfAHint(t *testing.T) {
	for name, m := range map[string]*model.Model{
		"shop":     sample.NewShop(1, 8, 6).AddMachines(sample.AsDisjunctive).Model(),
		"vehicles": sample.NewMap(1, 12).AddTour(sample.AsCircuit).AddVehicles(sample.AsRunningTotal, 3, 8).Model(),
		"line":     sample.NewLine(1, 12, 6).AddMachines(0).Model(),
	} {
		best := bestAfter(t, m, nil, 20)
		if sample.Cost(m, bestAfter(t, m, nil, 1)) <= sample.Cost(m, best) {
			t.Fatalf("%s: the first solution is already as good", name)
		}
		// Times that are too close keep their order, and no longer fit.
		values := hint.From(m, best)
		for i, v := range values {
			if m.Domain(v.Var).Size() > 50 {
				values[i].Value = v.Value * 9 / 10
			}
		}
		if got := sample.Cost(m, bestAfter(t, m, values, 1)); got > sample.Cost(m, best) {
			t.Errorf("%s: the first solution costs %d, and the hint's orders %d", name, got, sample.Cost(m, best))
		}
	}
}

func TestAnyHintStillLeadsToASolution(t *testing.T) {
	models := map[string]*model.Model{"project": sample.Project(1, 10), "timed": sample.NewMap(1, 7).AddTimedOrder(true).Model()}
	for s := range sample.NumTourSpellings {
		models[fmt.Sprint("tour ", s)] = sample.NewMap(1, 8).AddTour(s).Model()
	}
	for s := range sample.NumFleetSpellings {
		models[fmt.Sprint("fleet ", s)] = sample.NewMap(1, 8).AddFleet(s, 3, 7).Model()
	}
	for s := range sample.NumChoiceSpellings {
		models[fmt.Sprint("choices ", s)] = sample.NewShop(1, 4, 3).AddChoices(s, 3).Model()
	}
	for s := range sample.NumFlowSpellings {
		models[fmt.Sprint("flow ", s)] = sample.NewLine(1, 6, 3).AddMachines(s).Model()
	}
	for name, m := range models {
		for seed := range uint64(12) {
			random := rand.New(rand.NewPCG(seed, 0))
			var values []model.Hint
			for x := range model.Var(m.NumVars()) {
				if domain := m.Domain(x); random.IntN(4) > 0 {
					values = append(values, model.Hint{Var: x, Value: domain.Min() + model.Value(random.Int64N(int64(domain.Max()-domain.Min()+2)))})
				}
			}
			if best := bestAfter(t, m, values, 3); best == nil || m.Check(best) != nil {
				t.Fatalf("%s, seed %d: it ends with %v", name, seed, best)
			}
		}
	}
}
