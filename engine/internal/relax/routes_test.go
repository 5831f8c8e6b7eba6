package relax

import (
	"testing"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/relax/cuts"
	"github.com/croque-solver/croque/engine/internal/relax/formulate"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/model"
)

func TestTheCutsOnRoutesThroughADepotKeepTheOptimum(t *testing.T) {
	var seen [cuts.NumFamilies]int
	for seed := range 20 * *effort {
		drawn := sample.NewMap(seed, 7)
		for node := range drawn.Distances {
			// A far depot and dear loops make subtours pay.
			drawn.Distances[0][node], drawn.Distances[node][node] = 39, 39
		}
		m := drawn.AddPaths(model.Value(seed % 2 * (4 + seed%3))).Model()
		plain, _ := load(t, m)
		var want core.Value
		for plain.Restart() && plain.Run(search.Episode{Brancher: plain.ByActivity()}) == search.Solved {
			want = plain.Lower(plain.Cost)
			plain.Restart()
			plain.SetUpper(plain.Cost, want-1, core.Given)
		}
		s, program := load(t, m)
		r := New(s.Solver, program, s.Lower(s.Cost))
		r.separator.Observe = func(cut cuts.Cut) { seen[cut.Family]++ }
		for round := 0; round < 5 && s.Restart() && r.Advance(1e6) && r.IsSolved(); round++ {
			r.Separate(formulate.Full)
		}
		if best, _ := minimise(s, r, Rule(seed%3)); best != want {
			t.Fatalf("seed %d: best %d, but plain search has %d", seed, best, want)
		}
	}
	if seen[cuts.Subtour] < 5 || seen[cuts.Capacity] < 5 {
		t.Errorf("only %d subtour cuts and %d capacity cuts", seen[cuts.Subtour], seen[cuts.Capacity])
	}
}
