package backend

import (
	"bufio"
	"context"
	"io"

	"github.com/croque-solver/croque/backend/internal/problem"
	"github.com/croque-solver/croque/engine/model"
)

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
	_ = writeJSON(r.out, r.answer(o))
}
