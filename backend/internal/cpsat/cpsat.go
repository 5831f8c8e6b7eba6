// Package cpsat is the front end for the models of OR-Tools' CP-SAT solver. It validates a model as CP-SAT
// does, lowers it to the engine's model, and writes it back with tighter domains.
//
// Variable i of the file is variable i of the model. The helpers follow, and the file's variables decide them all.
package cpsat

import (
	"context"

	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/engine/model"
)

// Options says what an instance will be used for.
type Options struct {
	// Trace gives each constraint of the file its own constraints in the model, as an explanation needs.
	// Otherwise two that define a literal between them become one.
	Trace bool
	// WithoutAssumptions leaves the assumptions out of the model. Otherwise each is a clause of one literal.
	WithoutAssumptions bool
	// Warn, if set, is told of what is not followed exactly.
	Warn func(message string)
}

// Instance is a CP-SAT model, and what the engine makes of it.
type Instance struct {
	file  *message.Model
	model *model.Model
	// sources has the index in the file for each constraint of the model, or [NoSource].
	sources     []int32
	assumptions []int
	objective   objective
	names       func() []string
	// searched has the sum that each helper of a strategy stands for.
	searched map[model.Var]sum
}

const (
	// NoSource stands for the source of a constraint that only defines a helper, or that is an assumption or the objective's domain.
	NoSource = -1
	// objectiveSource tells the last of those from the others.
	objectiveSource = -2
)

// Read is [Lower] for a model in the binary form.
func Read(ctx context.Context, data []byte, opts Options) (*Instance, error) {
	file := new(message.Model)
	if err := message.Unmarshal(data, file); err != nil {
		return nil, err
	}
	return Lower(ctx, file, opts)
}

// Lower keeps file, which must not change afterwards. Every error but that of ctx says what is wrong with the model, and where.
func Lower(ctx context.Context, file *message.Model, opts Options) (*Instance, error) {
	if err := validate(file); err != nil {
		return nil, err
	}
	l := newLowering(file, opts)
	if err := l.lower(ctx); err != nil {
		return nil, err
	}
	return l.Instance, nil
}

// File returns the model as it was read. Callers must not change it.
func (inst *Instance) File() *message.Model { return inst.file }

// Model returns the engine's model. Its outputs are all the variables of the file.
func (inst *Instance) Model() *model.Model { return inst.model }

// Source returns the index in the file of the constraint that one of the model comes from, or [NoSource].
func (inst *Instance) Source(constraint int) int { return max(int(inst.sources[constraint]), NoSource) }

// Groups returns, for each constraint of the file, those of the model that come from it. It needs [Options.Trace].
// A group is empty if the domains alone see to the constraint.
func (inst *Instance) Groups() [][]int {
	groups := make([][]int, len(inst.file.Constraints))
	for i, source := range inst.sources {
		if source > NoSource {
			groups[source] = append(groups[source], i)
		}
	}
	return groups
}

// ObjectiveDomain returns the constraints of the model that hold the objective to its domain.
func (inst *Instance) ObjectiveDomain() (constraints []int) {
	for i, source := range inst.sources {
		if source == objectiveSource {
			constraints = append(constraints, i)
		}
	}
	return constraints
}

// Assumptions returns the constraint of the model for each assumption of the file.
func (inst *Instance) Assumptions() []int { return inst.assumptions }

// Core returns the literals that some of [Instance.Assumptions] stand for.
func (inst *Instance) Core(constraints []int) []int32 {
	literals := make([]int32, len(constraints))
	for i, c := range constraints {
		literals[i] = inst.file.Assumptions[c-inst.assumptions[0]]
	}
	return literals
}

// Solution returns the values of the file's variables.
func (inst *Instance) Solution(values model.Assignment) []int64 {
	solution := make([]int64, len(inst.file.Variables))
	for x := range solution {
		solution[x] = int64(values[x])
	}
	return solution
}
