package reduce

import (
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/attempt/probe"
	"github.com/croque-solver/croque/engine/model"
)

// reducer is one call of [Run].
//
// Search proves things only of the solutions that beat the incumbent, and of those only
// of the ones that dominance and symmetry breaking spare. If there is a better solution, a
// best one is among them. If not, the incumbent is best. So each fact is weakened,
// or dropped, until the incumbent meets it too, and a best solution survives either way.
type reducer struct {
	Reduced
	original *model.Model
	omitted  []Part
	opts     probe.Options
	// untimedWork limits a search that has no deadline.
	untimedWork int64

	// harvest is nil if the search has left nothing that may be used.
	harvest         *attempt.Harvest
	removedBySearch int64
	// decisions are sorted.
	decisions []model.Var
}

func (r *reducer) uses(part Part) bool { return !slices.Contains(r.omitted, part) }

// meetsCutoff reports whether a solution is among those that are to be kept.
func (r *reducer) meetsCutoff(values model.Assignment) bool {
	objective := r.original.Objective()
	return r.opts.Cutoff == nil || !objective.Sense.Prefers(*r.opts.Cutoff, values[objective.Var])
}

// restrict narrows a domain, but never so far as to lose the incumbent.
func (r *reducer) restrict(x model.Var, allowed model.Set) {
	if r.Best != nil && !allowed.Contains(r.Best.Values[x]) {
		allowed = model.Union(append(model.SetOf(r.Best.Values[x]), allowed...)...)
	}
	narrowed := r.Domains[x].Intersect(allowed)
	if _, isDecision := slices.BinarySearch(r.decisions, x); isDecision && r.original.Domain(x).IsBounded() {
		r.removedBySearch += min(r.Domains[x].Size()-narrowed.Size(), math.MaxInt64-r.removedBySearch)
	}
	r.Domains[x], r.Refuted = narrowed, r.Refuted || narrowed.IsEmpty()
}
