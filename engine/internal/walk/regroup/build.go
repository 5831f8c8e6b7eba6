package regroup

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/internal/ragged"
	"github.com/croque-solver/croque/engine/internal/shape/grouping"
	"github.com/croque-solver/croque/engine/model"
)

// newBoard returns a board on which no item is placed.
func newBoard(g *grouping.Grouping) *board {
	b := &board{
		Grouping: g, items: make([]item, len(g.Items)), gauges: make([]gauge, g.NumLive), values: make([]model.Value, g.NumLive),
		scratch: g.LeastValues(), members: make([][]int32, g.NumGroups), options: slices.Repeat([]int16{none}, len(g.Items)*g.NumGroups),
		units: slices.Repeat([]float64{1}, g.NumLive+len(g.Pairs)), broken: set{places: make([]int32, g.NumLive+len(g.Pairs))},
		costFactor: 1, factor: 1, cost: g.Offset, peak: num.MaxValue, ceiling: model.Infinity,
	}
	var slots int32
	for i, it := range g.Items {
		size := int32(len(it.Groups))
		b.items[i], slots = item{slot: slots, size: size, at: size, target: size}, slots+size+1
		for option, group := range it.Groups {
			if group != none {
				b.options[i*g.NumGroups+int(group)] = int16(option)
			}
		}
	}
	b.table = make([]cell, slots)
	b.link()
	b.wire()
	b.findUnits()
	b.weights = slices.Clone(b.units)
	b.fillTable()
	b.recount()
	b.work += int64(6*len(b.entries.Items) + 10*len(b.links.Items) + 10*len(b.gauges) + len(b.options)/4 + g.NumVars())
	return b
}

func (b *board) link() {
	relations := map[*grouping.Matrix][2]*relation{}
	for _, p := range b.Pairs {
		if _, isKnown := relations[p.Matrix]; !isKnown {
			height := len(p.Costs) / p.Width
			relations[p.Matrix] = [2]*relation{newRelation(p.Matrix, height, p.Width, p.Width, 1), newRelation(p.Matrix, p.Width, height, 1, p.Width)}
			b.work += int64(4 * len(p.Costs))
		}
	}
	b.links = ragged.Gather(len(b.items), func(add func(int, link)) {
		for i, p := range b.Pairs {
			id, sides := int32(len(b.gauges)+i), relations[p.Matrix]
			add(int(p.A), link{p.B, id, float64(p.Weight), sides[0]})
			add(int(p.B), link{p.A, id, float64(p.Weight), sides[1]})
		}
	})
	if len(b.Pairs) == 0 {
		return
	}
	filters := make([][filterWords]uint64, len(b.items))
	for i := range b.items {
		b.items[i].neighbours = &filters[i]
		slices.SortFunc(b.links.Of(i), func(x, y link) int { return int(x.other - y.other) })
		for _, l := range b.links.Of(i) {
			filters[i][l.other>>6%filterWords] |= 1 << (l.other & 63)
		}
	}
}

// newRelation reads a matrix with the given strides. It adds an empty row and column, for items that are not placed.
func newRelation(m *grouping.Matrix, height, width, rowStride, columnStride int) *relation {
	r := &relation{width: int32(width + 1), cells: make([]cell, (height+1)*(width+1)), departures: ragged.Lists[departure]{Start: []int32{0}}}
	for i := range height + 1 {
		row := r.cells[i*(width+1):][:width]
		// A vote finds the cell that fills most of the row, if there is one.
		var common cell
		votes := 0
		for j := 0; j < width && i < height; j++ {
			row[j].cost = float64(m.Costs[i*rowStride+j*columnStride])
			if m.Clashes[i*rowStride+j*columnStride] {
				row[j].clash = 1
			}
			if votes == 0 || row[j] == common {
				common, votes = row[j], votes+1
			} else {
				votes--
			}
		}
		for j, c := range row {
			if c != common {
				r.departures.Items = append(r.departures.Items, departure{int32(j), cell{c.cost - common.cost, c.clash - common.clash}})
			}
		}
		r.departures.Start = append(r.departures.Start, int32(len(r.departures.Items)))
	}
	return r
}

// peakOf returns the cost's one term, if that is the greatest of some amounts.
func peakOf(g *grouping.Grouping) (grouping.Amount, bool) {
	if len(g.Costs) != 1 || hasTableCosts(g) {
		return grouping.Amount{}, false
	}
	a := g.Costs[0]
	return a, a.Curve == grouping.Identity && a.Scale > 0 && g.Nodes[a.Node].Kind == grouping.Greatest
}

func hasTableCosts(g *grouping.Grouping) bool {
	return slices.ContainsFunc(g.Pairs, func(p grouping.Pair) bool { return p.Weight != 0 }) ||
		slices.ContainsFunc(g.Items, func(it grouping.Item) bool { return slices.Min(it.Costs) != slices.Max(it.Costs) })
}

// source is an edge with the node that it leaves.
type source struct {
	node int32
	edge
}

