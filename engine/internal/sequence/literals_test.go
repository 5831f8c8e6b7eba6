package sequence_test

import (
	"fmt"
	"testing"

	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

func TestShopsOfOptionalIntervalsReachTheirOptima(t *testing.T) {
	for spelling := range sample.NumIntervalSpellings {
		for _, hasSetups := range []bool{false, true} {
			withAndWithoutSide(t, fmt.Sprint("intervals ", spelling, ", setups ", hasSetups), func(seed uint64) *sample.Shop {
				return sample.FlexibleShop(seed, 3, spelling, hasSetups)
			})
		}
	}
}

func TestRoutesOfArcLiteralsReachTheirOptima(t *testing.T) {
	for _, capacity := range []model.Value{0, 5} {
		withAndWithoutSide(t, "paths", func(seed uint64) *sample.Map { return sample.NewMap(seed, 7).AddPaths(capacity) })
	}
	for variant := range 4 {
		withAndWithoutSide(t, fmt.Sprint("circuits ", variant), func(seed uint64) *sample.Map {
			return sample.NewMap(seed, 6).AddCircuits(3-variant/2, 5, variant%2 == 1, variant >= 2)
		})
	}
}
