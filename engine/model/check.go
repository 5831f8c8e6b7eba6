package model

import (
	"errors"
	"fmt"
)

// ErrViolated is the cause in a [*ConstraintError] from [Model.Check].
var ErrViolated = errors.New("it does not hold")

// Check returns nil if a is a solution of m. Otherwise it names the first
// value outside its domain, or else the first broken constraint.
func (m *Model) Check(a Assignment) error {
	if len(a) != len(m.domains) {
		return fmt.Errorf("%d values for %d variables", len(a), len(m.domains))
	}
	for x, v := range a {
		if !m.domains[x].Contains(v) {
			return fmt.Errorf("%s = %d is outside its domain %v", m.Name(Var(x)), v, m.domains[x])
		}
	}
	for i := range m.constraints {
		if !m.constraints[i].Holds(a) {
			return &ConstraintError{i, m.constraints[i], ErrViolated}
		}
	}
	return nil
}
