package portfolio

import (
	"runtime"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/croque-solver/croque/engine/internal/portfolio/method"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

// TestADeterministicSolveIsTheSameOnAnyNumberOfCores may not run in parallel, as it sets GOMAXPROCS.
func TestADeterministicSolveIsTheSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	finders := map[string]bool{}
	for family, m := range map[string]*model.Model{
		"weighted": sample.Weighted(1, 60), "project": sample.Project(1, 30), "tour": sample.Tour(1, 24), "long tour": sample.Tour(2, 110),
		"tables": sample.CostTables(1, 20, 6), "clauses": sample.ThreeSAT(1, 170, 720),
	} {
		type run struct {
			Found    []model.Assignment
			Log      []string
			Progress any
		}
		var first run
		for i, cores := range []int{1, 5} {
			runtime.GOMAXPROCS(cores)
			var got run
			config := with(method.All, 4+4*(len(family)%2))
			config.Schedule.Workers, config.Schedule.Deterministic, config.Schedule.WorkLimit = 0, true, 12_000_000
			config.Log = func(line string) { got.Log = append(got.Log, line) }
			progress, listener := solve(t, m, config)
			got.Found, got.Progress = listener.found, progress
			if i == 0 {
				first = got
			} else if diff := cmp.Diff(first, got); diff != "" {
				t.Fatalf("%s on one core and on %d:\n%s", family, cores, diff)
			}
			for _, name := range listener.finders {
				finders[name] = true
			}
		}
	}
	if len(finders) < 4 {
		t.Errorf("too few strategies have found solutions for a race to show: %v", finders)
	}
}

func TestADeterministicSolveAgreesWithPlainSearch(t *testing.T) {
	for seed := range uint64(3) {
		for family, m := range map[string]*model.Model{"weighted": sample.Weighted(seed, 26), "project": sample.Project(seed, 11), "tour": sample.Tour(seed, 12)} {
			want, config := optimum(t, m), with(method.All, 2<<seed)
			config.Loading.Witness, config.Schedule.Deterministic = want, true
			if got, listener := solve(t, m, config); !got.Complete || sample.Cost(m, listener.last()) != sample.Cost(m, want) {
				t.Errorf("%s %d: %+v, want a cost of %d", family, seed, got, sample.Cost(m, want))
			}
		}
	}
}
