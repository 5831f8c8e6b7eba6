package attempt

import (
	"math"
	"slices"
	"time"

	"github.com/croque-solver/croque/engine/internal/flatten/deduce"
	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/model"
)

// Tier is the part of the solver that is credited with a removal, a solution or a proof.
type Tier uint8

// The tiers. Those from propagation to LNS are in the order of [exchange.Source].
const (
	NoTier Tier = iota
	TierPresolve
	TierPropagation
	TierHiddenSingles
	TierNakedSubsets
	TierProbing
	TierSearch
	TierWalk
	TierLNS
	TierCostTables
	TierLP
)

// TierOf returns the tier that a deduction, or a source of solutions, belongs to.
func TierOf[T deduce.Tier | exchange.Source](source T) Tier { return TierPropagation + Tier(source) }

// TierCount is the number of values that a tier removed. It saturates at math.MaxInt64.
type TierCount struct {
	Tier    Tier
	Removed int64
}

// AddRemoved credits a tier with further values, in place.
func AddRemoved(counts []TierCount, tier Tier, removed int64) []TierCount {
	i := slices.IndexFunc(counts, func(c TierCount) bool { return c.Tier == tier })
	if i < 0 {
		return append(counts, TierCount{tier, removed})
	}
	counts[i].Removed += min(removed, math.MaxInt64-counts[i].Removed)
	return counts
}

// CountRemoved returns how many values of the modeller's bounded variables are not in the domains that are left.
func CountRemoved(m *model.Model, left func(model.Var) model.Set) (removed int64) {
	for x := range model.Var(m.NumVars()) {
		if !m.IsHelper(x) && m.Domain(x).IsBounded() {
			removed += min(m.Domain(x).Size()-left(x).Size(), math.MaxInt64-removed)
		}
	}
	return removed
}

// Stats counts the work of all workers, and describes the model that they searched.
type Stats struct {
	exchange.Counters
	Solutions, SymmetryConstraints int64
	IntVars, BoolVars, Propagators int64
	Forms                          [3]int64 // by flatten.Form
	Removed                        []TierCount
	InitTime, SolveTime            time.Duration
}

// workOnly keeps what search has done, and what came before flattening.
func (s Stats) workOnly() Stats {
	removed := slices.DeleteFunc(slices.Clone(s.Removed), func(c TierCount) bool { return c.Tier != TierPresolve })
	return Stats{Counters: s.Counters, SymmetryConstraints: s.SymmetryConstraints, Removed: removed}
}

// stats adds the progress of the current piece to that of the pieces before.
func (r *run) stats(p exchange.Progress) Stats {
	s := r.earlier
	s.Solutions = r.solutions
	s.Add(p.Counters)
	s.IntVars += p.IntVars
	s.BoolVars += p.BoolVars
	s.Propagators += p.Propagators
	for form, count := range p.Forms {
		s.Forms[form] += count
	}
	s.Removed = slices.Clone(s.Removed)
	for tier := range deduce.NumTiers {
		if p.Ran[tier] {
			s.Removed = AddRemoved(s.Removed, TierOf(tier), p.Removed[tier])
		}
	}
	s.InitTime = time.Since(r.began)
	if !r.ready.IsZero() {
		s.InitTime, s.SolveTime = r.ready.Sub(r.began), time.Since(r.ready)
	}
	return s
}

func (r *run) removedByPresolve() int64 {
	if r.Model == nil {
		return 0
	}
	return CountRemoved(r.Original, func(x model.Var) model.Set { return r.Presolved.Model.Domain(r.Presolved.Representative(x)) })
}
