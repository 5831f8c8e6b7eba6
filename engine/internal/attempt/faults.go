package attempt

import (
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/croque-solver/croque/engine/internal/audit"
	"github.com/croque-solver/croque/engine/internal/portfolio"
)

// ErrInternal marks a fault of the solver.
var ErrInternal = errors.New("internal error")

// IsFault reports whether an error is the solver's own, rather than about the model.
func IsFault(err error) bool {
	_, isPanic := errors.AsType[*portfolio.Panic](err)
	return isPanic || errors.Is(err, ErrInternal)
}

// ContainPanic reports a fault of the solver as [ErrInternal]. It must be deferred.
func ContainPanic(err *error) {
	if value := recover(); value != nil {
		*err = &portfolio.Panic{Value: value, Stack: debug.Stack()}
	}
	fault, isPanic := errors.AsType[*portfolio.Panic](*err)
	if !isPanic {
		return
	}
	*err = fmt.Errorf("%w: %w", ErrInternal, fault)
	if failed, isAudit := fault.Value.(*audit.Error); isAudit {
		*err = fmt.Errorf("%w: %w", ErrInternal, failed)
	}
}
