package sample

import (
	"math/rand/v2"

	"github.com/croque-solver/croque/engine/model"
)

// GroupSpelling is a way to say which group an item is in, and what a group's load is.
type GroupSpelling int

// The spellings.
const (
	AsBins         GroupSpelling = iota // integers under a packing
	AsTests                             // integers, and sums of weights times x = k
	AsBooleanRows                       // rows that add up to 1
	AsOptionalRows                      // rows that add up to at most 1, beside a clause
	NumGroupSpellings
)

// UsageSpelling is a way to count the groups in use.
type UsageSpelling int

// The spellings. The last two need integers.
const (
	AsPositiveLoads UsageSpelling = iota
	AsSwitches                    // a Boolean that bounds each load
	AsDistinctValues
	AsGreatestGroup
	NumUsageSpellings
)

// Allocation puts items with weights into groups of one capacity. It draws the same data in every spelling.
type Allocation struct {
	model.Builder
	rand     *rand.Rand
	capacity model.Value
	// groups is nil if rows spell the items. isIn has a Boolean for each item and group.
	groups, loads []model.Var
	isIn          [][]model.Var
	cost          []model.Term
}

// NewAllocation returns an allocation without costs. Weights are 2 to 9.
func NewAllocation(seed uint64, items, groups int, capacity model.Value, spelling GroupSpelling) *Allocation {
	a := &Allocation{rand: rand.New(rand.NewPCG(seed, 0)), capacity: capacity}
	var weights []model.Value
	for range items {
		weights = append(weights, 2+model.Value(a.rand.IntN(8)))
		a.addItem(groups, spelling)
	}
	for group := range groups {
		load := a.NewVar("", model.Range(0, capacity))
		terms := []model.Term{{Coef: -1, Var: load}}
		for i, weight := range weights {
			terms = append(terms, model.Term{Coef: weight, Var: a.isIn[i][group]})
		}
		if a.loads = append(a.loads, load); spelling != AsBins {
			a.require(model.Linear{Terms: terms, Is: model.Equal})
		}
	}
	if spelling == AsBins {
		a.require(model.BinPacking{Bins: a.groups, Weights: weights, Loads: a.loads})
	}
	return a
}

func (a *Allocation) require(r model.Relation) { a.Add(model.Constraint{Relation: r}) }

func (a *Allocation) truthOf(r model.Relation) model.Var {
	x := a.NewHelper("", model.Range(0, 1))
	a.Add(model.Constraint{Relation: r, Guard: x.True(), Mode: model.Reified})
	return x
}

func (a *Allocation) addItem(groups int, spelling GroupSpelling) {
	row := make([]model.Var, groups)
	a.isIn = append(a.isIn, row)
	if spelling < AsBooleanRows {
		x := a.NewVar("", model.Range(0, model.Value(groups-1)))
		a.groups = append(a.groups, x)
		for group := range row {
			row[group] = a.truthOf(model.Linear{Terms: []model.Term{{Coef: 1, Var: x}}, Is: model.Equal, RHS: model.Value(group)})
		}
		return
	}
	sum, some := model.Linear{Is: model.Equal, RHS: 1}, model.Clause{}
	for group := range row {
		row[group] = a.NewBool("")
		sum.Terms, some.Lits = append(sum.Terms, model.Term{Coef: 1, Var: row[group]}), append(some.Lits, row[group].True())
	}
	if spelling == AsOptionalRows {
		sum.Is = model.AtMost
		a.require(some)
	}
	a.require(sum)
}

// PriceOptions gives each item a cost in each group.
func (a *Allocation) PriceOptions() *Allocation {
	for _, row := range a.isIn {
		for _, x := range row {
			a.cost = append(a.cost, model.Term{Coef: model.Value(1 + a.rand.IntN(20)), Var: x})
		}
	}
	return a
}

