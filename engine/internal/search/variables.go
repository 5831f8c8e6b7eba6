package search

import (
	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/kernel/linear"
	"github.com/croque-solver/croque/engine/model"
)

// Variable is a variable of the model with its view in the solver.
type Variable struct {
	core.Int
	Model model.Var
}

type variables struct {
	// Primary holds the modeller's own variables, those of the search phases first.
	Primary []Variable
	// Phased is how many of them are in a search phase.
	Phased int
	// Helpers holds the other variables of the model that have a view of their own.
	Helpers []Variable
	// everything is what a solution must fix, in the order of last resort.
	everything []core.Int
	cursor     uint64 // everything before it is fixed
	// leaning is, by variable, 1 if the objective prefers it high and -1 if low.
	leaning map[core.Var]int8
}

func (s *Searcher) listVariables() {
	listed := make([]bool, s.NumCells()/2)
	listed[s.Cost.Var>>1] = true
	list := func(to *[]Variable, x model.Var) {
		if view, ok := s.View(x); ok && !listed[view.Var>>1] && !s.Fixed(view) {
			listed[view.Var>>1] = true
			*to = append(*to, Variable{view, x})
			s.everything = append(s.everything, view)
		}
	}
	for _, phase := range s.Model.Strategy().Phases {
		for _, x := range phase.Vars {
			list(&s.Primary, x)
		}
	}
	s.Phased = len(s.Primary)
	for x := range model.Var(s.Model.NumVars()) {
		if !s.Model.IsHelper(x) {
			list(&s.Primary, x)
		}
	}
	s.everything = append(s.everything, s.Cost)
	for x := range model.Var(s.Model.NumVars()) {
		list(&s.Helpers, x)
	}
	for v := core.Var(0); int(v) < s.SharedCells; v += 2 {
		if !listed[v>>1] && s.IsVariable(v) {
			s.everything = append(s.everything, core.Int{Var: v})
		}
	}
}

// Views returns the views of the primary variables, the helpers and the cost.
func (s *Searcher) Views() []core.Int {
	views := make([]core.Int, 0, len(s.Primary)+len(s.Helpers)+1)
	for _, list := range [2][]Variable{s.Primary, s.Helpers} {
		for _, x := range list {
			views = append(views, x.Int)
		}
	}
	return append(views, s.Cost)
}

// ViewsOf returns a sum with positive weights, or nil if a term has no view.
func (s *Searcher) ViewsOf(sum []model.Term) []linear.Term {
	var terms []linear.Term
	for _, t := range sum {
		x, ok := s.View(t.Var)
		if !ok {
			return nil
		}
		if t.Coef < 0 {
			t.Coef, x = -t.Coef, x.Neg()
		}
		terms = append(terms, linear.Term{Coef: t.Coef, X: x})
	}
	return terms
}

// Track adds a variable made after flattening to those that a solution must fix.
func (s *Searcher) Track(x core.Int) { s.everything = append(s.everything, x) }

// Lean tells the searcher that the objective is better with x low.
func (s *Searcher) Lean(x core.Int) {
	if s.leaning == nil {
		s.leaning = map[core.Var]int8{}
	}
	s.leaning[x.Var.Positive()] = int8(2*(x.Var&1) - 1)
	s.Save(x, s.Lower(x))
}

// Shuffle puts the modeller's variables in a random order of last resort, with
// random phases, so that two solvers with different seeds start apart. Root level only.
func (s *Searcher) Shuffle() {
	own := s.everything[:len(s.Primary)]
	s.Rand.Shuffle(len(own), func(i, j int) { own[i], own[j] = own[j], own[i] })
	s.cursor = 0
	for _, x := range own {
		if s.leaning[x.Var.Positive()] == 0 && !s.IsBool(x.Var) && s.Size(x) <= WideDomain {
			s.Save(x, s.randomValue(x))
		}
	}
}

// Scatterable returns, in a random order, the modeller's variables that a random value does not make costly.
// In an optimisation those are no times, amounts or terms of the objective.
func (s *Searcher) Scatterable() (vars []core.Int) {
	for _, x := range s.Primary {
		isCostly := s.Optimising && (s.isAmount(x.Int) || s.leaning[x.Var.Positive()] != 0 || x.Var.Positive() == s.Cost.Var.Positive())
		if !isCostly && s.RootUpper(x.Int)-s.RootLower(x.Int) < vastDomain {
			vars = append(vars, x.Int)
		}
	}
	s.Rand.Shuffle(len(vars), func(i, j int) { vars[i], vars[j] = vars[j], vars[i] })
	return vars
}

// nextUnfixed decides what the brancher has left open.
func (s *Searcher) nextUnfixed() (core.Atom, bool) {
	i := int(s.cursor)
	for i < len(s.everything) && s.Fixed(s.everything[i]) {
		i++
	}
	s.Work += int64(i) - int64(s.cursor)
	if i > int(s.cursor) {
		s.SetWord(&s.cursor, uint64(i))
	}
	if i == len(s.everything) {
		return core.Atom{}, false
	}
	x := s.everything[i]
	return s.approach(x, s.preferred(x)), true
}
