package flatten

import (
	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/model"
)

// Add posts a further model to a solver that is at the root and may have searched. The first
// variables of m are those with the known views, and keep only the values that m gives them. It
// returns a view for every variable of m. The solver no longer numbers its variables as others do.
func (p *Problem) Add(m *model.Model, known []core.Int, opts Options) ([]core.Int, error) {
	b := newBuilder(p.Solver, m, opts)
	b.Index, b.Rows = p.Index, p.Rows
	// No two variables are linked, since one that has a view must keep it.
	b.links, b.classes = make([]link, m.NumVars()), make([]class, m.NumVars())
	views := make([]core.Int, m.NumVars())
	for x := range model.Var(m.NumVars()) {
		b.links[x].root, b.classes[x].domain = x, m.Domain(x)
		switch {
		case b.Refuted() || m.Domain(x).IsEmpty():
			b.AddClause()
			return views, nil
		case int(x) < len(known):
			b.classes[x].view, b.classes[x].hasView = known[x], true
			b.member(core.True, known[x], m.Domain(x))
		}
		views[x] = b.intOf(x)
	}
	return views, b.postAll(make([]bool, len(m.Constraints())))
}
