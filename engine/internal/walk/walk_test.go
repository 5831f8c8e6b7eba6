package walk

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

func TestReachesTheOptimumOfSmallModels(t *testing.T) {
	for _, strategy := range []Strategy{Focused, MinConflicts, GSAT, Multilevel, Annealing} {
		satisfiable, missed := 0, 0
		for seed := range uint64(600) {
			m := sample.Random(seed, 3)
			solutions := sample.Solutions(m)
			w := New(m, Options{Seed: seed, Strategy: strategy}, nil)
			if len(solutions) == 0 {
				if found := w.Run(5000, nil); found != nil {
					t.Fatalf("seed %d: %v is no solution", seed, found)
				}
				continue
			}
			satisfiable++
			best, optimum := model.Infinity, sample.Optimum(m, solutions)
			for slice := 0; slice < 500 && best > optimum; slice++ {
				if found := w.Run(2000, nil); found != nil {
					if err := m.Check(found); err != nil || sample.Cost(m, found) >= best {
						t.Fatalf("seed %d: %v does not improve on %d: %v", seed, found, best, err)
					}
					best = sample.Cost(m, found)
				}
			}
			missed += int(truth(best > optimum))
		}
		if satisfiable < 200 || missed > satisfiable/50 {
			t.Errorf("strategy %d missed %d of %d optima", strategy, missed, satisfiable)
		}
	}
}

// ring is a travelling salesman among points on a circle, whose shortest tour is known.
func ring(n int) (m *model.Model, shortest model.Value) {
	k := sample.NewMaker(1)
	at, next, length := k.Perm(n), k.Vars(n, n), k.NewHelper("", model.Range(0, 1<<40))
	chord := func(steps int) model.Value {
		return model.Value(1e4*math.Abs(math.Sin(math.Pi*float64(steps)/float64(n))) + 0.5)
	}
	total := model.Linear{Terms: []model.Term{{Coef: -1, Var: length}}, Is: model.Equal}
	for i, x := range next {
		leg := model.Lookup{Index: x, Result: k.NewHelper("", model.Range(0, 1e4))}
		for j := range n {
			leg.Items = append(leg.Items, chord(at[i]-at[j]))
		}
		k.Require(leg)
		total.Terms = append(total.Terms, model.Term{Coef: 1, Var: leg.Result})
	}
	k.Require(total)
	k.Require(model.Circuit{Next: next})
	k.SetObjective(model.Objective{Sense: model.Minimize, Var: length})
	return sample.Must(&k.Builder), model.Value(n) * chord(1)
}

// needle has one solution among 10^30 assignments, which only jumps can find.
func needle() *model.Model {
	k := sample.NewMaker(0)
	x := k.Vars(3, 1e10)
	k.Require(model.Linear{Terms: []model.Term{{Coef: 3, Var: x[0]}}, Is: model.Equal, RHS: 3 * 1234567891})
	k.Require(sample.Compare(x[1], x[0], model.AtLeast, 987654321))
	k.Require(sample.Compare(x[2], x[1], model.AtLeast, 55555))
	k.Require(sample.Compare(x[2], x[0], model.AtMost, 987654321+55555))
	return sample.Must(&k.Builder)
}

func TestSolvesWithinItsWork(t *testing.T) {
	for name, test := range map[string]struct {
		m    *model.Model
		work int64
	}{
		"100 queens":    {sample.Queens(100), 500_000},
		"10,000 queens": {sample.Queens(10_000), 50_000_000},
		"colouring":     {sample.Colouring(1, 100, 0.1, 5), 1_000_000},
		"sudoku":        {sample.Sudoku(1, 3, 0.4), 5_000_000},
		"3-SAT":         {sample.ThreeSAT(1, 500, 1950), 20_000_000},
		"wide domains":  {needle(), 100_000},
	} {
		if New(test.m, Options{}, nil).Run(test.work, nil) == nil {
			t.Errorf("%s: no solution in %d units of work", name, test.work)
		}
	}
}

func TestFindsTheShortestTour(t *testing.T) {
	m, shortest := ring(40)
	if found := New(m, Options{}, nil).Run(20_000_000, nil); found == nil || sample.Cost(m, found) != shortest {
		t.Errorf("found %v, want a tour of %d", found, shortest)
	}
}

