// Package probe tightens the domains of a model, and keeps every solution.
//
// Where the cost has a limit, from a cutoff or from the model itself, it also removes
// the values that cost too much: by the cost tables, by reduced costs and by search.
package probe

import (
	"context"
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// Tightened is what [Run] proved.
type Tightened struct {
	// Domains has a subset of each variable's domain that keeps every solution.
	// It is nil if the model is Refuted.
	Domains []model.Set
	Refuted bool
	// Complete is false if the context or the work budget ended first.
	Complete bool
	// Removed has one entry for each tier that ran, in their order. It counts the values of [Decisions].
	Removed []attempt.TierCount
}

// Options steer a probe.
type Options struct {
	attempt.Options
	// Cutoff, if set, is the worst value of the objective that a kept solution may have. The witness must be as good.
	Cutoff *model.Value
	// Searched says that the model has been searched already, so that only deduction is left to do.
	Searched bool
}

// Work is the budget of the probing tier: some seconds.
const Work = 1_000_000_000

// Run tightens the domains of m. When ctx ends it returns what is proved so far.
func Run(ctx context.Context, m *model.Model, opts Options) (result Tightened, err error) {
	defer attempt.ContainPanic(&err)
	result = Tightened{Domains: make([]model.Set, m.NumVars())}
	for x := range result.Domains {
		result.Domains[x] = m.Domain(model.Var(x))
	}
	if slices.ContainsFunc(result.Domains, model.Set.IsEmpty) {
		return Tightened{Refuted: true, Complete: true, Removed: []attempt.TierCount{{Tier: attempt.TierPresolve}}}, nil
	}
	counted := slices.DeleteFunc(Decisions(m), func(x model.Var) bool { return !m.Domain(x).IsBounded() })
	finished, err := InTiers(ctx, m, opts, func(tier attempt.Tier, domain func(model.Var) model.Set) bool {
		if domain == nil {
			result.Refuted, result.Domains, result.Removed = true, nil, attempt.AddRemoved(result.Removed, tier, 0)
			return false
		}
		before := slices.Clone(result.Domains)
		for x := range result.Domains {
			result.Domains[x] = domain(model.Var(x))
		}
		var removed int64
		for _, x := range counted {
			removed += min(before[x].Size()-result.Domains[x].Size(), math.MaxInt64-removed)
		}
		result.Removed = attempt.AddRemoved(result.Removed, tier, removed)
		return true
	})
	result.Complete = finished || result.Refuted
	return result, err
}

// Decisions returns the modeller's variables, apart from the objectives and
// those that a constraint computes, unless the model's search branches on them.
func Decisions(m *model.Model) (decisions []model.Var) {
	s, isDecision := shape.Of(m), make([]bool, m.NumVars())
	for x := range model.Var(m.NumVars()) {
		isDecision[x] = !m.IsHelper(x) && s.Definer(x) == shape.None
	}
	for _, phase := range m.Strategy().Phases {
		for _, x := range phase.Vars {
			isDecision[x] = isDecision[x] || !m.IsHelper(x) && !m.IsDefined(x)
		}
	}
	for _, objective := range m.Objectives() {
		isDecision[objective.Var] = false
	}
	for x, is := range isDecision {
		if is && m.Domain(model.Var(x)).Size() > 1 {
			decisions = append(decisions, model.Var(x))
		}
	}
	return decisions
}
