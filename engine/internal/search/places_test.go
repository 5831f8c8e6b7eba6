package search

import (
	"testing"

	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

func TestAValueWithFewPlacesIsPlacedFirst(t *testing.T) {
	const n, rare = 8, 7
	var b model.Builder
	xs := make([]model.Var, n)
	for i := range xs {
		// Only the last two variables may take the rare value.
		xs[i] = b.NewVar("", model.Range(0, rare-1+model.Value(i/(n-2))))
	}
	b.Require(model.AllDifferent{Vars: xs})
	s := searcherOf(t, sample.Must(&b))
	decision, _ := s.ByScore(s.Primary, WeightedDegree, nil, false).Next()
	s.Decide(decision)
	s.Propagate()
	if s.Lower(s.Primary[n-2].Int) != rare && s.Lower(s.Primary[n-1].Int) != rare {
		t.Errorf("the first decision, %+v, does not place %d", decision, rare)
	}
}
