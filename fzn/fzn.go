// Package fzn reads FlatZinc, as text or as JSON, into a model. It prints
// solutions as MiniZinc expects them, and writes a file back with smaller domains.
//
// It serves the croque command, and is not part of the promised Go API.
package fzn

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"

	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn/internal/lower"
	"github.com/croque-solver/croque/fzn/internal/syntax"
)

// Options says how to read a file.
type Options struct {
	// JSON selects the JSON form.
	JSON bool
	// Relax leaves unknown predicates and the goal out of the model
	// instead of refusing them. The model then has every solution of the file,
	// and perhaps more.
	Relax bool
	// Goal keeps the goal in spite of Relax, if nothing else is left out.
	Goal bool
	// Objective keeps at least the solve item's own objective, unless that is a float.
	Objective bool
	// Guidance is how [Instance.WriteReduced] tells of a solution.
	Guidance Guidance
	// Rewrite keeps the source for [Instance.WriteTightened].
	Rewrite bool
	// Trace keeps what [Instance.Sources] needs.
	Trace bool
	// FloatTolerance is how far floats may miss a constraint, or 0 for the default.
	FloatTolerance float64
	// MaxVariables, if positive, refuses a model with more variables.
	MaxVariables int
	// Warn, if set, is told of annotations that are ignored.
	Warn func(message string)
}

// Instance is a FlatZinc file that has been read.
type Instance struct {
	program  *lower.Program
	isJSON   bool
	relaxed  bool
	guidance Guidance
	source   []byte
}

// Read reads FlatZinc in UTF-8. A fault in it is reported as
// "name:line:column: cause". Read gives up with ctx's error when ctx ends.
func Read(ctx context.Context, name string, r io.Reader, opts Options) (*Instance, error) {
	inst := &Instance{isJSON: opts.JSON, relaxed: opts.Relax, guidance: opts.Guidance}
	settings := lower.Options{Relax: opts.Relax, Goal: opts.Goal, Declarations: opts.Rewrite, Trace: opts.Trace, MaxVariables: opts.MaxVariables}
	settings.FloatTolerance, settings.Objective = opts.FloatTolerance, opts.Objective
	if opts.Warn != nil {
		settings.Warn = func(warning *syntax.Error) { opts.Warn(fmt.Sprintf("%s:%v", name, warning)) }
	}
	lowering := lower.New(settings)

	var source []byte
	var err error
	if opts.JSON || opts.Rewrite || opts.Trace {
		source, err = io.ReadAll(r)
		r = bytes.NewReader(source)
	}
	switch {
	case err != nil:
	case opts.JSON:
		err = syntax.ReadJSON(ctx, source, lowering.Add)
	default:
		err = syntax.ReadText(ctx, r, lowering.Add)
	}
	if err == nil {
		inst.program, err = lowering.Finish()
	}
	var placed *syntax.Error
	switch {
	case errors.As(err, &placed):
		return nil, fmt.Errorf("%s:%w", name, placed)
	case err != nil:
		return nil, fmt.Errorf("%s: %w", name, err)
	case opts.Rewrite || opts.Trace:
		inst.source = source
	}
	return inst, nil
}

// TextOfJSON writes the JSON form of FlatZinc as text, which is all that the MiniZinc driver reads.
func TextOfJSON(ctx context.Context, w io.Writer, source []byte) error {
	return syntax.TextOfJSON(ctx, w, source)
}

// Model returns the problem. A set variable s is one Boolean "s{v}" for each
// value v that it may contain.
func (inst *Instance) Model() *model.Model { return inst.program.Model }

// Skipped counts, by predicate, the constraints that [Options.Relax] left out.
func (inst *Instance) Skipped() map[string]int { return inst.program.Skipped }

// AppendSolution adds a line "name = value;" for each output of the file.
func (inst *Instance) AppendSolution(text []byte, a model.Assignment) []byte {
	for _, output := range inst.program.Outputs {
		text = output.Append(text, a)
	}
	return text
}

// Values maps each output of the file to its value: an integer, a float, a bool, a list of
// integers for a set, or a flat list of these for an array.
func (inst *Instance) Values(a model.Assignment) map[string]any {
	values := map[string]any{}
	for _, output := range inst.program.Outputs {
		cells := make([]any, len(output.Cells))
		for i, cell := range output.Cells {
			cells[i] = cell.In(a)
		}
		values[output.Name] = cells
		if len(output.Indices) == 0 {
			values[output.Name] = cells[0]
		}
	}
	return values
}

// OutputNames ranges over the variables that the outputs show, by the names that
// the modeller knows: "x", "grid[2,3]", or "teams[1]{4}" for a set's Boolean.
func (inst *Instance) OutputNames() iter.Seq2[string, model.Var] {
	return func(yield func(string, model.Var) bool) {
		for _, output := range inst.program.Outputs {
			for i, cell := range output.Cells {
				if cell.Var >= 0 && !yield(output.CellName(i), cell.Var) {
					return
				}
				for j := 0; cell.Set != nil && j < len(cell.Set.Members); j++ {
					if !yield(fmt.Sprintf("%s{%d}", output.CellName(i), cell.Set.Universe[j]), cell.Set.Members[j]) {
						return
					}
				}
			}
		}
	}
}
