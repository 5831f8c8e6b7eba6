package grouping_test

import (
	"slices"
	"testing"

	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/internal/shape/grouping"
	"github.com/croque-solver/croque/engine/model"
)

func read(m *model.Model, opts grouping.Options) *grouping.Grouping {
	g, _ := grouping.Read(shape.Of(m), opts)
	return g
}

func TestEverySpellingGivesTheSameGrouping(t *testing.T) {
	const want = "12 items in 5 groups, with 5 loads, 5 openings, 10 forbidden pairs and 10 priced pairs"
	for groups := range sample.NumGroupSpellings {
		for usage := range sample.AsDistinctValues {
			g := read(sample.NewAllocation(1, 12, 5, 20, groups).PriceOptions().PricePairs().PriceUsage(usage, 30).Model(), grouping.Options{})
			if g == nil || g.String() != want || !g.IsPlain() {
				t.Errorf("groups %d, usage %d: %v", groups, usage, g)
			}
		}
	}
}

func TestWhatIsFoundIsDescribed(t *testing.T) {
	packing := func() *sample.Allocation { return sample.NewAllocation(1, 12, 5, 20, sample.AsBins) }
	for want, m := range map[string]*model.Model{
		"12 items in 5 groups, with 10 loads and 5 openings":            packing().PriceUsage(sample.AsDistinctValues, 1).Model(),
		"12 items in 5 groups, with 5 loads and 1 rule":                 packing().PriceUsage(sample.AsGreatestGroup, 1).Model(),
		"12 items in 5 groups, with 5 loads, beside 1 other constraint": packing().PriceOptions().AddSideConstraint().Model(),
		"42 items in 3 groups, with 20 loads, 6 rules and 1 grid":       sample.Roster(1, 6, 7),
	} {
		if g := read(m, grouping.Options{}); g == nil || g.String() != want {
			t.Errorf("got %v, want %s", g, want)
		}
	}
}

func TestEqualRelationsShareAMatrixUnlessNothingIsListed(t *testing.T) {
	m := sample.NewAllocation(1, 12, 5, 20, sample.AsTests).PricePairs().Model()
	matrices := map[*grouping.Matrix]bool{}
	for _, p := range read(m, grouping.Options{}).Pairs {
		matrices[p.Matrix] = true
	}
	if len(matrices) != 2 {
		t.Errorf("%d matrices, want one of clashes and one of costs", len(matrices))
	}
	if pairs := read(m, grouping.Options{ListsNoPairs: true}).Pairs; len(pairs) != 0 {
		t.Errorf("%d pairs are listed", len(pairs))
	}
}

// judge returns the cost of some options by the grouping alone, and whether they break nothing.
func judge(g *grouping.Grouping, options []int32) (cost model.Value, holds bool) {
	values, scratch := make([]model.Value, g.NumLive), g.LeastValues()
	cost, holds = g.Offset, true
	for i := range values {
		if i < len(options) {
			values[i], cost, holds = model.Value(options[i]), cost+g.Items[i].Costs[options[i]], holds && g.Items[i].Groups[options[i]] != grouping.None
		} else {
			values[i] = g.Evaluate(&g.Nodes[i], values, scratch)
		}
	}
	for _, p := range g.Pairs {
		cell := int(options[p.A])*p.Width + int(options[p.B])
		cost, holds = cost+p.Weight*p.Costs[cell], holds && !p.Clashes[cell]
	}
	for _, a := range g.Costs {
		cost += g.At(a, values)
	}
	return cost, holds && !slices.ContainsFunc(g.Limits, func(l grouping.Limit) bool { return grouping.Excess(g.At(l.Amount, values), l.Interval) > 0 })
}

// namesGroups is true of the one constraint that the reading takes on trust.
func namesGroups(c model.Constraint) bool {
	_, is := c.Relation.(model.Precedence)
	return is
}

