package walk

import (
	"cmp"
	"slices"
)

// group is a set of moved variables that must differ. Their moves keep them
// different, and keep a circuit whole, as far as the domains allow. The
// constraint is still measured, so nothing relies on that.
type group struct {
	*tally
	tour *circuit // or nil
}

// seat is a variable's place in its group.
type seat struct {
	group *group
	slot  int
}

// seatGroups gives each variable to at most one group, circuits and
// permutations first.
func (w *Walk) seatGroups(candidates []*group) {
	rank := func(g *group) int64 { return 2*truth(g.tour != nil) + truth(g.tight()) }
	slices.SortStableFunc(candidates, func(a, b *group) int { return cmp.Compare(rank(b), rank(a)) })
	w.seats = make([]seat, len(w.values))
	for _, g := range candidates {
		w.distinct = append(w.distinct, g.tally)
		seated := 0
		for slot, x := range g.vars {
			if !w.fixed(x) {
				if w.definer[x] != noNode || w.seats[x].group != nil {
					break
				}
				w.seats[x] = seat{g, slot}
			}
			seated++
		}
		if seated == len(g.vars) {
			w.groups = append(w.groups, g)
			continue
		}
		for _, x := range g.vars[:seated] {
			w.seats[x] = seat{}
		}
	}
}

// plan appends to w.move the changes that give x the value v. It reports false
// if they would leave a domain.
func (w *Walk) plan(x variable, v value) bool {
	if !w.contains(x, v) || v == w.values[x] {
		return false
	}
	s := w.seats[x]
	if s.group == nil {
		w.move = append(w.move, change{x, v})
		return true
	}
	start, holder := len(w.move), int(s.group.holder(v))
	switch {
	case holder < 0:
		w.move = append(w.move, change{x, v})
	case s.group.tour != nil && len(s.group.repeats.members) == 0 && (w.tourIntact(s) || w.rng.oneIn(2)):
		w.reroute(s.group.tour, s.slot, int(v-s.group.tour.base))
	case w.reorders && s.group.tour == nil && w.rng.oneIn(2):
		w.reorder(s.group, s.slot, holder)
	default:
		w.move = append(w.move, change{x, v})
		if y := s.group.vars[holder]; w.contains(y, w.values[x]) {
			w.move = append(w.move, change{y, w.values[x]})
		} else if w.fixed(y) {
			w.move = w.move[:start]
		}
	}
	if slices.ContainsFunc(w.move[start:], func(c change) bool { return !w.contains(c.x, c.v) }) {
		w.move = w.move[:start]
	}
	return len(w.move) > start
}

func (w *Walk) tourIntact(s seat) bool { return w.nodes[s.group.tour.node].degree == 0 }

// reorder brings the value in slot from to slot to, by reversing or rotating
// the values between. That keeps most neighbours in a sequence together.
func (w *Walk) reorder(g *group, to, from int) {
	const longest = 100
	step := cmp.Compare(from, to)
	if (from-to)*step > longest {
		return
	}
	reverse := w.rng.oneIn(2)
	w.move = append(w.move, change{g.vars[to], g.held[from]})
	for i := to + step; i != from+step; i += step {
		source := i - step
		if reverse {
			source = from + to - i
		}
		w.move = append(w.move, change{g.vars[i], g.held[source]})
	}
}

// reroute makes j the successor of i, in a tour whose successors all differ.
func (w *Walk) reroute(tour *circuit, i, j int) {
	if j < 0 || j >= len(tour.held) {
		return
	}
	link := func(from, to int) { w.move = append(w.move, change{tour.vars[from], tour.base + value(to)}) }
	afterI, beforeI, beforeJ := tour.successor(i), tour.predecessor(i), tour.predecessor(j)
	switch {
	case afterI < 0 || beforeI < 0 || tour.successor(j) < 0 || j == i && !tour.partial:
	case j == i: // i leaves a partial tour
		link(beforeI, afterI)
		link(i, i)
	case afterI == i && beforeJ == j: // both join it, after a random member if it has one
		link(i, j)
		if k := w.choose(len(tour.held), func(k int) bool { return tour.successor(k) != k }); k < 0 {
			link(j, i)
		} else {
			link(j, tour.successor(k))
			link(k, i)
		}
	case afterI == i || beforeJ == j: // one of the two joins it
		link(i, j)
		link(beforeJ, afterI)
	case w.rng.oneIn(3): // 2-opt: reverse the path from the successor of i to j
		start, previous := len(w.move), tour.successor(j)
		for k := afterI; previous != j; k = tour.successor(k) {
			if k < 0 || k == i {
				w.move = w.move[:start]
				return
			}
			link(k, previous)
			previous = k
		}
		link(i, j)
	default: // or-opt: move a path that starts at j
		last, length := j, w.rng.below(3)
		if w.rng.oneIn(4) {
			length = w.rng.below(len(tour.held))
		}
		for ; length > 0 && tour.successor(last) != i && tour.successor(last) >= 0; length-- {
			last = tour.successor(last)
		}
		link(beforeJ, tour.successor(last))
		link(last, afterI)
		link(i, j)
	}
}
