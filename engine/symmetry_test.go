package engine

import (
	"slices"
	"testing"

	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

// withoutRectangles asks for the most cells of a square of which no four make a rectangle. It has a search annotation.
func withoutRectangles(n int) *model.Model {
	k := sample.NewMaker(0)
	cells := k.Vars(n*n, 2)
	sum := func(vars ...model.Var) (terms []model.Term) {
		for _, x := range vars {
			terms = append(terms, model.Term{Coef: 1, Var: x})
		}
		return terms
	}
	for first := range n * n {
		for last := range n * n {
			if top, left, bottom, right := first/n, first%n, last/n, last%n; top < bottom && left < right {
				k.Require(model.Linear{Terms: sum(cells[first], cells[last], cells[top*n+right], cells[bottom*n+left]), Is: model.AtMost, RHS: 3})
			}
		}
	}
	total := k.NewVar("total", model.Range(0, model.Value(n*n)))
	k.Require(model.Linear{Terms: append(sum(cells...), model.Term{Coef: -1, Var: total}), Is: model.Equal})
	k.SetObjective(model.Objective{Sense: model.Maximize, Var: total})
	k.SetStrategy(model.Strategy{Phases: []model.Phase{{Vars: cells, Choose: model.InMax}}})
	return sample.Must(&k.Builder)
}

func TestBreakingRowsAndColumnsShortensAProof(t *testing.T) {
	m := withoutRectangles(5)
	broken := mustSolve(t, m, Options{Free: true, Search: "complete", Without: []Method{"relaxation"}})
	plain := mustSolve(t, m, Options{Free: true, Search: "complete", Without: []Method{"relaxation", "symmetry"}})
	if broken.Best.Objective != 12 || plain.Best.Objective != 12 || 5*broken.Stats.Failures > plain.Stats.Failures {
		t.Errorf("%d after %d failures with breaking, and %d after %d without",
			broken.Best.Objective, broken.Stats.Failures, plain.Best.Objective, plain.Stats.Failures)
	}
}

func TestSymmetryIsLeftAloneWhereAParticularSolutionMatters(t *testing.T) {
	m := withoutRectangles(3)
	witness := mustSolve(t, m, Options{Free: true}).Best.Values
	slices.Reverse(witness[:9])
	for name, result := range map[string]Result{
		"fixed search": mustSolve(t, m, Options{Search: SearchFixed}),
		"an audit":     mustSolve(t, m, Options{Free: true, Witness: witness}),
	} {
		if result.Stats.SymmetryConstraints != 0 || result.Best.Objective != 6 {
			t.Errorf("%s: %d constraints were added, and the optimum is %d", name, result.Stats.SymmetryConstraints, result.Best.Objective)
		}
	}
	// Each of the six best has one empty cell in each row and each column.
	if all := mustSolve(t, m, Options{Free: true, AllOptimal: true}); all.Stats.Solutions != 6 {
		t.Errorf("%d optimal solutions", all.Stats.Solutions)
	}
}
