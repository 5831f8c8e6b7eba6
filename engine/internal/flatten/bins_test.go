package flatten_test

import (
	"slices"
	"testing"

	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/internal/sample/trial"
	"github.com/croque-solver/croque/engine/model"
)

func TestCountingGroupsKeepsEverySolution(t *testing.T) {
	for _, spelling := range sample.PackingSpellings {
		t.Run(spelling, func(t *testing.T) {
			trial.RunTrials(t, 10**effort, func(seed uint64) *trial.Trial {
				b := trial.NewBench(seed)
				m := sample.Packing(seed, spelling, trial.Many(3+int(seed%2), func() model.Value { return b.Between(1, 5) }), 3, 6, seed%4 < 2)
				p := trial.Flatten(t, m, drawOptions(seed))
				tr := trial.Of(p, m, seed)
				tr.Join = p.BoundGroupsInUse
				return tr
			})
		})
	}
}

func TestEachWayOfCountingGroupsGetsTheirBound(t *testing.T) {
	// No bin holds three of these, though their total would fit into 8.
	const bins, fewest = 16, 10
	weights := slices.Repeat([]model.Value{35, 36, 41, 44}, 5)
	for _, spelling := range sample.PackingSpellings {
		m := sample.Packing(0, spelling, weights, bins, 100, false)
		p := trial.Flatten(t, m, flatten.Options{})
		p.BoundGroupsInUse()
		total, _ := p.View(m.Objective().Var)
		if m.Objective().Sense == model.Maximize {
			total = total.Neg().Plus(bins)
		}
		if !p.Propagate() || p.Lower(total) != fewest {
			t.Errorf("%s: at least %d bins, want %d", spelling, p.Lower(total), fewest)
		}
	}
}
