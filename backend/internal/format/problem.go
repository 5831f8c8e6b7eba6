package format

import (
	"errors"
	"fmt"
	"io"

	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/backend/internal/dimacs"
	"github.com/croque-solver/croque/backend/internal/problem"
	"github.com/croque-solver/croque/engine/model"
)

// ErrModelTooLarge is the cause when a model is past [LoadOptions.MaxVariables].
var ErrModelTooLarge = errors.New("the model is too large")

func checkVariables(count, limit int) error {
	if limit > 0 && count > limit {
		return fmt.Errorf("%w: it has %d variables, and the limit is %d", ErrModelTooLarge, count, limit)
	}
	return nil
}

// builtProblem is a builder's problem with its model.
type builtProblem struct {
	defaults
	problem problem.Problem
}

func build(f *Format, p problem.Problem, maxVariables int) (builtProblem, error) {
	if err := checkVariables(p.Variables(), maxVariables); err != nil {
		return builtProblem{}, err
	}
	m, err := p.Build()
	return builtProblem{defaults{f, m}, p}, err
}

// readProblem decodes JSON into p and builds it.
func readProblem(f *Format, r io.Reader, p problem.Problem, maxVariables int) (builtProblem, error) {
	text, err := io.ReadAll(r)
	if err == nil {
		err = problem.Decode(text, p)
	}
	if err != nil {
		return builtProblem{}, err
	}
	return build(f, p, maxVariables)
}

func (b builtProblem) Named(values model.Assignment) any { return b.problem.Solution(values) }

// inFile puts the file's name before an error, and joins it to a line number.
func inFile(name string, err error) error {
	if errors.As(err, new(*dimacs.Error)) || errors.As(err, new(*problem.SyntaxError)) || errors.As(err, new(*message.SyntaxError)) {
		return fmt.Errorf("%s:%w", name, err)
	}
	return fmt.Errorf("%s: %w", name, err)
}

// ReadProblem decodes a builder's JSON into p, and builds its model.
func ReadProblem(r io.Reader, p problem.Problem, maxVariables int) (Subject, error) {
	return readProblem(nil, r, p, maxVariables)
}
