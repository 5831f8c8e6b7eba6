package search

import (
	"math"

	"github.com/croque-solver/croque/engine/internal/core"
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

// nextUnfixed decides what the brancher has left open.
func (s *Searcher) nextUnfixed() (core.Atom, bool) {
	i := int(s.cursor)
	for i < len(s.everything) && s.Fixed(s.everything[i]) {
		i++
	}
	if s.Work += int64(i) - int64(s.cursor); i > int(s.cursor) {
		s.SetWord(&s.cursor, uint64(i))
	}
	if i == len(s.everything) {
		return core.Atom{}, false
	}
	x := s.everything[i]
	return s.towards(x, s.preferred(x)), true
}

// Target is a value for each solver variable that decisions can steer towards,
// by Var halved. All the solvers of one model can use the same one.
type Target []core.Value

const noValue core.Value = math.MinInt64

// Snapshot returns the current solution as a target.
func (s *Searcher) Snapshot() Target {
	target := make(Target, s.SharedCells/2)
	for i := range target {
		target[i] = s.Min(core.Var(2 * i))
	}
	return target
}

// TargetOf returns a target for the variables that an assignment of the model speaks of.
func (s *Searcher) TargetOf(values model.Assignment) Target {
	target := make(Target, s.SharedCells/2)
	for i := range target {
		target[i] = noValue
	}
	for _, list := range [2][]Variable{s.Primary, s.Helpers} {
		for _, x := range list {
			if target[x.Var>>1] = values[x.Model] - x.Offset; x.Var&1 == 1 {
				target[x.Var>>1] *= -1
			}
		}
	}
	return target
}

// SetTarget makes decisions steer towards a solution, which imitates a large
// neighbourhood around it at no cost (Demirović et al., 2018).
func (s *Searcher) SetTarget(target Target) { s.target = target }

// TargetValue returns the value of x in the target, if it has one.
func (s *Searcher) TargetValue(x core.Int) (core.Value, bool) {
	if int(x.Var>>1) >= len(s.target) || s.target[x.Var>>1] == noValue {
		return 0, false
	}
	return x.Offset + s.target[x.Var>>1]*core.Value(1-2*(x.Var&1)), true
}

// wideDomain is the width from which a variable is taken to be a time or an
// amount. Its old value then matters less than how low it can go.
const wideDomain = 64

// preferred returns the value to try first, which may have left the domain.
func (s *Searcher) preferred(x core.Int) core.Value {
	if x.Var == s.Cost.Var {
		return s.Lower(x)
	}
	if !s.IsBool(x.Var) && !s.IsEnumerated(x) && s.RootUpper(x)-s.RootLower(x) > wideDomain {
		return s.Lowest(x)
	}
	if v, known := s.TargetValue(x); known && s.Guided {
		return v
	}
	return s.Saved(x)
}

// Lowest returns the end of the domain that the objective prefers, or else the
// lower one. A domain that only clipping has bounded starts from 0.
func (s *Searcher) Lowest(x core.Int) core.Value {
	const clipped = -1 << 31
	switch leaning := s.leaning[x.Var.Positive()]; {
	case leaning != 0 && (leaning > 0) == (x.Var&1 == 0):
		return s.Upper(x)
	case leaning == 0 && s.Lower(x) < clipped:
		return 0
	}
	return s.Lower(x)
}

// towards returns a decision that gives x the value v, or the nearest that it
// has left. Without a value literal that takes two decisions.
func (s *Searcher) towards(x core.Int, v core.Value) core.Atom {
	lo, hi := s.Lower(x), s.Upper(x)
	if v = min(max(v, lo), hi); v > lo && v < hi {
		v = s.ValueFrom(x, v)
	}
	if l, known := s.ValueLit(x, v); known {
		return s.AtomOf(l)
	}
	if v == hi {
		return x.AtLeast(v)
	}
	return x.AtMost(v)
}
