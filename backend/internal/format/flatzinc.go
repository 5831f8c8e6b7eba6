package format

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/floats"
	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn"
)

// FlatZinc is the text form of FlatZinc.
var FlatZinc = &Format{
	Extension: ".fzn", Protocol: flatZincProtocol{}, NextSolver: MiniZincSolver, HoldsWarmStart: true,
	load: func(ctx context.Context, in *Input, opts LoadOptions) (Instance, error) {
		return loadFlatZinc(ctx, in, opts, false)
	},
}

// MiniZinc takes a JSON file for data, so another solver is given the text form.
var flatZincJSON = &Format{
	Extension: ".fzn.json", Protocol: flatZincProtocol{}, NextSolver: MiniZincSolver, AsFlatZincText: fzn.TextOfJSON, HoldsWarmStart: true,
	recognises: func(head []byte) bool {
		_, rest, _ := bytes.Cut(head, []byte(`"`))
		key, _, _ := bytes.Cut(rest, []byte(`"`))
		return head[0] == '{' && slices.Contains([]string{"version", "variables", "arrays", "constraints", "output", "solve"}, string(key))
	},
	load: func(ctx context.Context, in *Input, opts LoadOptions) (Instance, error) {
		return loadFlatZinc(ctx, in, opts, true)
	},
}

type flatZincInstance struct {
	defaults
	file *fzn.Instance
}

func loadFlatZinc(ctx context.Context, in *Input, opts LoadOptions, isJSON bool) (Instance, error) {
	looksLikeModel := isMiniZincModel(in)
	inst, err := fzn.Read(ctx, in.Name, in, fzn.Options{
		JSON: isJSON, Relax: opts.Relax, Goal: opts.Goal, Rewrite: opts.Rewrite, Trace: opts.Trace, Warn: opts.Warn,
		MaxVariables: opts.MaxVariables, FloatTolerance: opts.FloatTolerance, Objective: opts.Objective, Guidance: opts.Guidance,
	})
	// A simple model can pass for FlatZinc, but then it has nothing to show.
	if looksLikeModel && ctx.Err() == nil && (err != nil || hasModelExtension(in.Name) && len(inst.Model().Outputs())+len(inst.FloatOutputs()) == 0) {
		return nil, notFlatZinc(in.Name, err)
	}
	if err != nil {
		return nil, err
	}
	if inst.Floats() != nil && !opts.Floats && !opts.Relax {
		return nil, fmt.Errorf("%s: %w", in.Name, ErrFloats)
	}
	return flatZincInstance{defaults{in.Format, inst.Model()}, inst}, nil
}

func (f flatZincInstance) Named(values model.Assignment) any         { return f.file.Values(values) }
func (f flatZincInstance) Floats() *floats.Program                   { return f.file.Floats() }
func (f flatZincInstance) HasFloatObjective() bool                   { return f.file.HasFloatObjective() }
func (f flatZincInstance) FromData(output string) (string, error)    { return f.file.FromData(output) }
func (f flatZincInstance) OutputNames() iter.Seq2[string, model.Var] { return f.file.OutputNames() }
func (f flatZincInstance) FloatNames() iter.Seq2[string, floats.Var] { return f.file.FloatNames() }
func (f flatZincInstance) FloatOutputs() []string                    { return f.file.FloatOutputs() }
func (f flatZincInstance) Scope(constraint int) []model.Var          { return f.file.Scope(nil, constraint) }
func (f flatZincInstance) Origin(constraint int) model.Origin        { return f.file.Origin(constraint) }
func (f flatZincInstance) Assumptions() []int                        { return f.file.Assumptions() }
func (f flatZincInstance) IsWhole() bool                             { return f.file.IsWhole() }
func (f flatZincInstance) Skipped() map[string]int                   { return f.file.Skipped() }
func (f flatZincInstance) Statable(r engine.Reduced) engine.Reduced  { return f.file.Statable(r) }

func (f flatZincInstance) WriteTightened(w io.Writer, domains []model.Set) error {
	return f.file.WriteTightened(w, domains)
}

func (f flatZincInstance) WriteReduced(w io.Writer, reduced engine.Reduced) error {
	return f.file.WriteReduced(w, reduced)
}

func (f flatZincInstance) solve(ctx context.Context, m *model.Model, opts engine.Options, found func(engine.Solution) bool) (floats.Result, error) {
	return f.file.Solve(ctx, m, opts, found)
}

// Costs gives only the first objective if any is a float.
func (f flatZincInstance) Costs(values model.Assignment) []Cost {
	if f.HasFloatObjective() {
		return []Cost{floatCost(f.Floats().Objective.Var.In(values))}
	}
	costs := f.defaults.Costs(values)
	if hasFloatGoals(f) {
		return costs[:1]
	}
	return costs
}

func (f flatZincInstance) SolutionText(values model.Assignment) string {
	return string(f.file.AppendSolution(nil, values))
}

func (f flatZincInstance) ReadClaim(output string) (Claim, error) {
	values, err := f.file.ReadSolution(output)
	stated := Claim{Values: values.Integers, Floats: values.Floats, Misfits: values.Misfits}
	stated.Cost = f.objectiveText()
	return stated, err
}
