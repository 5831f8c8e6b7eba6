package strategy

import (
	"github.com/croque-solver/croque/engine/internal/portfolio/method"
	"github.com/croque-solver/croque/engine/internal/relax/formulate"
)

// MethodsForReals are the switches that suit a model with reals. The others judge
// assignments without a solver, or need the terms of an objective over integers.
const MethodsForReals = method.Complete | method.Structure | method.FurtherSearches | method.LNS | method.ReducedLNS | method.LP | method.LightLP

// relaxReals gives the solver of a model with reals its relaxation, since nothing else propagates them.
func (s *Solver) relaxReals() {
	if s.loader.HasReals {
		s.relaxation = s.relax(formulate.Full, s.Lower(s.Cost))
	}
}
