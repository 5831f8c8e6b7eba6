package explain

import (
	"context"
	"fmt"
	"slices"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/attempt/probe"
	"github.com/croque-solver/croque/engine/model"
)

// Removal has the fields that the type of this name in package engine explains.
type Removal struct {
	Removed, Unfinished bool
	Tier                attempt.Tier
	Constraints         []int
}

// Why says which tier and which constraints remove v from the domain of x.
func Why(ctx context.Context, m *model.Model, opts attempt.Options, x model.Var, v model.Value) (removal Removal, err error) {
	if x < 0 || int(x) >= m.NumVars() {
		return Removal{}, fmt.Errorf("variable %d is not of this model", x)
	}
	if !m.Domain(x).Contains(v) {
		return Removal{Removed: true}, nil
	}
	defer attempt.ContainPanic(&err)
	opts.Witness = nil // the trials assume a value that it need not have
	tier, finished, err := removingTier(ctx, m, opts, x, v)
	if tier == attempt.NoTier || err != nil {
		return Removal{Unfinished: !finished}, err
	}
	constraints, err := ruleOut(ctx, m, opts, x, v)
	return Removal{Removed: true, Tier: tier, Constraints: constraints}, err
}

// ruleOut explains why m has no solution in which x is v. Without an answer in time, all the constraints do.
func ruleOut(ctx context.Context, m *model.Model, opts attempt.Options, x model.Var, v model.Value) ([]int, error) {
	b := m.Edit()
	b.Restrict(x, model.SetOf(v))
	assumed, err := b.Build()
	if err != nil {
		return nil, err
	}
	all := make([]int, len(m.Constraints()))
	for i := range all {
		all[i] = i
	}
	switch d, err := Conflict(ctx, assumed, Options{Options: opts}, slices.Collect(slices.Chunk(all, 1))); {
	case d.Status == attempt.Satisfiable:
		return nil, fmt.Errorf("%w: probing has removed a value of a solution", attempt.ErrInternal)
	case d.Confirmed:
		return d.Groups, nil
	default:
		return all, err
	}
}

// removingTier returns the first tier that removes a value, or none.
func removingTier(ctx context.Context, m *model.Model, opts attempt.Options, x model.Var, v model.Value) (found attempt.Tier, finished bool, err error) {
	finished, err = probe.InTiers(ctx, m, probe.Options{Options: opts}, func(tier attempt.Tier, domain func(model.Var) model.Set) bool {
		if domain == nil || !domain(x).Contains(v) {
			found = tier
		}
		return found == attempt.NoTier
	})
	return found, finished, err
}
