package grouping

import (
	"cmp"
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/model"
)

// amount has a range that holds wherever the limits so far are met.
type amount struct {
	Amount
	lo, hi model.Value
}

// largest bounds every amount, so that a few can be added up without overflow.
const largest = 1 << 56

func constant(v model.Value) amount { return amount{Amount{Node: None, Offset: v}, v, v} }

func (a amount) isConstant() bool { return a.Node == None }

func (a amount) times(factor model.Value) amount {
	if factor == 0 {
		return constant(0)
	}
	product := func(v model.Value) model.Value { return min(max(num.Product(v, factor), -2*largest), 2*largest) }
	lo, hi := product(a.lo), product(a.hi)
	a.Scale, a.Offset, a.lo, a.hi = a.Scale*factor, a.Offset*factor, min(lo, hi), max(lo, hi)
	return a
}

func (a amount) plus(v model.Value) amount {
	a.Offset, a.lo, a.hi = a.Offset+v, a.lo+v, a.hi+v
	return a
}

func (a amount) not() amount { return a.times(-1).plus(1) }

// spanned gives an amount the range that holds whatever the items do.
func (r *reader) spanned(a Amount) amount {
	if a.Node == None {
		return constant(a.Offset)
	}
	base := amount{Amount{a.Node, a.Curve, 1, 0}, r.Curves[a.Curve].lo, r.Curves[a.Curve].hi}
	if a.Curve == Identity {
		base.lo, base.hi = r.Nodes[a.Node].Range.Lo, r.Nodes[a.Node].Range.Hi
	}
	return base.times(a.Scale).plus(a.Offset)
}

func (r *reader) isItem(a Amount) bool { return a.Node != None && r.Nodes[a.Node].Kind == Option }

// is reports whether an amount is a multiple of a node of some kind, give or take a constant.
func (r *reader) is(a Amount, kind Kind) bool {
	return a.Node != None && a.Curve == Identity && r.Nodes[a.Node].Kind == kind
}

// digest is a hash that stands for a table or a relation. Two that meet by chance only spoil a proposal.
type digest uint64

func (d digest) with(values ...model.Value) digest {
	for _, v := range values {
		d = (d*0x94d049bb133111eb + digest(v) + 0x9e3779b97f4a7c15) * 0xbf58476d1ce4e5b9
		d ^= d >> 29
	}
	return d
}

func (d digest) withAmount(a Amount) digest { return d.with(model.Value(a.Curve), a.Scale, a.Offset) }

func (d digest) withSet(s model.Set) digest {
	for _, part := range s {
		d = d.with(part.Lo, part.Hi)
	}
	return d.with(model.Value(len(s)))
}

// add returns the value of a node. One that is the same as an earlier one is shared.
func (r *reader) add(n Node) amount {
	key := digest(n.Kind)
	for _, a := range n.Inputs {
		key = key.with(model.Value(a.Node)).withAmount(a)
	}
	r.spend(len(n.Inputs) + 1)
	r.gaveUp = r.gaveUp || max(-n.Range.Lo, n.Range.Hi) > largest
	isShared := n.Kind != Option && n.Kind < Misspelt
	id, isKnown := r.nodes[key]
	if !isKnown || !isShared {
		id, n.Group, n.Effort = int32(len(r.Nodes)), None, max(n.Effort, int32(len(n.Inputs)))
		r.Nodes = append(r.Nodes, n)
	}
	if isShared {
		r.nodes[key] = id
	}
	return r.spanned(Amount{Node: id, Scale: 1})
}

// shortSum is the length up to which a sum is copied into those that read it, which spares a level of nodes.
const shortSum = 6

