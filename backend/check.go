package backend

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/croque-solver/croque/backend/internal/decode"
	"github.com/croque-solver/croque/engine/model"
)

// claim is a solution as a solver printed it.
type claim struct {
	// values may leave variables out, which solving then completes.
	values map[model.Var]model.Value
	// cost, if set, returns the objective of the completed solution in the terms
	// of the file, and fails if the solver stated another.
	cost func(model.Assignment) (string, error)
}

// claimReader is an instance whose solutions can be checked.
type claimReader interface {
	// readClaim reads the last solution in a solver's output.
	readClaim(output string) (claim, error)
}

var errInvalidSolution = errors.New("the solution is invalid")

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", errInvalidSolution, fmt.Sprintf(format, args...))
}

// Check verifies the last solution in a solver's output against the FlatZinc or
// XCSP3 instance at path, and prints "OK" with the objective. Otherwise its
// error names the first broken constraint. Either path may be "-".
func Check(ctx context.Context, path, solutionPath string, stdout io.Writer) error {
	inst, err := loadFile(ctx, path, loadOptions{})
	if err != nil {
		return err
	}
	reader, can := inst.(claimReader)
	if !can {
		return fmt.Errorf("%s: only solutions of FlatZinc and XCSP3 can be checked", path)
	}
	output, err := unlessStopped(ctx, solutionPath, func() (string, error) { return readText(solutionPath) })
	if err != nil {
		return err
	}
	cost, err := checkOutput(ctx, inst.model(), reader, output)
	if err != nil {
		return fmt.Errorf("%s: %w", solutionPath, err)
	}
	_, err = fmt.Fprintln(stdout, strings.TrimSpace("OK "+cost))
	return err
}

func readText(path string) (string, error) {
	file := os.Stdin
	if path != "-" {
		var err error
		if file, err = os.Open(path); err != nil {
			return "", err
		}
		defer func() { _ = file.Close() }()
	}
	text, release, err := decode.Text(file, maxInputSize)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	defer release()
	var whole strings.Builder
	if _, err := io.Copy(&whole, text); err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return whole.String(), nil
}

// checkOutput verifies the last solution in a solver's output, and returns its
// objective in the terms of the file.
func checkOutput(ctx context.Context, m *model.Model, reader claimReader, output string) (string, error) {
	stated, err := reader.readClaim(output)
	if err != nil {
		return "", err
	}
	values, err := complete(ctx, m, stated.values)
	if err != nil || stated.cost == nil {
		return "", err
	}
	return stated.cost(values)
}
