package cpsat

import (
	"errors"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// helpers has the variables that constraints share. The definition of each has a solution
// whatever the other variables are, so it may stay when an explanation drops those constraints.
type helpers struct {
	views        map[view]model.Var
	conjunctions map[[2]model.Lit]model.Lit
	switched     map[switchedAmount]model.Var
}

// view is a term plus an offset.
type view struct {
	model.Term
	offset model.Value
}

type switchedAmount struct {
	amount model.Var
	on     model.Lit
}

func newHelpers() helpers {
	return helpers{map[view]model.Var{}, map[[2]model.Lit]model.Lit{}, map[switchedAmount]model.Var{}}
}

func (l *lowering) bounds(x model.Var) model.Interval {
	domain := l.builder.Domain(x)
	return model.Interval{Lo: domain.Min(), Hi: domain.Max()}
}

func (l *lowering) rangeOf(s sum) model.Interval { return rangeOf(s, l.bounds) }

// newHelper takes a domain that is not empty.
func (l *lowering) newHelper(domain model.Set) model.Var {
	if domain.Min() < -largestValue || domain.Max() > largestValue {
		l.fault, domain = errors.New("an expression can go beyond Croque's range of ±2^61"), model.Range(0, 1)
	}
	return l.builder.NewHelper("", domain)
}

// define returns a helper that a relation computes from other variables, whatever their values.
func (l *lowering) define(domain model.Set, definition func(model.Var) model.Relation) model.Var {
	x := l.newHelper(domain)
	l.builder.MarkDefined(x)
	l.add(model.Constraint{Relation: definition(x)}, NoSource)
	return x
}

// test returns a literal that is true exactly when a relation holds.
func (l *lowering) test(r model.Relation) model.Lit {
	x := l.newHelper(model.Range(0, 1))
	l.builder.MarkDefined(x)
	l.add(model.Constraint{Relation: r, Guard: x.True(), Mode: model.Reified}, NoSource)
	return x.True()
}

func (l *lowering) constant(v model.Value) model.Var {
	if abs(v) > largestValue {
		return l.newHelper(model.Range(v, v))
	}
	return l.builder.Const(v)
}

// valuesOf returns the values of a sum, and perhaps more between them.
func (l *lowering) valuesOf(s sum) model.Set {
	if len(s.terms) == 1 && abs(s.terms[0].Coef) == 1 {
		return image(l.builder.Domain(s.terms[0].Var), s.terms[0].Coef, s.offset)
	}
	r := l.rangeOf(s)
	if len(s.terms) == 1 && l.builder.Domain(s.terms[0].Var).Size() == 2 {
		return model.SetOf(r.Lo, r.Hi)
	}
	return model.Set{r}
}

// variable returns one that equals a sum.
func (l *lowering) variable(s sum) model.Var {
	if len(s.terms) == 1 && s.terms[0].Coef == 1 && s.offset == 0 {
		return s.terms[0].Var
	}
	if r := l.rangeOf(s); r.Lo == r.Hi {
		return l.constant(r.Lo)
	}
	key := view{s.terms[0], s.offset}
	if x, isKnown := l.helpers.views[key]; isKnown && len(s.terms) == 1 {
		return x
	}
	x := l.define(l.valuesOf(s), func(x model.Var) model.Relation { return compare(s.minus(just(x)), model.Equal, 0) })
	if len(s.terms) == 1 {
		l.helpers.views[key] = x
	}
	return x
}

func (l *lowering) variables(sums []sum) []model.Var {
	vars := make([]model.Var, len(sums))
	for i, s := range sums {
		vars[i] = l.variable(s)
	}
	return vars
}

// conjunction returns a literal that is true exactly when a condition holds.
func (l *lowering) conjunction(when condition) model.Lit {
	switch len(when) {
	case 0:
		return l.constant(1).True()
	case 1:
		return when[0]
	}
	key := [2]model.Lit{min(when[0], when[1]), max(when[0], when[1])}
	if all, isKnown := l.helpers.conjunctions[key]; isKnown && len(when) == 2 {
		return all
	}
	all := l.test(model.Clause{Lits: negations(when)}).Not()
	if len(when) == 2 {
		l.helpers.conjunctions[key] = all
	}
	return all
}

// open leaves out the literals that are true by their domains, and reports whether the condition can hold.
func (l *lowering) open(when condition) (rest condition, isPossible bool) {
	for _, lit := range when {
		if r := l.rangeOf(countOf(lit)); r.Hi == 0 {
			return nil, false
		} else if r.Lo == 0 && !slices.Contains(rest, lit) {
			rest = append(rest, lit)
		}
	}
	return rest, true
}

// orZero returns an amount that is not negative if a condition holds, and 0 if it does not. That is how the engine knows an optional task.
func (l *lowering) orZero(when condition, amount model.Var) model.Var {
	when, isPossible := l.open(when)
	r := l.bounds(amount)
	if !isPossible || r.Hi == 0 {
		return l.constant(0)
	} else if len(when) == 0 {
		return amount
	}
	key := switchedAmount{amount, l.conjunction(when)}
	x, isKnown := l.helpers.switched[key]
	switch {
	case isKnown:
	case r.Lo == r.Hi:
		x = l.variable(just(l.variable(countOf(key.on))).times(r.Lo))
	default:
		on := l.variable(countOf(key.on))
		x = l.define(with(l.builder.Domain(amount), 0), func(x model.Var) model.Relation {
			return model.Arithmetic{Op: model.OpMul, X: amount, Y: on, Result: x}
		})
	}
	l.helpers.switched[key] = x
	return x
}

func with(set model.Set, v model.Value) model.Set {
	return model.Union(append(slices.Clip(set), model.Interval{Lo: v, Hi: v})...)
}

// positivePart returns the greater of a sum and 0.
func (l *lowering) positivePart(s sum) model.Var {
	r := l.rangeOf(s)
	if r.Lo >= 0 {
		return l.variable(s)
	} else if r.Hi <= 0 {
		return l.constant(0)
	}
	both := []model.Var{l.variable(s), l.constant(0)}
	return l.define(model.Range(0, r.Hi), func(x model.Var) model.Relation { return model.Extremum{Vars: both, Result: x} })
}

// orElse returns a variable that equals a sum if a condition holds, and otherwise a constant. A relation that
// takes no guard is enforced by stating it on such variables, with constants that satisfy it.
func (l *lowering) orElse(when condition, s sum, otherwise model.Value) model.Var {
	if len(when) == 0 {
		return l.variable(s)
	}
	x, holds := l.newHelper(with(l.valuesOf(s), otherwise)), l.conjunction(when)
	l.add(model.Constraint{Relation: compare(s.minus(just(x)), model.Equal, 0), Guard: holds, Mode: model.Implied}, NoSource)
	l.add(model.Constraint{Relation: compare(just(x), model.Equal, otherwise), Guard: holds.Not(), Mode: model.Implied}, NoSource)
	return x
}

// orPositions is [lowering.orElse] for a list, with the constants 0, 1, 2 and so on.
func (l *lowering) orPositions(when condition, sums []sum) []model.Var {
	vars := make([]model.Var, len(sums))
	for i, s := range sums {
		vars[i] = l.orElse(when, s, model.Value(i))
	}
	return vars
}