// PricePairs forbids each item the group of the next, and prices sharing one with the item after that.
func (a *Allocation) PricePairs() *Allocation {
	for i := range len(a.isIn) - 2 {
		weight := model.Value(a.rand.IntN(9) - 10)
		for group, x := range a.isIn[i] {
			a.require(model.Clause{Lits: []model.Lit{x.False(), a.isIn[i+1][group].False()}})
			a.cost = append(a.cost, model.Term{Coef: weight, Var: a.truthOf(model.Clause{Lits: []model.Lit{x.False(), a.isIn[i+2][group].False()}})})
		}
	}
	return a
}

// PriceUsage gives each group in use the same cost.
func (a *Allocation) PriceUsage(spelling UsageSpelling, price model.Value) *Allocation {
	if spelling >= AsDistinctValues {
		count := a.NewVar("", model.Range(0, model.Value(len(a.loads))))
		if a.cost = append(a.cost, model.Term{Coef: price, Var: count}); spelling == AsDistinctValues {
			a.require(model.NValues{Vars: a.groups, Result: count})
			return a
		}
		for _, x := range a.groups {
			a.require(model.Linear{Terms: []model.Term{{Coef: 1, Var: x}, {Coef: -1, Var: count}}, RHS: -1})
		}
		return a
	}
	for _, load := range a.loads {
		var isUsed model.Var
		if spelling == AsPositiveLoads {
			isUsed = a.truthOf(model.Linear{Terms: []model.Term{{Coef: 1, Var: load}}, Is: model.AtLeast, RHS: 1})
		} else {
			isUsed = a.NewBool("")
			a.require(model.Linear{Terms: []model.Term{{Coef: 1, Var: load}, {Coef: -a.capacity, Var: isUsed}}})
		}
		a.cost = append(a.cost, model.Term{Coef: price, Var: isUsed})
	}
	return a
}

// NameInOrder has integers take the groups in order of first use.
func (a *Allocation) NameInOrder() *Allocation {
	order := model.Precedence{Vars: a.groups}
	for group := range a.loads {
		order.Chain = append(order.Chain, model.Value(group))
	}
	a.require(order)
	return a
}

// AddSideConstraint orders the loads of the first four groups lexicographically, which no table accounts for.
func (a *Allocation) AddSideConstraint() *Allocation {
	a.require(model.Lex{Left: a.loads[:2], Right: a.loads[2:4], Strict: true})
	return a
}

// Model minimises the costs that have been added.
func (a *Allocation) Model() *model.Model {
	const wide = 1 << 20
	total := a.NewVar("", model.Range(-wide, wide))
	a.require(model.Linear{Terms: append(a.cost, model.Term{Coef: -1, Var: total}), Is: model.Equal})
	a.SetObjective(model.Objective{Sense: model.Minimize, Var: total})
	return Must(&a.Builder)
}

// Roster has people work 0, 1 or 2 on each day, never 1 after 2, on half of the days at most. Each day needs someone on both shifts.
func Roster(seed uint64, people, days int) *model.Model {
	a := &Allocation{rand: rand.New(rand.NewPCG(seed, 0))}
	rest := &model.Automaton{States: 2, Accepting: []model.State{0, 1}, Transitions: []model.Transition{
		{From: 0, To: 0, Symbol: 0}, {From: 0, To: 0, Symbol: 1}, {From: 0, To: 1, Symbol: 2}, {From: 1, To: 0, Symbol: 0}, {From: 1, To: 1, Symbol: 2},
	}}
	for range people {
		for range days {
			a.addItem(3, AsTests)
		}
		row := a.groups[len(a.groups)-days:]
		a.require(model.Regular{Vars: row, Automaton: rest})
		a.require(model.Cardinality{Vars: row, Values: []model.Value{0}, Counts: []model.Var{a.NewVar("", model.Range(model.Value(days/2), model.Value(days)))}})
	}
	for day := range days {
		cover := model.Cardinality{Values: []model.Value{1, 2}, Counts: []model.Var{a.NewVar("", model.Range(1, 2)), a.NewVar("", model.Range(1, 2))}}
		for person := range people {
			cover.Vars = append(cover.Vars, a.groups[person*days+day])
		}
		a.require(cover)
	}
	return a.PriceOptions().Model()
}
