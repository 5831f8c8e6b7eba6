package mincost

import (
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

const unreached model.Value = math.MaxInt64

// paths is the state of Dijkstra's search on reduced costs.
type paths struct {
	distance []model.Value
	// via is the arc by which each node was reached, or its complement if that was taken backwards.
	via     []int32
	reached []int32
	queue   []label // a binary heap, which may hold a node again at a shorter distance
}

// label orders nodes by distance, and then puts first those that nothing flows into: a path is likely to end there.
type label struct {
	key  model.Value
	node int32
}

func newPaths(nodes int) paths {
	return paths{distance: slices.Repeat([]model.Value{unreached}, nodes), via: make([]int32, nodes)}
}

// findPath returns the nearest node that lacks flow.
func (n *Network) findPath(source int32) (sink int32, found bool) {
	for _, node := range n.reached {
		n.distance[node] = unreached
	}
	n.reached, n.queue = n.reached[:0], n.queue[:0]
	// No node beyond the nearest sink so far is of interest.
	horizon := unreached
	reach := func(node, via int32, distance model.Value) {
		if n.distance[node] == unreached {
			n.reached = append(n.reached, node)
		}
		n.distance[node], n.via[node] = distance, via
		if n.excess[node] < 0 {
			sink, horizon = node, distance
		} else {
			n.enqueue(label{2*distance + model.Value(min(len(n.carrying[node]), 1)), node})
		}
	}
	for reach(source, 0, 0); len(n.queue) > 0 && n.queue[0].key>>1 < horizon; {
		nearest := n.dequeue()
		node, distance := nearest.node, nearest.key>>1
		if distance > n.distance[node] {
			continue
		}
		base, out := distance+n.potentials[node], n.out.Of(int(node))
		for _, i := range out {
			a := &n.Arcs[i]
			if d := base + a.Cost - n.potentials[a.To]; d < horizon && d < n.distance[a.To] && a.Flow < a.Hi {
				reach(a.To, i, d)
			}
		}
		for _, i := range n.stillCarrying(node) {
			a := &n.Arcs[i]
			if d := base - a.Cost - n.potentials[a.From]; d < horizon && d < n.distance[a.From] {
				reach(a.From, ^i, d)
			}
		}
		const perNode = 8
		n.Work += int64(perNode + len(out) + len(n.carrying[node]))
	}
	return sink, horizon != unreached
}

func (n *Network) stillCarrying(node int32) []int32 {
	n.carrying[node] = slices.DeleteFunc(n.carrying[node], func(i int32) bool {
		n.isListed[i] = n.Arcs[i].Flow > n.Arcs[i].Lo
		return !n.isListed[i]
	})
	return n.carrying[node]
}

// step returns the arc by which a node was reached, whether that was forwards (1) or backwards (-1), and from where.
func (n *Network) step(node int32) (arc int32, way model.Value, before int32) {
	if arc = n.via[node]; arc < 0 {
		return ^arc, -1, n.Arcs[^arc].To
	}
	return arc, 1, n.Arcs[arc].From
}

// augment sends as much as the path can take.
func (n *Network) augment(source, sink int32) {
	units := min(n.excess[source], -n.excess[sink])
	for node := sink; node != source; {
		arc, way, before := n.step(node)
		a := &n.Arcs[arc]
		units, node = min(units, max(way*(a.Hi-a.Flow), way*(a.Lo-a.Flow))), before
	}
	for node := sink; node != source; {
		arc, way, before := n.step(node)
		n.push(arc, way*units)
		node = before
	}
}

// reprice makes the path to the sink free of reduced costs, and returns the lowest potential that this has changed.
func (n *Network) reprice(sink int32) (lowest model.Value) {
	for _, node := range n.reached {
		n.potentials[node] -= max(0, n.distance[sink]-n.distance[node])
		lowest = min(lowest, n.potentials[node])
	}
	n.Work += 2 * int64(len(n.reached))
	return lowest
}

// The heap is written out since container/heap would allocate for each label.
func (p *paths) enqueue(l label) {
	i := len(p.queue)
	p.queue = append(p.queue, l)
	for ; i > 0 && l.key < p.queue[(i-1)/2].key; i = (i - 1) / 2 {
		p.queue[i] = p.queue[(i-1)/2]
	}
	p.queue[i] = l
}

func (p *paths) dequeue() label {
	q := p.queue
	first, last, size := q[0], q[len(q)-1], len(q)-1
	i := 0
	for child := 1; child < size; child = 2*i + 1 {
		if child+1 < size && q[child+1].key < q[child].key {
			child++
		}
		if last.key <= q[child].key {
			break
		}
		q[i], i = q[child], child
	}
	q[i], p.queue = last, q[:size]
	return first
}
