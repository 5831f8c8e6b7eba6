package portfolio

import (
	"fmt"
	"sync/atomic"
	"testing"

	"github.com/croque-solver/croque/engine/internal/presolve"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

// On small models the prover is done before any other agent has a turn, so these
// tests run each agent by itself, and hold it to what plain search finds.

type checker struct {
	t *testing.T
	m *model.Model
}

func (checker) Ready() {}

func (c checker) Found(values model.Assignment, _ Progress) bool {
	if err := c.m.Check(values); err != nil {
		c.t.Error(err)
	}
	return true
}

var everything = Methods{
	HiddenSingles: true, NakedSubsets: true, Probing: true, Structure: true, LastConflict: true,
	Complete: true, Sprint: true, Walk: true, LNS: true, Cores: true, ObjectiveProbing: true, Relaxation: true,
}

func families(seed uint64) map[string]*model.Model {
	return map[string]*model.Model{
		"weighted": sample.Weighted(seed, 8+int(seed%16)), "project": sample.Project(seed, 9), "tour": sample.Tour(seed, 8),
		"phased": inTwoPhases(sample.Weighted(seed, 18)),
	}
}

func inTwoPhases(m *model.Model) *model.Model {
	b, phases := m.Edit(), make([]model.Phase, 2)
	for x := range model.Var(16) {
		phases[x/8].Vars = append(phases[x/8].Vars, x)
	}
	b.SetStrategy(model.Strategy{Phases: phases})
	return sample.Must(b)
}

// optimum is found without any of the methods under test.
func optimum(t *testing.T, m *model.Model) (model.Value, bool) {
	t.Helper()
	progress, err := Solve(m, Config{Methods: Methods{Complete: true}, Threads: 1, Free: true}, new(atomic.Bool), checker{t, m})
	if err != nil || !progress.Complete {
		t.Fatalf("plain search: %v, %+v", err, progress)
	}
	return progress.Bound, progress.HasBound && progress.Solved
}

func TestEachAgentAloneAgreesWithPlainSearch(t *testing.T) {
	agents := map[string]func(*worker) agent{
		"cores":          func(w *worker) agent { return &bounder{worker: w} },
		"relaxation":     func(w *worker) agent { return &relaxer{worker: w} },
		"sprint":         func(w *worker) agent { return &sprinter{worker: w} },
		"scout":          func(w *worker) agent { return &scout{walker: walker{worker: w}} },
		"neighbourhoods": func(w *worker) agent { return &improver{worker: w} },
	}
	for name, create := range agents {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			reached := 0
			for seed := range uint64(30) {
				for family, m := range families(seed) {
					want, feasible := optimum(t, m)
					b := runAlone(t, m, seed, create)
					best, where := b.best.Load(), fmt.Sprint(family, " ", seed)
					switch {
					case b.progress.Complete && feasible && (best == nil || best.cost != want):
						t.Fatalf("%s: claims %+v, but the optimum is %d", where, best, want)
					case feasible && best != nil && best.cost > want && b.progress.HasBound && b.progress.Bound > want:
						t.Fatalf("%s: bound %d is above the optimum %d", where, b.progress.Bound, want)
					case best != nil && best.cost == want:
						reached++
					}
				}
			}
			if reached < 40 {
				t.Errorf("reached only %d optima", reached)
			}
		})
	}
}

func runAlone(t *testing.T, m *model.Model, seed uint64, create func(*worker) agent) *board {
	b := &board{
		Config: Config{Methods: everything, Threads: 1, Seed: seed, Free: true, Unbroken: m},
		model:  m, stop: new(atomic.Bool), listener: checker{t, m}, cost: presolve.UnfoldObjective(m),
	}
	w := &worker{board: b, main: b.open()}
	if w.main == nil {
		return b
	}
	a := create(w)
	_, isSprinter := a.(*sprinter) // it would wait for the prover to have learnt in vain
	for first := (&prover{worker: w}); !a.ready() && !b.stop.Load() && !isSprinter; {
		first.step()
	}
	mostSteps := 400
	if _, walks := a.(*scout); walks {
		mostSteps = 2 // a walk never finishes
	}
	for steps := 0; steps < mostSteps && (isSprinter || a.ready()) && !b.stop.Load(); steps++ {
		a.step()
	}
	return b
}

func TestPortfolioAgreesWithPlainSearch(t *testing.T) {
	for seed := range uint64(2) {
		for family, m := range map[string]*model.Model{"weighted": sample.Weighted(seed, 28), "project": sample.Project(seed, 11), "tour": sample.Tour(seed, 14)} {
			want, feasible := optimum(t, m)
			for _, threads := range []int{1, 2, 8, 32} {
				config := Config{Methods: everything, Threads: threads, Seed: seed, Free: true, Unbroken: m}
				got, err := Solve(m, config, new(atomic.Bool), checker{t, m})
				if err != nil || !got.Complete || got.Solved != feasible || feasible && got.Bound != want {
					t.Errorf("%s %d on %d threads: %v, %+v, want %d", family, seed, threads, err, got, want)
				}
			}
		}
	}
}

func TestScoutDeservesMoreWhileItLeads(t *testing.T) {
	deserves := func(own model.Value, spent int64) float64 {
		a := &scout{
			walker:     walker{worker: &worker{spent: spent}, solutions: 1, own: own},
			milestones: []milestone{{cost: 90, work: 10}, {cost: 50, work: 900}},
			work:       500, improvedAt: 1000,
		}
		return a.deserves()
	}
	behind, level, ahead := deserves(95, 2000), deserves(60, 2000), deserves(40, 2000)
	if behind >= level || level >= ahead || behind > 0.05 {
		t.Errorf("shares %v behind, %v level and %v ahead", behind, level, ahead)
	}
}
