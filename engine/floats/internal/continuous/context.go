package continuous

import (
	"math/big"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// integerRows returns what the integer model says in linear form: its sums, and its
// clauses over variables that are columns already. They only sharpen the relaxation.
func (s *System) integerRows() (rows []*Row) {
	for _, c := range s.Integers.Constraints() {
		if isPlainSum(c) {
			rows = append(rows, s.rowOf(c.Relation.(model.Linear)))
		}
	}
	for _, c := range s.Integers.Constraints() {
		clause, isClause := c.Relation.(model.Clause)
		if !isClause || c.Mode != model.Required || slices.ContainsFunc(clause.Lits, s.lacksColumn) {
			continue
		}
		sum := model.Linear{Is: model.AtLeast, RHS: 1}
		for _, l := range clause.Lits {
			term := model.Term{Coef: 1, Var: l.Var()}
			if l.Negated() {
				term.Coef, sum.RHS = -1, sum.RHS-1
			}
			sum.Terms = append(sum.Terms, term)
		}
		rows = append(rows, s.rowOf(sum))
	}
	return rows
}

func isPlainSum(c model.Constraint) bool {
	sum, isSum := c.Relation.(model.Linear)
	return isSum && c.Mode == model.Required && sum.Is != model.NotEqual
}

func (s *System) lacksColumn(l model.Lit) bool {
	_, has := s.columnOf[l.Var()]
	return !has
}

func (s *System) rowOf(r model.Linear) *Row {
	sign, is := model.Value(1), AtMost
	switch r.Is {
	case model.AtLeast:
		sign = -1
	case model.Equal:
		is = Equal
	default:
	}
	var sum Sum
	for _, t := range r.Terms {
		sum.Add(big.NewRat(int64(sign*t.Coef), 1), s.ColumnOf(t.Var))
	}
	return &Row{Terms: sum.Terms(), Is: is, RHS: wholeNumber(sign * r.RHS)}
}

// Sum gathers the terms of a row. The zero value is empty.
type Sum struct {
	columns []Column
	coefs   map[Column]*big.Rat
}

// Add adds coef times a column.
func (s *Sum) Add(coef *big.Rat, j Column) {
	if s.coefs == nil {
		s.coefs = map[Column]*big.Rat{}
	}
	if s.coefs[j] == nil {
		s.columns, s.coefs[j] = append(s.columns, j), new(big.Rat)
	}
	s.coefs[j].Add(s.coefs[j], coef)
}

// Terms returns one term for each column that has not cancelled.
func (s *Sum) Terms() (terms []Term) {
	for _, j := range s.columns {
		if s.coefs[j].Sign() != 0 {
			terms = append(terms, Term{NumberOf(s.coefs[j]), j})
		}
	}
	return terms
}

// mostBigM is the largest weight of a guard that leaves a row fit for the simplex.
const mostBigM = 1e6

// bigM returns a row without a guard that follows, within the box, from the upper side of a guarded one.
func (s *System) bigM(r *Row, b box) (relaxed *Row, useful bool) {
	guard := s.columnOf[r.Guard.Var()]
	m := r.activity(b).Sub(r.RHS.enclosure()).Hi
	if m <= 0 || m > mostBigM || slices.ContainsFunc(r.Terms, func(t Term) bool { return t.Column == guard }) {
		return nil, false
	}
	if r.Guard.Negated() {
		return &Row{Terms: append(slices.Clip(r.Terms), Term{Number{near: -m}, guard}), RHS: r.RHS, Tie: r.Tie}, true
	}
	rhs := NumberOf(new(big.Rat).Add(r.RHS.rat(), ratOf(m)))
	return &Row{Terms: append(slices.Clip(r.Terms), Term{Number{near: m}, guard}), RHS: rhs, Tie: r.Tie}, true
}

// sides returns a row as upper sides.
func (r *Row) sides() []*Row {
	if r.Is == Equal {
		return []*Row{r, r.negated()}
	}
	return []*Row{r}
}

// negated returns the lower side of an equation, as an upper one.
func (r *Row) negated() *Row {
	opposite := func(n Number) Number { return NumberOf(new(big.Rat).Neg(n.rat())) }
	lower := &Row{RHS: opposite(r.RHS), IsGuarded: r.IsGuarded, Guard: r.Guard, Tie: r.Tie}
	for _, t := range r.Terms {
		lower.Terms = append(lower.Terms, Term{opposite(t.Coef), t.Column})
	}
	return lower
}
