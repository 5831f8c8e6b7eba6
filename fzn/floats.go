package fzn

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/floats"
	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn/internal/lower"
	"github.com/croque-solver/croque/fzn/internal/syntax"
)

// Floats returns the whole problem if the file has floats, and otherwise nil.
// [Instance.Model] is then only its integer part.
func (inst *Instance) Floats() *floats.Program { return inst.program.Floats }

// HasFloatObjective reports whether the objective is a float.
func (inst *Instance) HasFloatObjective() bool {
	return inst.Floats() != nil && inst.Floats().Objective.Sense != model.Satisfy
}

// Solve is [engine.Solve] with the file's floats. m is [Instance.Model], perhaps with other
// advice on search. The solutions suit [Instance.AppendSolution] and [Instance.Values].
func (inst *Instance) Solve(ctx context.Context, m *model.Model, opts engine.Options, found func(engine.Solution) bool) (floats.Result, error) {
	if inst.Floats() != nil {
		return inst.Floats().Solve(ctx, m, opts, found)
	}
	result, err := engine.Solve(ctx, m, opts, found)
	return floats.Result{Result: result}, err
}

// FloatOutputs names the outputs that show a float which the file does not fix.
func (inst *Instance) FloatOutputs() (names []string) {
	for _, output := range inst.program.Outputs {
		if slices.ContainsFunc(output.Cells, func(c lower.Cell) bool {
			return c.Base == syntax.FloatType && inst.Floats().Variables[c.Float].Lo < inst.Floats().Variables[c.Float].Hi
		}) {
			names = append(names, output.Name)
		}
	}
	return names
}

func (values *statedValues) readFloat(x floats.Var, text string) error {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsInf(value, 0) || math.IsNaN(value) {
		return fmt.Errorf("%.40q is not of type float", text)
	}
	// Two printings of one float may differ in their number of digits.
	earlier, given := values.Floats[x]
	if lo, hi := floats.Near(value, values.tolerance); given && (earlier < lo || earlier > hi) {
		return fmt.Errorf("%s differs from the value of the same variable in another output", text)
	} else if !given {
		values.Floats[x] = value
	}
	return nil
}
