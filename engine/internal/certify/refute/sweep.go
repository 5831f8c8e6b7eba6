package refute

import "github.com/croque-solver/croque/engine/internal/kernel/postorder"

// longestLink is the most terms of a row that a sweep follows.
const longestLink = 4

// postponeSweep allows about as many entries as a sweep costs.
func (s *Solver) postponeSweep() {
	s.sweepAt = len(s.trail) + len(s.lower) + len(s.margins) + creepingTrail
}

// sweep puts the rows at the front of the queue in the order in which they push each other.
// In the queue's own order, each round may move all the bounds of a chain by just one link.
func (s *Solver) sweep() {
	isLink := func(x view, o occurrence) bool {
		return s.wide[x.Var()] && len(s.rows.rows[o.row].terms) <= longestLink && s.isTrue(s.margins[o.row].guard)
	}
	var links []int32
	for _, x := range postorder.Reversed(len(s.lower), func(pushed []view, x view) []view {
		s.work += int64(1 + len(s.occurs[x]))
		for _, o := range s.occurs[x] {
			if !isLink(x, o) {
				continue
			}
			for _, t := range s.rows.rows[o.row].terms {
				// A link with slack is left out, which breaks the cycle that each equation makes.
				if t.X != x && t.Coef*(s.upper(t.X)-s.lower[t.X]) > s.margins[o.row].slack-o.coef {
					pushed = append(pushed, t.X.Negated())
				}
			}
		}
		return pushed
	}) {
		for _, o := range s.occurs[x] {
			if isLink(x, o) {
				links = append(links, o.row)
			}
		}
	}
	s.rowQueue.putFirst(links)
	s.postponeSweep()
}
