package diverse

import (
	"testing"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

func TestTheListEndsWhenNoGoodSolutionIsLeft(t *testing.T) {
	var b model.Builder
	b.SetObjective(model.Objective{Sense: model.Maximize, Var: b.NewVar("x", model.Range(0, 40))})
	var total model.Value
	isAll, err := Solve(t.Context(), sample.Must(&b), attempt.Defaults(), model.Assignment{40}, 9, func(s attempt.Solution) bool {
		total += s.Objective
		return true
	})
	if err != nil || !isAll || total != 38+39 {
		t.Errorf("the others add up to %d, and all is %v: %v", total, isAll, err)
	}
}
