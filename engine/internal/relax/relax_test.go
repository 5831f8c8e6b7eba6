package relax

import (
	"flag"
	"sync/atomic"
	"testing"

	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/kernel/linear"
	"github.com/croque-solver/croque/engine/internal/relax/cuts"
	"github.com/croque-solver/croque/engine/internal/relax/formulate"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

var effort = flag.Uint64("effort", 1, "multiplies the number of random models")

// load returns a solver at its root with its program, or nil if propagation refutes the model.
func load(t *testing.T, m *model.Model) (*search.Searcher, *formulate.Program) {
	t.Helper()
	p, err := flatten.Build(m, flatten.Options{Relax: true}, new(atomic.Bool))
	if err != nil {
		t.Fatal(err)
	}
	if !p.Propagate() {
		return nil, nil
	}
	s, cost := search.New(p, 1), shape.Of(m).Cost()
	objective := &formulate.Objective{Cost: s.Cost, Offset: cost.Offset}
	for _, term := range cost.Terms {
		x, _ := s.View(term.Var)
		objective.Terms = append(objective.Terms, linear.Term{Coef: term.Coef, X: x})
	}
	return s, formulate.Build(p, objective, formulate.Full)
}

// columnValues finds the values that a solution of the model gives to the columns.
func columnValues(t *testing.T, s *search.Searcher, program *formulate.Program, solution model.Assignment) []core.Value {
	t.Helper()
	episode := search.Episode{Brancher: s.ByActivity()}
	for x, value := range solution {
		if view, has := s.View(model.Var(x)); has {
			episode.Assumptions = append(episode.Assumptions, view.AtLeast(value), view.AtMost(value))
		}
	}
	defer s.Restart()
	if s.Run(episode) != search.Solved {
		t.Fatalf("%v is no solution to the solver", solution)
	}
	return program.Values(s.Lower)
}

// minimise searches to the end, with a round of cuts after each solution.
func minimise(s *search.Searcher, r *Relaxation, rule Rule) (best core.Value, found bool) {
	guide := r.NewGuide()
	guide.Rule = rule
	for s.Restart() && s.Run(search.Episode{Brancher: guide}) == search.Solved {
		best, found = s.Lower(s.Cost), true
		if s.Restart() && s.SetUpper(s.Cost, best-1, core.Given) && s.Propagate() && r.Advance(1e6) && r.IsSolved() {
			r.BoundLevels()
			r.Separate(formulate.Full)
		}
		if s.Rand.IntN(4) == 0 {
			r.DropHeavyCuts()
		}
	}
	return best, found
}

func TestNoRowOrCutLosesASolution(t *testing.T) {
	var seen [cuts.NumFamilies]int
	for seed := range 400 * *effort {
		m, solutions := drawModel(seed)
		s, program := load(t, m)
		if s == nil {
			continue
		}
		var points [][]core.Value
		for _, solution := range solutions {
			points = append(points, columnValues(t, s, program, solution))
		}
		check := func(row cuts.Row, what string) {
			for _, point := range points {
				if !row.Holds(point) {
					t.Fatalf("seed %d: the %s %+v cuts off %v", seed, what, row, point)
				}
			}
		}
		for _, row := range append(program.Rows, program.Definition) {
			check(row, "row")
		}
		r := New(s.Solver, program, s.Lower(s.Cost))
		r.separator.Observe = func(cut cuts.Cut) {
			seen[cut.Family]++
			check(cut.Row, cut.Family.String()+" cut")
		}
		for round := uint64(0); round < seed/uint64(len(shapes))%5/2*3 && s.Restart() && r.Advance(1e6) && r.IsSolved(); round++ {
			r.Separate(formulate.Full)
		}
		for _, p := range r.idle {
			check(p.Row, "idle row")
		}
		// From here on, cuts may count on the bound that each solution sets.
		r.separator.Observe = nil
		best, found := minimise(s, r, Rule(seed%3))
		if found != (len(solutions) > 0) || found && best != sample.Optimum(m, solutions) {
			t.Fatalf("seed %d: best %d, found %t, but brute force has %d solutions", seed, best, found, len(solutions))
		}
	}
	for family, count := range seen {
		if count < 5 {
			t.Errorf("only %d %v cuts", count, cuts.Family(family))
		}
	}
}

// Brute force is limited to models that the relaxation settles with few conflicts.
func TestSearchAgreesWithPlainSearch(t *testing.T) {
	var failures int64
	for seed := range 30 * *effort {
		m := sample.Weighted(seed, 16)
		if seed%2 == 0 {
			m = wideKnapsacks(seed)
		}
		plain, _ := load(t, m)
		s, program := load(t, m)
		if s == nil {
			continue
		}
		want, feasible := core.Value(0), false
		for plain.Restart() && plain.Run(search.Episode{Brancher: plain.ByActivity()}) == search.Solved {
			want, feasible = plain.Lower(plain.Cost), true
			plain.Restart()
			plain.SetUpper(plain.Cost, want-1, core.Given)
		}
		r := New(s.Solver, program, s.Lower(s.Cost))
		if best, found := minimise(s, r, Rule(seed%3)); found != feasible || best != want {
			t.Fatalf("seed %d: best %d, found %t, but plain search has %d, %t", seed, best, found, want, feasible)
		}
		failures += r.Failures
	}
	if failures < 50 {
		t.Errorf("the relaxation found only %d conflicts", failures)
	}
}

// Twenty pieces need ten copies of patterns that hold two. McCormick's envelopes alone allow far fewer.
func TestRowProductsBoundThePatternsCopies(t *testing.T) {
	k := &maker{Maker: sample.NewMaker(0)}
	var made [2][]model.Var
	for _, copies := range k.priced(3, 0, 10, 1, 1) {
		pieces := k.Vars(2, 3)
		k.require(model.Linear{Terms: k.terms(pieces, 1, 1), RHS: 2})
		for kind, x := range pieces {
			total := k.NewVar("", model.Range(0, 20))
			k.require(model.Arithmetic{Op: model.OpMul, X: x, Y: copies, Result: total})
			made[kind] = append(made[kind], total)
		}
	}
	for _, totals := range made {
		k.require(model.Linear{Terms: k.terms(totals, 1, 1), Is: model.AtLeast, RHS: 10})
	}
	used := k.NewVar("", model.Range(0, 30))
	k.require(model.Linear{Terms: append(k.costs, model.Term{Coef: -1, Var: used}), Is: model.Equal})
	k.SetObjective(model.Objective{Sense: model.Minimize, Var: used})
	s, program := load(t, sample.Must(&k.Builder))
	r := New(s.Solver, program, s.Lower(s.Cost))
	if !s.Restart() || !r.Advance(1e6) || !s.Restart() || s.Lower(s.Cost) != 10 {
		t.Errorf("the root's bound is %d, want 10", s.Lower(s.Cost))
	}
}