func TestOfferAndBoundRaiseTheBar(t *testing.T) {
	m, shortest := ring(20)
	rough := New(m, Options{}, nil).Run(2000, nil)
	w := New(m, Options{Seed: 1}, nil)
	w.Offer(rough)
	if best, violated := w.Best(); violated != 0 || sample.Cost(m, best) > sample.Cost(m, rough) {
		t.Fatalf("after the offer the best is %v, with %d violations", best, violated)
	}
	if found := w.Run(100_000, nil); found == nil || sample.Cost(m, found) >= sample.Cost(m, rough) {
		t.Errorf("found %v, want a tour below %d", found, sample.Cost(m, rough))
	}
	w = New(m, Options{}, nil)
	w.Bound(shortest)
	if found := w.Run(1_000_000, nil); found != nil {
		t.Errorf("a tour of %d was returned under a bound of %d", sample.Cost(m, found), shortest)
	}
}

func TestOneSeedGivesOneRun(t *testing.T) {
	m := sample.Queens(60)
	run := func(seed uint64, slice int64) (found model.Assignment) {
		for w := New(m, Options{Seed: seed}, nil); found == nil; {
			found = w.Run(slice, nil)
		}
		return found
	}
	if !slices.Equal(run(1, 100), run(1, 1e9)) || slices.Equal(run(1, 100), run(2, 100)) {
		t.Error("the solution must depend on the seed, and not on the slices")
	}
}

func TestStops(t *testing.T) {
	m, polls := sample.Queens(3), 0
	if New(m, Options{}, func() bool { return true }) != nil {
		t.Error("a stopped set-up returned a walk")
	}
	if found := New(m, Options{}, nil).Run(math.MaxInt64, func() bool { polls++; return polls > 3 }); found != nil {
		t.Errorf("three queens were placed at %v", found)
	}
}

func TestWrappedSumsGiveNoSolution(t *testing.T) {
	k := sample.NewMaker(0)
	x := k.NewVar("", model.Range(1<<32, 1<<32+1))
	k.Require(model.Linear{Terms: []model.Term{{Coef: 1 << 32, Var: x}}, Is: model.AtMost})
	if found := New(sample.Must(&k.Builder), Options{}, nil).Run(10_000, nil); found != nil {
		t.Errorf("%v is no solution", found)
	}
}

func TestExtremeDomains(t *testing.T) {
	domains := []model.Set{
		model.Integers(), model.Range(MaxValue-2, MaxValue), model.SetOf(-MaxValue, 0, 1, MaxValue),
		model.Range(-MaxValue, 3), model.Range(0, 1<<33), model.Range(0, 3),
	}
	solved := 0
	for seed := range uint64(1500) {
		k := sample.NewMaker(seed)
		for range 5 {
			k.Ints = append(k.Ints, k.NewVar("", domains[k.IntN(len(domains))]))
		}
		k.Bools = k.Vars(2, 2)
		k.Add(k.Constraint())
		k.Add(k.Constraint())
		k.SetObjective(model.Objective{Sense: model.Sense(k.IntN(3)), Var: k.Var()})
		m := sample.Must(&k.Builder)
		w := New(m, Options{Seed: seed, Strategy: Strategy(seed % 4), LearnValues: true}, nil)
		w.Landscape(1, 10, 5000, nil)
		if found := w.Run(10_000, nil); found != nil {
			solved++
			if m.Check(found) != nil {
				t.Fatalf("seed %d: %v", seed, m.Check(found))
			}
		}
	}
	if solved < 300 {
		t.Errorf("only %d models were solved", solved)
	}
}

func TestStepsDoNotAllocate(t *testing.T) {
	tour, _ := ring(30)
	for _, m := range []*model.Model{sample.Colouring(1, 60, 0.5, 4), sample.Queens(3), tour} {
		w := New(m, Options{LearnValues: true}, nil)
		w.Run(3_000_000, nil)
		if allocations := testing.AllocsPerRun(500, w.step); allocations > 0 {
			t.Errorf("a step allocates %v times", allocations)
		}
	}
}

type subdomains []model.Set

func (s subdomains) Bounds(x model.Var) (lo, hi model.Value)  { return s[x].Min(), s[x].Max() }
func (s subdomains) Contains(x model.Var, v model.Value) bool { return s[x].Contains(v) }

