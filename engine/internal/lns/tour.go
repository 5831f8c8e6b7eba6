package lns

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/core"
	"github.com/croque-solver/croque/engine/internal/propagators"
	"github.com/croque-solver/croque/engine/model"
)

// tour takes some nodes out of a circuit and lets them go back in anywhere (Shaw, 1998).
// A node that stays may be followed by the next that stays, or by one that was taken out.
// That admits relocation, or-opt and the exchange of tails, which keeping successors does not.
type tour struct {
	*LNS
	circuit    model.Circuit
	successors []core.Int
	// movable lists the nodes whose successor is open.
	movable    []int
	partners   [][]int
	taken      []bool
	exclusions *propagators.Provisional
}

const (
	// mostTourNodes bounds the cost of a step, which excludes nearly every arc.
	mostTourNodes = 400
	// A node with more partners than mostPartners, such as a depot, takes none along.
	mostPartners = 2
)

// newTour returns that of the model's longest circuit, or nil if there is none to use.
func newTour(l *LNS) *tour {
	t := &tour{LNS: l}
	for _, c := range l.Model.Constraints() {
		if r, isCircuit := c.Relation.(model.Circuit); isCircuit && len(r.Next) > len(t.circuit.Next) && len(r.Next) <= mostTourNodes {
			t.circuit = r
		}
	}
	for node, next := range t.circuit.Next {
		view, _ := l.View(next)
		t.successors = append(t.successors, view)
		if !l.Fixed(view) {
			t.movable = append(t.movable, node)
		}
	}
	if len(t.movable) < fewestDecisions {
		return nil
	}
	t.taken, t.exclusions = make([]bool, len(t.successors)), propagators.NewProvisional(l.Solver, nil)
	t.findPartners()
	return t
}

func (t *tour) next(node int) int { return int(t.base[t.circuit.Next[node]] - t.circuit.Base) }

func (t *tour) anyNode() int { return t.movable[t.Rand.IntN(len(t.movable))] }

// begin frees every decision, and returns how many nodes stand for count decisions.
func (t *tour) begin(count int) (nodes int) {
	t.releaseAll()
	clear(t.taken)
	return max(1, count*len(t.movable)/len(t.vars))
}

func (t *tour) scattered(_ *selection, count int) {
	for range t.begin(count) {
		t.take(t.anyNode())
	}
}

// stretches takes nodes that follow each other, at a few places.
func (t *tour) stretches(_ *selection, count int) {
	nodes, places := t.begin(count), 1+t.Rand.IntN(mostRuns)
	for range places {
		t.takeStretch(t.anyNode(), (nodes+places-1)/places)
	}
}

func (t *tour) takeStretch(node, length int) {
	for ; length > 0 && !t.Fixed(t.successors[node]); length-- {
		t.take(node)
		node = t.next(node)
	}
}

// take takes a node out with its partners, without which it could not go far.
func (t *tour) take(node int) {
	t.taken[node] = true
	if partners := t.partners[node]; len(partners) <= mostPartners {
		for _, partner := range partners {
			t.taken[partner] = true
		}
	}
}

// findPartners links two nodes if a row relates what is read at them, such as the times of a pickup and its delivery.
func (t *tour) findPartners() {
	t.partners = make([][]int, len(t.successors))
	nodeOf := map[model.Var]int{}
	for _, c := range t.Model.Constraints() {
		if r, isElement := c.Relation.(model.Element); isElement && len(r.Items) == len(t.successors) && slices.Contains(t.circuit.Next, r.Index) {
			for _, node := range t.movable {
				nodeOf[r.Items[node]] = node
			}
		}
	}
	for _, c := range t.Model.Constraints() {
		if r, isLinear := c.Relation.(model.Linear); isLinear && c.Mode == model.Required && len(r.Terms) == 2 {
			first, isFirstRead := nodeOf[r.Terms[0].Var]
			second, isSecondRead := nodeOf[r.Terms[1].Var]
			if isFirstRead && isSecondRead && first != second && !slices.Contains(t.partners[first], second) {
				t.partners[first], t.partners[second] = append(t.partners[first], second), append(t.partners[second], first)
			}
		}
	}
}

// keepOrder returns a guard under which the nodes that stay have no new successor among themselves.
func (t *tour) keepOrder() core.Lit {
	guard := t.exclusions.Open(t.Solver)
	for node, successor := range t.successors {
		if t.taken[node] || t.Fixed(successor) {
			continue
		}
		following := t.next(node)
		for t.taken[following] {
			following = t.next(following)
		}
		for other, isTaken := range t.taken {
			if arc, known := t.ValueLit(successor, t.circuit.Base+model.Value(other)); known && !isTaken && other != following && !t.IsFalse(arc) {
				t.exclusions.Assert(arc.Not())
			}
		}
		t.Work += int64(len(t.taken))
	}
	return guard
}
