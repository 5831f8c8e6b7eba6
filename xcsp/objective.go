package xcsp

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

var senses = map[string]model.Sense{"minimize": model.Minimize, "maximize": model.Maximize}

func (l *loader) lowerObjectives(section *element) {
	combination := section.Attr("combination", "pareto")
	if len(section.Children) > 1 && combination != "lexico" {
		l.unsupported("the %s combination of objectives", combination)
	}
	var criteria []model.Term // to minimise, in order
	for _, e := range section.Children {
		l.at(e)
		sense, known := senses[e.Name]
		if !known {
			l.unsupported("this element")
		}
		e.Taken = true
		for _, cost := range l.lowerObjective(e) {
			criterion := model.Term{Coef: 1, Var: cost}
			if sense == model.Maximize {
				criterion.Coef = -1
			}
			l.costs, criteria = append(l.costs, cost), append(criteria, criterion)
		}
	}
	l.checkAllTaken(section)
	if len(criteria) == 1 {
		l.builder.SetObjective(model.Objective{Sense: senses[section.Children[0].Name], Var: l.costs[0]})
	} else if len(criteria) > 1 {
		l.builder.SetObjective(model.Objective{Sense: model.Minimize, Var: l.lexicographic(criteria)})
	}
}

// lowerObjective returns the variable to optimise, or several for the type lex.
func (l *loader) lowerObjective(e *element) []model.Var {
	kind := e.Attr("type", "expression")
	if kind == "expression" {
		return []model.Var{l.define(l.compile(l.lone(e, "function").Text))}
	}
	terms := l.weighted(l.lone(e, "list"), e.Child("coeffs"))
	if kind == "sum" {
		return []model.Var{l.total(terms...)}
	}
	if len(terms) == 0 {
		l.fail("the list is empty")
	}
	vars := mapSlice(terms, func(t model.Term) model.Var { return l.total(t) })
	var cost model.Var
	switch kind {
	case "lex":
		return vars
	case "minimum", "maximum":
		cost = l.extremum(vars, kind == "minimum", anything)
	case "nValues":
		cost = l.meeting(positive, upTo(len(vars)))
		l.post(model.NValues{Vars: vars, Result: cost})
	case "product":
		cost = l.define(l.compileWith("mul(%...)", vars...))
	default:
		l.unsupported("the type %q", kind)
	}
	return []model.Var{cost}
}

// lexicographic weighs the criteria so that each outweighs all that follow it.
func (l *loader) lexicographic(criteria []model.Term) model.Var {
	weight := model.Value(1)
	for i, criterion := range slices.Backward(criteria) {
		criteria[i].Coef *= weight
		weight = multiply(weight, model.Value(valuesIn(l.bounds(criterion.Var)).Size()))
	}
	if weight > maxInteger || magnitude(l.sumBounds(criteria)) > maxInteger {
		l.unsupported("a lexicographic order of more than 2^62 combinations")
	}
	return l.total(criteria...)
}
