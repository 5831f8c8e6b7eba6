package regroup

import (
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/internal/ragged"
	"github.com/croque-solver/croque/engine/internal/shape/grouping"
	"github.com/croque-solver/croque/engine/model"
)

const none = grouping.None

// shift gives an item an option. A move is some shifts of different items.
type shift struct{ item, option int32 }

// board holds an option for each item, and prices moves. The price of a state is its
// cost times costFactor, plus factor times the weighted excess over all limits and clashes.
type board struct {
	*grouping.Grouping
	items []item
	// table has what each option of each item would cost and clash with while the others stay.
	table []cell
	// entries has, by the same slots, what that option adds to sums.
	entries ragged.Lists[entry]
	links   ragged.Lists[link] // by item
	edges   ragged.Lists[edge] // by node
	gauges  []gauge            // by node
	values  []model.Value      // by node; of an item only if it has edges
	scratch model.Assignment
	// members has the items in each group, and options each item's option for each group, or none.
	members [][]int32
	options []int16

	// weights has those of the nodes, and then those of the pairs. broken has the same numbers.
	weights, units []float64
	broken         set
	// strain is the weighted excess of the nodes.
	strain             float64
	costFactor, factor float64

	cost model.Value
	// peak, if the cost is the greatest of some amounts, is the limit that stands in for it. No move may take the cost above ceiling.
	peak, ceiling model.Value
	// hasCostCurves says that the nodes can lower the cost.
	hasCostCurves bool

	trial
	work int64
}

type item struct {
	// slot is that of option 0. The one after the last option is for an item that is not yet placed.
	slot, size int32
	// at is its option, and target the same but for an item that is about to move.
	at, target int32
	// place is its position among the members of its group.
	group, place int32
	// neighbours has a bit for each item that it is paired with, modulo the number of bits.
	neighbours *[filterWords]uint64
}

const filterWords = 16

type cell struct{ cost, clash float64 }

type entry struct {
	node   int32
	weight model.Value
}

// link is one side of a pair.
type link struct {
	other, pair int32
	weight      float64
	*relation
}

// relation is a matrix with a row for each of the own item's options.
type relation struct {
	width int32
	cells []cell
	// departures has, by row, the columns that differ from its commonest cell, and by how much.
	departures ragged.Lists[departure]
}

type departure struct {
	column int32
	cell
}

// gauge is the state of a node.
type gauge struct {
	within model.Interval
	before model.Value
	// excess is how far it breaks its limits, and rise by how much the trial changes that.
	excess, rise model.Value
	stamp        uint64
	level        int32
	isSum        bool
	hasEdges     bool
}

// edge passes a node's changes on, to a later node or to one of the totals.
type edge struct {
	to            int32
	role          role
	scale, offset model.Value
	curve         *grouping.Curve
}

type role uint8

const (
	adds role = iota
	wakes
	// rivals wakes a greatest only if the amount is, or becomes, as great.
	rivals
	costs
	exceeds
	// peaks counts what is above the board's peak as an excess.
	peaks
)

// trial is what a move has changed so far.
type trial struct {
	stamp uint64
	// touched has the nodes by level. The last level has those that are slow to evaluate and that nothing reads.
	touched [][]int32
	// deepest is the highest level that is touched, but for the last, and entered the highest that items add to.
	deepest, entered int32
	// costRise is that of the nodes' costs, and tableRise that of the items and pairs.
	costRise  model.Value
	tableRise float64
}

// price returns by how much a move raises the price, or +Inf once it is sure to be beyond the allowance.
// Either keep or undo must follow.
func (b *board) price(move []shift, allowance float64) float64 {
	var total cell
	for _, s := range move {
		it := &b.items[s.item]
		from, to := &b.table[it.slot+it.at], &b.table[it.slot+s.option]
		total.cost, total.clash = total.cost+to.cost-from.cost, total.clash+to.clash-from.clash
	}
	b.work += int64(len(move))
	if len(move) > 1 && len(b.Pairs) > 0 {
		b.addOverlaps(move, &total)
	}
	rise := b.costFactor*total.cost + b.factor*total.clash
	b.tableRise, b.costRise = total.cost, 0
	if rise-b.factor*b.strain > allowance && !b.hasCostCurves {
		return math.Inf(1)
	}
	b.stamp, b.deepest = b.stamp+1, b.entered
	for _, s := range move {
		it := &b.items[s.item]
		left, joined := b.entries.Of(int(it.slot+it.at)), b.entries.Of(int(it.slot+s.option))
		for _, e := range left {
			b.touch(e.node)
			b.values[e.node] -= e.weight
		}
		for _, e := range joined {
			b.touch(e.node)
			b.values[e.node] += e.weight
		}
		if b.gauges[s.item].hasEdges {
			b.touch(s.item)
			b.values[s.item] = model.Value(s.option)
		}
		b.work += int64(len(left) + len(joined))
	}
	var strain float64
	last := int32(len(b.touched) - 1)
	for level := int32(0); level <= b.deepest; level++ {
		strain += b.settle(level)
	}
	rise += b.costFactor*float64(b.costRise) + b.factor*strain
	if b.costRise > 0 && b.cost+b.costRise > b.ceiling {
		return math.Inf(1)
	} else if len(b.touched[last]) == 0 {
		return rise
	}
	var relief float64
	for _, node := range b.touched[last] {
		relief += b.weights[node] * float64(b.gauges[node].excess)
	}
	if rise-b.factor*relief > allowance {
		return math.Inf(1)
	}
	return rise + b.factor*b.settle(last)
}

