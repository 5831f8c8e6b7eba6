package format

import (
	"errors"
	"fmt"

	"github.com/croque-solver/croque/engine/floats"
	"github.com/croque-solver/croque/engine/model"
)

// Claim is a solution as a solver printed it.
type Claim struct {
	// Values may leave variables out, which solving then completes.
	Values map[model.Var]model.Value
	// Floats is the same for the floats of FlatZinc.
	Floats map[floats.Var]float64
	// Cost, if set, returns the objective of the completed solution in the terms
	// of the file, and fails if the solver stated another.
	Cost func(model.Assignment) (string, error)
	// Misfits says what is missing or does not suit the file. The reader then fails with the
	// first, and Values still has all that it could read, which will do for a hint.
	Misfits []error
}

// verdict returns the claim as [Instance.ReadClaim] does.
func (c Claim) verdict() (Claim, error) {
	if len(c.Misfits) > 0 {
		return c, c.Misfits[0]
	}
	return c, nil
}

// ErrInvalidSolution is the cause when a claim is no solution.
var ErrInvalidSolution = errors.New("the solution is invalid")

// Invalid returns the error for a claim that is no solution.
func Invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalidSolution, fmt.Sprintf(format, args...))
}
