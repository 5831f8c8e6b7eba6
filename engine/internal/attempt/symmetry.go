package attempt

import (
	"github.com/croque-solver/croque/engine/internal/rewrite/symmetry"
	"github.com/croque-solver/croque/engine/model"
)

// symmetryBudget keeps each stage to some tens of milliseconds, and a search that is finding symmetries to a fifth of a second.
var symmetryBudget = symmetry.Budget{Swaps: 3_000_000, Drawing: 3_000_000, Search: 15_000_000}

// breakSymmetry returns m with constraints that keep the first of each set of symmetric solutions.
// Those follow the search annotation, but a witness may be any of the set.
func (r *run) breakSymmetry(m *model.Model, stop func() bool) (*model.Model, symmetry.Breaking, error) {
	if !r.opts.Symmetry || r.opts.Witness != nil {
		return m, symmetry.Breaking{}, nil
	}
	breaking := symmetry.Detect(m, symmetryBudget, stop)
	if breaking.IsPartial && !stop() {
		r.omissions().Omit("the search for further symmetries")
	}
	if len(breaking.Constraints) == 0 {
		return m, breaking, nil
	}
	r.log("added %d constraints to break symmetry", len(breaking.Constraints))
	r.earlier.SymmetryConstraints += int64(len(breaking.Constraints))
	b := m.Edit()
	for _, c := range breaking.Constraints {
		b.Add(c)
	}
	broken, err := b.Build()
	return broken, breaking, err
}
