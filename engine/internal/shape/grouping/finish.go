package grouping

import (
	"cmp"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// finish takes the cost apart, lists what depends on one item or two, and numbers the nodes as [Grouping] says.
func (r *reader) finish() {
	r.unfoldCost()
	r.mergeLimits()
	r.listSmallParts()
	if r.gaveUp = r.gaveUp || len(r.Items) == 0; r.gaveUp {
		return
	}
	r.amounts = make([]Amount, len(r.vars))
	for x := range r.vars {
		r.amounts[x] = r.vars[x].Amount
	}
	r.renumber()
	r.findGroups()
	r.findOpenings()
	r.findGrid()
}

// unfoldCost replaces each sum in the cost by its terms.
func (r *reader) unfoldCost() {
	if r.Objective().Sense == model.Satisfy {
		return
	}
	cost := r.vars[r.Objective().Var].times(1 - 2*truth(r.Objective().Sense == model.Maximize))
	r.Offset, cost.Offset = cost.Offset, 0
	weights := make([]model.Value, len(r.Nodes))
	add := func(a Amount) {
		if r.is(a, Sum) {
			weights[a.Node] += a.Scale
		} else if a.Node != None {
			r.Costs = append(r.Costs, a)
		}
	}
	add(cost.Amount)
	for node, weight := range slices.Backward(weights) {
		for i := 0; weight != 0 && i < len(r.Nodes[node].Inputs); i++ {
			a := r.Nodes[node].Inputs[i]
			a.Scale *= weight
			add(a)
		}
	}
	r.Costs = merged(r.Costs)
}

// mergeLimits leaves one limit on each node itself, and none twice.
func (r *reader) mergeLimits() {
	for i, l := range r.Limits {
		if l.Node == None {
			r.gaveUp = true // only a constant that breaks its limit has one
		} else if l.Curve == Identity {
			r.Limits[i] = Limit{Amount{Node: l.Node, Scale: 1}, preimage(l.Amount, l.Interval)}
		}
	}
	slices.SortFunc(r.Limits, func(a, b Limit) int {
		return cmp.Or(int(a.Node-b.Node), int(a.Curve-b.Curve), cmp.Compare(a.Scale, b.Scale), cmp.Compare(a.Offset, b.Offset))
	})
	kept := r.Limits[:0]
	for _, l := range r.Limits {
		if last := len(kept) - 1; last >= 0 && kept[last].Amount == l.Amount {
			kept[last].Interval = model.Interval{Lo: max(kept[last].Lo, l.Lo), Hi: min(kept[last].Hi, l.Hi)}
		} else {
			kept = append(kept, l)
		}
	}
	r.Limits = kept
}

func (r *reader) renumber() {
	isLive := make([]bool, len(r.Nodes))
	for _, a := range r.Costs {
		isLive[a.Node] = true
	}
	for _, l := range r.Limits {
		isLive[l.Node] = true
	}
	for node := len(r.Nodes) - 1; node >= 0; node-- {
		for _, a := range r.Nodes[node].Inputs {
			if isLive[node] && a.Node != None {
				isLive[a.Node] = true
			}
		}
	}
	numbers, nodes := make([]int32, len(r.Nodes)), make([]Node, 0, len(r.Nodes))
	take := func(isDue func(node int) bool) {
		for node, n := range r.Nodes {
			if isDue(node) {
				numbers[node], nodes = int32(len(nodes)), append(nodes, n)
			}
		}
	}
	take(func(node int) bool { return r.Nodes[node].Kind == Option })
	take(func(node int) bool { return r.Nodes[node].Kind != Option && isLive[node] })
	r.NumLive = len(nodes)
	take(func(node int) bool { return r.Nodes[node].Kind != Option && !isLive[node] })
	r.Nodes = nodes
	update := func(amounts []Amount) {
		for i, a := range amounts {
			if a.Node != None {
				amounts[i].Node = numbers[a.Node]
			}
		}
	}
	for _, n := range nodes {
		update(n.Inputs)
	}
	update(r.Costs)
	update(r.amounts)
	for i, l := range r.Limits {
		r.Limits[i].Node = numbers[l.Node]
	}
}
