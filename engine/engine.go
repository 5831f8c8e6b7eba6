// Package engine solves and tightens the problems that package model describes.
// It knows no file format and does no I/O.
package engine

import (
	"context"
	"errors"

	"github.com/croque-solver/croque/engine/model"
)

// Solve searches m until it is decided, ctx ends or found returns false. The
// end of ctx is no error: the result holds what was established by then.
//
// found, which may be nil, is called once for each solution, one call at a
// time and never after Solve returns. In an optimisation each solution is
// better than the one before.
func Solve(ctx context.Context, m *model.Model, opts Options, found func(Solution) bool) (Result, error) {
	return Result{}, errors.ErrUnsupported
}
