package certify

import (
	"testing"

	"github.com/croque-solver/croque/engine/internal/certify/encode"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

// queens asks for n queens, with the first as far down as it can be.
func queens(t *testing.T, n model.Value) *encode.System {
	t.Helper()
	var b model.Builder
	var rows []model.Var
	for column := range n {
		rows = append(rows, b.NewVar("", model.Range(1, n)))
		for other := range column {
			for _, slope := range []model.Value{-1, 0, 1} {
				b.Add(model.Constraint{Relation: sample.Compare(rows[column], rows[other], model.NotEqual, slope*(column-other))})
			}
		}
	}
	b.SetObjective(model.Objective{Sense: model.Minimize, Var: rows[0]})
	s, err := encode.Model(t.Context(), sample.Must(&b), encode.DefaultLimits)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestTheSearchEndsAtTheOptimumOrAtEnoughOrForWantOfMemory(t *testing.T) {
	s, worse := queens(t, 6), model.Assignment{5, 3, 1, 6, 4, 2}
	p, err := Prove(t.Context(), s, Goal{Solution: worse, Enough: model.Infinity}, 0)
	if err != nil || !p.Refuted || p.Values[0] != 2 {
		t.Errorf("without a limit: %+v, %v", p, err)
	}
	p, err = Prove(t.Context(), s, Goal{Solution: worse, Climbs: true, Enough: 1}, 0)
	if err != nil || p.Refuted || p.Bound != 1 || p.Values[0] != 5 {
		t.Errorf("with enough: %+v, %v", p, err)
	}
	p, err = Prove(t.Context(), s, Goal{Enough: model.Infinity}, 1)
	if err != nil || p.Refuted || p.Values != nil {
		t.Errorf("without memory: %+v, %v", p, err)
	}
}
