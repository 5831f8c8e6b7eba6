package probe

import (
	"slices"
	"testing"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/portfolio/method"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

// priced is a small model whose objective is a sum of prices: of values, and with pairs of each two neighbours too.
type priced struct {
	model *model.Model
	terms []model.Term
	// solutions are found without the solver.
	solutions []model.Assignment
}

func newPriced(seed uint64, sense model.Sense) priced {
	const n, size = 5, 4
	k := sample.NewMaker(seed)
	xs := k.Vars(n, size)
	var p priced
	var completers []func(model.Assignment)
	price := func(index model.Var, cells int) {
		items := make([]model.Value, cells)
		for i := range items {
			items[i] = model.Value(k.IntN(30) - 5)
		}
		result := k.NewHelper("", model.Range(-5, 25))
		k.Require(model.Lookup{Index: index, Items: items, Result: result})
		p.terms = append(p.terms, model.Term{Coef: model.Value(1 + k.IntN(2)), Var: result})
		completers = append(completers, func(a model.Assignment) { a[result] = items[a[index]] })
	}
	for i, x := range xs {
		price(x, size)
		for _, y := range xs[:i*int(seed%2)] {
			cell := k.NewHelper("", model.Range(0, size*size-1))
			k.Require(model.Linear{Terms: []model.Term{{Coef: size, Var: x}, {Coef: 1, Var: y}, {Coef: -1, Var: cell}}, Is: model.Equal})
			completers = append(completers, func(a model.Assignment) { a[cell] = size*a[x] + a[y] })
			price(cell, size*size)
		}
	}
	k.Require(model.AllDifferent{Vars: xs[:size]})
	k.Require(sample.Compare(xs[k.IntN(size)], xs[n-1], model.AtMost, model.Value(k.IntN(2))))
	total := k.NewVar("total", model.Range(-1000, 1000))
	k.Require(model.Linear{Terms: append(slices.Clip(p.terms), model.Term{Coef: -1, Var: total}), Is: model.Equal})
	k.SetObjective(model.Objective{Sense: sense, Var: total})
	p.model = sample.Must(&k.Builder)
	for code := range 1 << (2 * n) {
		a := make(model.Assignment, p.model.NumVars())
		for i, x := range xs {
			a[x] = model.Value(code >> (2 * i) % size)
		}
		for _, complete := range completers {
			complete(a)
		}
		for _, t := range p.terms {
			a[total] += t.Coef * a[t.Var]
		}
		if p.model.Check(a) == nil {
			p.solutions = append(p.solutions, a)
		}
	}
	return p
}

// holdToBruteForce probes m, and checks that the wanted solutions stay. A search that has finished may leave no other value.
func holdToBruteForce(t *testing.T, m *model.Model, opts Options, wanted []model.Assignment, removed map[attempt.Tier]int64) {
	t.Helper()
	got, err := Run(t.Context(), m, opts)
	if err != nil {
		t.Fatal(err)
	}
	used := make([][]model.Value, m.NumVars())
	for _, solution := range wanted {
		for x, v := range solution {
			if used[x] = append(used[x], v); got.Refuted || !got.Domains[x].Contains(v) {
				t.Fatalf("variable %d has lost %d, by one of %v", x, v, got.Removed)
			}
		}
	}
	for _, count := range got.Removed {
		removed[count.Tier] += count.Removed
	}
	if opts.Cutoff == nil || opts.Searched || got.Refuted {
		return
	}
	for _, x := range Decisions(m) {
		if exact := model.SetOf(used[x]...); !got.Complete || !slices.Equal(got.Domains[x], exact) {
			t.Fatalf("variable %d keeps %v, and solutions have %v", x, got.Domains[x], exact)
		}
	}
}

func asGood(m *model.Model, solutions []model.Assignment, cutoff model.Value) []model.Assignment {
	objective := m.Objective()
	return slices.DeleteFunc(slices.Clone(solutions), func(a model.Assignment) bool { return objective.Sense.Prefers(cutoff, a[objective.Var]) })
}

// cutoffNear returns the optimum, made worse by a slack.
func cutoffNear(m *model.Model, solutions []model.Assignment, slack model.Value) model.Value {
	cutoff := sample.Optimum(m, solutions) + slack
	if m.Objective().Sense == model.Maximize {
		return -cutoff
	}
	return cutoff
}

func TestACutoffKeepsEverySolutionThatIsAsGood(t *testing.T) {
	removed := map[attempt.Tier]int64{}
	for seed := range uint64(96) {
		p := newPriced(seed, []model.Sense{model.Minimize, model.Maximize}[seed/2%2])
		cutoff := cutoffNear(p.model, p.solutions, []model.Value{-1, 0, 9, 25}[seed/4%4])
		opts := Options{Options: attempt.Defaults(), Cutoff: &cutoff}
		// Each tier must get values to remove, which the one before it would take.
		opts.Schedule.Methods &^= []method.Set{0, method.CostTables, method.CostTables | method.LP}[seed/16%3]
		wanted := asGood(p.model, p.solutions, cutoff)
		if len(wanted) > 0 && seed%3 == 0 {
			opts.Witness = wanted[0]
		}
		holdToBruteForce(t, p.model, opts, wanted, removed)
	}
	for _, tier := range []attempt.Tier{attempt.TierCostTables, attempt.TierLP, attempt.TierProbing} {
		if removed[tier] == 0 {
			t.Errorf("tier %d has removed nothing: %v", tier, removed)
		}
	}
}

func TestACutoffOnRandomModels(t *testing.T) {
	removed := map[attempt.Tier]int64{}
	for seed := range uint64(400) {
		b := sample.Random(seed, 3).Edit()
		b.SetObjective(model.Objective{Sense: []model.Sense{model.Minimize, model.Maximize}[seed%2], Var: model.Var(int(seed/2) % b.NumVars())})
		m, cutoff := sample.Must(b), model.Value(seed/2%4)
		opts := Options{Options: attempt.Defaults(), Cutoff: &cutoff}
		holdToBruteForce(t, m, opts, asGood(m, sample.Solutions(m), cutoff), removed)
	}
}

func TestAStatedBudgetWorksAsACutoff(t *testing.T) {
	for _, spelling := range []string{"row", "scaled row", "row without an objective", "domain without an objective"} {
		removed := map[attempt.Tier]int64{}
		for seed := range uint64(12) {
			p := newPriced(2*seed, []model.Sense{model.Minimize, model.Maximize}[seed%2])
			objective, cutoff := p.model.Objective(), cutoffNear(p.model, p.solutions, 12)
			b, row := p.model.Edit(), model.Linear{Terms: slices.Clone(p.terms), Is: []model.Comparison{model.AtMost, model.AtLeast}[seed%2], RHS: cutoff}
			switch spelling {
			case "scaled row":
				for i := range row.Terms {
					row.Terms[i].Coef *= -3
				}
				row.Is, row.RHS = []model.Comparison{model.AtLeast, model.AtMost}[seed%2], -3*cutoff
			case "row without an objective":
				b.SetObjective(model.Objective{})
			case "domain without an objective":
				b.SetObjective(model.Objective{})
				b.Restrict(objective.Var, AsGoodAs(objective.Sense, cutoff))
				row = model.Linear{Is: model.AtMost}
			}
			b.Require(row)
			holdToBruteForce(t, sample.Must(b), Options{Options: attempt.Defaults()}, asGood(p.model, p.solutions, cutoff), removed)
		}
		if removed[attempt.TierLP] == 0 {
			t.Errorf("%s: reduced costs have removed nothing: %v", spelling, removed)
		}
	}
}

func TestTheObjectiveAndSumsAreNoDecisions(t *testing.T) {
	m := newPriced(1, model.Minimize).model
	b := m.Edit()
	b.SetObjective(model.Objective{})
	for _, m := range []*model.Model{m, sample.Must(b)} {
		if got := Decisions(m); !slices.Equal(got, []model.Var{0, 1, 2, 3, 4}) {
			t.Errorf("got %v", got)
		}
	}
}
