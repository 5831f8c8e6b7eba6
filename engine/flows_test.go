package engine

import (
	"testing"

	"github.com/croque-solver/croque/engine/internal/sample"
)

func TestAssignmentsUnderTheAudit(t *testing.T) {
	for _, spelling := range sample.AssignmentSpellings {
		t.Run(spelling, func(t *testing.T) {
			t.Parallel()
			for seed := range 16 * *effort {
				m := sample.Assignment(seed, spelling, seed%4 < 3)
				solutions := sample.Solutions(m)
				for _, opts := range []Options{{}, {Favour: MethodFlow}, randomOptions(seed)} {
					if len(solutions) > 0 && seed%3 > 0 {
						opts.Witness = solutions[newRand(seed).IntN(len(solutions))]
					}
					if err := decides(m, opts, solutions); err != nil {
						t.Fatalf("seed %d, %+v: %v\n%s", seed, opts, err, describe(m))
					}
				}
			}
		})
	}
}
