package refute

import (
	"cmp"
	"slices"

	"github.com/croque-solver/croque/engine/internal/certify/proof"
)

// cutSubtours adds, for sets of nodes that the point leaves less than once, the clause that some arc leaves the set.
// It reports whether it added any.
func (x *relaxation) cutSubtours() (found bool) {
	for _, arcs := range x.system.Tours {
		for _, inside := range x.tightSets(arcs) {
			var leaving []lit
			for from, row := range arcs {
				for to, arc := range row {
					if inside[from] && !inside[to] && !x.isFalse(arc) {
						leaving = append(leaving, arc)
					}
				}
			}
			x.work += int64(len(arcs) * len(arcs))
			if x.clauseBreach(leaving) > tolerance && x.proveClause(leaving) {
				found = true
			}
			if x.contradiction != 0 || !x.isSettled() {
				return found
			}
		}
	}
	return found
}

// tightSets joins the nodes along the arcs that the point uses, the most used first, and returns the sets on the
// way that it leaves less than once. Of a set and the rest, it takes the one without the first node.
func (x *relaxation) tightSets(arcs [][]lit) (sets [][]bool) {
	type edge struct {
		from, to int
		use      float64
	}
	var edges []edge
	setOf := make([]int, len(arcs))
	for from, row := range arcs {
		if !x.isFalse(row[from]) { // the node may be skipped, so no arc need leave it
			return nil
		}
		setOf[from] = from
		for to, arc := range row {
			if use := x.valueOf(arc.X) - float64(arc.Min-1); !x.isFalse(arc) && use > tolerance {
				edges = append(edges, edge{from, to, use})
			}
		}
	}
	slices.SortStableFunc(edges, func(a, b edge) int { return cmp.Compare(b.use, a.use) })
	for _, joining := range edges {
		kept, merged := setOf[joining.from], setOf[joining.to]
		if kept == merged {
			continue
		}
		for node, set := range setOf {
			if set == merged {
				setOf[node] = kept
			}
		}
		inside, leaves := make([]bool, len(arcs)), 0.0
		for node, set := range setOf {
			inside[node] = (set == kept) != (setOf[0] == kept)
		}
		for _, e := range edges {
			if inside[e.from] && !inside[e.to] {
				leaves += e.use
			}
		}
		if leaves < 1-leastFraction && slices.Contains(inside, true) {
			sets = append(sets, inside)
		}
	}
	return sets
}

// proveClause denies all the literals at once. If propagation then fails, it adds the clause of those that are to blame.
// For a subtour, the ranks of its nodes sink until one has no value left.
func (s *Solver) proveClause(lits []lit) (proved bool) {
	s.levels = append(s.levels, len(s.trail))
	for _, l := range lits {
		if !s.isFalse(l) && !s.isTrue(l) {
			s.assign(l.Not(), reason{cause: byDecision})
		}
	}
	failure, failed := s.propagate(s.work + longestSolve)
	if !failed {
		s.backtrack(0)
		return false
	}
	denied, step := s.blameDecisions(failure)
	s.backtrack(0)
	s.addClause(negations(denied), step, 1)
	return true
}

// blameDecisions resolves a failure at the first level back to the decisions there.
func (s *Solver) blameDecisions(failure reason) (decisions []lit, step proof.Step) {
	s.Conflicts++
	lits, failedStep := s.explainFailure(failure)
	s.beginAnalysis()
	s.ask(lits, 1)
	for at := int32(len(s.trail) - 1); int(at) >= s.levels[0]; at-- {
		switch {
		case s.notes[at].mark != needed:
		case s.trail[at].reason.cause == byDecision:
			decisions = append(decisions, s.trail[at].lit())
		default:
			s.resolve(at, 1)
		}
	}
	return decisions, s.endAnalysis(decisions, failedStep)
}
