package shape

import (
	"iter"
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/model"
)

// Choice is a decision that takes exactly one of its options, which are numbered from 0.
// A model writes it as an integer, or as a row of Booleans that add up to 1.
type Choice struct {
	// Var is the integer, whose least value is option 0, or [None] for a row.
	Var model.Var
	// Lits has a row's literal for each option.
	Lits []model.Lit
	// Size is the number of options, barred ones included.
	Size int

	domain model.Set
	barred []bool
	// rows has the constraints that make Lits a row. The second is None if one says it all.
	rows [2]int
}

// Allows reports whether an option may be taken, as far as the choice by itself shows.
func (c *Choice) Allows(option int) bool {
	if c.barred != nil && c.barred[option] {
		return false
	}
	return c.Var == None || c.domain.Contains(c.domain.Min()+model.Value(option))
}

// options yields the allowed ones, or just 0 if there is no choice.
func (c *Choice) options() iter.Seq[int] {
	return func(yield func(int) bool) {
		if c == nil {
			yield(0)
			return
		}
		for option := range c.Size {
			if c.Allows(option) && !yield(option) {
				return
			}
		}
	}
}

func (c *Choice) bar(option int) {
	if c.barred == nil {
		c.barred = make([]bool, c.Size)
	}
	c.barred[option] = true
}

// AppendVars appends the variables that spell the choice.
func (c *Choice) AppendVars(vars []model.Var) []model.Var {
	if c.Var != None {
		return append(vars, c.Var)
	}
	for _, l := range c.Lits {
		vars = append(vars, l.Var())
	}
	return vars
}

// Take gives those variables the values that stand for an option.
func (c *Choice) Take(option int, set func(model.Var, model.Value)) {
	if c.Var != None {
		set(c.Var, c.domain.Min()+model.Value(option))
	}
	for i, l := range c.Lits {
		set(l.Var(), truth(i == option != l.Negated()))
	}
}

// Taken returns the option that a solution takes.
func (c *Choice) Taken(solution model.Assignment) int {
	for i, l := range c.Lits {
		if solution.Satisfies(l) {
			return i
		}
	}
	if c.Var == None { // a hint may take none
		return max(0, slices.Index(c.barred, false))
	}
	return int(solution[c.Var] - c.domain.Min())
}

func (s *Shape) isBoolean(x model.Var) bool { return s.Domain(x).Min() == 0 && s.Domain(x).Max() == 1 }

// OneHotOf reads a required constraint as "exactly one of these literals is true".
func (s *Shape) OneHotOf(c model.Constraint) ([]model.Lit, bool) {
	row, isEquation := Equation(c)
	if !isEquation {
		return nil, false
	}
	if lits, ok := s.litsUpToOne(row, 1); ok {
		return lits, true
	}
	return s.litsUpToOne(row, -1)
}

// litsUpToOne reads sign times a row as a sum of literals that is compared with 1.
func (s *Shape) litsUpToOne(row model.Linear, sign model.Value) ([]model.Lit, bool) {
	limit := sign * row.RHS
	for _, t := range row.Terms {
		if num.Abs(t.Coef) != 1 || !s.isBoolean(t.Var) {
			return nil, false
		}
		limit += truth(t.Coef != sign)
	}
	if limit != 1 || len(row.Terms) < 2 {
		return nil, false
	}
	lits := make([]model.Lit, len(row.Terms))
	for i, t := range row.Terms {
		lits[i] = t.Var.True() | model.Lit(truth(t.Coef != sign))
	}
	return lits, true
}

// oneHotInHalves reads "at most one of these literals", and finds the clause that asks for one of them.
func (s *Shape) oneHotInHalves(c model.Constraint) (lits []model.Lit, clause int, ok bool) {
	row, _ := c.Relation.(model.Linear)
	if c.Mode != model.Required || row.Is != model.AtMost && row.Is != model.AtLeast {
		return nil, None, false
	}
	lits, ok = s.litsUpToOne(row, 1-2*truth(row.Is == model.AtLeast))
	if !ok {
		return nil, None, false
	}
	// mostLooks keeps a literal that is in many rows from costing their number squared.
	const mostLooks = 64
	sorted, uses := slices.Sorted(slices.Values(lits)), s.Uses(lits[0].Var())
	for _, i := range uses[:min(len(uses), mostLooks)] {
		other := s.Constraints()[i]
		if r, _ := other.Relation.(model.Clause); other.Mode == model.Required && len(r.Lits) == len(lits) && slices.Equal(slices.Sorted(slices.Values(r.Lits)), sorted) {
			return lits, int(i), true
		}
	}
	return nil, None, false
}

// longestAlias bounds the walk from a Boolean to the one that it copies.
const longestAlias = 8

// original returns the literal that l is only another name for.
func (s *Shape) original(l model.Lit) model.Lit {
	for range longestAlias {
		definer := s.Definer(l.Var())
		if definer == None {
			break
		}
		link, isLink := UnitLinkOf(s.Constraints()[definer])
		other := link.X ^ link.Y ^ l.Var()
		if !isLink || !s.isBoolean(other) || link.Offset != truth(link.Scale < 0) {
			break
		}
		l = other.True() | l&1 ^ model.Lit(link.Offset)
	}
	return l
}
