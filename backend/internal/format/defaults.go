package format

import (
	"context"
	"fmt"
	"iter"
	"strings"

	"github.com/croque-solver/croque/backend/internal/minizinc"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/floats"
	"github.com/croque-solver/croque/engine/model"
)

// defaults has the methods of [Instance] for a file that says no more than its model of integers.
type defaults struct {
	format *Format // nil for a builder's problem that is no file
	model  *model.Model
}

func (d defaults) Format() *Format     { return d.format }
func (d defaults) Model() *model.Model { return d.model }

func (defaults) WantedSolutions() (count int64, stated bool) { return 0, false }
func (defaults) Floats() *floats.Program                     { return nil }
func (defaults) HasFloatObjective() bool                     { return false }
func (defaults) Scale() (scale Scale, isScaled bool)         { return Scale{}, false }
func (defaults) FromData(output string) (string, error)      { return output, nil }
func (defaults) Spell(_ model.Var, v model.Value) any        { return v }
func (defaults) OutputNames() iter.Seq2[string, model.Var]   { return noNames[model.Var] }
func (defaults) FloatNames() iter.Seq2[string, floats.Var]   { return noNames[floats.Var] }
func (defaults) FloatOutputs() []string                      { return nil }
func (defaults) Assumptions() []int                          { return nil }
func (defaults) IsWhole() bool                               { return true }
func (defaults) Skipped() map[string]int                     { return nil }

func noNames[V any](func(string, V) bool) {}

func (d defaults) Senses() []model.Sense {
	senses := []model.Sense{d.model.Objective().Sense}
	for i, objective := range d.model.Objectives() {
		senses = append(senses[:i], objective.Sense)
	}
	return senses
}

func (d defaults) Costs(values model.Assignment) (costs []Cost) {
	for _, objective := range d.model.Objectives() {
		costs = append(costs, wholeCost(values[objective.Var]))
	}
	return costs
}

// objectiveText is the [Claim.Cost] of a format whose answers state no cost to be checked.
func (d defaults) objectiveText() func(model.Assignment) (string, error) {
	objective := d.model.Objective()
	if objective.Sense == model.Satisfy {
		return nil
	}
	return func(a model.Assignment) (string, error) { return fmt.Sprint(a[objective.Var]), nil }
}

func (defaults) solve(ctx context.Context, m *model.Model, opts engine.Options, found func(engine.Solution) bool) (floats.Result, error) {
	result, err := engine.Solve(ctx, m, opts, found)
	return floats.Result{Result: result}, err
}

func (d defaults) Statements(file string, _ *minizinc.Compiled) (statements []Statement) {
	for i, c := range d.model.Constraints() {
		var names []string
		for _, x := range c.AppendVars(nil) {
			names = append(names, d.model.Name(x))
		}
		text := "on " + strings.Join(names, ", ")
		statements = append(statements, Statement{Name: c.String(), File: file, Text: text, Item: i, Constraints: []int{i}})
	}
	return statements
}

func (d defaults) Scope(constraint int) []model.Var {
	return d.model.Constraints()[constraint].AppendVars(nil)
}

func (d defaults) Origin(constraint int) model.Origin {
	return d.model.Constraints()[constraint].Origin
}

func (defaults) Statable(reduced engine.Reduced) engine.Reduced {
	reduced.Lemmas, reduced.Entailed = nil, nil
	return reduced
}
