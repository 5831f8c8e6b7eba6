package relax

import (
	"github.com/croque-solver/croque/engine/internal/audit"
	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/relax/cuts"
)

// readWitness notes the value of each column in the solver's witness, if it has one for all.
func (r *Relaxation) readWitness() {
	if !r.solver.Audited() {
		return
	}
	covered := true
	values := r.Values(func(x core.Int) core.Value {
		value, known := r.solver.Witnessed(x)
		covered = covered && known
		return value
	})
	if covered {
		r.witness = values
	}
}

// audit holds a row to the witness.
func (r *Relaxation) audit(row *cuts.Row, source string) {
	if r.witness != nil && !r.admitsWitness(row) && r.solver.Audited() {
		audit.Fail("the relaxation's %s", source)
	}
}

func (r *Relaxation) admitsWitness(row *cuts.Row) bool {
	if !row.HasReals {
		return row.Holds(r.witness)
	}
	// The witness has the floats that are nearest to its reals, and is added up in floating point.
	sum := rounded{}
	for _, t := range row.Terms {
		if r.IsReal(t.Column) {
			sum.addProduct(r.RealWitness[t.Column], t.Coef)
		} else {
			sum.addProduct(float64(r.witness[t.Column]), t.Coef)
		}
	}
	return float64(row.Lo) <= sum.value+2*sum.errorBound() && sum.value-2*sum.errorBound() <= float64(row.Hi)
}
