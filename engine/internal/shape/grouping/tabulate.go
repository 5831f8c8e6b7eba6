package grouping

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/model"
)

// function gives a result, and says whether its arguments are allowed.
type function func(arguments []model.Value) (result model.Value, holds bool)

// These start the digests of functions.
const (
	ofComparison = iota + 1
	ofGreatest
	ofQuotient
	ofMember
	ofLookup
	ofTable
	ofArithmetic
	ofDigits
	ofPick
	ofParity
)

const (
	// widestCurve is the longest table of a function that has a formula, and widestList that of one which the model lists.
	widestCurve, widestList = 1 << 12, 1 << 20
	// fewCases is for a function of several nodes, whose table would hide its slopes.
	fewCases = 256
)

// application is a function as tabulated once, for all the nodes that it is applied to alike.
type application struct{ result, holds amount }

// mapped applies a function to an amount that has a curve.
func (r *reader) mapped(a amount, name digest, f func(model.Value) model.Value) amount {
	if curve := &r.Curves[a.Curve]; curve.hi-curve.lo == 1 {
		low, high := f(a.Offset+a.Scale*curve.lo), f(a.Offset+a.Scale*curve.hi)
		return r.spanned(Amount{a.Node, a.Curve, 1, -curve.lo}).times(high - low).plus(low)
	}
	result, _, _ := r.applyOnOneNode(name, []amount{a}, largest, func(v []model.Value) (model.Value, bool) { return f(v[0]), true })
	return result
}

// apply lists a function of some amounts, unless that takes more than so many cases. Equal names stand for equal functions.
// Amounts of different nodes become the digits of one sum.
func (r *reader) apply(name digest, inputs []amount, most model.Value, f function) (result, holds amount, ok bool) {
	if result, holds, ok = r.applyOnOneNode(name, inputs, max(most, widestCurve), f); ok {
		return result, holds, true
	}
	digits, cases := slices.Clone(inputs), model.Value(1)
	strides, isByOption := make([]model.Value, len(inputs)+1), make([]bool, len(inputs))
	for i, a := range inputs {
		if isByOption[i] = r.isItem(a.Amount) && r.Nodes[a.Node].Range.Hi < a.hi-a.lo; isByOption[i] {
			digits[i] = r.spanned(Amount{Node: a.Node, Scale: 1})
			name = name.withAmount(a.Amount)
		}
		d := digits[i]
		strides[i], digits[i] = cases, d.plus(-d.lo).times(cases)
		cases, name = num.Product(cases, max(d.hi-d.lo, 0)+1), name.with(ofDigits, d.lo, d.hi)
		if cases > most {
			return result, holds, false
		}
	}
	strides[len(inputs)] = cases
	arguments := make([]model.Value, len(inputs))
	return r.applyOnOneNode(name, []amount{r.sum(digits...)}, largest, func(number []model.Value) (model.Value, bool) {
		for i, a := range inputs {
			digit := number[0] % strides[i+1] / strides[i]
			if arguments[i] = a.lo + digit; isByOption[i] {
				arguments[i] = min(max(r.Of(a.Amount, digit), a.lo), a.hi)
			}
		}
		return f(arguments)
	})
}

// applyOnOneNode is apply for amounts that depend on no more than one node between them.
func (r *reader) applyOnOneNode(name digest, inputs []amount, most model.Value, f function) (result, holds amount, ok bool) {
	node, window, ok := r.windowOf(inputs)
	if !ok || window.Hi-window.Lo >= most {
		return result, holds, false
	}
	name = name.with(window.Lo, window.Hi)
	if node != None && r.Nodes[node].Kind == Option {
		name = name.with(r.Nodes[node].Range.Hi) // on which it depends whether a result is straight
	}
	for _, a := range inputs {
		name = name.withAmount(a.Amount).with(a.lo, a.hi)
	}
	known, isKnown := r.applications[name]
	if !isKnown {
		size := int(window.Hi-window.Lo) + 1
		r.spend(size * len(inputs) / 2)
		results, truths, arguments := make([]model.Value, size), make([]model.Value, size), make([]model.Value, len(inputs))
		for i := 0; i < size && !r.gaveUp; i++ {
			for k, a := range inputs {
				arguments[k] = min(max(r.Of(a.Amount, window.Lo+model.Value(i)), a.lo), a.hi)
			}
			v, isAllowed := f(arguments)
			results[i], truths[i] = v, truth(isAllowed)
		}
		known = application{r.curveOf(node, window.Lo, results), r.curveOf(node, window.Lo, truths)}
		r.applications[name] = known
	}
	onNode := func(a amount) amount {
		if !a.isConstant() {
			a.Node = node
		}
		return a
	}
	return onNode(known.result), onNode(known.holds), true
}

// windowOf returns the one node of some amounts, and those of its values outside which they are level or beyond their ranges.
func (r *reader) windowOf(inputs []amount) (node int32, window model.Interval, ok bool) {
	node, window = None, model.Interval{Lo: largest, Hi: -largest}
	for _, a := range inputs {
		if a.isConstant() {
			continue
		} else if node != None && a.Node != node {
			return None, window, false
		}
		node = a.Node
		curve := &r.Curves[a.Curve]
		own := model.Interval{Lo: curve.From, Hi: curve.From + model.Value(len(curve.Values)) - 1}
		if a.Curve == Identity {
			own = preimage(a.Amount, model.Interval{Lo: a.lo, Hi: a.hi})
		}
		window = model.Interval{Lo: min(window.Lo, own.Lo), Hi: max(window.Hi, own.Hi)}
	}
	if node == None {
		return None, model.Interval{}, true
	}
	window.Lo = max(window.Lo, r.Nodes[node].Range.Lo)
	window.Hi = max(window.Lo, min(window.Hi, r.Nodes[node].Range.Hi))
	return node, window, true
}

// preimage returns the values of its node at which an amount without a curve lies in a range.
func preimage(a Amount, within model.Interval) model.Interval {
	lo, hi := within.Lo-a.Offset, within.Hi-a.Offset
	if a.Scale < 0 {
		lo, hi = -hi, -lo
	}
	return model.Interval{Lo: num.CeilDiv(lo, num.Abs(a.Scale)), Hi: num.FloorDiv(hi, num.Abs(a.Scale))}
}

// member is 1 where an amount is in a set.
func (r *reader) member(a amount, set model.Set) amount {
	set = set.Intersect(model.Range(a.lo, a.hi))
	contains := func(v []model.Value) (model.Value, bool) { return 0, set.Contains(v[0]) }
	if _, holds, ok := r.applyOnOneNode(digest(ofMember).withSet(set), []amount{a}, widestList, contains); ok {
		return holds
	}
	var steps []amount
	for _, part := range set {
		steps = append(steps, r.compare(a, model.AtLeast, part.Lo), r.compare(a, model.AtLeast, part.Hi+1).times(-1))
	}
	return r.any(steps...)
}
