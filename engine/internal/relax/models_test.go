package relax

import (
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

// maker draws small models whose relaxations are fractional.
type maker struct {
	*sample.Maker
	costs []model.Term
}

var shapes = []func(*maker){(*maker).knapsacks, (*maker).generalRows, (*maker).fixedCharges, (*maker).conflicts, (*maker).tour, (*maker).vehicles, (*maker).schedule, (*maker).patterns, (*maker).curves, (*maker).anything}

// drawModel returns a model that minimises its last variable, and that model's solutions by brute force.
func drawModel(seed uint64) (*model.Model, []model.Assignment) {
	k := &maker{Maker: sample.NewMaker(seed)}
	shapes[seed%uint64(len(shapes))](k)
	free := sample.Must(&k.Builder)
	solutions, b := sample.Solutions(free), free.Edit()
	total := b.NewVar("", model.Range(-100_000, 100_000))
	sign := model.Value(1 - 2*k.IntN(2))
	b.Add(model.Constraint{Relation: model.Linear{Terms: append(k.costs, model.Term{Coef: -sign, Var: total}), Is: model.Equal}})
	if sign > 0 {
		b.SetObjective(model.Objective{Sense: model.Minimize, Var: total})
	} else {
		b.SetObjective(model.Objective{Sense: model.Maximize, Var: total})
	}
	for i, a := range solutions {
		var sum model.Value
		for _, t := range k.costs {
			sum += t.Coef * a[t.Var]
		}
		solutions[i] = append(a, sign*sum)
	}
	return sample.Must(b), solutions
}

// wideKnapsacks has coefficients so large that the multipliers have little room.
func wideKnapsacks(seed uint64) *model.Model {
	k := &maker{Maker: sample.NewMaker(seed)}
	unit := 1 << (seed / 2 % 4 * 13)
	items := k.priced(16, 0, 1, -90*unit, -60*unit)
	for range 4 {
		k.require(model.Linear{Terms: k.terms(items, unit, 99*unit), RHS: model.Value(350 * unit)})
	}
	total := k.NewVar("", model.Range(model.Value(-2000*unit), 0))
	k.require(model.Linear{Terms: append(k.costs, model.Term{Coef: -1, Var: total}), Is: model.Equal})
	k.SetObjective(model.Objective{Sense: model.Minimize, Var: total})
	return sample.Must(&k.Builder)
}

func (k *maker) between(lo, hi int) model.Value { return model.Value(lo + k.IntN(hi-lo+1)) }

func (k *maker) priced(n int, lo, hi model.Value, least, most int) []model.Var {
	vars := make([]model.Var, n)
	for i := range vars {
		vars[i] = k.NewVar("", model.Range(lo, hi))
		k.costs = append(k.costs, model.Term{Coef: k.between(least, most), Var: vars[i]})
	}
	return vars
}

func (k *maker) require(r model.Relation) { k.Add(model.Constraint{Relation: r}) }

func (k *maker) terms(vars []model.Var, least, most int) (terms []model.Term) {
	for _, x := range vars {
		terms = append(terms, model.Term{Coef: k.between(least, most), Var: x})
	}
	return terms
}

func (k *maker) knapsacks() {
	items := k.priced(10, 0, 1, -40, -1)
	for range 1 + k.IntN(3) {
		k.require(model.Linear{Terms: k.terms(items, -4, 30), RHS: k.between(20, 80)})
	}
}

func (k *maker) generalRows() {
	amounts := k.priced(5, -1, 3, -20, 20)
	for range 2 + k.IntN(3) {
		k.require(model.Linear{Terms: k.terms(amounts, -9, 9), Is: model.Comparison(k.IntN(8) / 7), RHS: k.between(-3, 15)})
	}
}

// patterns has a row whose terms are all, or all but one, multiplied by one variable.
func (k *maker) patterns() {
	pieces, copies := k.priced(3, k.between(-1, 0), 1, -2, 2), k.priced(1, k.between(-1, 1), 3, 0, 9)[0]
	k.require(model.Linear{Terms: k.terms(pieces, -2, 5), Is: []model.Comparison{model.AtMost, model.Equal, model.AtLeast}[k.IntN(3)], RHS: k.between(0, 4)})
	for i, total := range k.priced(2+k.IntN(2), -3, 3, -9, 3) {
		k.require(model.Arithmetic{Op: model.OpMul, X: pieces[i], Y: copies, Result: total})
	}
}

// curves has a product, a square or a quotient of sums.
func (k *maker) curves() {
	items := k.priced(6, 0, 1, -3, 3)
	var sums [2]model.Var
	for i := range sums {
		sums[i] = k.NewVar("", model.Range(1, 40))
		k.require(model.Linear{Terms: append(k.terms(items, -3, 9), model.Term{Coef: -1, Var: sums[i]}), Is: model.Equal, RHS: -5})
	}
	r := model.Arithmetic{Op: model.OpMul, X: sums[0], Y: sums[min(k.IntN(4), 1)], Result: k.priced(1, 0, 900, -1, 1)[0]}
	if k.IntN(3) == 0 {
		r.Op = model.OpDiv
		k.costs[len(k.costs)-1].Coef *= 20
	}
	k.require(r)
}

func (k *maker) fixedCharges() {
	flows, open := k.priced(3, 0, 7, 0, 3), k.priced(3, 0, 1, 5, 40)
	for i, flow := range flows {
		k.require(model.Linear{Terms: []model.Term{{Coef: 1, Var: flow}, {Coef: -k.between(3, 9), Var: open[i]}}})
		k.require(model.Linear{Terms: k.terms(flows[:i+1], 1, 1), Is: model.AtLeast, RHS: k.between(i, 3*i+3)})
	}
}

func (k *maker) conflicts() {
	nodes := k.priced(10, 0, 1, -9, -5)
	for range 10 + k.IntN(15) {
		k.require(model.Clause{Lits: []model.Lit{nodes[k.IntN(10)].False(), nodes[k.IntN(10)].False() ^ model.Lit(k.IntN(8)/7)}})
	}
}

// tour prices each arc through a Boolean, and keeps brute force short by giving few arcs a price.
func (k *maker) tour() {
	const nodes = 5
	next := k.priced(nodes, 0, nodes-1, 0, 0)
	k.require(model.Circuit{Next: next, Partial: k.IntN(2) == 0})
	for _, pair := range [][2]int{{0, 1}, {1, 0}, {2, 3 + k.IntN(2)}, {3, 2}} {
		test := model.Linear{Terms: []model.Term{{Coef: 1, Var: next[pair[0]]}}, Is: model.Equal, RHS: model.Value(pair[1])}
		k.Add(model.Constraint{Relation: test, Guard: k.priced(1, 0, 1, -9, -1)[0].True(), Mode: model.Reified})
	}
}

// vehicles has two depots and three customers, and pays for each vehicle that leaves.
func (k *maker) vehicles() {
	const depots, nodes = 2, 5
	next := k.priced(nodes, 0, nodes-1, 0, 0)
	k.require(model.Circuit{Next: next})
	loads := make([]model.Var, nodes)
	for node := range loads {
		loads[node] = k.NewVar("", model.Range(0, 2))
	}
	for node, x := range next {
		arriving := k.NewVar("", model.Range(0, 2))
		k.require(model.Element{Items: loads, Index: x, Result: arriving})
		if node < depots {
			k.Restrict(arriving, model.SetOf(0))
			prices := model.Lookup{Items: []model.Value{0, 0, 1, 1, 1}, Index: x, Result: k.priced(1, 0, 1, 5, 9)[0]}
			k.require(prices)
			continue
		}
		k.require(model.Linear{Terms: []model.Term{{Coef: 1, Var: arriving}, {Coef: -1, Var: loads[node]}}, Is: model.Equal, RHS: 1})
	}
}

func (k *maker) schedule() {
	constant := func(lo, hi int) model.Var { return k.NewVar("", model.SetOf(k.between(lo, hi))) }
	var tasks []model.Task
	for i, start := range k.priced(4, 0, k.between(2, 5), -2, 9) {
		t := model.Task{Span: model.Span{Start: start, Length: constant(1, 3)}, Demand: constant(1, 2)}
		if i < 2 && k.IntN(2) == 0 {
			t.Length = k.priced(1, 0, 3, -30, -9)[0]
		} else if i == 2 && k.IntN(2) == 0 {
			t.Demand = k.priced(1, 0, 2, -30, -9)[0]
		}
		tasks = append(tasks, t)
	}
	k.require(model.Cumulative{Tasks: tasks, Capacity: k.priced(1, 1, 2, 0, 30)[0]})
}

func (k *maker) anything() {
	k.Ints, k.Bools = k.priced(4, -1, 3, -5, 5), k.priced(3, 0, 1, -5, 5)
	for added := 0; added < 2; {
		c := k.Constraint()
		if _, isFormula := c.Relation.(model.Formula); !isFormula {
			k.Add(c)
			added++
		}
	}
}
