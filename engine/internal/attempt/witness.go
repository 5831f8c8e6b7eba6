package attempt

import (
	"github.com/croque-solver/croque/engine/internal/audit"
	"github.com/croque-solver/croque/engine/model"
)

// auditClaim holds the final result to the witness, whichever stages it rests on.
func (r *run) auditClaim(m *model.Model, result Result) {
	if r.opts.Witness == nil {
		return
	}
	if result.Status == Unsatisfiable || result.Status == Exhausted && !r.metWitness {
		audit.Fail("the claim that no solution is left")
	}
	if objective := m.Objective(); result.HasBound && objective.Sense.Prefers(r.opts.Witness[objective.Var], result.Bound) {
		audit.Fail("the final bound on the objective")
	}
}
