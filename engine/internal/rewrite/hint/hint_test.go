package hint

import (
	"fmt"
	"testing"

	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

func TestAHintIsSortedAndJudged(t *testing.T) {
	var b model.Builder
	x, y, total := b.NewVar("x", model.Range(0, 9)), b.NewVar("y", model.Range(0, 9)), b.NewVar("total", model.Range(0, 12))
	b.Require(model.Linear{Terms: []model.Term{{Coef: 1, Var: x}, {Coef: 1, Var: y}, {Coef: -1, Var: total}}, Is: model.Equal})
	b.Require(sample.Compare(x, y, model.NotEqual, 0))
	b.SetObjective(model.Objective{Sense: model.Minimize, Var: total})
	m := sample.Must(&b)
	for _, c := range []struct {
		values []model.Hint
		want   string
	}{
		{[]model.Hint{{Var: total, Value: 1}, {Var: x, Value: 2}, {Var: y, Value: 3}, {Var: x, Value: 9}}, "[{0 2} {1 3}] [] 0 {[2 3 5] []}"},
		{[]model.Hint{{Var: x, Value: 2}, {Var: y, Value: 2}}, "[{0 2} {1 2}] [] 0 {[] [1]}"},
		{[]model.Hint{{Var: x, Value: 8}, {Var: y, Value: 9}}, "[{0 8} {1 9}] [] 0 {[] [0]}"},
		{[]model.Hint{{Var: x, Value: 10}}, "[] [{0 10}] 1 {[] []}"},
	} {
		h := Of(m, c.values)
		if got := fmt.Sprint(h.Essence(), h.Outside, h.Open, h.Judge(h.Essence())); got != c.want {
			t.Errorf("%v gives %s", c.values, got)
		}
	}
}
