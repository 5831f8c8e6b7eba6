package engine

import (
	"errors"
	"fmt"

	"github.com/croque-solver/croque/engine/model"
)

// maxConflictCalls bounds the pairs of values that [Forbid] asks about.
const maxConflictCalls = 1 << 28

// Forbid adds the constraints that a conflict predicate describes: vars[i] = v
// and vars[j] = w cannot both hold if conflict(i, v, j, w) is true. The predicate
// is called once for each pair of values with i < j, and never again. More than
// 2^28 such pairs are an error, and then nothing is added.
func Forbid(b *model.Builder, vars []model.Var, conflict func(i int, v model.Value, j int, w model.Value) bool) error {
	var values, calls float64
	for _, x := range vars {
		if x < 0 || int(x) >= b.NumVars() {
			return fmt.Errorf("variable %d is not of this model", x)
		}
		size := float64(b.Domain(x).Size())
		calls, values = calls+values*size, values+size
	}
	if calls > maxConflictCalls {
		return errors.New("the conflict predicate would be asked about more than 2^28 pairs of values")
	}
	for i, x := range vars {
		for j := i + 1; j < len(vars) && !b.Domain(vars[j]).IsEmpty(); j++ {
			ones := model.Table{Vars: []model.Var{x, vars[j]}, Forbidden: true}
			for v := range b.Domain(x).Values() {
				for w := range b.Domain(vars[j]).Values() {
					if conflict(i, v, j, w) {
						ones.Cells = append(ones.Cells, v, w)
					}
				}
			}
			if len(ones.Cells) > 0 {
				b.Add(model.Constraint{Relation: ones, Origin: model.Origin{Label: "conflict"}})
			}
		}
	}
	return nil
}
