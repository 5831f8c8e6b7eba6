package linear

import (
	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/kernel/postorder"
)

// The queues work first in, first out. If all the links of a chain wake at once,
// each round then moves every bound by one link, and n links take n rounds. So a
// fixpoint that has pushed more bounds than the system has terms gets a sweep: the
// nodes are visited once, each after those that push it (Goldberg and Radzik, 1993).

// fewestPushesPerSweep spares small systems, whose queues are soon done in any order.
const fewestPushesPerSweep = 1024

type sweeper struct {
	fixpoint int64
	pushes   int // in that fixpoint, since its last sweep
}

// countPush wakes the edges, which run the sweep, once it costs no more than the pushes so far.
func (sys *System) countPush(s *core.Solver) {
	if now := currentFixpoint(s); sys.sweeper.fixpoint != now {
		sys.sweeper = sweeper{fixpoint: now}
	}
	sys.sweeper.pushes++
	if sys.isSweepDue(s) {
		s.Wake(sys.edges.id)
	}
}

func (sys *System) isSweepDue(s *core.Solver) bool {
	return sys.sweeper.pushes > fewestPushesPerSweep+2*len(sys.edges.edges)+len(sys.rows.terms) && sys.sweeper.fixpoint == currentFixpoint(s)
}

// sweep only infers early what the queues would infer late. It returns false on a conflict.
func (sys *System) sweep(s *core.Solver) bool {
	for _, id := range sys.pushingOrder(s) {
		n := &sys.nodes[id]
		if !sys.edges.scan(s, s.Min(n.v), n.arcs) {
			return false
		}
		for _, o := range n.rows {
			if slack, isLink := sys.rows.linkSlack(s, o.row); isLink && !sys.rows.filter(s, o.row, slack) {
				return false
			}
		}
	}
	sys.sweeper.pushes = 0
	return true
}

// pushingOrder lists the nodes so that each comes before those that it pushes, cycles aside.
func (sys *System) pushingOrder(s *core.Solver) []nodeID {
	return postorder.Reversed(len(sys.nodes), func(stack []nodeID, id nodeID) []nodeID {
		longer := sys.appendPushed(s, stack, id)
		s.Work += 4 * int64(2+len(longer)-len(stack))
		return longer
	})
}

// appendPushed appends the nodes that a rise of this one would raise at once.
// Leaving out the links that have slack breaks the cycle that each equation makes.
func (sys *System) appendPushed(s *core.Solver, pushed []nodeID, id nodeID) []nodeID {
	n := &sys.nodes[id]
	s.Work += int64(len(n.arcs) + len(n.rows))
	for _, a := range n.arcs {
		if s.IsTrue(a.guard) && a.rhs-s.Min(n.v) <= -s.Min(a.other.Neg()) {
			pushed = append(pushed, a.node^1)
		}
	}
	for _, o := range n.rows {
		if slack, isLink := sys.rows.linkSlack(s, o.row); isLink {
			r := &sys.rows.rows[o.row]
			for _, t := range sys.rows.terms[r.start:r.end] {
				if t.node != id && t.span > creepingSpan && t.coef*(-s.Min(t.v.Neg())-s.Min(t.v)) > slack-o.coef {
					pushed = append(pushed, t.node^1)
				}
			}
		}
	}
	return pushed
}

// linkSlack returns the slack at the current bounds, if the row is in force, short, and wide enough to be a link of a long chain.
func (rs *rowSet) linkSlack(s *core.Solver, id int32) (slack core.Value, isLink bool) {
	r := &rs.rows[id]
	if r.end-r.start > mostInShortRow || r.reach <= creepingSpan || !s.IsTrue(r.guard) {
		return 0, false
	}
	slack = r.rhs
	for _, t := range rs.terms[r.start:r.end] {
		slack -= t.coef * s.Min(t.v)
	}
	s.Work += int64(r.end - r.start)
	return slack, true
}
