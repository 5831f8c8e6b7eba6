package backend

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/croque-solver/croque/backend/internal/problem"
	"github.com/croque-solver/croque/engine/model"
)

// errModelTooLarge is the cause when a model is past [loadOptions.maxVariables].
var errModelTooLarge = errors.New("the model is too large")

func checkVariables(count, limit int) error {
	if limit > 0 && count > limit {
		return fmt.Errorf("%w: it has %d variables, and the limit is %d", errModelTooLarge, count, limit)
	}
	return nil
}

// builtProblem is a builder's problem with its model.
type builtProblem struct {
	problem problem.Problem
	built   *model.Model
}

func build(p problem.Problem, maxVariables int) (builtProblem, error) {
	if err := checkVariables(p.Variables(), maxVariables); err != nil {
		return builtProblem{}, err
	}
	m, err := p.Build()
	return builtProblem{p, m}, err
}

// readProblem decodes JSON into p and builds it.
func readProblem(r io.Reader, p problem.Problem, maxVariables int) (builtProblem, error) {
	text, err := io.ReadAll(r)
	if err == nil {
		err = problem.Decode(text, p)
	}
	if err != nil {
		return builtProblem{}, err
	}
	return build(p, maxVariables)
}

func (b builtProblem) model() *model.Model { return b.built }

func (b builtProblem) named(values model.Assignment) any { return b.problem.Solution(values) }

type cspInstance struct {
	builtProblem
	csp *problem.CSP
}

func loadCSP(_ context.Context, in *input, opts loadOptions) (instance, error) {
	csp := new(problem.CSP)
	built, err := readProblem(in, csp, opts.maxVariables)
	if err != nil {
		return nil, inFile(in.name, err)
	}
	return &cspInstance{built, csp}, nil
}

func unloadedCSP(out *bufio.Writer, cause error) {
	if cause == nil {
		(&cspReporter{out: out}).finish(outcome{})
	}
}

// adviser is an instance whose file says how many solutions it wants.
type adviser interface {
	// advise completes opts, unless they already ask for a number of solutions.
	advise(opts *SolveOptions)
}

func (c *cspInstance) advise(opts *SolveOptions) {
	if c.csp.Solutions != nil && !opts.All && opts.MaxSolutions == 0 {
		opts.MaxSolutions, opts.All = int64(*c.csp.Solutions), *c.csp.Solutions == 0
	}
}

func (c *cspInstance) writeTightened(w io.Writer, domains []model.Set) error {
	if domains != nil {
		return c.csp.Narrowed(domains).Write(w)
	}
	return c.csp.Narrowed(make([]model.Set, c.built.NumVars())).Write(w)
}

func (c *cspInstance) reporter(out *bufio.Writer, opts SolveOptions) reporter {
	return &cspReporter{answerBuilder{names: c, lists: opts.Engine.Enumerate}, out}
}

// cspReporter prints what the service would answer.
type cspReporter struct {
	answerBuilder
	out *bufio.Writer
}

func (r *cspReporter) finish(o outcome) {
	encoder := json.NewEncoder(r.out)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(r.answer(o))
}
