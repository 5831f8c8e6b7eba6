package costs

import (
	"math"

	"github.com/croque-solver/croque/engine/model"
)

// forbidden is the cost of a value or a pair that no solution has.
const forbidden model.Value = math.MaxInt64

// Network is a cost function network: for any solution, the cost is at least
// Offset plus its values' and pairs' costs plus the terms of Rest.
type Network struct {
	Offset model.Value
	Nodes  []Node
	Pairs  []Pair
	Rest   []model.Term
}

// Node is a variable, with a cost for each of its values.
type Node struct {
	Var    model.Var
	Values []model.Value
	Costs  []model.Value
}

// Pair has a cost for each two values of two nodes, a row for each value of the first.
type Pair struct {
	First, Second int
	Costs         []model.Value
}

func plus(a, b model.Value) model.Value {
	if a == forbidden || b == forbidden {
		return forbidden
	}
	return a + b
}

// spread returns the least and the greatest cost that is not forbidden, or 0 twice.
func spread(costs []model.Value) (least, most model.Value) {
	least, most = forbidden, -forbidden
	for _, cost := range costs {
		if cost != forbidden {
			least, most = min(least, cost), max(most, cost)
		}
	}
	if least == forbidden {
		return 0, 0
	}
	return least, most
}

// normalise moves each table's least cost into the offset, and returns the most that the tables can then add up to.
func (n *Network) normalise() (total model.Value) {
	shift := func(costs []model.Value) {
		least, most := spread(costs)
		for i := range costs {
			costs[i] = plus(costs[i], -least)
		}
		n.Offset, total = n.Offset+least, total+most-least
	}
	for _, node := range n.Nodes {
		shift(node.Costs)
	}
	for _, pair := range n.Pairs {
		shift(pair.Costs)
	}
	return total
}