func fixing(m *model.Model, values ...model.Value) subdomains {
	s := make(subdomains, m.NumVars())
	for x := range s {
		s[x] = m.Domain(model.Var(x))
		if x < len(values) {
			s[x] = model.SetOf(values[x])
		}
	}
	return s
}

func TestEvaluateTellsDeadBranchesFromLiveOnes(t *testing.T) {
	m := sample.Queens(6) // no solution has a queen in a corner
	w := New(m, Options{}, nil)
	if residual := w.Evaluate(fixing(m, 0), 2000); residual == 0 || w.Run(0, nil) != nil {
		t.Error("the dead branch has no residual")
	}
	if residual := w.Evaluate(fixing(m, 1), 2000); residual != 0 {
		t.Errorf("the live branch has a residual of %d", residual)
	}
	if found := w.Run(0, nil); found == nil || found[0] != 1 {
		t.Errorf("the solution of the live branch is %v", found)
	}
}

func TestNarrowingLeavesNoTrace(t *testing.T) {
	for seed := range uint64(1000) {
		m := sample.Random(seed, 3)
		w := New(m, Options{Seed: seed, LearnValues: true}, nil)
		fixed := []model.Value{m.Domain(0).Max(), m.Domain(1).Min()}
		w.Evaluate(fixing(m, fixed...), 10)
		if !slices.Equal(w.values[:2], fixed) {
			t.Fatalf("seed %d: the walk left the branch %v for %v", seed, fixed, w.values)
		}
		w.narrow(nil)
		checkFresh(t, seed, w)
	}
}

func TestLearntScoresFavourTheValuesOfGoodStates(t *testing.T) {
	// A clique that cannot be coloured keeps the walk going, beside a chain that forces 0, 1, 2, 3.
	k := sample.NewMaker(0)
	chain := k.Vars(4, 4)
	for i := range 3 {
		k.Require(sample.Compare(chain[i], chain[i+1], model.AtMost, -1))
	}
	k.Require(model.AllDifferent{Vars: k.Vars(4, 3)})
	w := New(sample.Must(&k.Builder), Options{LearnValues: true}, nil)
	w.Run(200_000, nil)
	for i, x := range chain {
		if v := model.Value(i); w.Favourite(x) != v || w.Score(x, v) < 0.5 || w.Score(x, 9) != 0 {
			t.Errorf("variable %d favours %d, and scores %v on %d", x, w.Favourite(x), w.Score(x, v), v)
		}
	}
}

func TestShapes(t *testing.T) {
	for want, conflicts := range map[Shape]func(step float64) float64{
		Trivial:          func(step float64) float64 { return 100 - step },
		ExponentialDecay: func(step float64) float64 { return 2 + 100*math.Exp(-step/10) },
		LinearDecay:      func(step float64) float64 { return 300 - step },
		Plateau:          func(step float64) float64 { return max(40, 60-step) + math.Mod(step, 2) },
		Oscillation:      func(step float64) float64 { return 20 + 10*math.Sin(step) },
	} {
		var trajectory Trajectory
		for step := range 101 {
			trajectory = append(trajectory, int64(conflicts(float64(step))))
		}
		if got := Classify([]Trajectory{trajectory, trajectory, {0}}); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	for want, m := range map[Shape]*model.Model{
		Trivial: sample.Colouring(1, 30, 0.1, 5), LinearDecay: sample.Queens(2000), Plateau: sample.Colouring(1, 20, 0.9, 3),
	} {
		if got := New(m, Options{}, nil).Fingerprint(nil); got != want {
			t.Errorf("the fingerprint is %s, want %s", got, want)
		}
	}
}

func BenchmarkQueens(b *testing.B) {
	for _, n := range []int{50, 100, 10_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			var seed uint64
			var work int64
			for ; b.Loop(); seed++ {
				w := New(sample.Queens(n), Options{Seed: seed}, nil)
				w.Run(math.MaxInt64, nil)
				work += w.Work()
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(work), "ns/work")
		})
	}
}

func BenchmarkSetUpOfAMillionClauses(b *testing.B) {
	m := sample.ThreeSAT(1, 300_000, 1_000_000)
	b.ReportAllocs()
	for b.Loop() {
		b.ReportMetric(float64(New(m, Options{}, nil).Work()), "work")
	}
}
