package backend

import (
	"errors"
	"fmt"
	"io"

	"github.com/croque-solver/croque/backend/internal/dimacs"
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

// inFile puts the file's name before an error, and joins it to a line number.
func inFile(name string, err error) error {
	if errors.As(err, new(*dimacs.Error)) || errors.As(err, new(*problem.SyntaxError)) {
		return fmt.Errorf("%s:%w", name, err)
	}
	return fmt.Errorf("%s: %w", name, err)
}
