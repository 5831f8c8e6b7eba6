package estimate

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/kernel/mincost"
	"github.com/croque-solver/croque/engine/model"
)

const (
	// mostLooks at a price take about a fifth of a second.
	mostLooks = 100_000_000
	// mostPairs keeps the network of an assignment within 50 MB.
	mostPairs = 1_000_000
)

// leastAssignment returns a price that no permutation is below: the least, unless it runs out of work or room.
func leastAssignment(prices [][]model.Value, stop func() bool) model.Value {
	network := networkOf(prices)
	network.Solve(mostLooks, stop)
	return network.LeastCost()
}

// Assignment returns the column of each row in a permutation of least price, or nil if it has found
// none. It also returns how many prices it has looked at. price reports false for a pair that is barred.
func Assignment(n int, price func(row, column int) (model.Value, bool), stop func() bool) (columns []int, looks int) {
	prices := make([][]model.Value, n)
	for row := range prices {
		prices[row] = slices.Repeat([]model.Value{barred}, n)
		for column := range n {
			if v, isAllowed := price(row, column); isAllowed {
				prices[row][column] = v
			}
		}
	}
	network := networkOf(prices)
	status := network.Solve(mostLooks, stop)
	for _, a := range network.Arcs {
		if a.Flow > 0 && a.From != 0 && a.To != 0 {
			columns = append(columns, int(a.To)-1-n)
		}
	}
	if status != mincost.Solved || len(columns) < n {
		columns = nil
	}
	return columns, int(network.Work)
}

// networkOf numbers the rows from 1, and then the columns. Where there are too many pairs, a row
// keeps its cheapest, and reaches any other column through node 0, for the price of the next.
func networkOf(prices [][]model.Value) *mincost.Network {
	n := len(prices)
	supplies := slices.Concat([]model.Value{0}, slices.Repeat([]model.Value{1}, n), slices.Repeat([]model.Value{-1}, n))
	arcs := make([]mincost.Arc, 0, min(n*n, mostPairs)+2*n)
	for row, own := range prices {
		dearest := barred
		if kept := mostPairs / n; kept < n {
			dearest = slices.Sorted(slices.Values(own))[kept]
			arcs = append(arcs, mincost.Arc{To: int32(1 + n + row), Hi: 1})
		}
		if dearest != barred {
			arcs = append(arcs, mincost.Arc{From: int32(1 + row), Cost: dearest, Hi: 1})
		}
		for column, price := range own {
			if price < dearest {
				arcs = append(arcs, mincost.Arc{From: int32(1 + row), To: int32(1 + n + column), Cost: price, Hi: 1})
			}
		}
	}
	return mincost.New(supplies, arcs)
}
