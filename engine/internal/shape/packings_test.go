package shape

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/croque-solver/croque/engine/model"
)

// fitsInto tries every bin for each weight.
func fitsInto(room, weights []model.Value) bool {
	for bin := 0; bin < len(room) && len(weights) > 0; bin++ {
		if left := slices.Clone(room); left[bin] >= weights[0] && !slices.Contains(room[:bin], room[bin]) {
			if left[bin] -= weights[0]; fitsInto(left, weights[1:]) {
				return true
			}
		}
	}
	return len(weights) == 0
}

func TestNoPackingBeatsTheFewestBins(t *testing.T) {
	const rounds = 3000
	exact := 0
	for seed := range uint64(rounds) {
		r := rand.New(rand.NewPCG(seed, 0))
		capacity, weights := model.Value(2+r.IntN(30)), make([]model.Value, 1+r.IntN(9))
		for i := range weights {
			weights[i] = 1 + model.Value(r.IntN(int(capacity)/(1+int(seed%2))))
		}
		room := slices.Repeat([]model.Value{capacity}, int(FewestBins(weights, capacity)))
		if fitsInto(room[1:], weights) {
			t.Fatalf("%v fit into fewer than %d bins of %d", weights, len(room), capacity)
		} else if fitsInto(room, weights) {
			exact++
		}
	}
	if exact < rounds*97/100 {
		t.Errorf("only %d of %d bounds are exact", exact, rounds)
	}
}
