// Package problem builds models from the JSON descriptions of common problems:
// colouring, queens, Sudoku, SAT, scheduling and the general /csp body.
//
// The struct tags serve both [Decode] and the service's OpenAPI document.
package problem

import (
	"fmt"

	"github.com/croque-solver/croque/engine/model"
)

// Problem is a decoded description.
type Problem interface {
	// Variables returns the number of decision variables without building them,
	// so that a problem that is too large can be refused at no cost.
	Variables() int
	// Build makes the model, whose first variables are the decision variables.
	// A fault of the description is a [*FieldError].
	Build() (*model.Model, error)
	// Solution restates a solution of the model in the description's terms,
	// ready to be written as JSON.
	Solution(values model.Assignment) any
}

// FieldError is a fault in one field of a description.
type FieldError struct {
	Field string // as in "ones[2][0]"; empty for the document as a whole
	Cause string
}

func (e *FieldError) Error() string {
	if e.Field == "" {
		return e.Cause
	}
	return e.Field + ": " + e.Cause
}

func faultf(field, format string, args ...any) error {
	return &FieldError{field, fmt.Sprintf(format, args...)}
}

func missing(field string) error { return faultf(field, "this field is required") }

// item names an element of a list, or of nested lists.
func item(field string, indices ...int) string {
	for _, i := range indices {
		field += fmt.Sprintf("[%d]", i)
	}
	return field
}

// maxCount bounds a number of colours, slots or queens.
const maxCount = 1_000_000

func checkCount(field string, n int) error {
	if n < 1 || n > maxCount {
		return faultf(field, "a number from 1 to %d is required", maxCount)
	}
	return nil
}
