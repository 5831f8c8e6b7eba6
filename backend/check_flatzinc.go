package backend

import (
	"fmt"

	"github.com/croque-solver/croque/engine/model"
)

func (f flatZincInstance) readClaim(output string) (claim, error) {
	values, err := f.ReadSolution(output)
	stated := claim{values: values}
	if objective := f.Model().Objective(); objective.Sense != model.Satisfy {
		stated.cost = func(a model.Assignment) (string, error) { return fmt.Sprint(a[objective.Var]), nil }
	}
	return stated, err
}
