package attempt

import (
	"context"

	"github.com/croque-solver/croque/engine/internal/portfolio/scheduler"
)

type allowanceKey struct{}

// WithAllowance returns a context under which all solves together may count so much work. They must run one after
// another. The one that uses up the rest calls spent, which should end the context. Lists and scripts count none.
func WithAllowance(ctx context.Context, work int64, spent func()) context.Context {
	return context.WithValue(ctx, allowanceKey{}, &scheduler.Allowance{Left: work, Spent: spent})
}

// allowanceOf returns nil if there is none.
func allowanceOf(ctx context.Context) *scheduler.Allowance {
	allowance, _ := ctx.Value(allowanceKey{}).(*scheduler.Allowance)
	return allowance
}
