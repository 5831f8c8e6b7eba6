package symmetry

import (
	"testing"

	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/internal/sample/trial"
	"github.com/croque-solver/croque/engine/model"
)

// colouring minimises the greatest colour, in one of three spellings. Some have a flaw that forbids renaming.
func colouring(seed uint64) *model.Model {
	k := trial.NewBench(seed)
	colours := trial.Many(5, func() model.Var { return k.NewVar("", model.Range(0, 3)) })
	for range k.IntN(8) {
		pair := k.Perm(len(colours))
		k.Require(sample.Compare(colours[pair[0]], colours[pair[1]], model.NotEqual, 0))
	}
	top := k.NewVar("", model.Range(0, 3))
	goal := top
	if seed%3 == 0 {
		goal = k.NewVar("", model.Range(k.Between(-2, 2), 5))
		k.Require([]model.Relation{sample.Compare(goal, top, model.Equal, 1), sample.Compare(top, goal, model.Equal, 1)}[k.IntN(2)])
	}
	switch k.IntN(10) {
	case 0:
		k.Restrict(top, model.Range(k.Between(1, 3), 3))
	case 1:
		k.Restrict(top, model.SetOf(0, 3))
	case 2:
		k.Restrict(colours[0], model.SetOf(1, 3))
	case 3:
		colours = colours[1:]
	case 4:
		k.Require(sample.Compare(colours[0], top, model.Equal, 0))
	}
	if seed%2 == 0 {
		k.Require(model.Extremum{Vars: colours, Result: top})
	}
	for i := 0; i < len(colours) && seed%2 == 1; i++ {
		k.Require(sample.Compare(colours[i], top, model.AtMost, -k.Between(0, 12)/12))
	}
	k.SetObjective(model.Objective{Sense: model.Minimize, Var: goal})
	return sample.Must(&k.Builder)
}

func TestRenamedColoursKeepTheOptimum(t *testing.T) {
	ordered := 0
	for seed := range uint64(600) {
		m := colouring(seed)
		found, solutions := Detect(m, Budget{1e6, 1e6, 1e6}, nil), sample.Solutions(m)
		if sample.Optimum(m, survivors(solutions, found)) != sample.Optimum(m, solutions) {
			t.Fatalf("seed %d: %+v loses the optimum of\n%s", seed, found.Constraints, trial.Describe(m))
		}
		ordered += min(found.Values, 1)
	}
	if ordered < 250 {
		t.Errorf("the colours of only %d models were ordered", ordered)
	}
}

// A clique of three, of which one has a colour below the interchangeable ones, needs only two of those.
func TestRenamedColoursReachTheLeastMaximum(t *testing.T) {
	k := trial.NewBench(0)
	colours := trial.Many(3, func() model.Var { return k.NewVar("", model.Range(1, 5)) })
	top := k.NewVar("", model.Range(4, 5))
	k.Require(model.AllDifferent{Vars: colours})
	k.Require(model.Cardinality{Vars: colours, Values: []model.Value{1}, Counts: []model.Var{k.Const(1)}})
	k.Require(model.Extremum{Vars: colours, Result: top})
	k.SetObjective(model.Objective{Sense: model.Minimize, Var: top})
	m := sample.Must(&k.Builder)
	found, solutions := Detect(m, Budget{1e6, 1e6, 1e6}, nil), sample.Solutions(m)
	if sample.Optimum(m, survivors(solutions, found)) != sample.Optimum(m, solutions) {
		t.Errorf("%+v loses the optimum", found.Constraints)
	}
}
