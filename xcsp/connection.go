package xcsp

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// rank says which of several equally good places an index names.
type rank string

const (
	anyRank   rank = "any"
	firstRank rank = "first"
	lastRank  rank = "last"
)

func (l *loader) rank(e *element) rank {
	r := rank(e.Attr("rank", string(anyRank)))
	if r != anyRank && r != firstRank && r != lastRank {
		l.fail("the rank %q is not one of any, first and last", r)
	}
	return r
}

func (l *loader) nonEmptyVars(list *element) []model.Var {
	vars := l.vars(list)
	if len(vars) == 0 {
		l.fail("the list is empty")
	}
	return vars
}

var anything = within(model.Integers())

// extremum returns the least or greatest of vars, which must meet c.
func (l *loader) extremum(vars []model.Var, isLeast bool, c condition) model.Var {
	combine := greatest
	if isLeast {
		combine = least
	}
	result := l.meeting(c, fold(combine, mapSlice(vars, l.bounds)))
	l.post(model.Extremum{Vars: vars, Result: result, Least: isLeast})
	return result
}

func (l *loader) lowerExtremum(e *element) {
	list, index := l.need(e, "list"), e.Child("index")
	arg := model.ArgExtremum{Vars: l.nonEmptyVars(list), Base: l.integerAttr(list, "startIndex", 0), Least: e.Name == "minimum"}
	if index == nil || e.Child("condition") != nil {
		l.extremum(arg.Vars, arg.Least, l.conditionOf(e))
	}
	if index != nil {
		arg.Index = l.singleVar(index)
		l.postArgExtremum(arg, l.rank(index))
	}
}

func (l *loader) lowerArgExtremum(e *element) {
	list := l.need(e, "list")
	arg := model.ArgExtremum{Vars: l.nonEmptyVars(list), Base: l.integerAttr(list, "startIndex", 0), Least: e.Name == "minimumArg"}
	arg.Index = l.meeting(l.conditionOf(e), plus(point(arg.Base), upTo(len(arg.Vars)-1)))
	l.postArgExtremum(arg, l.rank(e))
}

func (l *loader) postArgExtremum(arg model.ArgExtremum, r rank) {
	switch r {
	case anyRank:
		l.post(model.Element{Items: arg.Vars, Index: arg.Index, Base: arg.Base, Result: l.extremum(arg.Vars, arg.Least, anything)})
		return
	case lastRank:
		// The last place is the first one of the reversed list, whose places are the negated ones.
		arg.Vars = slices.Clone(arg.Vars)
		slices.Reverse(arg.Vars)
		arg.Index, arg.Base = l.total(model.Term{Coef: -1, Var: arg.Index}), 1-arg.Base-model.Value(len(arg.Vars))
	default:
	}
	l.post(arg)
}

func (l *loader) lowerChannel(e *element) {
	list := l.lone(e, "list")
	vars, base := l.vars(list), l.integerAttr(list, "startIndex", 0)
	lists := e.All("list")
	l.source.pin(vars...)
	switch {
	case len(lists) > 2:
		l.fail("there should be one list or two")
	case len(lists) == 2:
		others := l.vars(lists[1])
		l.source.pin(others...)
		l.post(model.Inverse{F: vars, FBase: base, G: others, GBase: l.integerAttr(lists[1], "startIndex", 0)})
	case e.Child("value") != nil:
		place := l.singleVar(e.Child("value"))
		l.post(model.Member{Var: place, Set: model.Range(base, base+model.Value(len(vars)-1))})
		for i, x := range vars {
			l.postGuarded(model.Member{Var: place, Set: model.SetOf(base + model.Value(i))}, model.Reified, l.equals(x, 1))
		}
	default:
		l.post(model.Inverse{F: vars, FBase: base, G: vars, GBase: base})
	}
}

// lowerCircuit adds to the model's partial circuit that it may not be empty.
func (l *loader) lowerCircuit(e *element) {
	list := l.lone(e, "list")
	next, base := l.nonEmptyVars(list), l.integerAttr(list, "startIndex", 0)
	var optional []int
	for i, x := range next {
		if l.builder.Domain(x).Contains(base + model.Value(i)) {
			optional = append(optional, i)
		}
	}
	l.post(model.Circuit{Next: next, Base: base, Partial: len(optional) > 0})
	visited := func(i int) model.Lit { return l.equals(next[i], base+model.Value(i)).Not() }
	if len(optional) == len(next) {
		l.postClause(mapSlice(optional, visited)...)
	}
	if size := e.Child("size"); size != nil {
		members := []model.Term{{Coef: model.Value(len(next) - len(optional)), Var: l.builder.Const(1)}}
		for _, i := range optional {
			members = l.appendLiteral(members, visited(i))
		}
		l.postSum(members, l.amount(l.single(size.Text)))
	}
}

// appendLiteral adds to a sum 1 if lit is true.
func (l *loader) appendLiteral(terms []model.Term, lit model.Lit) []model.Term {
	if lit.Negated() {
		return append(terms, model.Term{Coef: 1, Var: l.builder.Const(1)}, model.Term{Coef: -1, Var: lit.Var()})
	}
	return append(terms, model.Term{Coef: 1, Var: lit.Var()})
}
