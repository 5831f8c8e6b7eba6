package lns

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/presolve"
	"github.com/croque-solver/croque/engine/model"
)

// markDerived marks the variables that look like functions of others, and counts them.
func (l *LNS) markDerived() int {
	l.derived = make([]bool, len(l.vars))
	count := 0
	for _, c := range l.Model.Constraints() {
		for _, x := range l.resultsOf(c) {
			if i, known := l.number(x); known && !l.derived[i] {
				l.derived[i] = true
				count++
			}
		}
	}
	return count
}

func (l *LNS) resultsOf(c model.Constraint) []model.Var {
	if c.Mode == model.Reified {
		return []model.Var{c.Guard.Var()}
	}
	switch r := c.Relation.(type) {
	case model.Linear:
		if x, ok := presolve.DefinedBy(l.Model, r); ok && c.Mode == model.Required && r.Is == model.Equal && len(r.Terms) > 2 {
			return []model.Var{x}
		}
	case model.Table:
		// A table has no direction, but a term of the objective in one is its price.
		return slices.DeleteFunc(slices.Clone(r.Vars), func(x model.Var) bool {
			_, isCost := slices.BinarySearch(l.graph.costs, x)
			return !isCost
		})
	case model.Arithmetic:
		return []model.Var{r.Result}
	case model.Abs:
		return []model.Var{r.Result}
	case model.Extremum:
		return []model.Var{r.Result}
	case model.Lookup:
		return []model.Var{r.Result}
	case model.Element:
		return []model.Var{r.Result}
	case model.MatrixElement:
		return []model.Var{r.Result}
	case model.Count:
		return []model.Var{r.Result}
	case model.NValues:
		return []model.Var{r.Result}
	case model.Cardinality:
		return r.Counts
	case model.BinPacking:
		return r.Loads
	}
	return nil
}
