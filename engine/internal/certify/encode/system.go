// Package encode restates a model as clauses and linear rows, and writes those as a pseudo-Boolean
// formula. It is the part of a certificate that no checker can vouch for, so it stays plain:
// it deduces nothing by search, and shares no code with the solver.
//
// An assignment is a solution of the model exactly if it can be extended to one of the [System].
package encode

import "github.com/croque-solver/croque/engine/model"

// Value is an integer of the model.
type Value = model.Value

// View is a variable x, numbered 2x, or its negation -x, numbered 2x+1.
// The variables of the model keep their numbers, and those of the encoding follow.
type View int32

// ViewOf returns a variable itself.
func ViewOf(x model.Var) View { return View(2 * x) }

// Negated returns -x.
func (x View) Negated() View { return x ^ 1 }

// IsNegation reports whether x is the negation of a variable.
func (x View) IsNegation() bool { return x&1 == 1 }

// Var returns the number of the variable.
func (x View) Var() int { return int(x >> 1) }

// In returns the value of x in an assignment.
func (x View) In(a model.Assignment) Value {
	if x.IsNegation() {
		return -a[x.Var()]
	}
	return a[x.Var()]
}

// Lit says that X is at least Min.
type Lit struct {
	X   View
	Min Value
}

// Not returns the opposite literal.
func (l Lit) Not() Lit { return Lit{l.X.Negated(), 1 - l.Min} }

// Holds reports whether l is true in an assignment.
func (l Lit) Holds(a model.Assignment) bool { return l.X.In(a) >= l.Min }

// Term is a positive coefficient times a view.
type Term struct {
	Coef Value
	X    View
}

// Row says that, if Guard is true, the sum of Terms is at most Max. No variable is in two terms.
type Row struct {
	Guard Lit
	Terms []Term
	Max   Value
	// Redundant is set if the clauses already imply the row, and deduce as much.
	Redundant bool
}

// System is a model's encoding.
type System struct {
	Model *model.Model
	// Lower has the least value of each view.
	Lower   []Value
	Clauses [][]Lit
	Rows    []Row
	// Always is the guard of a row that has no condition.
	Always Lit
	// Thresholds are the literals in clauses and guards that are on wide variables, never on their negations.
	Thresholds []Lit
	// Tours has, for each circuit, the literal of the arc from each node to each. It is only advice for the search.
	Tours [][][]Lit
}

// NumVars counts the variables.
func (s *System) NumVars() int { return len(s.Lower) / 2 }

// Upper returns the greatest value of x.
func (s *System) Upper(x View) Value { return -s.Lower[x.Negated()] }

// IsWide reports whether x takes more than one bit. A literal on a narrow variable is its bit.
func (s *System) IsWide(x View) bool { return s.Upper(x)-s.Lower[x] > 1 }

// IsTrue reports whether l holds over the whole range of its variable.
func (s *System) IsTrue(l Lit) bool { return s.Lower[l.X] >= l.Min }

// Cost returns the view to minimise, if there is one.
func (s *System) Cost() (cost View, optimises bool) {
	objective := s.Model.Objective()
	if objective.Sense == model.Maximize {
		return ViewOf(objective.Var).Negated(), true
	}
	return ViewOf(objective.Var), objective.Sense == model.Minimize
}

// Excess returns how far the sum of a row can pass its limit. It is the coefficient of the guard.
func (s *System) Excess(r Row) Value {
	excess := -r.Max
	for _, t := range r.Terms {
		excess += t.Coef * s.Upper(t.X)
	}
	return excess
}
