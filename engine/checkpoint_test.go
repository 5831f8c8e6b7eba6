package engine

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

func restored(t *testing.T, build, source string, data []byte) *Checkpoint {
	t.Helper()
	c := NewCheckpoint(build, source)
	if data == nil {
		return c
	} else if err := c.UnmarshalBinary(data); err != nil {
		t.Fatal(err)
	}
	return c
}

func marshalled(t *testing.T, c *Checkpoint) []byte {
	t.Helper()
	data, err := c.MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// killedAt solves until a number of events, and returns the checkpoint as it was at that moment, with the last solution before it.
func killedAt(t *testing.T, m *model.Model, opts Options, data []byte, events int) (saved []byte, first, last *Solution, log string) {
	t.Helper()
	ctx, kill := context.WithCancel(t.Context())
	defer kill()
	opts.Checkpoint = restored(t, "build", "", data)
	opts.Log = func(line string) { log += line + "\n" }
	opts.Progress = func(p Progress) {
		if events--; events == 0 {
			saved, last = marshalled(t, opts.Checkpoint), p.Best
			kill()
		}
	}
	result, err := Solve(ctx, m, opts, func(s Solution) bool {
		if first == nil {
			first = &s
		}
		return true
	})
	if err != nil {
		t.Fatalf("%+v: %v", opts, err)
	} else if saved == nil {
		saved, last = marshalled(t, opts.Checkpoint), result.Best
	}
	return saved, first, last, log
}

// Each leg changes what the lemmas of the one before rest on, or else inherits them, perhaps under the audit.
func TestResumedSolvesStartNoWorseAndReachTheOptimum(t *testing.T) {
	t.Parallel()
	inherited, audited := 0, 0
	for seed := range 8 * *effort {
		m := [...]*model.Model{sample.Weighted(seed, 24), sample.Project(seed, 14), withoutRectangles(4), sample.Tour(seed, 10)}[seed%4]
		optimum, random := mustSolve(t, m, Options{}).Best, rand.New(rand.NewPCG(seed, 0))
		if optimum == nil {
			continue
		}
		for _, witness := range []model.Assignment{nil, optimum.Values} {
			var data []byte
			var last *Solution
			for range 5 {
				opts := [...]Options{{}, {}, {Threads: 3}, {Free: true}, {NoPresolve: true}, {Flatten: FlattenNone}, {Without: []Method{MethodSymmetry}}}[random.IntN(7)]
				opts.Witness = witness
				saved, first, reached, log := killedAt(t, m, opts, data, 2+random.IntN(5))
				if last != nil && (first == nil || sample.Cost(m, first.Values) > sample.Cost(m, last.Values)) {
					t.Fatalf("seed %d: resumed from %+v after %+v", seed, first, last)
				}
				if data, last = saved, reached; strings.Contains(log, "of this very search") && witness != nil {
					audited++
				} else if strings.Contains(log, "of this very search") {
					inherited++
				}
			}
			result := mustSolve(t, m, Options{Witness: witness, Checkpoint: restored(t, "build", "", data)})
			if result.Status != Optimal || result.Best.Objective != optimum.Objective || result.Bound != optimum.Objective {
				t.Fatalf("seed %d: %+v, and the optimum is %d", seed, result, optimum.Objective)
			}
		}
	}
	if inherited < 3 || audited < 3 {
		t.Errorf("lemmas were inherited %d times, and %d more under the audit", inherited, audited)
	}
}

func TestNoClaimOfAResumedSolveRestsOnARangeOrOnOptions(t *testing.T) {
	t.Parallel()
	for seed := range 50 * *effort {
		bounded, solutions := randomModel(seed)
		m := bounded
		if seed%2 == 0 {
			m = withUnboundedVariables(bounded, seed)
		}
		var data []byte
		for leg := range uint64(2) {
			data, _, _, _ = killedAt(t, m, Options{NoPresolve: (seed+leg)%3 == 0}, data, 1+int(seed%3+leg))
			result := mustSolve(t, m, Options{Checkpoint: restored(t, "build", "", data)})
			if err := contradiction(bounded, solutions, result, nil); err != nil {
				t.Fatalf("seed %d: %v\n%s", seed, err, describe(m))
			}
		}
	}
}

func TestASettledCheckpointNeedsNoSearchFromTheSameBuild(t *testing.T) {
	for want, m := range map[Status]*model.Model{Optimal: sample.Tour(1, 8), Unsatisfiable: sample.ThreeSAT(1, 60, 400)} {
		c := NewCheckpoint("build", "")
		mustSolve(t, m, Options{Checkpoint: c})
		for build, searches := range map[string]bool{"build": false, "another": true, "": true} {
			result := mustSolve(t, m, Options{Checkpoint: restored(t, build, "", marshalled(t, c))})
			if result.Status != want || searches != (result.Stats.Removed != nil) {
				t.Errorf("build %q: %+v", build, result)
			}
		}
	}
}

func TestACheckpointOfAnotherModelIsRefusedAndStays(t *testing.T) {
	c := NewCheckpoint("build", "")
	mustSolve(t, sample.Tour(1, 6), Options{Checkpoint: c})
	before := marshalled(t, c)
	if _, err := Solve(t.Context(), sample.Tour(2, 6), Options{Checkpoint: c}, nil); !errors.Is(err, ErrOtherModel) || !slices.Equal(marshalled(t, c), before) {
		t.Errorf("the error is %v", err)
	}
}

func TestAnotherModelOfTheSameSourceKeepsSolutionsByName(t *testing.T) {
	lowered := func(names ...string) *model.Model {
		var b model.Builder
		vars := map[string]model.Var{}
		for _, name := range names {
			vars[name] = b.NewVar(name, model.Range(0, 9))
		}
		b.Require(sample.Compare(vars["x"], vars["y"], model.AtLeast, 3))
		b.SetObjective(model.Objective{Sense: model.Maximize, Var: vars["y"]})
		return sample.Must(&b)
	}
	c := NewCheckpoint("old", "source")
	mustSolve(t, lowered("x", "y"), Options{Checkpoint: c})
	found, result := reported(t, lowered("spare", "y", "x"), Options{Checkpoint: restored(t, "new", "source", marshalled(t, c))})
	if found[0].Strategy != "checkpoint" || found[0].Objective != 6 || result.Status != Optimal {
		t.Errorf("%+v", found)
	}
}

func TestAHierarchyResumesFromItsBestSolution(t *testing.T) {
	b := sample.Tour(1, 8).Edit()
	b.SetObjectives(model.Lexicographic, sample.Tour(1, 8).Objective(), model.Objective{Sense: model.Maximize, Var: 0}, model.Objective{Sense: model.Minimize, Var: 1})
	m, c := sample.Must(b), NewCheckpoint("build", "")
	before := mustSolve(t, m, Options{Checkpoint: c})
	if found, result := reported(t, m, Options{Checkpoint: c}); len(found) != 1 || !slices.Equal(found[0].Values, before.Best.Values) || result.Status != Optimal {
		t.Errorf("%+v after %+v", found, before)
	}
}
