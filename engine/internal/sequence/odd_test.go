package sequence_test

import (
	"flag"
	"testing"

	"github.com/croque-solver/croque/engine/internal/rewrite"
	"github.com/croque-solver/croque/engine/internal/rewrite/presolve"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/internal/sequence"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

var oddModels = flag.Uint64("odd", 3000, "the number of models with odd side constraints")

// oddModel draws a schedule or a tour, narrows a few of its variables, and adds random constraints. Many have no solution.
func oddModel(seed uint64) *model.Model {
	k := sample.NewMaker(seed)
	shop, tour := sample.NewShop(seed, 2, 3), sample.NewMap(seed, 6)
	maker, build := shop.Maker, shop.Model
	switch k.IntN(10) {
	case 0:
		shop.AddChoices(sample.ChoiceSpelling(k.IntN(int(sample.NumChoiceSpellings))), 3)
	case 1:
		shop.AddMachines(sample.MachineSpelling(k.IntN(int(sample.NumMachineSpellings))))
	case 2:
		shop.AddSetups(sample.AsRing)
	case 3:
		shop.AddMachines(sample.AsDisjunctive).AddCrew(2).AddMaximumLags(3).AddBreak()
	case 4:
		tour.AddTour(sample.TourSpelling(k.IntN(int(sample.NumTourSpellings))))
		maker, build = tour.Maker, tour.Model
	case 5:
		shop = sample.FlexibleShop(seed, 2, sample.IntervalSpelling(k.IntN(int(sample.NumIntervalSpellings))), k.IntN(2) == 0)
		maker, build = shop.Maker, shop.Model
	case 6:
		tour.AddPaths(model.Value(6 * k.IntN(2)))
		maker, build = tour.Maker, tour.Model
	case 7:
		tour.AddCircuits(2+k.IntN(2), 6, k.IntN(2) == 0, k.IntN(2) == 0)
		maker, build = tour.Maker, tour.Model
	default:
		tour.AddTour(sample.AsCircuit).AddVehicles(sample.LoadSpelling(k.IntN(int(sample.NumLoadSpellings))), 2, 6)
		maker, build = tour.Maker, tour.Model
	}
	maker.Bools = []model.Var{maker.NewBool(""), maker.NewBool("")}
	for x := range model.Var(maker.NumVars()) {
		domain := maker.Domain(x)
		maker.Ints = append(maker.Ints, x)
		if v := domain.Min() + model.Value(k.Int64N(domain.Size())); domain.Min() == 0 && domain.Max() == 1 {
			maker.Bools = append(maker.Bools, x)
		} else if k.IntN(10) == 0 && domain.Contains(v) {
			maker.Restrict(x, model.Range(v, v+model.Value(20*k.IntN(2))))
		}
	}
	for range k.IntN(3) {
		maker.Add(maker.Constraint())
	}
	// Presolve merges tied Booleans, so that one literal stands for several arcs or options.
	for range k.IntN(2) * k.IntN(4) {
		x, y := maker.Bools[k.IntN(len(maker.Bools))], maker.Bools[k.IntN(len(maker.Bools))]
		if k.IntN(3) > 0 {
			maker.Require(sample.Compare(x, y, model.Equal, 0))
		} else {
			maker.Require(sample.Compare(x, y, model.NotEqual, 0))
		}
	}
	return build()
}

// Whatever a model says, reading and searching it must come to an end, and call nothing else a solution.
func TestOddModelsGiveNoFalseSolution(t *testing.T) {
	solved := uint64(0)
	// These two have a label that some nodes lack, and orders with a cycle.
	seeds := []uint64{14318, 15315}
	for seed := range *oddModels {
		seeds = append(seeds, seed)
	}
	for _, seed := range seeds {
		rewritten, err := rewrite.Run(oddModel(seed), rewrite.Options{Presolve: presolve.Options{Level: presolve.Level(seed % 3), Stop: never}})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		} else if rewritten.Model == nil {
			continue
		}
		m, s := rewritten.Model, shape.Of(rewritten.Model)
		search, follower := sequence.New(s, seed, never), sequence.New(s, seed+1, never)
		for i := 0; search != nil && i < 3; i++ {
			if p := search.Run(slice / 10); p != nil && p.IsSolution {
				solved++
				if err := m.Check(p.Values); err != nil {
					t.Fatalf("seed %d: %v", seed, err)
				}
				follower.Run(0)
				follower.Offer(p.Values, -model.Infinity)
			}
		}
	}
	if solved < *oddModels/10 {
		t.Errorf("only %d solutions were found", solved)
	}
}
