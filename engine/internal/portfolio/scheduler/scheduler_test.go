package scheduler

import (
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/portfolio/method"
	"github.com/croque-solver/croque/engine/internal/portfolio/strategy"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

func on(threads int) Settings {
	return Settings{Options: strategy.Options{Methods: method.All, Threads: threads, Workers: threads}}
}

func newScheduler(m *model.Model, settings Settings) *Scheduler {
	read := shape.Of(m)
	p := &strategy.Problem{Model: m, Shape: read, Unbroken: read, Cost: read.Cost(), Stop: new(atomic.Bool), Logf: func(string, ...any) {}}
	p.Exchange = exchange.New(exchange.Options{
		Objective: m.Objective(), OnlyFixedSearchAnswers: settings.OnlyFixedSearchAnswers(),
		Interrupt: func() {}, Found: func(*exchange.Solution, exchange.Progress) bool { return true },
	})
	// A reduced model is the business of package portfolio.
	settings.Subsolver = func(sub strategy.Subproblem) (strategy.Subresult, error) {
		return strategy.Subresult{Work: sub.Budget}, nil
	}
	_, first := strategy.NewLoader(p, strategy.Loading{}, 0)
	return New(p, first, settings)
}

func (s *Scheduler) numSolvers() int {
	solvers := map[*sharedSolver]bool{nil: true}
	for _, l := range s.lanes {
		solvers[l.solver] = true
	}
	return len(solvers) - 1
}

func TestEveryThreadHasALane(t *testing.T) {
	for name, m := range map[string]*model.Model{"optimisation": sample.Tour(1, 12), "satisfaction": sample.Queens(12)} {
		for _, threads := range []int{1, 2, 3, 4, 8, 12, 16, 64} {
			for _, role := range []Role{Advises, Leads, Answers} {
				settings := on(threads)
				settings.Annotation = role
				s := newScheduler(m, settings)
				if len(s.lanes) < threads || len(s.owned) >= threads {
					t.Errorf("%s on %d threads, role %v: %d lanes, %d with a thread", name, threads, role, len(s.lanes), len(s.owned))
				}
			}
		}
	}
}

func TestEightThreadsDoDifferentThings(t *testing.T) {
	var rows []string
	for _, l := range newScheduler(sample.Tour(1, 12), on(8)).lanes {
		rows = append(rows, l.kind.Name)
	}
	for _, want := range []string{"search", "quick restarts", "LP", "light LP", "core-guided", "bound search", "probing", "LNS", "reduced LNS", "local search"} {
		if !slices.Contains(rows, want) {
			t.Errorf("no %s among %s", want, strings.Join(rows, ", "))
		}
	}
}

func TestMemoryLimitMeansFewerSolvers(t *testing.T) {
	solvers := func(limit int64) int {
		return newScheduler(sample.Tour(1, 12), Settings{Options: on(8).Options, MemoryLimit: limit}).numSolvers()
	}
	if tight, fair, free := solvers(64<<20), solvers(300<<20), solvers(0); tight != 1 || fair <= tight || free <= fair {
		t.Errorf("%d, %d and %d solvers", tight, fair, free)
	}
}

func TestRetiringLeavesTheFirstLane(t *testing.T) {
	s := newScheduler(sample.Tour(1, 9), on(1))
	for _, l := range s.lanes {
		l.work = 1
	}
	retired := 0
	for s.relieve() {
		retired++
	}
	s.Work(0)
	if progress, err := s.problem.Exchange.Outcome(); err != nil || !progress.Complete || retired != len(s.lanes)-1 {
		t.Errorf("%v, %+v after retiring %d of %d lanes", err, progress, retired, len(s.lanes))
	}
}

func TestOnlyFixedSearchWorksDuringTheLead(t *testing.T) {
	for _, role := range []Role{Leads, Answers} {
		m := sample.Colouring(1, 120, 0.5, 15)
		if role == Leads {
			m = sample.Tour(1, 40)
		}
		settings := on(4)
		settings.Annotation, settings.WorkLimit = role, leadWork/10
		s := newScheduler(m, settings)
		if s.Lead() || s.lead.kind != strategy.FixedSearch || s.lead.work != float64(s.problem.Exchange.Work()) || s.lead.work < leadWork/10 {
			t.Errorf("role %d: %s has done %v of %d", role, s.lead.name, s.lead.work, s.problem.Exchange.Work())
		}
	}
}

func TestFixedSearchSharesNoSolverWhereItGivesTheAnswer(t *testing.T) {
	for role, isAlone := range map[Role]bool{Answers: false, Alone: true} {
		for _, limit := range []int64{0, 1} {
			lanes := newScheduler(sample.Queens(12), Settings{Options: on(4).Options, Annotation: role, MemoryLimit: limit}).lanes
			shares := func(l *lane) bool { return l.solver == lanes[0].solver }
			if lanes[0].kind != strategy.FixedSearch || slices.ContainsFunc(lanes[1:], shares) || (len(lanes) == 1) != isAlone {
				t.Errorf("role %d, memory limit %d: %d lanes, led by %s", role, limit, len(lanes), lanes[0].name)
			}
		}
	}
}

func TestAFavouredMethodGetsNearlyAllTheWorkEvenWithoutRoom(t *testing.T) {
	settings := on(1)
	settings.Favoured, settings.WorkLimit = method.Probing, favourHeadStart+10*mostBudget
	s := newScheduler(sample.Tour(1, 40), settings)
	s.Work(0)
	favoured := s.lanes[slices.IndexFunc(s.lanes, func(l *lane) bool { return l.kind == strategy.Probing })]
	if share := favoured.work / float64(s.problem.Exchange.Work()); share < 0.9 || share == 1 {
		t.Errorf("it has %.2f of the work", share)
	}
	settings.MemoryLimit = 1
	if solvers := newScheduler(sample.Tour(1, 12), settings).numSolvers(); solvers != 2 {
		t.Errorf("%d solvers under a tight limit, want the first and the favoured one", solvers)
	}
}

func TestOneThreadGivesOneRun(t *testing.T) {
	run := func() (work []float64) {
		settings := on(1)
		settings.WorkLimit = 10 * mostBudget
		s := newScheduler(sample.Project(1, 30), settings)
		s.Work(0)
		for _, l := range s.lanes {
			work = append(work, l.work)
		}
		return work
	}
	if first, second := run(), run(); !slices.Equal(first, second) || first[1] == 0 {
		t.Errorf("the lanes do %v, and then %v", first, second)
	}
}

// split returns the part of the work that the first of two claimants with equal shares gets.
func split(reports [2]step) float64 {
	const stepWork = 1_000_000
	equal := shares{least: 0.1, gaining: 1, promising: 2}
	claims, total := [2]claim{newClaim(equal, 0), newClaim(equal, 0)}, 0.0
	for range 5000 {
		next := 0
		if claims[1].due < claims[0].due {
			next = 1
		}
		total += stepWork
		report := reports[next]
		report.Work, report.total = stepWork, total
		claims[next].charge(report, claims[1-next].rate(total))
	}
	return claims[0].work / total
}

func TestWorkGoesToWhatPays(t *testing.T) {
	gaining := func(fall float64) step { return step{Report: strategy.Report{Gained: true}, fall: fall} }
	cases := map[string]struct {
		reports     [2]step
		least, most float64
	}{
		"neither gains":         {[2]step{{}, {}}, 0.49, 0.51},
		"one is a little stale": {[2]step{{markup: farMarkup.at(2)}, {}}, 0.49, 0.51},
		"one is very stale":     {[2]step{{markup: farMarkup.at(100)}, {}}, 0.15, 0.25},
		"a proof is near":       {[2]step{{markup: nearMarkup.at(2)}, {}}, 0.1, 0.2},
		"one gains":             {[2]step{gaining(1), {}}, 0.8, 0.98},
		"one gains far more":    {[2]step{gaining(100), gaining(1)}, 0.8, 0.98},
		"one shows a promise":   {[2]step{{Report: strategy.Report{Promise: 1}}, {}}, 0.8, 0.98},
	}
	for name, c := range cases {
		if got := split(c.reports); got < c.least || got > c.most {
			t.Errorf("%s: the first gets %.2f of the work", name, got)
		}
	}
}
