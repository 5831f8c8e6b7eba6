package portfolio

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/portfolio/method"
	"github.com/croque-solver/croque/engine/internal/portfolio/scheduler"
	"github.com/croque-solver/croque/engine/internal/portfolio/strategy"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

// checker is a listener that checks each solution, and keeps them all.
type checker struct {
	t       *testing.T
	m       *model.Model
	found   []model.Assignment
	finders []string
}

func (*checker) Ready() {}

func (c *checker) Found(values model.Assignment, progress exchange.Progress) bool {
	if err := c.m.Check(values); err != nil {
		c.t.Error(err)
	}
	c.found, c.finders = append(c.found, values), append(c.finders, progress.Strategy)
	return true
}

func (c *checker) last() model.Assignment { return c.found[len(c.found)-1] }

func with(methods method.Set, threads int) Config {
	opts := strategy.Options{Methods: methods, Search: strategy.SearchOptions{LastConflict: true, Leap: true, Vivify: true}, Threads: threads, Workers: threads}
	return Config{Loading: strategy.Loading{Tiers: [...]bool{true, true, true}}, Schedule: scheduler.Settings{Options: opts}}
}

func solve(t *testing.T, m *model.Model, config Config) (exchange.Progress, *checker) {
	t.Helper()
	listener := &checker{t: t, m: m}
	progress, err := Solve(m, config, new(atomic.Bool), listener)
	if err != nil {
		t.Fatal(err)
	}
	return progress, listener
}

// optimum is found by the main search alone.
func optimum(t *testing.T, m *model.Model) model.Assignment {
	t.Helper()
	progress, listener := solve(t, m, with(method.Complete, 1))
	if !progress.Complete || !progress.Solved {
		t.Fatalf("plain search: %+v", progress)
	}
	return listener.last()
}

func TestPortfolioAgreesWithPlainSearch(t *testing.T) {
	for family, m := range map[string]*model.Model{"weighted": sample.Weighted(1, 28), "project": sample.Project(0, 11), "tour": sample.Tour(0, 13)} {
		want := optimum(t, m)
		for _, threads := range []int{1, 2, 3, 8, 32} {
			config := with(method.All, threads)
			config.Loading.Witness, config.Schedule.Seed = want, uint64(threads)
			if got, listener := solve(t, m, config); !got.Complete || sample.Cost(m, listener.last()) != sample.Cost(m, want) {
				t.Errorf("%s on %d threads: %+v, want a cost of %d", family, threads, got, sample.Cost(m, want))
			}
		}
	}
}

func TestEachRepairSolvesAReducedModel(t *testing.T) {
	solveReduced := subsolver(with(method.All, 1), new(atomic.Bool))
	for seed := range uint64(6) {
		for _, m := range []*model.Model{sample.Tour(seed, 8), sample.CostTables(seed, 6, 4)} {
			want := optimum(t, m)
			for _, repair := range []*strategy.Kind{strategy.Search, strategy.LP, strategy.CoreGuided} {
				got, err := solveReduced(strategy.Subproblem{Model: m, Guide: want, Repair: repair, Seed: seed})
				if err != nil || !got.Complete || m.Check(got.Best[:m.NumVars()]) != nil || sample.Cost(m, got.Best) != sample.Cost(m, want) {
					t.Errorf("seed %d by %s: %v, %+v", seed, repair.Name, err, got)
				}
			}
		}
	}
}

func TestReducedLNSImprovesOnTheFirstSolution(t *testing.T) {
	for _, m := range []*model.Model{sample.Tour(1, 20), sample.Project(1, 30), sample.Weighted(1, 60)} {
		config := with(method.All, 1)
		config.Schedule.Favoured, config.Schedule.WorkLimit = method.ReducedLNS, 5_000_000
		if _, listener := solve(t, m, config); !slices.Contains(listener.finders, strategy.ReducedLNS.Name) {
			t.Errorf("solutions came from %v", listener.finders)
		}
	}
}

func TestASolveGoesOnFromWhatALeadHasFound(t *testing.T) {
	m := sample.Tour(1, 9)
	_, first := solve(t, m, with(method.Complete, 1))
	for i, start := range first.found {
		config := with(method.All, 1)
		config.Lead.Start = Start{Pool: []model.Assignment{start}}
		progress, listener := solve(t, m, config)
		if !progress.Complete || progress.Bound != sample.Cost(m, first.last()) {
			t.Errorf("from solution %d: %+v", i, progress)
		}
		if !slices.Equal(listener.found[0], start) {
			t.Errorf("from solution %d: the listener hears first of another", i)
		}
	}
}

func TestTheLogAccountsForEverySolution(t *testing.T) {
	var solutions, finders, provers int
	config := with(method.All, 1)
	config.Log = func(line string) {
		name, account, _ := strings.Cut(line, ": ")
		var share float64
		var own int
		if _, err := fmt.Sscanf(account, "%f%% of the work, %d solutions", &share, &own); err == nil && !strings.Contains(name, "/") {
			solutions, finders, provers = solutions+own, finders+strings.Count(account, "the best solution"), provers+strings.Count(account, "the proof")
		}
	}
	if _, listener := solve(t, sample.Weighted(1, 28), config); solutions != len(listener.found) || finders != 1 || provers != 1 {
		t.Errorf("%d of %d solutions, %d finders of the best, and %d provers", solutions, len(listener.found), finders, provers)
	}
}
