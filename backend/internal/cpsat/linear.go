package cpsat

import (
	"slices"

	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/engine/model"
)

func compare(s sum, is model.Comparison, v model.Value) model.Linear {
	return model.Linear{Terms: s.terms, Is: is, RHS: v - s.offset}
}

// within holds a sum to a set of values.
func (l *lowering) within(when condition, s sum, allowed model.Set) {
	r := l.rangeOf(s)
	switch reached := allowed.Intersect(model.Set{r}); {
	case reached.IsEmpty():
		l.clause(when)
	case reached[0] == r:
	case len(reached) == 1 && len(s.terms) > 1 && r.Lo < reached.Min() && reached.Min() < reached.Max() && reached.Max() < r.Hi:
		l.post(when, compare(s, model.AtLeast, reached.Min()))
		l.post(when, compare(s, model.AtMost, reached.Max()))
	default:
		l.post(when, l.membership(s, allowed))
	}
}

// membership says as one relation that a sum is in a set. It keeps the modeller's comparison, where several would do.
func (l *lowering) membership(s sum, allowed model.Set) model.Relation {
	r := l.rangeOf(s)
	reached := allowed.Intersect(model.Set{r})
	switch {
	case reached.IsEmpty():
		return model.Clause{}
	case allowed.IsSingleton():
		return compare(s, model.Equal, allowed.Min())
	case allowed.Complement().IsSingleton() && reached[0] != r:
		return compare(s, model.NotEqual, allowed.Complement().Min())
	case len(reached) == 1 && reached.Min() == r.Lo:
		return compare(s, model.AtMost, reached.Max())
	case len(reached) == 1 && reached.Max() == r.Hi:
		return compare(s, model.AtLeast, reached.Min())
	}
	return model.Member{Var: l.variable(s), Set: reached}
}

func (l *lowering) equate(when condition, a, b sum) { l.within(when, a.minus(b), model.Range(0, 0)) }

// CP-SAT has no reified constraints. A modeller enforces a constraint by a literal, and its negation by the opposite
// literal. Put back together, the two halves define the literal, which lets the engine see through it.

// half is the part that a constraint of the file has in a reified one.
type half uint8

const (
	whole      half = iota
	firstHalf       // stands for both
	secondHalf      // is left out
)

// halfKey is what the two halves have in common, apart from the sign of the literal.
type halfKey struct {
	enforcement, first, last int32
	isLinear                 bool
}

func (l *lowering) findHalves() []half {
	halves := make([]half, len(l.file.Constraints))
	if l.opts.Trace {
		return halves
	}
	waiting := map[halfKey]int{}
	for i, c := range l.file.Constraints {
		key, canBeHalf := halfKeyOf(c)
		if !canBeHalf {
			continue
		}
		opposite := key
		opposite.enforcement = ^key.enforcement
		if first, exists := waiting[opposite]; exists && l.areNegations(l.file.Constraints[first].Body, c.Body) {
			halves[first], halves[i] = firstHalf, secondHalf
			delete(waiting, opposite)
		} else {
			waiting[key] = i
		}
	}
	return halves
}

func halfKeyOf(c message.Constraint) (key halfKey, canBeHalf bool) {
	if len(c.Enforcement) != 1 {
		return key, false
	}
	vars, _ := disjunctsOf(c.Body)
	if row, isLinear := c.Body.(*message.Linear); isLinear {
		vars, key.isLinear = row.Vars, true
	}
	if len(vars) == 0 {
		return key, false
	}
	key.enforcement, key.first, key.last = c.Enforcement[0], vars[0], vars[len(vars)-1]
	return key, true
}

// disjunctsOf reads a bool_or as it is, and a bool_and as the negation of one.
func disjunctsOf(body message.Body) (literals []int32, isNegated bool) {
	switch body := body.(type) {
	case *message.BoolOr:
		return body.Literals, false
	case *message.BoolAnd:
		for _, reference := range body.Literals {
			literals = append(literals, ^reference)
		}
	}
	return literals, true
}

func (l *lowering) areNegations(a, b message.Body) bool {
	row, isLinear := a.(*message.Linear)
	if !isLinear {
		these, isNegated := disjunctsOf(a)
		those, isOtherNegated := disjunctsOf(b)
		return isNegated != isOtherNegated && slices.Equal(these, those)
	}
	other := b.(*message.Linear)
	s, t := sumOf(&message.Expression{Vars: row.Vars, Coeffs: row.Coeffs}), sumOf(&message.Expression{Vars: other.Vars, Coeffs: other.Coeffs})
	refused := setOf(other.Domain)
	if !slices.Equal(s.terms, t.terms) {
		t, refused = t.negated(), image(refused, -1, 0)
	}
	values := l.valuesOf(s)
	return slices.Equal(s.terms, t.terms) && slices.Equal(values.Intersect(setOf(row.Domain)), values.Intersect(refused.Complement()))
}

// reified lowers both halves, given the first.
func (l *lowering) reified(c message.Constraint) {
	guard := literalOf(c.Enforcement[0])
	if row, isLinear := c.Body.(*message.Linear); isLinear {
		l.reify(guard, l.membership(sumOf(&message.Expression{Vars: row.Vars, Coeffs: row.Coeffs}), setOf(row.Domain)))
		return
	}
	literals, isNegated := disjunctsOf(c.Body)
	if isNegated {
		guard = guard.Not()
	}
	l.reify(guard, model.Clause{Lits: literalsOf(literals)})
}
