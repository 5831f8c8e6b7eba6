package deduce

import "github.com/croque-solver/croque/engine/internal/flatten"

// Tier is a stage of deduction.
type Tier uint8

// The tiers, in order.
const (
	Propagation Tier = iota
	HiddenSingles
	NakedSubsets
	Probing
	NumTiers
)

// Apply adds one of the first three tiers to a problem at its root, and
// propagates. It returns false if that refutes the problem.
func Apply(p *flatten.Problem, tier Tier) bool {
	switch tier {
	case HiddenSingles:
		p.AddHiddenSingles()
	case NakedSubsets:
		p.AddNakedSubsets()
		p.BoundGroupsInUse()
	default:
	}
	return p.Propagate()
}
