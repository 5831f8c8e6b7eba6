package engine

import (
	"context"
	"errors"

	"github.com/croque-solver/croque/engine/model"
)

// Tightened is what [Probe] proved.
type Tightened struct {
	// Domains has a subset of each variable's domain that keeps every solution.
	// It is nil if the model is Refuted.
	Domains []model.Set
	Refuted bool
	// Complete is false if the context or the work budget ended first.
	Complete bool
	// Removed has one entry for each deduction tier that ran, in tier order.
	Removed []TierCount
}

// Probe tightens the domains of m by deduction alone. It ignores the objective
// and never removes a solution. When ctx ends it returns what is proved so far.
func Probe(ctx context.Context, m *model.Model, opts Options) (Tightened, error) {
	return Tightened{}, errors.ErrUnsupported
}

// Removal explains the fate of one value under [Probe].
type Removal struct {
	// Removed is false if the value survives probing.
	Removed bool
	// Tier is the first tier that removes the value. It is empty if the value
	// was never in the domain.
	Tier Tier
	// Constraints indexes constraints of the model that together rule the value
	// out. The list is irreducible unless the context ended first.
	Constraints []int
}

// Why says which tier and which constraints remove v from the domain of x.
func Why(ctx context.Context, m *model.Model, opts Options, x model.Var, v model.Value) (Removal, error) {
	return Removal{}, errors.ErrUnsupported
}
