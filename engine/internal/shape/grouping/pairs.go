package grouping

import (
	"cmp"
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/model"
)

// support is the nodes of the items that a node depends on, in order, if they are no more than two. The second may be None.
type support struct {
	items [2]int32
	// size counts the inputs on the way to them, with repeats. It is 0 for a node that depends on more.
	size int32
}

// largestPart bounds the size of a support.
const largestPart = 1 << 12

func (s support) with(other support) support {
	for _, item := range other.items {
		switch {
		case item == None || item == s.items[0] || item == s.items[1]:
		case s.items[0] == None:
			s.items[0] = item
		case s.items[1] == None:
			s.items = [2]int32{min(s.items[0], item), max(s.items[0], item)}
		default:
			return support{}
		}
	}
	if s.size += other.size; other.size == 0 || s.size > largestPart {
		return support{}
	}
	return s
}

// part is a cost, or a limit, that depends on one item or two.
type part struct {
	Limit
	isCost bool
}

// lister turns parts into tables.
type lister struct {
	*reader
	supports []support
	// itemOf has the item of each node that is one.
	itemOf   []int32
	values   []model.Value
	matrices map[digest]*Matrix
	cells    int
}

// mostCells bounds the steps that go into listing the matrices, to about a third of a second.
const mostCells = 40_000_000

// listSmallParts moves the costs and limits on one item into its options, and those on two into matrices.
func (r *reader) listSmallParts() {
	if r.gaveUp {
		return
	}
	l := lister{reader: r, supports: make([]support, len(r.Nodes)), itemOf: make([]int32, len(r.Nodes)), values: make([]model.Value, len(r.Nodes)), matrices: map[digest]*Matrix{}}
	l.findSupports()
	var parts []part
	isSmall := func(p part) bool {
		s := l.supports[p.Node]
		is := s.size > 0 && s.items[0] != None && (s.items[1] == None || !r.options.ListsNoPairs)
		if is {
			parts = append(parts, p)
		}
		return is
	}
	r.Costs = slices.DeleteFunc(r.Costs, func(a Amount) bool { return isSmall(part{Limit{Amount: a}, true}) })
	r.Limits = slices.DeleteFunc(r.Limits, func(limit Limit) bool { return isSmall(part{limit, false}) })
	order := func(a, b part) int {
		s, t := l.supports[a.Node].items, l.supports[b.Node].items
		return cmp.Or(int(s[0]-t[0]), int(s[1]-t[1]))
	}
	slices.SortStableFunc(parts, order)
	for len(parts) > 0 && !r.gaveUp {
		length := 1
		for length < len(parts) && order(parts[0], parts[length]) == 0 {
			length++
		}
		if items := l.supports[parts[0].Node].items; items[1] == None {
			l.listOptions(items[0], parts[:length])
		} else if !l.listPair(items, parts[:length]) {
			l.putBack(parts[:length])
		}
		parts = parts[length:]
	}
}

func (l *lister) findSupports() {
	var items int32
	for node, n := range l.Nodes {
		s := support{[2]int32{None, None}, 1}
		if n.Kind == Option {
			s.items[0], l.itemOf[node], items = int32(node), items, items+1
		}
		for i := 0; i < len(n.Inputs) && s.size > 0; i++ {
			if input := n.Inputs[i].Node; input != None {
				s = s.with(l.supports[input])
			}
		}
		l.supports[node] = s
	}
}

func (l *lister) putBack(parts []part) {
	for _, p := range parts {
		if p.isCost {
			l.Costs = append(l.Costs, p.Amount)
		} else {
			l.Limits = append(l.Limits, p.Limit)
		}
	}
}

// valueOf works an amount out from the options of its items.
func (l *lister) valueOf(a Amount) model.Value {
	if a.Node != None && l.Nodes[a.Node].Kind != Option {
		n := &l.Nodes[a.Node]
		for _, input := range n.Inputs {
			l.valueOf(input)
		}
		l.values[a.Node] = l.Evaluate(n, l.values, l.scratch)
	}
	return l.At(a, l.values)
}

func (l *lister) listOptions(node int32, parts []part) {
	it := &l.Items[l.itemOf[node]]
	for _, p := range parts {
		if p.isCost && p.Node == node {
			l.Offset += l.Departures(p.Amount, func(option int, by model.Value) { it.Costs[option] += by })
			continue
		}
		l.spend(len(it.Costs) * int(l.supports[p.Node].size) / 8)
		for option := range it.Costs {
			l.values[node] = model.Value(option)
			if v := l.valueOf(p.Amount); p.isCost {
				it.Costs[option] += v
			} else if Excess(v, p.Interval) > 0 {
				it.Groups[option] = None
			}
		}
	}
	l.gaveUp = l.gaveUp || slices.Max(it.Groups) == None
}

// nameOf returns a digest of how an amount depends on two items, whichever they are.
func (l *lister) nameOf(a Amount, first int32) digest {
	name := digest(0).withAmount(a)
	if a.Node == None {
		return name
	}
	n := &l.Nodes[a.Node]
	name = name.with(model.Value(n.Kind), truth(a.Node == first), truth(n.Kind >= Misspelt)*model.Value(a.Node))
	for _, input := range n.Inputs {
		name = name.with(model.Value(l.nameOf(input, first)))
	}
	return name
}

// listPair reports false if there is no time left for another matrix.
func (l *lister) listPair(items [2]int32, parts []part) bool {
	pair := Pair{A: l.itemOf[items[0]], B: l.itemOf[items[1]]}
	height, width := len(l.Items[pair.A].Groups), len(l.Items[pair.B].Groups)
	for _, p := range slices.Backward(parts) {
		if p.isCost {
			pair.Weight = num.GCD(pair.Weight, p.Scale) * (1 - 2*truth(p.Scale < 0))
		}
	}
	name, size := digest(height).with(model.Value(width)), 0
	for _, p := range parts {
		if p.isCost {
			p.Scale /= pair.Weight
		}
		name, size = name.with(model.Value(l.nameOf(p.Amount, items[0])), truth(p.isCost), p.Lo, p.Hi), size+int(l.supports[p.Node].size)
	}
	l.spend(size)
	if pair.Matrix = l.matrices[name]; pair.Matrix == nil {
		// A cell costs the search some words too.
		const leastSize = 8
		steps := height * width * max(size, leastSize)
		if l.cells+steps > mostCells {
			return false
		}
		l.cells, l.allowed = l.cells+steps, l.allowed+steps/leastSize
		l.spend(steps / leastSize)
		pair.Matrix = &Matrix{Width: width, Costs: make([]model.Value, height*width), Clashes: make([]bool, height*width)}
		for cell := range pair.Costs {
			l.values[items[0]], l.values[items[1]] = model.Value(cell/width), model.Value(cell%width)
			for _, p := range parts {
				if v := l.valueOf(p.Amount); p.isCost {
					pair.Costs[cell] += v / pair.Weight
				} else if Excess(v, p.Interval) > 0 {
					pair.Clashes[cell] = true
				}
			}
		}
		l.matrices[name] = pair.Matrix
	}
	l.Pairs = append(l.Pairs, pair)
	return true
}
