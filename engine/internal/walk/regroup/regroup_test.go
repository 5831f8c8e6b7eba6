package regroup_test

import (
	"fmt"
	"testing"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/internal/rewrite/hint"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/internal/shape/grouping"
	"github.com/croque-solver/croque/engine/internal/walk/regroup"
	"github.com/croque-solver/croque/engine/model"
)

const slice = 100_000

func newSearch(m *model.Model, opts grouping.Options) *regroup.Search {
	g, _ := grouping.Read(shape.Of(m), opts)
	if g == nil {
		return nil
	}
	return regroup.New(g, 1, func() bool { return false })
}

// descend runs until a cost is reached, and requires each solution to beat the last.
func descend(t *testing.T, m *model.Model, search *regroup.Search, slices int, enough model.Value) (best model.Value) {
	t.Helper()
	best = model.Infinity
	for i := 0; i < slices && best > enough && !search.IsOver(); i++ {
		if values := search.Run(slice); values != nil {
			if err := m.Check(values); err != nil || sample.Cost(m, values) >= best {
				t.Fatalf("after %d, a solution of cost %d: %v", best, sample.Cost(m, values), err)
			}
			best = sample.Cost(m, values)
		}
	}
	return best
}

func TestAllocationsReachTheirOptima(t *testing.T) {
	models := map[string]*model.Model{"roster": sample.Roster(1, 6, 6)}
	for groups := range sample.NumGroupSpellings {
		draw := func() *sample.Allocation { return sample.NewAllocation(uint64(groups), 10, 6, 17, groups) }
		models[fmt.Sprint("assignment ", groups)] = draw().PriceOptions().AddSideConstraint().Model()
		models[fmt.Sprint("pairs ", groups)] = draw().PriceOptions().PricePairs().Model()
		for usage := range sample.NumUsageSpellings {
			if usage < sample.AsDistinctValues || groups < sample.AsBooleanRows {
				models[fmt.Sprint("packing ", groups, usage)] = draw().PriceUsage(usage, 1).Model()
				models[fmt.Sprint("depots ", groups, usage)] = draw().PriceOptions().PriceUsage(usage, 25).Model()
			}
		}
	}
	models["groups in order of use"] = sample.NewAllocation(1, 12, 7, 17, sample.AsBins).PriceUsage(sample.AsGreatestGroup, 1).NameInOrder().Model()
	models["unlike groups in order of use"] = sample.NewAllocation(1, 8, 4, 20, sample.AsBins).PriceOptions().NameInOrder().Model()
	for name, m := range models {
		proved, err := engine.Solve(t.Context(), m, engine.Options{Search: engine.SearchComplete}, nil)
		if err != nil || proved.Status != engine.Optimal {
			t.Fatalf("%s: complete search ends with %v, %v", name, proved.Status, err)
		}
		want := sample.Cost(m, proved.Best.Values)
		for _, listsNoPairs := range [2]bool{false, true} {
			if got := descend(t, m, newSearch(m, grouping.Options{ListsNoPairs: listsNoPairs}), 1000, want); got != want {
				t.Errorf("%s: reached %d, want %d", name, got, want)
			}
		}
	}
}

func TestRandomModelsGetOnlySolutions(t *testing.T) {
	solved := 0
	for seed := range uint64(600) {
		m := sample.Random(seed, 5)
		if search := newSearch(m, grouping.Options{}); search != nil && descend(t, m, search, 3, -model.Infinity) < model.Infinity {
			solved++
		}
	}
	if solved < 100 {
		t.Errorf("only %d were solved", solved)
	}
}

func TestTheFirstSolutionOfAPackingNeedsNoBudget(t *testing.T) {
	m := sample.NewAllocation(1, 200, 80, 20, sample.AsBins).PriceUsage(sample.AsPositiveLoads, 1).Model()
	if values := newSearch(m, grouping.Options{}).Run(0); values == nil || sample.Cost(m, values) > 60 {
		t.Errorf("got %v", values)
	}
}

func TestOnlyWhatBeatsAnOfferIsReturned(t *testing.T) {
	m := sample.NewAllocation(1, 40, 8, 32, sample.AsBins).PriceOptions().Model()
	leader, follower := newSearch(m, grouping.Options{}), newSearch(m, grouping.Options{})
	leader.Run(slice)
	offered := leader.Run(2 * slice)
	follower.Offer(offered, sample.Cost(m, offered))
	for range 5 {
		if values := follower.Run(slice / 2); values != nil && sample.Cost(m, values) >= sample.Cost(m, offered) {
			t.Errorf("returned %d after an offer of %d", sample.Cost(m, values), sample.Cost(m, offered))
		}
	}
}

func TestTheSearchStartsFromTheGroupsOfAHint(t *testing.T) {
	for groups := range sample.NumGroupSpellings {
		m := sample.NewAllocation(1, 30, 10, 30, groups).PriceOptions().PricePairs().Model()
		search, best := newSearch(m, grouping.Options{}), model.Assignment(nil)
		first := search.Run(0)
		for range 10 {
			if values := search.Run(slice); values != nil {
				best = values
			}
		}
		if best == nil || first != nil && sample.Cost(m, first) <= sample.Cost(m, best) {
			t.Fatalf("spelling %d: the first solution is already as good", groups)
		}
		hinted, err := hint.WithWarmStart(m, hint.Of(m, hint.From(m, best)).Essence())
		if err != nil {
			t.Fatal(err)
		}
		if got := newSearch(hinted, grouping.Options{}).Run(0); got == nil || sample.Cost(m, got) > sample.Cost(m, best) {
			t.Errorf("spelling %d: it starts from %v, and not from %v", groups, got, best)
		}
	}
}