func (r *reader) sum(parts ...amount) amount {
	total, terms := constant(0), make([]Amount, 0, len(parts))
	for _, p := range parts {
		total.Offset, total.lo, total.hi = total.Offset+p.Offset, total.lo+p.lo, total.hi+p.hi
		r.gaveUp = r.gaveUp || max(-total.lo, total.hi) > largest
		if r.is(p.Amount, Sum) && len(r.Nodes[p.Node].Inputs) <= shortSum {
			for _, a := range r.Nodes[p.Node].Inputs {
				terms = append(terms, Amount{a.Node, a.Curve, a.Scale * p.Scale, 0})
			}
		} else if !p.isConstant() {
			terms = append(terms, Amount{p.Node, p.Curve, p.Scale, 0})
		}
	}
	if r.gaveUp {
		return constant(0)
	}
	a := r.sumOfTerms(merged(terms)).plus(total.Offset)
	a.lo, a.hi = max(a.lo, total.lo), min(a.hi, total.hi)
	r.gaveUp = r.gaveUp || a.lo > a.hi
	return a
}

// merged sorts terms by node, and adds up those on the same curve.
func merged(terms []Amount) []Amount {
	slices.SortFunc(terms, func(a, b Amount) int { return cmp.Or(int(a.Node-b.Node), int(a.Curve-b.Curve)) })
	kept := terms[:0]
	for _, a := range terms {
		if last := len(kept) - 1; last >= 0 && kept[last].Node == a.Node && kept[last].Curve == a.Curve {
			kept[last].Scale += a.Scale
		} else {
			kept = append(kept, a)
		}
	}
	return slices.DeleteFunc(kept, func(a Amount) bool { return a.Scale == 0 })
}

func (r *reader) sumOfTerms(terms []Amount) amount {
	switch {
	case len(terms) == 0:
		return constant(0)
	case len(terms) == 1:
		return r.spanned(terms[0])
	case terms[0].Node == terms[len(terms)-1].Node && r.isItem(terms[0]):
		var usual model.Value
		table := make([]model.Value, r.Nodes[terms[0].Node].Range.Hi+1)
		for _, a := range terms {
			usual += r.Departures(a, func(option int, by model.Value) { table[option] += by })
		}
		return r.curveOf(terms[0].Node, 0, table).plus(usual)
	}
	// Multiples of one sum share a node.
	var factor model.Value
	for _, a := range terms {
		factor = num.GCD(factor, a.Scale)
	}
	if terms[0].Scale < 0 {
		factor = -factor
	}
	n := Node{Kind: Sum, Inputs: terms}
	for i := range terms {
		terms[i].Scale /= factor
		a := r.spanned(terms[i])
		n.Range = model.Interval{Lo: max(n.Range.Lo+a.lo, -2*largest), Hi: min(n.Range.Hi+a.hi, 2*largest)}
	}
	return r.add(n).times(factor)
}

// curveOf returns the amount that a table lists, from one value of a node on. It keeps the table.
// Tables that differ by a factor and a constant share a curve.
func (r *reader) curveOf(node int32, from model.Value, table []model.Value) amount {
	r.spend(len(table) / 4)
	for len(table) > 1 && table[0] == table[1] {
		from, table = from+1, table[1:]
	}
	for len(table) > 1 && table[len(table)-1] == table[len(table)-2] {
		table = table[:len(table)-1]
	}
	offset := table[0]
	if len(table) == 1 {
		return constant(offset)
	}
	var scale model.Value
	for i := 1; i < len(table) && scale != 1; i++ {
		scale = num.GCD(scale, table[i]-offset)
	}
	if table[1] < offset {
		scale = -scale
	}
	for i, v := range table {
		table[i] = (v - offset) / scale
	}
	isStraight := from == 0 && r.Nodes[node].Kind == Option && model.Value(len(table)) == r.Nodes[node].Range.Hi+1
	for i := 0; isStraight && i < len(table); i++ {
		isStraight = table[i] == model.Value(i)
	}
	if isStraight {
		return r.spanned(Amount{node, Identity, scale, offset})
	}
	return r.spanned(Amount{node, r.curve(from, table...), scale, offset})
}

func (r *reader) curve(from model.Value, values ...model.Value) int32 {
	key := digest(from).with(values...)
	id, isKnown := r.curves[key]
	if !isKnown {
		id = int32(len(r.Curves))
		r.curves[key], r.Curves = id, append(r.Curves, Curve{from, slices.Clone(values), slices.Min(values), slices.Max(values)})
	}
	return id
}

