package shape

import (
	"cmp"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// Decisions reads a model's choices for a caller that says which integers are among them.
type Decisions struct {
	reader *reader
	// Rows has the choices that are written as Booleans. Where at most one of those is true, a last option without a literal stands for none.
	Rows []*Choice
}

// NewDecisions finds the rows. A Boolean is in one at most: those with exactly one true literal go first,
// and then those whose variables were declared closest together.
func (s *Shape) NewDecisions() *Decisions {
	const shortestOptional = 3 // two that exclude each other are more often a clash than a choice
	r := s.newReader()
	r.doubtsTotals = true
	for i, c := range s.Constraints() {
		if lits, isOneHot := s.OneHotOf(c); isOneHot {
			r.addRow([2]int{i, None}, lits)
		}
	}
	exact := len(r.functions)
	var optional [][]model.Lit
	for _, c := range s.Constraints() {
		if row, _ := c.Relation.(model.Linear); c.Mode == model.Required && len(row.Terms) >= shortestOptional && (row.Is == model.AtMost || row.Is == model.AtLeast) {
			if lits, ok := s.litsUpToOne(row, 1-2*truth(row.Is == model.AtLeast)); ok {
				optional = append(optional, lits)
			}
		}
	}
	spread := func(lits []model.Lit) int {
		return int(slices.Max(lits).Var()-slices.Min(lits).Var()) / (len(lits) - 1)
	}
	slices.SortStableFunc(optional, func(a, b []model.Lit) int {
		return cmp.Or(cmp.Compare(spread(a), spread(b)), cmp.Compare(slices.Min(a), slices.Min(b)))
	})
	for _, lits := range optional {
		r.addRow([2]int{None, None}, lits)
	}
	d := &Decisions{reader: r}
	for i, f := range r.functions {
		if f.tested == 0 {
			d.Rows, f.Choice.Size = append(d.Rows, f.Choice), f.Choice.Size+int(truth(i >= exact))
		}
	}
	return d
}

// ByCases reads a variable that nothing defines as a function of one choice, to whose options implications tie it.
func (d *Decisions) ByCases(x model.Var) (Function, bool) { return d.reader.byCases(x) }
