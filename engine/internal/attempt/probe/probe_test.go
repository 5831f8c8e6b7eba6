package probe

import (
	"context"
	"slices"
	"testing"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/flatten/deduce"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

func TestValuesGoButEverySolutionStays(t *testing.T) {
	var all int64
	for seed := range uint64(300) {
		m := sample.Random(seed, 3)
		tightened, err := Run(t.Context(), m, Options{Options: attempt.Defaults()})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		for _, solution := range sample.Solutions(m) {
			for x, v := range solution {
				if tightened.Refuted || !tightened.Domains[x].Contains(v) {
					t.Fatalf("seed %d: variable %d has lost %d", seed, x, v)
				}
			}
		}
		if !tightened.Refuted {
			all += attempt.CountRemoved(m, func(x model.Var) model.Set { return tightened.Domains[x] })
		}
	}
	if all < 100 {
		t.Errorf("only %d values were removed", all)
	}
}

func TestOnlyTheTiersThatAreOnRunInOrder(t *testing.T) {
	opts := Options{Options: attempt.Defaults()}
	opts.Loading.Tiers[deduce.HiddenSingles] = false
	var ran []attempt.Tier
	finished, err := InTiers(t.Context(), sample.Queens(6), opts, func(tier attempt.Tier, _ func(model.Var) model.Set) bool {
		ran = append(ran, tier)
		return true
	})
	want := []attempt.Tier{attempt.TierPresolve, attempt.TierPropagation, attempt.TierNakedSubsets, attempt.TierProbing}
	if err != nil || !finished || !slices.Equal(ran, want) {
		t.Errorf("%v, %v, %v", ran, finished, err)
	}
}

func TestAnEndedProbeKeepsTheDomainsAndClaimsNothing(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	m := sample.Queens(3)
	tightened, err := Run(ended, m, Options{Options: attempt.Defaults()})
	if err != nil || tightened.Complete || tightened.Refuted || !slices.Equal(tightened.Domains[0], m.Domain(0)) {
		t.Errorf("%+v, %v", tightened, err)
	}
}
