package sample

import "github.com/croque-solver/croque/engine/model"

// AssignmentSpellings names the ways in which [Assignment] can say who does what.
var AssignmentSpellings = []string{"all different", "except", "inverse", "cardinality", "counts", "tests", "matrix", "halves", "transport"}

// Assignment returns a small model whose items take values at a cost. The cost is minimised, maximised or
// kept within a budget. If hasSide is set, there is also a constraint that no flow accounts for.
func Assignment(seed uint64, spelling string, hasSide bool) *model.Model {
	k := &assigner{Maker: NewMaker(seed), items: 3, values: 3 + int(seed%2)}
	if spelling == "matrix" || spelling == "halves" || spelling == "transport" {
		k.addMatrix(spelling)
	} else {
		k.addIntegers(spelling)
	}
	if hasSide {
		k.terms = append(k.terms, model.Term{Coef: 2, Var: k.NewBool("")})
		k.Require(model.Linear{Terms: list(3, func() model.Term {
			return model.Term{Coef: k.between(-2, 2), Var: k.terms[k.IntN(len(k.terms))].Var}
		}), RHS: k.between(0, 3)})
	}
	if sense := model.Sense(k.IntN(3)); sense == model.Satisfy {
		k.Require(model.Linear{Terms: k.terms, RHS: k.between(0, 12)})
	} else {
		total := k.NewVar("", model.Range(-40, 60))
		k.Require(model.Linear{Terms: append(k.terms, model.Term{Coef: -1, Var: total}), Is: model.Equal, RHS: k.between(-2, 2)})
		k.SetObjective(model.Objective{Sense: sense, Var: total})
	}
	return Must(&k.Builder)
}

type assigner struct {
	*Maker
	items, values int
	terms         []model.Term
}

func (k *assigner) between(lo, hi int) model.Value { return model.Value(lo + k.IntN(hi-lo+1)) }

// price is never 0 or 1, so that a sum of prices is no row of a network.
func (k *assigner) price() model.Value { return []model.Value{-3, -2, 2, 3, 4, 5, 7}[k.IntN(7)] }

func (k *assigner) addSum(xs []model.Var, is model.Comparison, rhs model.Value) {
	row, sign := model.Linear{Is: is, RHS: rhs}, model.Value(1)
	if is == model.AtLeast && k.flip() {
		row, sign = model.Linear{RHS: -rhs}, -1
	}
	for _, x := range xs {
		row.Terms = append(row.Terms, model.Term{Coef: sign, Var: x})
	}
	k.Require(row)
}

// charge looks up a price for each variable.
func (k *assigner) charge(xs []model.Var) {
	for _, x := range xs {
		prices := list(int(k.Domain(x).Max()), k.price)
		prices[0], prices[len(prices)-1] = k.between(8, 9), k.between(-5, -4)
		k.Shuffle(len(prices), func(i, j int) { prices[i], prices[j] = prices[j], prices[i] })
		cost := k.NewHelper("", model.SetOf(prices...))
		k.Require(model.Lookup{Index: x, Result: cost, Items: prices, Base: 1})
		k.terms = append(k.terms, model.Term{Coef: 1, Var: cost})
	}
}

func (k *assigner) addIntegers(spelling string) {
	if spelling == "inverse" {
		k.items = k.values
	}
	xs := list(k.items, func() model.Var { return k.NewVar("", model.Range(1, model.Value(k.values))) })
	count := func() model.Var { return k.NewVar("", model.Range(k.between(0, 3)/3, k.between(1, 2))) }
	switch spelling {
	case "all different":
		k.Restrict(xs[0], model.SetOf(1, k.between(2, 3)))
		k.Require(model.AllDifferent{Vars: xs})
	case "except":
		k.Require(model.AllDifferent{Vars: xs, Except: model.SetOf(2)})
	case "inverse":
		back := list(k.values, func() model.Var { return k.NewVar("", model.Range(1, model.Value(k.items))) })
		k.Require(model.Inverse{F: xs, G: back, FBase: 1, GBase: 1})
		xs = [][]model.Var{xs, back, {xs[0], back[1], back[2]}}[k.IntN(3)]
	case "cardinality":
		counts := list(3, count)
		k.Require(model.Cardinality{Vars: xs, Values: []model.Value{3, 1, 2}, Counts: counts})
		k.terms = append(k.terms, model.Term{Coef: k.price(), Var: counts[0]})
	case "counts":
		for v := range model.Value(k.values) {
			k.Require(model.Count{Vars: xs, Targets: []model.Var{k.Const(v + 1)}, Result: count()})
		}
	default:
		for v := range model.Value(k.values) {
			tests := make([]model.Var, len(xs))
			for i, x := range xs {
				tests[i] = k.NewHelper("", model.Range(0, 1))
				k.Add(model.Constraint{Relation: model.Linear{Terms: []model.Term{{Coef: 1, Var: x}}, Is: model.Equal, RHS: v + 1}, Guard: tests[i].True(), Mode: model.Reified})
			}
			k.addSum(tests, model.AtMost, 1)
		}
	}
	k.charge(xs)
}

func (k *assigner) addMatrix(spelling string) {
	most := model.Value(1)
	if spelling == "transport" {
		k.items, k.values, most = 2, 3, 3
	}
	columns := make([][]model.Var, k.values)
	for range k.items {
		row := list(k.values, func() model.Var { return k.NewVar("", model.Range(0, most)) })
		for j, x := range row {
			columns[j], k.terms = append(columns[j], x), append(k.terms, model.Term{Coef: k.price(), Var: x})
		}
		if spelling == "halves" {
			k.addSum(row, model.AtLeast, 1)
			k.addSum(row, model.AtMost, k.between(1, 2))
		} else {
			k.addSum(row, model.Equal, most)
		}
	}
	for _, column := range columns {
		k.addSum(column, model.AtMost, most)
	}
}
