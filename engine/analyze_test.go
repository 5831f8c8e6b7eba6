package engine_test

import (
	"math"
	"testing"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

func TestAnalyzeAClique(t *testing.T) {
	a, err := engine.Analyze(t.Context(), sample.Colouring(0, 20, 1, 4), engine.AnalyzeOptions{Top: 3})
	if err != nil {
		t.Fatal(err)
	}
	if a.Variables != 20 || a.Relations["Linear"] != 190 || a.Density != 1 || a.Components != 1 || a.Width != 19 || a.Cutset != 18 ||
		a.Tightness != 0.25 || len(a.Vulnerable) != 3 || a.Vulnerable[0].Ones != 19 || a.Difficulty != engine.Hard {
		t.Errorf("got %+v", a)
	}
}

func TestAnalyzeAndLandscapeTakeAnyModel(t *testing.T) {
	for seed := range uint64(60) {
		b := sample.Random(seed, 6).Edit()
		x := b.NewVar("unbounded", model.Integers())
		b.Require(sample.Compare(x, 0, model.AtLeast, math.MaxInt64))
		if seed%10 == 0 {
			b.Restrict(0, nil)
		}
		m := sample.Must(b)
		if a, err := engine.Analyze(t.Context(), m, engine.AnalyzeOptions{}); err != nil || a.LargestDomain != math.MaxInt64 {
			t.Fatalf("seed %d: %+v, %v", seed, a, err)
		}
		terrain, err := engine.Landscape(t.Context(), m, engine.LandscapeOptions{Walks: 2, Steps: 20})
		if empty := seed%10 == 0; empty != (err != nil) || !empty && len(terrain.Walks) != 2 {
			t.Fatalf("seed %d: %+v, %v", seed, terrain, err)
		}
	}
}

func TestIndexAndForbidRefuseBadArguments(t *testing.T) {
	var b model.Builder
	wide := []model.Var{b.NewVar("x", model.Range(1, 1e5)), b.NewVar("y", model.Range(1, 1e5))}
	never := func(int, model.Value, int, model.Value) bool { panic("the predicate was called") }
	if engine.Forbid(&b, wide, never) == nil || engine.Forbid(&b, []model.Var{7}, never) == nil {
		t.Error("Forbid took too many pairs, or an unknown variable")
	}
	index := engine.NewIndex(sample.Must(&b))
	for _, c := range []engine.Choice{{Var: 7}, {Var: 0, Value: 0}, {Var: 0, Value: 1}} {
		if _, err := index.Ones(c.Var, c.Value); err == nil {
			t.Errorf("Ones took %+v", c)
		}
	}
}
