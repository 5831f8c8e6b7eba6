package grouping

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// chooseItems gives every variable an amount. The plainest decisions become items first, and
// a less plain one only if it has not followed from those.
func (r *reader) chooseItems() {
	for _, row := range r.decisions.Rows {
		if row.Size == len(row.Lits) {
			r.addRow(row)
		}
	}
	r.follow()
	isOpen := func(x model.Var) bool { return r.isUnknown(x) && r.Definer(x) == None && !r.isObjective(x) }
	for _, takesMirrors := range [2]bool{false, true} {
		r.eachVar(func(x model.Var) {
			if isOpen(x) && r.isAskedByValue(x) && (takesMirrors || !r.isMirror(x)) {
				r.decide(x)
				r.follow()
			}
		})
	}
	r.settleAll()
	for _, row := range r.decisions.Rows {
		if !r.gaveUp && !slices.ContainsFunc(row.Lits, func(l model.Lit) bool { return r.vars[l.Var()].isKnown }) {
			r.addRow(row)
		}
	}
	for _, isItem := range []func(model.Var) bool{
		func(x model.Var) bool { return isOpen(x) && !r.isOneSided(x) },
		isOpen,
	} {
		r.settleAll()
		r.eachVar(func(x model.Var) {
			if isItem(x) {
				r.decide(x)
			}
		})
	}
	r.settleAll()
	// What is left is defined in a circle.
	r.eachVar(func(x model.Var) {
		if r.isUnknown(x) {
			r.decide(x)
			r.settleAll()
		}
	})
}

func (r *reader) eachVar(visit func(model.Var)) {
	for x := model.Var(0); int(x) < r.NumVars() && !r.gaveUp; x++ {
		visit(x)
	}
}

// isAskedByValue reports whether x is an integer that is more to the model than a term of sums.
func (r *reader) isAskedByValue(x model.Var) bool {
	return r.Domain(x).Size() > 2 && slices.ContainsFunc(r.Uses(x), func(i int32) bool {
		c := r.Constraints()[i]
		row, isLinear := c.Relation.(model.Linear)
		return !isLinear || row.Is == model.NotEqual || c.Mode == model.Reified
	})
}

// A decision with more than widestAmount values that nothing counts is a time or a quantity, and no group.
// Moves to random values do little for those, so they may have only so many options between them.
const widestAmount, mostAmountOptions = 256, 20_000

// isCounted reports whether a constraint counts the values of x or keeps it from another's, or it is tested for most of them.
func (r *reader) isCounted(x model.Var) bool {
	var tests int64
	return slices.ContainsFunc(r.Uses(x), func(i int32) bool {
		c := r.Constraints()[i]
		switch relation := c.Relation.(type) {
		case model.AllDifferent, model.Cardinality, model.BinPacking, model.Inverse, model.Count, model.NValues:
			return true
		case model.Linear:
			tests += int64(truth(len(relation.Terms) == 1))
			return relation.Is == model.NotEqual && c.Mode == model.Required || 2*tests > r.Domain(x).Size()
		}
		return false
	})
}

// isMirror reports whether x is on that side of an inverse which the model says less about.
func (r *reader) isMirror(x model.Var) bool {
	uses := func(side []model.Var) (count int) {
		for _, y := range side {
			count += len(r.Uses(y))
		}
		return count
	}
	return slices.ContainsFunc(r.Uses(x), func(c int32) bool {
		inverse, isInverse := r.Constraints()[c].Relation.(model.Inverse)
		return isInverse && slices.Contains(inverse.F, x) == (uses(inverse.F) < uses(inverse.G))
	})
}

func (r *reader) addItem(it Item, size int) int32 {
	it.Groups, it.Costs = make([]int32, size), make([]model.Value, size)
	r.Items, r.allowed = append(r.Items, it), r.allowed+cellsEach*size
	r.gaveUp = r.gaveUp || size > mostOptions || r.allowed > spareCells+cellsEach*(r.NumOccurrences()+mostPlacements)
	return r.add(Node{Kind: Option, Range: model.Interval{Hi: model.Value(size - 1)}}).Node
}

func (r *reader) addRow(row *shape.Choice) {
	node := r.addItem(Item{Var: None, Lits: row.Lits}, row.Size)
	r.rowNodes[row] = node
	for option, l := range row.Lits {
		a := r.test(node, model.Value(option))
		if l.Negated() {
			a = a.not()
		}
		r.learn(l.Var(), a)
	}
}

// decide makes an item of x, unless implications tie it to the options of an earlier one.
func (r *reader) decide(x model.Var) {
	domain := r.Domain(x)
	if a, ok := r.byCases(x); ok {
		r.define(x, a)
		return
	} else if domain.Size() > mostOptions || max(-domain.Min(), domain.Max()) > shape.LargestAmount {
		r.gaveUp = true
		return
	}
	if domain.Size() > widestAmount && !r.isCounted(x) {
		r.amountOptions += domain.Size()
		r.gaveUp = r.gaveUp || r.amountOptions > mostAmountOptions
	}
	values := slices.Collect(domain.Values())
	node := r.addItem(Item{Var: x, Values: values}, len(values))
	if len(domain) > 1 {
		r.learn(x, r.curveOf(node, 0, slices.Clone(values)))
	} else {
		r.learn(x, r.spanned(Amount{Node: node, Scale: 1, Offset: domain.Min()}))
	}
}

func (r *reader) byCases(x model.Var) (amount, bool) {
	f, ok := r.decisions.ByCases(x)
	if !ok || f.Choice == nil {
		return amount{}, false
	}
	var option amount
	if node, isRow := r.rowNodes[f.Choice]; isRow {
		option = r.spanned(Amount{Node: node, Scale: 1})
	} else if key := f.Choice.Var; key != None && r.vars[key].isKnown {
		option = r.vars[key].plus(-r.Domain(key).Min())
	} else {
		return amount{}, false
	}
	at := func(v []model.Value) (model.Value, bool) { return f.At(int(v[0])), true }
	a, _, ok := r.applyOnOneNode(digest(x).with(None), []amount{option}, widestCurve, at)
	return a, ok && option.lo >= 0 && option.hi < model.Value(f.Choice.Size)
}
