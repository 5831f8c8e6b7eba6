package regroup

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/shape/grouping"
	"github.com/croque-solver/croque/engine/model"
)

// A planner fills the search's move, starting from a shift of one item, and reports whether there is such a move.
type planner func(s *Search, first shift) bool

// draw returns a random shift. With the given chance in 256, it is one that may mend a broken limit or pair.
func (s *Search) draw(focus int) shift {
	first := shift{int32(s.below(len(s.items))), none}
	if broken := s.broken.members; len(broken) > 0 && s.below(256) < focus {
		first = s.culprit(broken[s.below(len(broken))])
	}
	if it := &s.items[first.item]; first.option == none || first.option == it.at {
		first.option = s.otherOption(it)
	}
	return first
}

func (s *Search) otherOption(it *item) int32 {
	option := int32(s.below(int(it.size) - 1))
	if option >= it.at {
		option++
	}
	return option
}

// culprit returns an item that a broken node or pair depends on. If the node is a sum, it looks
// for one that can take it back towards its limits, and names the option if only one will do.
func (s *Search) culprit(id int32) shift {
	if int(id) >= len(s.gauges) {
		pair := &s.Pairs[int(id)-len(s.gauges)]
		return shift{[2]int32{pair.A, pair.B}[s.below(2)], none}
	}
	const tries = 6
	found := shift{id, none}
	wantsMore := s.values[id] < s.gauges[id].within.Lo
	for int(found.item) >= len(s.items) {
		n := &s.Nodes[found.item]
		if n.Group != none && !wantsMore && len(s.members[n.Group]) > 0 && 2*len(n.Inputs) > len(s.items) {
			return shift{s.members[n.Group][s.below(len(s.members[n.Group]))], none}
		}
		a := grouping.Amount{Node: none}
		for range min(tries, 2*len(n.Inputs)) {
			s.work++
			if a = n.Inputs[s.below(len(n.Inputs))]; n.Kind != grouping.Sum || int(a.Node) >= len(s.items) {
				break
			}
			it := &s.items[a.Node]
			option := s.otherOption(it)
			if n.Group != none && it.group != n.Group && s.optionIn(a.Node, n.Group) != none {
				option = s.optionIn(a.Node, n.Group)
			}
			if change := s.Of(a, model.Value(option)) - s.Of(a, model.Value(it.at)); change != 0 && change > 0 == wantsMore {
				return shift{a.Node, option}
			}
		}
		if found.item, wantsMore = a.Node, wantsMore != (a.Scale < 0); a.Node == none {
			found.item = int32(s.below(len(s.items)))
		}
	}
	return found
}

func (s *Search) groupOf(m shift) int32 { return s.Items[m.item].Groups[m.option] }

// send adds a shift to a group, if the item can go there and is not yet in the move.
func (s *Search) send(item, group int32) bool {
	if item == none || group == none {
		return false
	}
	option := s.optionIn(item, group)
	if option == none || option == s.items[item].at || slices.ContainsFunc(s.move, func(m shift) bool { return m.item == item }) {
		return false
	}
	s.move = append(s.move, shift{item, option})
	return true
}

// memberOf draws an item of a group, or none.
func (s *Search) memberOf(group int32) int32 {
	if members := s.members[group]; len(members) > 0 {
		return members[s.below(len(members))]
	}
	return none
}

func (s *Search) planShift(first shift) bool {
	s.move = append(s.move, first)
	return s.groupOf(first) != none
}

// planSwap sends an item of the new group back to the old one.
func (s *Search) planSwap(first shift) bool {
	return s.planShift(first) && s.send(s.memberOf(s.groupOf(first)), s.items[first.item].group)
}

// promising returns the best of some options, by the table alone.
func (s *Search) promising(first shift) shift {
	const rivals = 5
	it := &s.items[first.item]
	priceOf := func(option int32) float64 {
		c := &s.table[it.slot+option]
		return s.costFactor*c.cost + s.factor*c.clash
	}
	best := priceOf(first.option)
	for range 1 + min(rivals, it.size/4) {
		option := s.otherOption(it)
		if price := priceOf(option); price < best {
			first.option, best = option, price
		}
	}
	s.work += 2
	return first
}

func (s *Search) planPromisingShift(first shift) bool { return s.planShift(s.promising(first)) }

func (s *Search) planPromisingSwap(first shift) bool { return s.planSwap(s.promising(first)) }

// planSwapWithin swaps two items of one sum, which keeps a count as it is where the sum covers only some items.
func (s *Search) planSwapWithin(first shift) bool {
	it := &s.items[first.item]
	entries := s.entries.Of(int(it.slot + [2]int32{it.at, first.option}[s.below(2)]))
	if len(entries) == 0 {
		return false
	}
	inputs := s.Nodes[entries[s.below(len(entries))].node].Inputs
	const tries = 3
	for range tries {
		if other := inputs[s.below(len(inputs))].Node; int(other) < len(s.items) && s.items[other].group != it.group {
			return s.send(first.item, s.items[other].group) && s.send(other, it.group)
		}
	}
	return false
}

// planChain is an ejection chain (Glover): each item pushes one out of its new group, and the last goes back to the first group or to any.
func (s *Search) planChain(first shift) bool {
	const longest = 3
	if !s.planShift(first) {
		return false
	}
	group := s.groupOf(first)
	for range 1 + s.below(longest-1) {
		ejected := s.memberOf(group)
		if ejected == none {
			return false
		}
		next := shift{ejected, s.otherOption(&s.items[ejected])}
		if s.below(2) == 0 {
			next = s.promising(next)
		}
		if group = s.groupOf(next); !s.send(ejected, group) {
			return false
		}
	}
	return s.below(2) == 0 || s.send(s.memberOf(group), s.items[first.item].group)
}

// planTrade exchanges one item or two for two, which makes finer changes of a load than a swap can.
func (s *Search) planTrade(first shift) bool {
	if !s.planSwap(first) {
		return false
	}
	from, to := s.items[first.item].group, s.groupOf(first)
	way := s.below(3)
	return (way == 0 || s.send(s.memberOf(from), to)) && (way == 1 || s.send(s.memberOf(to), from))
}

// planKempeChain sends each item that the move would clash with to the other of its two groups, and so on.
func (s *Search) planKempeChain(first shift) bool {
	const longest = 60
	if !s.planShift(first) {
		return false
	}
	s.items[first.item].target = first.option
	isWhole := true
	for i := 0; i < len(s.move) && isWhole; i++ {
		m := s.move[i]
		links, group, vacated := s.links.Of(int(m.item)), s.groupOf(m), s.items[m.item].group
		for k := range links {
			l := &links[k]
			if other := &s.items[l.other]; other.group == group && other.target == other.at && l.cells[m.option*l.width+other.at].clash > 0 {
				option := s.optionIn(l.other, vacated)
				if isWhole = option != none && len(s.move) < longest; !isWhole {
					break
				}
				s.move, other.target = append(s.move, shift{l.other, option}), option
			}
		}
		s.work += int64(len(links) / 3)
	}
	for _, m := range s.move {
		s.items[m.item].target = s.items[m.item].at
	}
	return isWhole
}

// planRenaming exchanges all the items of two groups.
func (s *Search) planRenaming(first shift) bool {
	groups := [2]int32{s.items[first.item].group, s.groupOf(first)}
	if groups[1] == none {
		return false
	}
	for side, group := range groups {
		for _, item := range s.members[group] {
			if option := s.optionIn(item, groups[1-side]); option != none {
				s.move = append(s.move, shift{item, option})
			}
		}
	}
	return true
}
