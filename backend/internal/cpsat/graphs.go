package cpsat

import (
	"cmp"
	"slices"

	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/engine/model"
)

func graphOf(r *message.Routes) message.Circuit {
	return message.Circuit{Tails: r.Tails, Heads: r.Heads, Literals: r.Literals}
}

// nodesOf returns the nodes that have an arc, in order.
func nodesOf(g message.Circuit) []int32 {
	nodes := slices.Concat(g.Tails, g.Heads)
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

// arcsOf numbers the nodes from 0, and returns the arcs that leave each, in the order of their heads. Where the
// constraint is not enforced no arc of the file is taken, and each node but so many depots takes a loop.
func (l *lowering) arcsOf(when condition, g message.Circuit, depots int) (leaving [][]model.Arc) {
	nodes := nodesOf(g)
	leaving = make([][]model.Arc, len(nodes))
	for i, reference := range g.Literals {
		from, _ := slices.BinarySearch(nodes, g.Tails[i])
		to, _ := slices.BinarySearch(nodes, g.Heads[i])
		leaving[from] = append(leaving[from], model.Arc{From: from, To: to, Chosen: l.conjunction(when.and(literalOf(reference)))})
	}
	for node := range leaving {
		if len(when) > 0 && node >= depots {
			leaving[node] = append(leaving[node], model.Arc{From: node, To: node, Chosen: l.conjunction(when).Not()})
		}
		slices.SortStableFunc(leaving[node], func(a, b model.Arc) int { return cmp.Compare(a.To, b.To) })
	}
	return leaving
}

// circuit gives each node a successor, whose values the literals of its arcs stand for.
func (l *lowering) circuit(leaving [][]model.Arc) {
	if slices.ContainsFunc(leaving, func(arcs []model.Arc) bool { return len(arcs) == 0 }) {
		l.clause(nil)
		return
	}
	var circuit model.Circuit
	for node, arcs := range leaving {
		heads := make([]model.Value, len(arcs))
		for i, arc := range arcs {
			heads[i], circuit.Partial = model.Value(arc.To), circuit.Partial || arc.To == node
		}
		next := l.newHelper(model.SetOf(heads...))
		circuit.Next = append(circuit.Next, next)
		for len(arcs) > 0 {
			parallel := 1
			for parallel < len(arcs) && arcs[parallel].To == arcs[0].To {
				parallel++
			}
			if isNext := compare(just(next), model.Equal, model.Value(arcs[0].To)); parallel == 1 {
				l.reify(arcs[0].Chosen, isNext)
			} else {
				l.equate(nil, countChosen(arcs[:parallel]), countOf(l.test(isNext)))
			}
			arcs = arcs[parallel:]
		}
	}
	if len(leaving) > 0 {
		l.require(circuit)
	}
}

// routes takes one arc out of each customer and one into it, with no cycle that misses the depot.
// The returns lead to a node of their own, so that the engine finds all the routes in one acyclic graph.
func (l *lowering) routes(leaving [][]model.Arc) {
	if len(leaving) == 0 {
		return
	}
	entering := make([][]model.Arc, len(leaving))
	paths := model.Acyclic{Nodes: len(leaving) + 1}
	for _, arc := range slices.Concat(leaving...) {
		entering[arc.To] = append(entering[arc.To], arc)
		if arc.From != arc.To {
			arc.To = cmp.Or(arc.To, len(leaving))
			paths.Arcs = append(paths.Arcs, arc)
		}
	}
	for _, arcs := range slices.Concat(leaving[1:], entering[1:]) {
		l.within(nil, countChosen(arcs), model.Range(1, 1))
	}
	l.require(paths)
}

func countChosen(arcs []model.Arc) sum {
	lits := make([]model.Lit, len(arcs))
	for i, arc := range arcs {
		lits[i] = arc.Chosen
	}
	return countOf(lits...)
}
