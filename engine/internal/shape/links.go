package shape

import (
	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/model"
)

// These read one constraint by itself, so a stage that is rewriting a model can ask them too.

// Equation returns the row of a constraint that requires a sum to equal a constant.
func Equation(c model.Constraint) (model.Linear, bool) {
	row, isLinear := c.Relation.(model.Linear)
	return row, isLinear && c.Mode == model.Required && row.Is == model.Equal
}

// Opposed reads the terms of a row as x - y.
func Opposed(row model.Linear) (x, y model.Var, ok bool) {
	if len(row.Terms) != 2 || row.Terms[0].Coef != -row.Terms[1].Coef || num.Abs(row.Terms[0].Coef) != 1 {
		return 0, 0, false
	}
	x, y = row.Terms[0].Var, row.Terms[1].Var
	if row.Terms[0].Coef < 0 {
		x, y = y, x
	}
	return x, y, true
}

// Difference says that Early + Lag is at most Late.
type Difference struct {
	Early, Late model.Var
	Lag         model.Value
}

// DifferenceOf reads the relation of c as a difference, whatever its guard.
func DifferenceOf(c model.Constraint) (Difference, bool) {
	row, _ := c.Relation.(model.Linear)
	x, y, isOpposed := Opposed(row)
	switch {
	case !isOpposed || num.Abs(row.RHS) > num.MaxValue:
	case row.Is == model.AtMost:
		return Difference{x, y, -row.RHS}, true
	case row.Is == model.AtLeast:
		return Difference{y, x, row.RHS}, true
	}
	return Difference{}, false
}

// Link says that X is Scale times Y plus Offset.
type Link struct {
	X, Y          model.Var
	Scale, Offset model.Value
}

// LinksOf solves an equation of two terms for each whose coefficient is ±1, whatever its guard.
func LinksOf(c model.Constraint) (links [2]Link, count int) {
	row, _ := c.Relation.(model.Linear)
	if row.Is != model.Equal || len(row.Terms) != 2 || row.RHS < -num.MaxValue || row.RHS > num.MaxValue {
		return links, 0
	}
	for i, own := range row.Terms {
		if other := row.Terms[1-i]; num.Abs(own.Coef) == 1 && other.Coef >= -num.MaxValue && other.Coef <= num.MaxValue {
			links[count] = Link{own.Var, other.Var, -own.Coef * other.Coef, own.Coef * row.RHS}
			count++
		}
	}
	return links, count
}

// UnitLinkOf reads a required constraint as x = ±y + offset.
func UnitLinkOf(c model.Constraint) (Link, bool) {
	links, count := LinksOf(c)
	return links[0], count == 2 && c.Mode == model.Required
}

// BinaryClauseOf returns the literals of a required clause of two.
func BinaryClauseOf(c model.Constraint) (a, b model.Lit, ok bool) {
	clause, isClause := c.Relation.(model.Clause)
	if !isClause || c.Mode != model.Required || len(clause.Lits) != 2 {
		return 0, 0, false
	}
	return clause.Lits[0], clause.Lits[1], true
}
