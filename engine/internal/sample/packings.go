package sample

import "github.com/croque-solver/croque/engine/model"

// PackingSpellings names the ways in which [Packing] can count the bins in use.
var PackingSpellings = []string{"positive loads", "empty loads", "greatest index", "nvalue", "switches", "ordered switches", "matrix"}

// Packing returns a model that puts weights into the fewest bins. If isMixed is set, the bins differ in capacity and cost.
func Packing(seed uint64, spelling string, weights []model.Value, bins int, capacity model.Value, isMixed bool) *model.Model {
	k := NewMaker(seed)
	vary := func() model.Value {
		if isMixed {
			return model.Value(k.IntN(3))
		}
		return 0
	}
	var places, loads []model.Var
	if spelling == "matrix" {
		loads = k.addPackingMatrix(weights, bins, func() model.Value { return capacity - vary() })
	} else {
		places = list(len(weights), func() model.Var { return k.NewVar("", model.Range(1, model.Value(bins))) })
		loads = make([]model.Var, bins)
		for bin := range loads {
			loads[bin] = k.addLoad(places, weights, model.Value(bin+1), capacity-vary())
		}
	}
	total := k.NewVar("", model.Range(0, 3*model.Value(bins)))
	k.SetObjective(model.Objective{Sense: model.Minimize, Var: total})
	switch spelling {
	case "greatest index":
		k.Require(model.Extremum{Vars: places, Result: total})
	case "nvalue":
		k.Require(model.NValues{Vars: places, Result: total})
	case "empty loads":
		k.Require(model.Count{Vars: loads, Targets: []model.Var{k.Const(0)}, Result: total})
		k.SetObjective(model.Objective{Sense: model.Maximize, Var: total})
	default:
		cost := model.Linear{Is: model.Equal}
		for bin, load := range loads {
			used := k.NewBool("")
			if spelling == "positive loads" {
				k.Add(model.Constraint{Relation: model.Linear{Terms: []model.Term{{Coef: -1, Var: load}}, RHS: -1}, Guard: used.True(), Mode: model.Reified})
			} else {
				k.Require(model.Linear{Terms: []model.Term{{Coef: 1, Var: load}, {Coef: -capacity, Var: used}}})
			}
			if spelling == "ordered switches" && bin > 0 {
				k.Require(Compare(used, cost.Terms[bin-1].Var, model.AtMost, 0))
			}
			cost.Terms = append(cost.Terms, model.Term{Coef: 1 + vary(), Var: used})
		}
		cost.Terms = append(cost.Terms, model.Term{Coef: -1, Var: total})
		k.Require(cost)
	}
	return Must(&k.Builder)
}

func (k *Maker) addLoad(places []model.Var, weights []model.Value, bin, capacity model.Value) model.Var {
	inside := make([]model.Var, len(places))
	for i, x := range places {
		inside[i] = k.NewHelper("", model.Range(0, 1))
		k.Add(model.Constraint{Relation: model.Linear{Terms: []model.Term{{Coef: 1, Var: x}}, Is: model.Equal, RHS: bin}, Guard: inside[i].True(), Mode: model.Reified})
	}
	return k.addWeight(inside, weights, capacity)
}

func (k *Maker) addWeight(inside []model.Var, weights []model.Value, capacity model.Value) model.Var {
	load := k.NewHelper("", model.Range(0, capacity))
	row := model.Linear{Terms: []model.Term{{Coef: -1, Var: load}}, Is: model.Equal}
	for i, x := range inside {
		row.Terms = append(row.Terms, model.Term{Coef: weights[i], Var: x})
	}
	k.Require(row)
	return load
}

func (k *Maker) addPackingMatrix(weights []model.Value, bins int, capacity func() model.Value) (loads []model.Var) {
	columns := make([][]model.Var, bins)
	for range weights {
		row := model.Linear{Is: model.Equal, RHS: 1}
		for bin := range columns {
			x := k.NewBool("")
			row.Terms, columns[bin] = append(row.Terms, model.Term{Coef: 1, Var: x}), append(columns[bin], x)
		}
		k.Require(row)
	}
	for _, column := range columns {
		loads = append(loads, k.addWeight(column, weights, capacity()))
	}
	return loads
}
