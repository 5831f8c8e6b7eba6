package regroup

import (
	"math"
	"testing"

	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/internal/shape/grouping"
	"github.com/croque-solver/croque/engine/model"
)

// total works the price of the state out on a new board.
func (b *board) total() float64 {
	fresh := newBoard(b.Grouping)
	fresh.peak = b.peak
	for i, it := range b.items {
		fresh.force(shift{int32(i), it.at})
	}
	fresh.recount()
	price := b.costFactor * float64(fresh.cost)
	for _, id := range fresh.broken.members {
		excess := 1.0
		if int(id) < len(b.gauges) {
			excess = float64(fresh.gauges[id].excess)
		}
		price += b.factor * b.weights[id] * excess
	}
	return price
}

func TestEveryKindOfMoveIsPricedRight(t *testing.T) {
	models := []*model.Model{
		sample.Roster(1, 6, 7),
		sample.NewAllocation(1, 14, 6, 20, sample.AsTests).PriceOptions().PricePairs().PriceUsage(sample.AsSwitches, 30).AddSideConstraint().Model(),
		sample.NewAllocation(2, 20, 5, 30, sample.AsBins).PricePairs().Model(),
		sample.NewAllocation(3, 14, 6, 20, sample.AsBins).PriceUsage(sample.AsGreatestGroup, 1).Model(),
	}
	const plain = 4
	for seed := range uint64(500) {
		models = append(models, sample.Random(seed, 5))
	}
	kept := 0
	for i, m := range models {
		g, _ := grouping.Read(shape.Of(m), grouping.Options{})
		if g == nil {
			continue
		}
		s := New(g, 1, func() bool { return false })
		s.construct()
		s.peak, s.factor = 2, 3
		s.recount()
		before, moves := s.total(), 20
		if i < plain {
			moves = 1000
		}
		for move := range moves {
			rise, isKept := s.attempt(&s.kinds[move%len(s.kinds)], s.draw(128), 15*s.fraction())
			after := s.total()
			if math.Abs(after-before-rise) > 1e-6 {
				t.Fatalf("model %d, kind %d: priced at %v, and took the price from %v to %v", i, move%len(s.kinds), rise, before, after)
			} else if isKept {
				kept++
			}
			s.weigh(int32(s.below(len(s.weights))), 1+s.fraction())
			before = s.total()
		}
	}
	if kept < 1000 {
		t.Errorf("only %d moves were kept", kept)
	}
}