func TestTheReadingAgreesWithTheModel(t *testing.T) {
	var solutions, failures, faults int
	for seed := range uint64(4000) {
		m := sample.Random(seed, 4)
		g := read(m, grouping.Options{ListsNoPairs: seed%4 == 0})
		if g == nil || slices.ContainsFunc(m.Constraints(), namesGroups) {
			continue
		}
		draw := sample.NewMaker(seed)
		for range 30 {
			options := make([]int32, len(g.Items))
			for i, it := range g.Items {
				options[i] = draw.Int32N(int32(len(it.Groups)))
			}
			cost, holds := judge(g, options)
			values := g.Complete(options)
			switch err := m.Check(values); {
			case !holds:
				failures++
			case grouping.Excess(cost, g.CostRange()) > 0 || m.Objective().Sense != model.Satisfy && !m.Domain(m.Objective().Var).Contains(values[m.Objective().Var]):
			case err != nil || g.CostOf(values) != cost:
				t.Errorf("seed %d: options %v cost %d by the reading, and %d by the model: %v", seed, options, cost, g.CostOf(values), err)
				if faults++; faults > 8 {
					t.FailNow()
				}
			default:
				solutions++
			}
		}
	}
	if solutions < 5000 || failures < 5000 {
		t.Errorf("only %d solutions and %d failures were tried", solutions, failures)
	}
}

func TestNearlyEverySolutionIsAdmitted(t *testing.T) {
	// A settled variable may rule one out.
	var admitted, lost int
	for seed := range uint64(600) {
		m := sample.Random(seed, 3)
		g := read(m, grouping.Options{})
		if g == nil {
			continue
		}
		solutions := sample.Solutions(m)
		for _, solution := range solutions[:min(len(solutions), 20)] {
			options := make([]int32, len(g.Items))
			for i := range options {
				options[i] = int32(g.Items[i].Taken(solution))
			}
			if _, holds := judge(g, options); holds {
				admitted++
			} else {
				lost++
			}
		}
	}
	if admitted < 1000 || 50*lost > admitted {
		t.Errorf("%d solutions are admitted and %d are lost", admitted, lost)
	}
}

func TestToursAreLeftAlone(t *testing.T) {
	if g, work := grouping.Read(shape.Of(sample.NewMap(1, 9).AddTour(sample.AsCircuit).Model()), grouping.Options{}); g != nil || work != 0 {
		t.Errorf("%v, after %d work", g, work)
	}
}

func TestSumsThatEachDependOnEveryOptionAreNotRead(t *testing.T) {
	const size = 300
	k := sample.NewMaker(1)
	k.Require(model.Count{Vars: k.Vars(size, size), Targets: k.Vars(size, size), Result: k.Const(size / 2)})
	if g := read(sample.Must(&k.Builder), grouping.Options{}); g != nil {
		t.Errorf("it is read as %v", g)
	}
}

// line has tasks one after another, each of which takes as long as its mode says, and a makespan after them all.
func line(tasks int) *model.Model {
	var b model.Builder
	times := model.Range(0, model.Value(5*tasks))
	makespan, start := b.NewVar("", times), b.NewVar("", model.SetOf(0))
	for range tasks {
		mode, end := b.NewVar("", model.Range(1, 4)), b.NewVar("", model.Range(3, times.Max()))
		b.Require(model.Linear{Terms: []model.Term{{Coef: 1, Var: mode}}, Is: model.NotEqual, RHS: 2})
		b.Require(model.Linear{Terms: []model.Term{{Coef: 1, Var: start}, {Coef: 1, Var: mode}, {Coef: -1, Var: end}}, Is: model.AtMost})
		b.Require(model.Linear{Terms: []model.Term{{Coef: 1, Var: start}, {Coef: -1, Var: end}}, Is: model.AtMost, RHS: -2})
		b.Require(sample.Compare(end, makespan, model.AtMost, 0))
		start = end
	}
	b.SetObjective(model.Objective{Sense: model.Minimize, Var: makespan})
	return sample.Must(&b)
}

func TestAChainIsReadUnlessItIsTooLongToSearch(t *testing.T) {
	if g := read(line(300), grouping.Options{}); g == nil || len(g.Items) != 300 {
		t.Errorf("a short chain: %v", g)
	}
	if g := read(line(5000), grouping.Options{}); g != nil {
		t.Errorf("a long chain: %v", g)
	}
}
