package xcsp

import (
	"slices"
	"strings"

	"github.com/croque-solver/croque/engine/model"
)

// comparison says that a difference is at most, equal to, and so on, a margin.
type comparison struct {
	is     model.Comparison
	margin model.Value
}

var comparisons = map[string]comparison{
	"lt": {model.AtMost, -1}, "le": {model.AtMost, 0}, "ge": {model.AtLeast, 0},
	"gt": {model.AtLeast, 1}, "eq": {model.Equal, 0}, "ne": {model.NotEqual, 0},
}

var (
	equal  = comparisons["eq"]
	atMost = comparisons["le"]
)

// against returns the values that compare so with v.
func (c comparison) against(v model.Value) model.Set { return c.is.Against(v + c.margin) }

// condition is a test of a number: that it is in a set, or else how it compares
// with a variable.
type condition struct {
	constant bool
	allowed  model.Set

	comparison
	operand model.Var
}

func within(allowed model.Set) condition { return condition{constant: true, allowed: allowed} }

func (l *loader) compared(c comparison, t term) condition {
	if isConstant(t) {
		return within(c.against(t.value))
	}
	return condition{comparison: c, operand: l.varOf(t)}
}

func (l *loader) conditions(e *element) []condition {
	text := e.Text
	if strings.HasPrefix(text, "%") {
		text = l.single(text).text
	}
	var conditions []condition
	l.eachTuple(text, func(tuple string) {
		parts := l.appendCellTexts(nil, tuple, 2)
		switch c, known := comparisons[parts[0]]; {
		case known:
			conditions = append(conditions, l.compared(c, l.single(parts[1])))
		case parts[0] == "in":
			conditions = append(conditions, within(l.set(parts[1])))
		case parts[0] == "notin":
			conditions = append(conditions, within(l.set(parts[1]).Complement()))
		default:
			l.fail("%.20q is not the operator of a condition", parts[0])
		}
	})
	return conditions
}

func (l *loader) condition(e *element) condition {
	conditions := l.conditions(e)
	if len(conditions) != 1 {
		l.fail("<%s> should hold one condition, such as (le,3)", e.Name)
	}
	return conditions[0]
}

// conditionOf reads the <condition> that e must have.
func (l *loader) conditionOf(e *element) condition { return l.condition(l.need(e, "condition")) }

// relation returns the relation "x meets c".
func (c condition) relation(x model.Var) model.Relation {
	if c.constant {
		return model.Member{Var: x, Set: c.allowed}
	}
	return model.Linear{Terms: []model.Term{{Coef: 1, Var: x}, {Coef: -1, Var: c.operand}}, Is: c.is, RHS: c.margin}
}

// resultVar returns a variable for the result of a global constraint, which
// always lies in b and must meet c.
func (l *loader) resultVar(c condition, b bounds) model.Var {
	switch {
	case l.isGathering(): // the result must have a value even if it fails c
	case c.constant:
		return l.helper(valuesIn(b).Intersect(c.allowed))
	case c.comparison == equal:
		return c.operand
	}
	result := l.helper(valuesIn(b))
	l.post(c.relation(result))
	return result
}

// literalKey names the literal "variable is in a range".
type literalKey struct {
	variable model.Var
	in       bounds
}

// meets returns a literal that is true exactly when x meets c.
func (l *loader) meets(x model.Var, c condition) model.Lit {
	if !c.constant {
		return l.reify(c.relation(x))
	}
	domain := l.builder.Domain(x)
	switch allowed := domain.Intersect(c.allowed); {
	case allowed.IsEmpty():
		return l.builder.Const(0).True()
	case slices.Equal(allowed, domain):
		return l.builder.Const(1).True()
	case boundsOf(domain) == bounds{Lo: 0, Hi: 1}:
		if allowed.Min() == 1 {
			return x.True()
		}
		return x.False()
	case len(allowed) > 1:
		return l.reify(c.relation(x))
	default:
		key := literalKey{x, allowed[0]}
		if _, known := l.literals[key]; !known {
			l.literals[key] = l.reify(c.relation(x))
		}
		return l.literals[key]
	}
}

func (l *loader) equals(x model.Var, v model.Value) model.Lit {
	return l.meets(x, within(model.Range(v, v)))
}

func (l *loader) reify(r model.Relation) model.Lit {
	guard := l.helper(model.Range(0, 1)).True()
	l.add(r, model.Reified, guard)
	return guard
}

func (l *loader) postClause(lits ...model.Lit) { l.post(model.Clause{Lits: lits}) }