// test is 1 where a node has a value, and 0 elsewhere.
func (r *reader) test(node int32, v model.Value) amount {
	return amount{Amount{node, r.curve(v-1, 0, 1, 0), 1, 0}, 0, 1}
}

// compare is 1 where an amount compares so with v, and 0 elsewhere.
func (r *reader) compare(a amount, is model.Comparison, v model.Value) amount {
	v = min(max(v, a.lo-1), a.hi+1)
	switch {
	case is == model.NotEqual:
		return r.compare(a, model.Equal, v).not()
	case is == model.AtMost:
		return r.compare(a, model.AtLeast, v+1).not()
	case v > a.hi || v < a.lo && is == model.Equal:
		return constant(0)
	case v <= a.lo && (is == model.AtLeast || a.lo == a.hi):
		return constant(1)
	case a.Curve != Identity:
		return r.mapped(a, digest(is).with(ofComparison, v), func(w model.Value) model.Value { return truth(w == v || w > v && is == model.AtLeast) })
	case is == model.Equal && (v-a.Offset)%a.Scale != 0:
		return constant(0)
	case is == model.Equal:
		return r.test(a.Node, (v-a.Offset)/a.Scale)
	case a.Scale < 0:
		return r.compare(a.times(-1), model.AtLeast, 1-v).not()
	}
	return amount{Amount{a.Node, r.curve(num.CeilDiv(v-a.Offset, a.Scale)-1, 0, 1), 1, 0}, 0, 1}
}

// any is 1 where one of some truths is.
func (r *reader) any(truths ...amount) amount { return r.compare(r.sum(truths...), model.AtLeast, 1) }

// greatest returns the greatest of some amounts, of which there is at least one.
func (r *reader) greatest(parts ...amount) amount {
	lo, hi := parts[0].lo, parts[0].hi
	for _, p := range parts {
		lo, hi = max(lo, p.lo), max(hi, p.hi)
	}
	parts = slices.DeleteFunc(slices.Clone(parts), func(p amount) bool { return p.hi <= lo })
	if !slices.ContainsFunc(parts, func(p amount) bool { return p.lo == lo }) {
		parts = append(parts, constant(lo))
	}
	if len(parts) == 1 {
		return parts[0]
	} else if hi == lo+1 {
		for i, p := range parts {
			parts[i] = r.compare(p, model.AtLeast, hi)
		}
		return r.any(parts...).plus(lo)
	}
	if a, _, ok := r.applyOnOneNode(ofGreatest, parts, widestCurve, func(v []model.Value) (model.Value, bool) { return slices.Max(v), true }); ok {
		return a
	}
	n := Node{Kind: Greatest, Range: model.Interval{Lo: -largest, Hi: -largest}}
	for _, p := range parts {
		if r.is(p.Amount, Greatest) && p.Scale == 1 && p.Offset == 0 {
			n.Inputs = append(n.Inputs, r.Nodes[p.Node].Inputs...)
		} else {
			n.Inputs = append(n.Inputs, p.Amount)
		}
		a := r.spanned(p.Amount)
		n.Range = model.Interval{Lo: max(n.Range.Lo, a.lo), Hi: max(n.Range.Hi, a.hi)}
	}
	a := r.add(n)
	a.lo, a.hi = lo, hi
	return a
}

// limit requires an amount to lie within a range.
func (r *reader) limit(a amount, lo, hi model.Value) {
	if a.lo >= lo && a.hi <= hi {
		return
	}
	// A side that the amount meets in any case is left open.
	if a.lo >= lo {
		lo = -2 * largest
	}
	if a.hi <= hi {
		hi = 2 * largest
	}
	r.Limits = append(r.Limits, Limit{a.Amount, model.Interval{Lo: lo, Hi: hi}})
}

func (r *reader) require(holds amount) { r.limit(holds, 1, 1) }
