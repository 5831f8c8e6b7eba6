// Package mincost finds a flow of least cost by successive shortest paths, in integers.
//
// It keeps its flow and its potentials when the bounds of arcs change, so the next flow
// costs a path for each unit that has to move, and nothing needs undoing after a backtrack.
package mincost

import (
	"github.com/croque-solver/croque/engine/internal/ragged"
	"github.com/croque-solver/croque/engine/model"
)

// Arc carries from Lo to Hi units, each at a cost. It may be a loop.
type Arc struct {
	From, To     int32
	Cost, Lo, Hi model.Value
	// Flow is set by the network.
	Flow model.Value
}

// Network is arcs with a flow that would be of least cost if every node were in balance.
// The costs along any path must add up to less than 2^58, and those of any flow must fit a word.
type Network struct {
	Arcs []Arc
	// Work counts the arcs that were looked at.
	Work int64

	// An arc with room has no negative reduced cost, and one above its Lo no positive one.
	potentials []model.Value
	// excess is what enters each node, with its supply, less what leaves it.
	excess []model.Value
	out    ragged.Lists[int32]
	// carrying has the arcs into each node that are above their Lo, and some that were.
	carrying [][]int32
	isListed []bool
	paths
}

// New returns a network in which each node sends out its supply, on balance. The supplies add up to 0.
// Node 0 should be the one that takes up the slack of the others, if there is one.
func New(supplies []model.Value, arcs []Arc) *Network {
	nodes := len(supplies)
	n := &Network{
		Arcs: arcs, potentials: make([]model.Value, nodes), excess: append([]model.Value(nil), supplies...),
		carrying: make([][]int32, nodes), isListed: make([]bool, len(arcs)), paths: newPaths(nodes),
	}
	n.out = ragged.Gather(nodes, func(add func(int, int32)) {
		for i, a := range arcs {
			add(int(a.From), int32(i))
		}
	})
	for i := range arcs {
		arcs[i].Flow = 0
	}
	n.restart()
	return n
}

// restart forgets the potentials. Those of the tails absorb negative costs, or else every such arc would start full.
func (n *Network) restart() {
	clear(n.potentials)
	for _, a := range n.Arcs {
		if a.From != 0 && a.From != a.To {
			n.potentials[a.From] = max(n.potentials[a.From], -a.Cost)
		}
	}
	for i, a := range n.Arcs {
		n.Bound(int32(i), a.Lo, a.Hi)
	}
	n.Work += int64(len(n.Arcs))
}

// Reduced returns an arc's reduced cost: any flow costs that much more for each further unit on it.
func (n *Network) Reduced(a *Arc) model.Value {
	return a.Cost + n.potentials[a.From] - n.potentials[a.To]
}

// Bound changes the bounds of an arc.
func (n *Network) Bound(arc int32, lo, hi model.Value) {
	a := &n.Arcs[arc]
	a.Lo, a.Hi = lo, hi
	flow := min(max(a.Flow, lo), hi)
	if reduced := n.Reduced(a); reduced > 0 {
		flow = lo
	} else if reduced < 0 {
		flow = hi
	}
	n.push(arc, flow-a.Flow)
}

func (n *Network) push(arc int32, units model.Value) {
	a := &n.Arcs[arc]
	a.Flow += units
	n.excess[a.From] -= units
	n.excess[a.To] += units
	if a.Flow > a.Lo && !n.isListed[arc] {
		n.isListed[arc], n.carrying[a.To] = true, append(n.carrying[a.To], arc)
	}
}

// DropFixed stops looking at the arcs whose bounds have met. They must never change again.
func (n *Network) DropFixed() {
	all := n.out
	n.out = ragged.Gather(len(n.excess), func(add func(int, int32)) {
		for _, i := range all.Items {
			if a := &n.Arcs[i]; a.Lo < a.Hi {
				add(int(a.From), i)
			}
		}
	})
	n.Work += 2 * int64(len(all.Items))
}

// Status is how [Network.Solve] ended.
type Status uint8

// The statuses.
const (
	Solved     Status = iota
	Infeasible        // see [Network.IsCutOff]
	Unfinished        // a further call goes on
)

// lowestPotential keeps distances clear of overflow, as potentials only ever fall.
const lowestPotential = -1 << 58

// Solve brings the nodes into balance, within about so much work, or until stop returns true.
func (n *Network) Solve(work int64, stop func() bool) Status {
	end := n.Work + work
	for source := range n.excess {
		for n.excess[source] > 0 {
			if n.Work > end || stop() {
				return Unfinished
			}
			sink, found := n.findPath(int32(source))
			if !found {
				return Infeasible
			}
			n.augment(int32(source), sink)
			if n.reprice(sink) < lowestPotential {
				n.restart()
				return Unfinished
			}
		}
	}
	n.Work += int64(len(n.excess))
	return Solved
}

// IsCutOff tells the two sides of an infeasible network. The nodes that are cut off have
// too much, though each arc out of them is at its Hi, and each arc into them at its Lo.
func (n *Network) IsCutOff(node int32) bool { return n.distance[node] != unreached }

// LeastCost returns a cost that no flow is below. Once the network is solved, it is that of its flow.
func (n *Network) LeastCost() (cost model.Value) {
	for i := range n.Arcs {
		cost += n.Arcs[i].Cost * n.Arcs[i].Flow
	}
	for node, excess := range n.excess {
		cost -= n.potentials[node] * excess
	}
	return cost
}
