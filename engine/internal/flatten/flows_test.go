package flatten_test

import (
	"testing"

	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/internal/sample/trial"
	"github.com/croque-solver/croque/engine/model"
)

func TestAFlowKeepsEverySolution(t *testing.T) {
	for _, spelling := range sample.AssignmentSpellings {
		t.Run(spelling, func(t *testing.T) {
			trial.RunTrials(t, 40**effort, func(seed uint64) *trial.Trial {
				m := sample.Assignment(seed, spelling, seed%4 < 2)
				return trial.Of(trial.Flatten(t, m, drawOptions(seed)), m, seed)
			})
		})
	}
}

func TestAFlowBoundsItsCostExactly(t *testing.T) {
	for _, spelling := range sample.AssignmentSpellings {
		for seed := range 20 * *effort {
			m := sample.Assignment(seed, spelling, false)
			solutions, p := sample.Solutions(m), trial.Flatten(t, m, flatten.Options{})
			if isAlive := p.Propagate(); isAlive != (len(solutions) > 0) {
				t.Fatalf("%s, seed %d: alive is %v with %d solutions\n%s", spelling, seed, isAlive, len(solutions), trial.Describe(m))
			} else if !isAlive || m.Objective().Sense == model.Satisfy {
				continue
			}
			cost, _ := p.View(m.Objective().Var)
			if m.Objective().Sense == model.Maximize {
				cost = cost.Neg()
			}
			if got, want := p.Lower(cost), sample.Optimum(m, solutions); got != want {
				t.Fatalf("%s, seed %d: the bound is %d, want %d\n%s", spelling, seed, got, want, trial.Describe(m))
			}
		}
	}
}
