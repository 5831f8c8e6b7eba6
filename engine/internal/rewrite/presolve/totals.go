package presolve

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// namedSum is an equation, with the term of the variable that it adds up.
type namedSum struct {
	model.Linear
	total model.Term
}

// boundTotals passes a limit on a sum to the variable that equals the sum. MiniZinc
// writes "cost <= 300" as a row over the terms of cost, in which cost itself does not appear.
func (p *state) boundTotals() {
	sums := map[uint64][]namedSum{}
	for _, c := range p.constraints {
		row, isEquation := shape.Equation(c)
		if !isEquation || len(row.Terms) <= 2 {
			continue
		}
		if x, has := p.shape.Total(row); has {
			own := row.Terms[slices.IndexFunc(row.Terms, func(t model.Term) bool { return t.Var == x })]
			key := hashOfVars(row.Terms) - hashOfVars([]model.Term{own})
			// Each row is held to each sum with its key, so there must be few.
			const mostAlike = 8
			if len(sums[key]) < mostAlike {
				sums[key] = append(sums[key], namedSum{row, own})
			}
		}
	}
	for _, c := range p.constraints {
		if row, isLinear := c.Relation.(model.Linear); isLinear && c.Mode == model.Required && len(sums) > 0 {
			for _, sum := range sums[hashOfVars(row.Terms)] {
				if limit, isMultiple := sum.restate(row); isMultiple {
					p.restrict(p.find(sum.total.Var), solutionsOf(limit))
				}
			}
		}
	}
}

// hashOfVars does not depend on the order of the terms.
func hashOfVars(terms []model.Term) (sum uint64) {
	for _, t := range terms {
		hash := (uint64(t.Var) + 1) * multiplier
		sum += (hash ^ hash>>29) * multiplier
	}
	return sum
}

// restate returns a row as one over the total alone, if its terms are a multiple of the sum's other terms.
func (s namedSum) restate(row model.Linear) (model.Linear, bool) {
	const largest = 1 << 60
	if len(row.Terms) != len(s.Terms)-1 {
		return row, false
	}
	coefs := make(map[model.Var]model.Value, len(s.Terms))
	for _, t := range s.Terms {
		coefs[t.Var] = t.Coef
	}
	delete(coefs, s.total.Var)
	// The row's terms are over/under times the sum's.
	over, under := row.Terms[0].Coef, coefs[row.Terms[0].Var]
	if under < 0 {
		over, under = -over, -under
	}
	fits := func(a, b model.Value) bool { return num.Product(num.Abs(a), num.Abs(b)) < largest }
	if len(coefs) != len(row.Terms) || over == 0 || under == 0 || !fits(row.RHS, under) || !fits(s.RHS, over) {
		return row, false
	}
	for _, t := range row.Terms {
		coef, has := coefs[t.Var]
		if !has || !fits(t.Coef, under) || !fits(coef, over) || t.Coef*under != coef*over {
			return row, false
		}
		delete(coefs, t.Var)
	}
	return model.Linear{Terms: []model.Term{{Coef: -over * s.total.Coef, Var: s.total.Var}}, Is: row.Is, RHS: row.RHS*under - s.RHS*over}, true
}
