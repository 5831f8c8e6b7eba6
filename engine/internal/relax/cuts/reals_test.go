package cuts_test

import (
	"math/rand/v2"
	"testing"

	"github.com/croque-solver/croque/engine/internal/relax/cuts"
)

// The rows are drawn around a few solutions whose reals are quarters, and a cut of any point must keep them all.
func TestCutsWithRealsKeepEverySolution(t *testing.T) {
	const pairs, quarters, most = 4, 4, 20
	found := 0
	for seed := range uint64(600) {
		r := rand.New(rand.NewPCG(seed, 0))
		box, point, solutions := &cuts.Box{}, []float64{}, make([][]float64, 4)
		for c := range cuts.Column(pairs) {
			box.Lo, box.Hi = append(box.Lo, 0, 0), append(box.Hi, 1, most)
			box.MarkReal(2*c + 1)
			on := float64(r.IntN(4)) / 3
			point = append(point, on, on*most*float64(1+r.IntN(2))/2)
			for i := range solutions {
				on := r.IntN(2)
				solutions[i] = append(solutions[i], float64(on), float64(on*r.IntN(quarters*most))/quarters)
			}
		}
		s, draft := cuts.NewSeparator(box, point), cuts.Draft{Box: box}
		column := func(c int) cuts.Affine { return cuts.Affine{Term: cuts.Term{Coef: 1, Column: cuts.Column(c)}} }
		var rows []*cuts.Row
		keep := func() {
			if row, useful := draft.NonPositive(); useful {
				rows = append(rows, &row)
				s.NoteSwitch(&row)
			}
		}
		for c := range pairs {
			draft.Add(1, column(2*c+1)).Add(-most, column(2*c))
			keep()
		}
		for range 4 {
			sums, spread := make([]float64, len(solutions)), []int{9, 1 << 30}[seed%2]
			for c := range point {
				coef := quarters * (r.IntN(spread) - spread/2) * r.IntN(2)
				draft.Add(cuts.Value(coef), column(c))
				for i := range sums {
					sums[i] += float64(coef) * solutions[i][c]
				}
			}
			draft.Add(-1, cuts.Constant(cuts.Value(max(sums[0], sums[1], sums[2], sums[3]))))
			keep()
		}
		s.Observe = func(cut cuts.Cut) {
			found++
			for _, solution := range solutions {
				if cut.At(solution) > float64(cut.Hi) {
					t.Fatalf("seed %d: %+v cuts off %v", seed, cut, solution)
				}
			}
		}
		s.Aggregate(rows, r, 1e6)
	}
	if found < 100 {
		t.Errorf("only %d cuts", found)
	}
}
