package reals_test

import (
	"sync/atomic"
	"testing"

	"github.com/croque-solver/croque/engine/internal/shape/reals"
	"github.com/croque-solver/croque/engine/model"
)

func TestARelationKeepsItsMeaningInAModelAndUnderRenaming(t *testing.T) {
	var b model.Builder
	x, cost := b.NewVar("x", model.Range(0, 3)), b.NewVar("cost", model.Range(0, 9))
	settle := func(values []model.Value, _ *atomic.Bool) reals.Verdict {
		return reals.Verdict{IsFeasible: values[0] > 0, Cost: 2 * values[0]}
	}
	r := reals.Relation{System: &reals.System{Costs: []float64{2}, Settle: settle}, Vars: []model.Var{x}, Cost: cost}
	b.Require(r)
	m, err := b.Build()
	if err != nil || !reals.In(m) {
		t.Fatalf("the model lacks the reals: %v", err)
	}
	swapped := r.MapVars(func(y model.Var) model.Var { return x + cost - y })
	for values, want := range map[[2]model.Value]bool{{0, 9}: false, {2, 3}: false, {2, 4}: true} {
		if (m.Check(values[:]) == nil) != want || swapped.Holds(model.Assignment{values[1], values[0]}) != want {
			t.Errorf("%v should hold: %v", values, want)
		}
	}
}
