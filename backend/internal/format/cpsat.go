package format

import (
	"context"
	"fmt"
	"io"
	"iter"
	"strings"

	json "github.com/go-json-experiment/json/v1"

	"github.com/croque-solver/croque/backend/internal/cpsat"
	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/backend/internal/minizinc"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// CPSAT is the binary form of a model of OR-Tools' CP-SAT solver.
var CPSAT = &Format{
	Extension: ".pb", Protocol: cpsatProtocol{}, NextSolver: CommandLine, HoldsWarmStart: true,
	isBinary: true, recognises: message.IsBinaryModel, load: loadCPSAT,
}

var cpsatText = &Format{
	Extension: ".pb.txt", Protocol: cpsatProtocol{}, NextSolver: CommandLine, HoldsWarmStart: true,
	recognises: message.IsTextModel, load: loadCPSAT,
}

type cpsatInstance struct {
	defaults
	file *cpsat.Instance
}

func loadCPSAT(ctx context.Context, in *Input, opts LoadOptions) (Instance, error) {
	unmarshal, file := message.UnmarshalText, new(message.Model)
	if in.Format.isBinary {
		unmarshal = message.Unmarshal
	}
	data, err := io.ReadAll(in)
	if err == nil {
		err = unmarshal(data, file)
	}
	if err == nil {
		err = checkVariables(len(file.Variables), opts.MaxVariables)
	}
	if err != nil {
		return nil, inFile(in.Name, err)
	}
	// A program may go on to solve the tightened model under other assumptions, unless it only wants the optimum under these.
	lowered, err := cpsat.Lower(ctx, file, cpsat.Options{Trace: opts.Trace && !opts.Relax, WithoutAssumptions: opts.Relax && !opts.Goal, Warn: opts.Warn})
	if err != nil {
		return nil, inFile(in.Name, err)
	}
	return cpsatInstance{defaults{in.Format, lowered.Model()}, lowered}, nil
}

// OfCPSAT returns a model that is already lowered, as if it had been loaded from its binary form.
func OfCPSAT(lowered *cpsat.Instance) Instance {
	return cpsatInstance{defaults{CPSAT, lowered.Model()}, lowered}
}

func (c cpsatInstance) Assumptions() []int                       { return c.file.Assumptions() }
func (c cpsatInstance) Statable(r engine.Reduced) engine.Reduced { return c.file.Statable(r) }
func (c cpsatInstance) IsWhole() bool {
	return len(c.file.Assumptions()) == len(c.file.File().Assumptions)
}

func (c cpsatInstance) Scale() (scale Scale, isScaled bool) {
	s := c.file.Scale()
	return Scale{Factor: s.Factor, Offset: s.Offset, bound: c.file.Bound}, c.model.Objective().Sense != model.Satisfy && !s.IsWhole
}

func (c cpsatInstance) Costs(values model.Assignment) []Cost {
	if _, isScaled := c.Scale(); isScaled {
		return []Cost{floatCost(c.file.Objective(values))}
	}
	return c.defaults.Costs(values)
}

func (c cpsatInstance) OutputNames() iter.Seq2[string, model.Var] {
	return func(yield func(string, model.Var) bool) {
		for x, name := range c.file.Names() {
			if !yield(name, model.Var(x)) {
				return
			}
		}
	}
}

func (c cpsatInstance) Named(values model.Assignment) any {
	named := map[string]model.Value{}
	for name, x := range c.OutputNames() {
		named[name] = values[x]
	}
	return named
}

func (c cpsatInstance) WriteTightened(w io.Writer, domains []model.Set) error {
	return c.write(w, c.file.Tightened(domains))
}

func (c cpsatInstance) WriteReduced(w io.Writer, reduced engine.Reduced) error {
	return c.write(w, c.file.Reduced(reduced))
}

func (c cpsatInstance) write(w io.Writer, file *message.Model) (err error) {
	var data []byte
	if c.format.isBinary {
		data = message.Marshal(file)
	} else if data, err = message.MarshalText(file); err != nil {
		return err
	}
	_, err = w.Write(data)
	return err
}

func (c cpsatInstance) Statements(path string, _ *minizinc.Compiled) (statements []Statement) {
	add := func(name, text string, constraints []int) {
		if len(constraints) > 0 {
			statements = append(statements, Statement{Name: name, File: path, Text: text, Item: len(statements), Constraints: constraints})
		}
	}
	file := c.file.File()
	for i, group := range c.file.Groups() {
		add(cpsat.ConstraintName(file, i), c.file.Describe(i), group)
	}
	if o := file.Objective; o != nil {
		add("the objective's domain", c.file.Row(o.Vars, o.Coeffs, o.Domain), c.file.ObjectiveDomain())
	}
	for i, constraint := range c.file.Assumptions() {
		add(fmt.Sprint("assumption #", i), c.file.Literal(file.Assumptions[i]), []int{constraint})
	}
	return statements
}

func (c cpsatInstance) SolutionText(values model.Assignment) string {
	return solutionField + c.printed(values) + "\n"
}

// ReadClaim reads a response in the text form, a bare list of values, or a JSON object of them by name.
func (c cpsatInstance) ReadClaim(output string) (claim Claim, err error) {
	if output = strings.TrimSpace(output); strings.HasPrefix(output, "{") {
		claim, err = c.readNamed(output)
	} else if strings.HasPrefix(output, "[") {
		claim, err = c.readResponse(solutionField + output)
	} else {
		claim, err = c.readResponse(output)
	}
	if err != nil {
		return Claim{}, err
	}
	return claim.verdict()
}

func (c cpsatInstance) readNamed(output string) (Claim, error) {
	fields, err := solutionFields(output)
	claim := Claim{Values: map[model.Var]model.Value{}, Cost: c.costChecker(0)}
	for name, x := range c.OutputNames() {
		var v *model.Value
		if json.Unmarshal(fields[name], &v) == nil && v != nil {
			claim.Values[x] = *v
		} else {
			claim.Misfits = append(claim.Misfits, Invalid("%s has no integer value", name))
		}
		delete(fields, name)
	}
	claim.Misfits = append(claim.Misfits, strangers(fields)...)
	return claim, err
}
