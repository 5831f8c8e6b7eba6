package encode

import "github.com/croque-solver/croque/engine/model"

// ranks gives each of n nodes a new variable with n values, when it is first asked for.
func (e *encoder) ranks(n int) func(node int) sum {
	ranks := map[int]sum{}
	return func(node int) sum {
		if _, isKnown := ranks[node]; !isKnown {
			ranks[node] = e.integer(0, Value(n-1))
		}
		return ranks[node]
	}
}

// circuit states that the successors differ, and that a rank rises along each arc but the one into the
// first node that is visited. So every cycle passes through that node.
func (e *encoder) circuit(r model.Circuit) {
	n := len(r.Next)
	arcs := each(r.Next, func(next model.Var) []Lit { return e.places(next, r.Base, n) })
	e.allDifferent(e.all(r.Next), nil)
	e.Tours = append(e.Tours, arcs)
	rank, noneBefore := e.ranks(n), e.Always
	for to := range n {
		skipped := arcs[to][to]
		if !r.Partial {
			e.clause(skipped.Not())
			skipped = e.never()
		}
		fall := e.indicator(e.and(noneBefore, skipped.Not())).times(Value(n))
		noneBefore = e.and(noneBefore, skipped)
		for from := range n {
			if from != to {
				e.row(arcs[from][to], rank(from).plus(1), total(rank(to), fall))
			}
		}
	}
}

func (e *encoder) inverse(r model.Inverse) {
	for i, x := range r.F {
		for j, place := range e.places(x, r.GBase, len(r.G)) {
			back := e.is(e.of(r.G[j]), r.FBase+Value(i))
			e.clause(place.Not(), back)
			if len(r.F) == len(r.G) {
				e.clause(place, back.Not())
			}
		}
	}
	if len(r.F) == len(r.G) {
		for _, y := range r.G {
			e.places(y, r.FBase, len(r.F))
		}
	}
}

// reachable states that each node that is in, but the root, has a chosen arc from a node of lower rank.
func (e *encoder) reachable(r model.Reachable) {
	nodes, rank := each(r.Nodes, e.lit), e.ranks(len(r.Nodes))
	ways := make([][]Lit, len(nodes))
	for _, arc := range r.Arcs {
		chosen, leads := e.lit(arc.Chosen), e.flag()
		e.clause(chosen.Not(), nodes[arc.From])
		e.clause(chosen.Not(), nodes[arc.To])
		e.clause(leads.Not(), chosen)
		e.row(leads, rank(arc.From).plus(1), rank(arc.To))
		ways[arc.To] = append(ways[arc.To], leads)
	}
	for node, isRoot := range e.places(r.Root, r.Base, len(nodes)) {
		e.clause(isRoot.Not(), nodes[node])
		e.clause(append(ways[node], isRoot, nodes[node].Not())...)
	}
}

func (e *encoder) acyclic(r model.Acyclic) {
	rank := e.ranks(r.Nodes)
	for _, arc := range r.Arcs {
		e.row(e.lit(arc.Chosen), rank(arc.From).plus(1), rank(arc.To))
	}
}
