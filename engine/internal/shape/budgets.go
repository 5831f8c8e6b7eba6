package shape

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/model"
)

// budget is a sum that every solution keeps within a limit.
type budget struct {
	terms []model.Term
	limit model.Value
	// constraint is None for the objective, whose variable is then the last term.
	constraint int
	// size estimates the number of decisions that it charges.
	size int64
}

// mostBudgets is how many sums beside the objective are looked at, since each may get a relaxation of its own.
const mostBudgets = 3

// shortestBudget is the fewest terms beside a total. Fewer are rather a difference or a link.
const shortestBudget = 3

// budgets returns the objective, if that is a sum, and the largest sums that the model bounds.
func (s *Shape) budgets() []budget {
	var found []budget
	for i, c := range s.Constraints() {
		row, _ := c.Relation.(model.Linear)
		if c.Mode != model.Required || len(row.Terms) < shortestBudget+int(truth(row.Is == model.Equal)) || row.Is == model.NotEqual || num.Abs(row.RHS) > num.MaxValue {
			continue
		}
		size := s.sizeOf(i, row)
		for _, sign := range [2]model.Value{1, -1} {
			if (len(found) < mostBudgets || size > found[mostBudgets-1].size) && s.limits(row, sign) {
				place := slices.IndexFunc(append(found, budget{}), func(b budget) bool { return b.size < size })
				found = slices.Insert(found, place, budget{scaled(row.Terms, sign), sign * row.RHS, i, size})
				found = found[:min(len(found), mostBudgets)]
			}
		}
	}
	if cost := s.Cost(); len(cost.Terms) >= shortestBudget {
		total := model.Term{Coef: 1 - 2*truth(s.Objective().Sense == model.Minimize), Var: s.Objective().Var}
		found = slices.Insert(found, 0, budget{terms: append(slices.Clone(cost.Terms), total), limit: -cost.Offset, constraint: None})
	}
	return found
}

// Budgets returns the largest sums that the model bounds, each turned so that it is held down.
// One that is an equation has its total, if any, among its terms.
func (s *Shape) Budgets() (rows []model.Linear) {
	for _, b := range s.budgets() {
		if b.constraint != None {
			row := model.Linear{Terms: b.terms, Is: model.AtMost, RHS: b.limit}
			if _, isEquation := Equation(s.Constraints()[b.constraint]); isEquation {
				row.Is = model.Equal
			}
			rows = append(rows, row)
		}
	}
	return rows
}

func scaled(terms []model.Term, sign model.Value) []model.Term {
	terms = slices.Clone(terms)
	for i := range terms {
		terms[i].Coef *= sign
	}
	return terms
}

func (s *Shape) sizeOf(constraint int, row model.Linear) (size int64) {
	for _, t := range row.Terms {
		size++
		if definer := s.Definer(t.Var); definer != None && definer != constraint {
			size += int64(len(s.Scope(definer)))
			if r, isLookup := s.Constraints()[definer].Relation.(model.Lookup); isLookup {
				size += min(s.Domain(r.Index).Size(), mostOptions)
			}
		}
	}
	return size
}

// limits reports whether sign times a row's sum is held down, and not merely given a name.
func (s *Shape) limits(row model.Linear, sign model.Value) bool {
	if row.Is != model.Equal {
		return (row.Is == model.AtMost) == (sign > 0)
	}
	total, isNamed := s.Total(row)
	if !isNamed {
		return true
	}
	// The others at their greatest would take the total out of its domain.
	most := -float64(sign) * float64(row.RHS)
	for _, t := range row.Terms {
		coef, domain := float64(sign)*float64(t.Coef), s.Domain(t.Var)
		if a, b := coef*float64(domain.Min()), coef*float64(domain.Max()); t.Var != total {
			most += max(a, b)
		} else if s.isObjective(total) && coef < 0 == (s.Objective().Sense == model.Minimize) {
			return false // the objective's own budget says it
		} else {
			most += min(a, b)
		}
	}
	return most > 0
}