// addOverlaps corrects for the pairs of which both items move, since the table supposes that one stays.
func (b *board) addOverlaps(move []shift, total *cell) {
	add := func(s shift, l *link, option int32) {
		from, to, stayed := b.items[s.item].at*l.width, s.option*l.width, b.items[l.other].at
		p, q, r, t := &l.cells[to+option], &l.cells[to+stayed], &l.cells[from+option], &l.cells[from+stayed]
		total.cost += l.weight * (p.cost - q.cost - r.cost + t.cost)
		total.clash += b.weights[l.pair] * (p.clash - q.clash - r.clash + t.clash)
	}
	const fewShifts = 4
	if len(move) <= fewShifts {
		for i, s := range move[:len(move)-1] {
			for _, t := range move[i+1:] {
				if l := b.linkBetween(s.item, t.item); l != nil {
					add(s, l, t.option)
				}
			}
		}
		return
	}
	for _, s := range move {
		b.items[s.item].target = s.option
	}
	for _, s := range move {
		b.items[s.item].target = b.items[s.item].at
		links := b.links.Of(int(s.item))
		for i := range links {
			if other := &b.items[links[i].other]; other.target != other.at {
				add(s, &links[i], other.target)
			}
		}
		b.work += int64(len(links) / 3)
	}
}

func (b *board) linkBetween(i, j int32) *link {
	if b.items[i].neighbours[j>>6%filterWords]>>(j&63)&1 == 0 {
		return nil
	}
	b.work += 4
	links := b.links.Of(int(i))
	if place, isFound := slices.BinarySearchFunc(links, j, func(l link, j int32) int { return int(l.other - j) }); isFound {
		return &links[place]
	}
	return nil
}

func (b *board) touch(node int32) {
	if g := &b.gauges[node]; g.stamp != b.stamp {
		g.stamp, g.before = b.stamp, b.values[node]
		b.touched[g.level] = append(b.touched[g.level], node)
	}
}

// settle judges the touched nodes of a level, and returns the rise in strain.
func (b *board) settle(level int32) (strain float64) {
	for _, node := range b.touched[level] {
		g := &b.gauges[node]
		if !g.isSum {
			b.values[node] = b.Evaluate(&b.Nodes[node], b.values, b.scratch)
			b.work += int64(b.Nodes[node].Effort/3) + 1
		}
		now := b.values[node]
		g.rise = grouping.Excess(now, g.within) - grouping.Excess(g.before, g.within)
		if g.hasEdges && now != g.before {
			g.rise += b.pass(node, g.before, now)
		}
		strain += b.weights[node] * float64(g.rise)
	}
	return strain
}

// pass sends a change along a node's edges, and returns the rise in its excess.
func (b *board) pass(node int32, before, now model.Value) (rise model.Value) {
	edges := b.edges.Of(int(node))
	b.work += int64(len(edges)+1) / 2
	for i := range edges {
		e := &edges[i]
		was, is := e.scale*e.curve.At(before), e.scale*e.curve.At(now)
		switch {
		case was == is:
		case e.role == costs:
			b.costRise += is - was
		case e.role == exceeds:
			rise += is - was
		case e.role == peaks:
			rise += max(is+e.offset, b.peak) - max(was+e.offset, b.peak)
		case e.role == rivals && max(was, is)+e.offset < b.values[e.to]:
		default:
			b.touch(e.to)
			if e.role == adds {
				b.values[e.to] += is - was
			}
			if level := b.gauges[e.to].level; int(level) < len(b.touched)-1 {
				b.deepest = max(b.deepest, level)
			}
		}
	}
	return rise
}

// undo takes back what price has changed.
func (b *board) undo() {
	for level := int32(0); level <= b.deepest; level++ {
		b.restore(level)
	}
	b.restore(int32(len(b.touched) - 1))
}

func (b *board) restore(level int32) {
	for _, node := range b.touched[level] {
		b.values[node] = b.gauges[node].before
	}
	b.touched[level] = b.touched[level][:0]
}