// wire lists what each option adds to and what each node passes on, and gives the nodes their first values.
func (b *board) wire() {
	sources, isNeeded := b.wireTotals()
	from := func(a grouping.Amount, to int, r role) {
		sources = append(sources, source{a.Node, edge{int32(to), r, a.Scale, a.Offset, &b.Curves[a.Curve]}})
	}
	isEntry := func(n *grouping.Node, a grouping.Amount) bool {
		return n.Kind == grouping.Sum && int(a.Node) < len(b.items)
	}
	for node := len(b.gauges) - 1; node >= 0; node-- {
		n, r := &b.Nodes[node], wakes
		switch n.Kind {
		case grouping.Sum:
			r = adds
		case grouping.Greatest:
			r = rivals
		default:
		}
		for _, a := range n.Inputs {
			if isNeeded[node] && a.Node != none && !isEntry(n, a) {
				isNeeded[a.Node] = true
				from(a, node, r)
			}
		}
	}
	b.edges = ragged.Gather(len(b.gauges), func(add func(int, edge)) {
		for _, s := range sources {
			add(int(s.node), s.edge)
		}
	})
	b.entries = ragged.Gather(len(b.table), func(add func(int, entry)) {
		for node := range b.gauges {
			n := &b.Nodes[node]
			b.values[node] = 0
			for _, a := range n.Inputs {
				if isNeeded[node] && isEntry(n, a) {
					b.values[node] += b.Departures(a, func(option int, by model.Value) { add(int(b.items[a.Node].slot)+option, entry{int32(node), by}) })
				}
			}
		}
	})
	var levels int32
	for node := range b.gauges {
		n, g := &b.Nodes[node], &b.gauges[node]
		g.isSum, g.hasEdges = n.Kind <= grouping.Sum, len(b.edges.Of(node)) > 0
		for _, a := range n.Inputs {
			if a.Node != none && !isEntry(n, a) {
				g.level = max(g.level, b.gauges[a.Node].level+1)
				b.values[node] += b.At(a, b.values)
			}
		}
		if !g.isSum {
			b.values[node] = b.Evaluate(n, b.values, b.scratch)
		}
		levels = max(levels, g.level+1)
	}
	for _, s := range sources {
		if s.role == costs {
			b.cost += s.scale * s.curve.At(b.values[s.node])
		}
	}
	for node := range b.gauges {
		if g := &b.gauges[node]; !g.isSum && !g.hasEdges {
			g.level = levels
		}
	}
	for _, e := range b.entries.Items {
		b.entered = max(b.entered, b.gauges[e.node].level)
	}
	b.touched = make([][]int32, levels+1)
}

// wireTotals returns the edges to the cost and to the excesses, and marks the nodes that have a cost or a limit.
func (b *board) wireTotals() (sources []source, isNeeded []bool) {
	isNeeded = make([]bool, len(b.gauges))
	add := func(a grouping.Amount, r role, curve *grouping.Curve) {
		sources, isNeeded[a.Node] = append(sources, source{a.Node, edge{none, r, a.Scale, a.Offset, curve}}), true
	}
	priced, r := b.Costs, costs
	if peak, isPeak := peakOf(b.Grouping); isPeak {
		priced, r = b.Nodes[peak.Node].Inputs, peaks
	}
	for _, a := range priced {
		if a.Node != none {
			b.hasCostCurves = r == costs
			add(a, r, &b.Curves[a.Curve])
		}
	}
	for node := range b.gauges {
		b.gauges[node].within = model.Interval{Lo: -num.MaxValue, Hi: num.MaxValue}
	}
	excesses := map[grouping.Limit]*grouping.Curve{}
	for _, l := range b.Limits {
		node := l.Node
		if l.Curve == grouping.Identity {
			b.gauges[node].within, isNeeded[node] = l.Interval, true
			continue
		}
		if l.Node = none; excesses[l] == nil {
			excess := &grouping.Curve{From: b.Curves[l.Curve].From, Values: slices.Clone(b.Curves[l.Curve].Values)}
			for i, v := range excess.Values {
				excess.Values[i] = grouping.Excess(l.Offset+l.Scale*v, l.Interval)
			}
			excesses[l] = excess
		}
		add(grouping.Amount{Node: node, Scale: 1}, exceeds, excesses[l])
	}
	return sources, isNeeded
}

// findUnits weighs each node so that a typical step of one item counts for about as much as a clash.
func (b *board) findUnits() {
	steps, counts := make([]float64, len(b.gauges)), make([]float64, len(b.gauges))
	for _, e := range b.entries.Items {
		steps[e.node], counts[e.node] = steps[e.node]+float64(num.Abs(e.weight)), counts[e.node]+1
	}
	for node := range b.gauges {
		step := max(1, steps[node]/max(1, counts[node]))
		if b.gauges[node].within.Hi < num.MaxValue || slices.ContainsFunc(b.edges.Of(node), func(e edge) bool { return e.role == peaks }) {
			b.units[node] = 1 / step
		}
		for _, e := range b.edges.Of(node) {
			if e.to != none && b.Nodes[e.to].Kind <= grouping.Greatest {
				passed := float64(num.Abs(e.scale))
				if len(e.curve.Values) == 0 {
					passed *= step
				}
				steps[e.to], counts[e.to] = steps[e.to]+passed, counts[e.to]+1
			}
		}
	}
}
