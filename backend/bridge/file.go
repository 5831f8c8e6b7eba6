package bridge

import (
	"context"
	"strings"

	"github.com/croque-solver/croque/backend/input"
	"github.com/croque-solver/croque/backend/solve"
)

// solveFile is the command line's solve, in a process that cannot outlive its parent.
func (j *job) solveFile(ctx context.Context) (event, error) {
	var out strings.Builder
	opts := solve.Options{Engine: j.options(), Proof: j.Proof, Stdout: &out, Stderr: warnings{j}}
	if j.Solutions != nil {
		opts.MaxSolutions, opts.All = *j.Solutions, *j.Solutions == 0
	}
	err := solve.Input(ctx, input.Args{Files: []string{j.Path}}, opts)
	return event{Output: new(out.String())}, err
}

// warnings makes an event of each write.
type warnings struct{ *job }

func (w warnings) Write(text []byte) (int, error) {
	w.warn(strings.TrimSpace(strings.TrimPrefix(string(text), "warning:")))
	return len(text), nil
}
