package sequence

import (
	"cmp"
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// node is a node of a tour, or an event of a schedule.
type node = int32

const none = -1

const (
	// mostNodes bounds the matrices of a tour, each to 200 MB.
	mostNodes = 5000
	// largestArcCost leaves room for a price of barred arcs that outweighs a whole tour.
	largestArcCost = 1 << 32
)

// hasTour leaves a tour with nothing to weigh or to keep to, which any search finds at once.
func hasTour(s *shape.Shape) bool {
	t := s.Tour()
	return t != nil && s.Fits(t.Nodes, mostNodes, "the search of its tour") && (s.Objective().Sense != model.Satisfy || len(t.Quantities) > 0)
}

// matrix has a value for each arc.
type matrix struct {
	cells []model.Value
	size  int
}

func newMatrix(size int, at func(from, to int) model.Value) matrix {
	m := matrix{make([]model.Value, size*size), size}
	for from := range size {
		for to := range size {
			m.cells[from*size+to] = at(from, to)
		}
	}
	return m
}

func (m matrix) at(from, to node) model.Value { return m.cells[int(from)*m.size+int(to)] }

func (m matrix) row(from node) []model.Value { return m.cells[int(from)*m.size:][:m.size] }

// transposed shares the cells of a symmetric matrix.
func (m matrix) transposed() matrix {
	t := newMatrix(m.size, func(from, to int) model.Value { return m.cells[to*m.size+from] })
	if slices.Equal(t.cells, m.cells) {
		return m
	}
	return t
}

// network is a tour in the form that its search reads.
type network struct {
	*shape.Tour
	// costs has the price of leaving a node out on its diagonal, and barred for an arc that may not be taken.
	costs  matrix
	barred model.Value
	// gauges has the tour's quantities.
	gauges []*gauge
	// depots cut the tour into routes. They are listed in the order of the first tour, and visits are the other nodes.
	depots, visits []node
	// near has, for each visit, the nearest others.
	near [][]node
	sides
}

func newNetwork(s *shape.Shape, t *shape.Tour) *network {
	n := &network{Tour: t}
	var largest model.Value
	n.costs = newMatrix(t.Nodes, func(from, to int) model.Value {
		cost, isAllowed := t.Cost(from, to)
		if !isAllowed {
			return model.Infinity
		}
		// The search is blind to the excess of a dearer arc, and its proposals are still checked.
		cost = min(max(cost, -largestArcCost), largestArcCost)
		largest = max(largest, num.Abs(cost))
		return cost
	})
	for i := range t.Quantities {
		g := n.newGauge(&t.Quantities[i])
		n.gauges, largest = append(n.gauges, g), max(largest, min(slices.Max(g.most)-slices.Min(g.least), largestArcCost))
	}
	n.barred = 8 * model.Value(t.Nodes) * (largest + 1)
	for i, cost := range n.costs.cells {
		n.costs.cells[i] = min(cost, n.barred)
	}
	n.findDepots()
	n.findSides(s)
	return n
}

func (n *network) allows(from, to node) bool {
	cost := n.costs.at(from, to)
	return cost != model.Infinity && (n.barred == 0 || cost < n.barred)
}

// mostNear is enough neighbours for a ruin to reach across a few routes.
const mostNear = 48

func (n *network) findNear(guide matrix) {
	n.near = make([][]node, n.Nodes)
	distances := make([]model.Value, n.Nodes)
	byDistance := func(a, b node) int { return cmp.Or(cmp.Compare(distances[a], distances[b]), cmp.Compare(a, b)) }
	for _, at := range n.visits {
		near := make([]node, 0, mostNear+1)
		for _, other := range n.visits {
			distances[other] = min(guide.at(at, other), guide.at(other, at))
			if other != at && (len(near) < mostNear || byDistance(other, near[mostNear-1]) < 0) {
				place, _ := slices.BinarySearchFunc(near, other, byDistance)
				near = slices.Insert(near, place, other)[:min(len(near)+1, mostNear)]
			}
		}
		n.near[at] = near
	}
}
