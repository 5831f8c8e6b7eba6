package regroup

import (
	"math"
	"slices"
)

// kind is one way to move, with what it has lately done.
type kind struct {
	// plan is nil for the series that open and close groups.
	plan planner
	// change is by how much its kept moves have changed the price, for so much work.
	change, work float64
	// share is its part of the work, and due rises with the work that it does.
	share, due float64
}

// repertoire returns the kinds that suit what has been read.
func (s *Search) repertoire() (kinds []kind) {
	add := func(suits bool, plans ...planner) {
		for i := 0; suits && i < len(plans); i++ {
			kinds = append(kinds, kind{plan: plans[i], share: 1})
		}
	}
	census := s.Census()
	hasSums, hasTable := len(s.entries.Items) > 0, len(s.Pairs) > 0 || hasTableCosts(s.Grouping)
	isWide := slices.ContainsFunc(s.items, func(it item) bool { return it.size > 4 })
	isWeighted := slices.ContainsFunc(s.units, func(unit float64) bool { return unit < 1 })
	add(true, (*Search).planShift, (*Search).planSwap)
	add(hasTable && isWide, (*Search).planPromisingShift, (*Search).planPromisingSwap)
	add(hasSums, (*Search).planSwapWithin)
	add(hasSums && s.Grid == nil && s.NumGroups > 2, (*Search).planChain)
	add(isWeighted && s.Grid == nil, (*Search).planTrade)
	add(census.ForbiddenPairs > 0 && s.Grid == nil, (*Search).planKempeChain)
	add(isWide && s.Grid == nil && len(s.items) > s.NumGroups && (len(s.Pairs) > 0 || census.Rules+census.Residue > 0), (*Search).planRenaming)
	add(len(s.Openings) > 0 && !s.countsGroups, nil)
	for direction := 0; s.Grid != nil && direction < 2; direction++ {
		l := newLines(s.Grid, direction)
		add(true, l.planExchange, l.planRewrite)
	}
	return kinds
}

// batchWork is how long one kind goes on, so that the processor's guesses about its branches pay.
const batchWork = 400

// batch tries moves of the kind that is due, at the present temperature. It ends early at a solution that is the best so far.
func (s *Search) batch(focus int) {
	k := &s.kinds[0]
	for i := range s.kinds {
		if s.kinds[i].due < k.due {
			k = &s.kinds[i]
		}
	}
	start := s.work
	for s.work < start+batchWork {
		s.work += 2
		s.tried++
		cost := s.cost
		rise, isKept := s.attempt(k, s.draw(focus), s.heat*exponentials[s.below(len(exponentials))]+noise)
		if !isKept {
			continue
		}
		k.change += math.Abs(rise)
		if rise < -noise {
			s.improvedAt = s.tried
		} else if s.cost > cost {
			s.climbs++
		}
		if len(s.broken.members) == 0 && (s.isRepairing || s.cost < s.bestCost || s.cost < s.ownCost && !s.hasBorrowed) {
			s.arrive()
			break
		}
	}
	k.work += float64(s.work - start)
	k.due += float64(s.work-start) / k.share
}

func (s *Search) attempt(k *kind, first shift, allowance float64) (rise float64, isKept bool) {
	if k.plan == nil {
		return s.reopen(first, allowance)
	}
	if s.move = s.move[:0]; !k.plan(s, first) {
		return 0, false
	}
	if rise = s.price(s.move, allowance); rise > allowance {
		s.undo()
		return 0, false
	}
	s.keep(s.move)
	return rise, true
}

// exponentials has the quantiles of the rises that annealing allows at a temperature of 1, which spares a logarithm for each move.
var exponentials = func() (quantiles [4096]float64) {
	for i := range quantiles {
		quantiles[i] = -math.Log((float64(i) + 0.5) / float64(len(quantiles)))
	}
	return quantiles
}()

// reshare favours the kinds that change the price most for their work (Hustin, 1988). Each keeps some, since what pays changes.
func (s *Search) reshare() {
	const memory, leastShare = 0.9, 0.15
	var best float64
	for i := range s.kinds {
		k := &s.kinds[i]
		k.change, k.work = memory*k.change, memory*k.work
		best = max(best, k.change/(k.work+1))
	}
	for i := range s.kinds {
		// A series is seldom kept, and then decides more than any other move.
		if k := &s.kinds[i]; best > 0 && k.plan != nil {
			k.share = max(leastShare, k.change/(k.work+1)/best)
		}
	}
}
