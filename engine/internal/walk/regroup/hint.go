package regroup

import (
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/internal/shape/completion"
	"github.com/croque-solver/croque/engine/model"
)

// placeHinted puts the items where the model's warm start has them, whatever that breaks.
func (s *Search) placeHinted() {
	hints := s.Strategy().WarmStart
	if len(hints) == 0 {
		return
	}
	hinted := completion.Follow(s.Shape, hints)
	s.work += s.ProposalWork() / workUnit
	for i := range s.Items {
		it := &s.Items[i]
		isKnown := len(it.Values) > 0 && hinted.IsKnown[it.Var] ||
			len(it.Lits) > 0 && !slices.ContainsFunc(it.Lits, func(l model.Lit) bool { return !hinted.IsKnown[l.Var()] })
		if option := it.Taken(hinted.Values); isKnown && it.Groups[option] != none {
			s.force(shift{int32(i), int32(option)})
		}
	}
}

// A hint may be the work of a long run, which a short cooling from the top would only undo. Once the first coolings have
// learnt the range, each goes back to the best solution and leaves out the hot part of that range, less as they grow longer.
const (
	learningCoolings              = 2
	firstRestraint, restraintStep = 0.6, 0.04
)

// firstHeat returns the temperature at which the present cooling begins.
func (s *Search) firstHeat() float64 {
	c := &s.cooling
	if len(s.Strategy().WarmStart) == 0 || c.number < learningCoolings {
		return c.hot
	}
	return c.hot * math.Pow(c.cold/c.hot, max(0, firstRestraint-restraintStep*float64(c.number-learningCoolings)))
}
