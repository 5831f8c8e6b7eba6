package regroup

import (
	"cmp"
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// A group that costs something once it is used gains nothing until its last item has left. So a group is
// opened or closed by a series of shifts, each the best at its turn, which is kept or taken back as a whole.

// cheapest returns the best option of an item, or none. Of equals it takes the first. If a group is barred, so are the empty ones.
func (s *Search) cheapest(item, barred int32) int32 {
	best, least := int32(none), math.Inf(1)
	// Where each shift is dear to price, it makes do with the first options.
	const workPerOption, spareWork = 12, 5000
	end := s.work + workPerOption*int64(s.items[item].size) + spareWork
	for option, group := range s.Items[item].Groups {
		if s.work > end && best != none {
			break
		}
		if group == none || group == barred || int32(option) == s.items[item].at || barred != none && len(s.members[group]) == 0 {
			continue
		}
		s.move = append(s.move[:0], shift{item, int32(option)})
		rise := s.price(s.move, least)
		s.undo()
		if rise < least-noise {
			best, least = int32(option), rise
		}
	}
	return best
}

// noise is more than the rounding errors in a price.
const noise = 1e-7

// construct places the items that have no place one by one where they cost least, the bulkiest and most constrained first.
func (s *Search) construct() {
	order, bulk := make([]int32, len(s.items)), make([]float64, len(s.items))
	for i, it := range s.items {
		order[i], bulk[i] = int32(i), float64(len(s.links.Of(i)))
		for _, e := range s.entries.Items[s.entries.Start[it.slot]:s.entries.Start[it.slot+it.size]] {
			bulk[i] += math.Abs(float64(e.weight)) * s.units[e.node] / float64(it.size)
		}
	}
	if s.Grid == nil {
		slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(math.Round(bulk[b]*1e6), math.Round(bulk[a]*1e6)) })
	}
	for _, item := range order {
		if s.stop() {
			return
		}
		if it := s.items[item]; it.at == it.size {
			s.force(shift{item, s.cheapest(item, none)})
		}
	}
}

// series is some shifts that have been made, and can be taken back.
type series struct {
	left []shift
	rise float64
}

func (s *Search) extend(m shift) {
	s.series.left = append(s.series.left, shift{m.item, s.items[m.item].at})
	s.series.rise += s.force(m)
}

func (s *Search) beginSeries() { s.series = series{left: s.series.left[:0]} }

func (s *Search) takeBack() {
	for _, m := range slices.Backward(s.series.left) {
		s.force(m)
	}
}

// empty sends each item of a group to its best other, and reports whether all had one.
func (s *Search) empty(group int32) bool {
	for len(s.members[group]) > 0 {
		item := s.memberOf(group)
		option := s.cheapest(item, group)
		if option == none {
			return false
		}
		s.extend(shift{item, option})
	}
	return true
}

// fill sends an item to a group, and then every other that gains by following, the keenest first.
func (s *Search) fill(first shift) {
	group := s.groupOf(first)
	gain := func(m shift) float64 {
		it := &s.items[m.item]
		return s.table[it.slot+it.at].cost - s.table[it.slot+m.option].cost
	}
	s.followers = s.followers[:0]
	for i := range int32(len(s.items)) {
		if m := (shift{i, s.optionIn(i, group)}); m.option != none && (gain(m) > 0 || i == first.item) {
			s.followers = append(s.followers, m)
		}
	}
	slices.SortFunc(s.followers, func(a, b shift) int { return cmp.Compare(gain(b), gain(a)) })
	s.work += int64(len(s.items)/2 + 8*len(s.followers))
	for i, m := range s.followers {
		s.move = append(s.move[:0], m)
		rise := s.price(s.move, 0)
		s.undo()
		if i == 0 || rise < 0 {
			s.extend(m)
		}
	}
}

// reopen closes the group that an item leaves, or opens one for it, or does both. It reports the rise in price if it keeps that.
func (s *Search) reopen(first shift, allowance float64) (rise float64, isKept bool) {
	first = s.promising(first)
	closed, opened := s.items[first.item].group, s.groupOf(first)
	if opened == none {
		return 0, false
	}
	s.beginSeries()
	opens := len(s.members[opened]) == 0 && s.below(4) > 0
	if opens {
		s.fill(first)
	}
	if !opens || s.below(4) > 0 {
		s.empty(closed)
	}
	// Later moves will win back some of the rise, since the shifts were greedy.
	const leniency = 4
	if s.series.rise > leniency*allowance {
		s.takeBack()
		return 0, false
	}
	return s.series.rise, true
}

// squeeze empties groups, whatever that breaks, until the cost is below a bound, and keeps it there. It reports whether it could.
func (s *Search) squeeze(below model.Value) bool {
	used := slices.DeleteFunc(slices.Clone(s.Openings), func(group int32) bool { return len(s.members[group]) == 0 })
	bulk := make([]float64, s.NumGroups)
	for _, group := range used {
		for _, i := range s.members[group] {
			for _, e := range s.entries.Of(int(s.items[i].slot + s.items[i].at)) {
				bulk[group] += math.Abs(float64(e.weight)) * s.units[e.node]
			}
		}
		bulk[group] *= 1 + s.fraction()/2
	}
	slices.SortStableFunc(used, func(a, b int32) int { return cmp.Compare(bulk[a], bulk[b]) })
	s.work += int64(4 * len(s.items))
	for _, group := range used {
		if s.cost < below || s.stop() {
			break
		}
		s.beginSeries()
		if s.ceiling = s.cost; !s.empty(group) || s.cost >= s.ceiling {
			s.takeBack()
		}
	}
	s.ceiling = below - 1
	return s.cost < below
}
