// Package fzn reads FlatZinc, as text or as JSON, into a model. It prints
// solutions as MiniZinc expects them, and writes a file back with smaller domains.
package fzn

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn/internal/lower"
	"github.com/croque-solver/croque/fzn/internal/syntax"
)

// Options says how to read a file.
type Options struct {
	// JSON selects the JSON form.
	JSON bool
	// Relax leaves floats, unknown predicates and the goal out of the model
	// instead of refusing them. The model then has every solution of the file,
	// and perhaps more.
	Relax bool
	// Rewrite keeps the source for [Instance.WriteTightened].
	Rewrite bool
	// Warn, if set, is told of annotations that are ignored.
	Warn func(message string)
}

// Instance is a FlatZinc file that has been read.
type Instance struct {
	program *lower.Program
	isJSON  bool
	source  []byte
}

// Read reads FlatZinc in UTF-8. A fault in it is reported as
// "name:line:column: cause". Read gives up with ctx's error when ctx ends.
func Read(ctx context.Context, name string, r io.Reader, opts Options) (*Instance, error) {
	inst := &Instance{isJSON: opts.JSON}
	settings := lower.Options{Relax: opts.Relax, Declarations: opts.Rewrite}
	if opts.Warn != nil {
		settings.Warn = func(warning *syntax.Error) { opts.Warn(fmt.Sprintf("%s:%v", name, warning)) }
	}
	lowering := lower.New(settings)

	var source []byte
	var err error
	if opts.JSON || opts.Rewrite {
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
	case opts.Rewrite:
		inst.source = source
	}
	return inst, nil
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
