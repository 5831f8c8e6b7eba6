package format

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/croque-solver/croque/backend/internal/minizinc"
	"github.com/croque-solver/croque/competition"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/xcsp"
)

var xcsp3 = &Format{
	Extension: ".xml", Protocol: xcspProtocol{}, NextSolver: CommandLine, TakesCompetitionLimits: true,
	recognises: func(head []byte) bool { return head[0] == '<' }, load: loadXCSP,
}

type xcspInstance struct {
	defaults
	file *xcsp.Instance
}

func loadXCSP(ctx context.Context, in *Input, opts LoadOptions) (Instance, error) {
	file, err := xcsp.Read(ctx, in.Name, in, xcsp.Options{Rewrite: opts.Rewrite, Trace: opts.Trace, MaxVariables: opts.MaxVariables, Warn: opts.Warn})
	if err != nil {
		return nil, err
	}
	return xcspInstance{defaults{in.Format, file.Model()}, file}, nil
}

func (x xcspInstance) Named(values model.Assignment) any { return x.file.Named(values) }

func (x xcspInstance) WriteTightened(w io.Writer, domains []model.Set) error {
	return x.file.WriteTightened(w, domains)
}

func (x xcspInstance) WriteReduced(w io.Writer, reduced engine.Reduced) error {
	return x.file.WriteReduced(w, reduced)
}

func (x xcspInstance) Statable(reduced engine.Reduced) engine.Reduced {
	return x.file.Statable(reduced)
}

func (x xcspInstance) Senses() []model.Sense { return x.file.Senses() }

func (x xcspInstance) Costs(values model.Assignment) (costs []Cost) {
	for _, v := range x.file.Costs(values) {
		costs = append(costs, wholeCost(v))
	}
	return costs
}

func (x xcspInstance) Spell(variable model.Var, v model.Value) any {
	if symbol, symbolic := x.file.Symbol(variable, v); symbolic {
		return symbol
	}
	return v
}

func (x xcspInstance) SolutionText(values model.Assignment) string {
	return string(x.file.AppendSolution(nil, values, false)) + "\n"
}

func (x xcspInstance) Statements(file string, _ *minizinc.Compiled) (statements []Statement) {
	for _, s := range x.file.Statements() {
		statement := Statement{Name: s.ID, Note: s.Note, File: file, Line: s.Line, Text: s.Text, Indices: s.Args, Item: s.Element}
		for i := s.First; i < s.End; i++ {
			statement.Constraints = append(statement.Constraints, i)
		}
		statements = append(statements, statement)
	}
	return statements
}

func (x xcspInstance) ReadClaim(output string) (Claim, error) {
	answer := competition.ParseAnswer(output)
	if answer.Instantiation == "" && answer.Status != "" {
		return Claim{}, fmt.Errorf("the answer is %s, with no solution to check", answer.Status)
	} else if answer.Instantiation == "" {
		return Claim{}, errors.New("there is no <instantiation> to check")
	}
	solution, err := x.file.ReadSolution(answer.Instantiation)
	unreadable := func(err error) error { return fmt.Errorf("the solution cannot be read at its line %w", err) }
	if err != nil && solution.Misfits == nil {
		return Claim{}, unreadable(err)
	}
	claim := Claim{Values: solution.Values}
	for _, misfit := range solution.Misfits {
		claim.Misfits = append(claim.Misfits, unreadable(misfit))
	}
	if err := checkNoneOpen(x.Model(), solution.Values); err != nil {
		claim.Misfits = append(claim.Misfits, err)
	}
	claim.Cost = func(values model.Assignment) (string, error) {
		actual := x.file.Cost(values)
		if first, _, _ := strings.Cut(actual, " "); actual != "" && answer.Objective != "" && answer.Objective != first {
			return "", Invalid("the last o line says %s, but the objective is %s", answer.Objective, actual)
		}
		if actual != "" && solution.Cost != "" && solution.Cost != actual {
			return "", Invalid("the stated cost is %s, but the objective is %s", solution.Cost, actual)
		}
		return actual, nil
	}
	return claim.verdict()
}

// FromData makes an instantiation of the JSON that the service answers.
func (xcspInstance) FromData(output string) (string, error) {
	if !strings.HasPrefix(strings.TrimSpace(output), "{") {
		return output, nil
	}
	fields, err := solutionFields(output)
	var list, values strings.Builder
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		_ = xml.EscapeText(&list, []byte(name+" "))
		_ = xml.EscapeText(&values, append(bytes.Trim(fields[name], `"`), ' '))
	}
	return "<instantiation><list>" + list.String() + "</list><values>" + values.String() + "</values></instantiation>", err
}

// checkNoneOpen requires a value for each declared variable that is in use.
func checkNoneOpen(m *model.Model, given map[model.Var]model.Value) error {
	var vars []model.Var
	check := func(user any) error {
		for _, x := range vars {
			if _, has := given[x]; !has && !m.IsHelper(x) {
				return Invalid("%s has no value, but %v uses it", m.Name(x), user)
			}
		}
		return nil
	}
	for _, c := range m.Constraints() {
		vars = c.AppendVars(vars[:0])
		if err := check(c); err != nil {
			return err
		}
	}
	vars = vars[:0]
	for _, objective := range m.Objectives() {
		vars = append(vars, objective.Var)
	}
	return check("the objective")
}
