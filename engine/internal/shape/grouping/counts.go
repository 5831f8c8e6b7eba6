package grouping

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// load returns the total weight of the variables that have a value. Without weights each has 1.
func (r *reader) load(vars []model.Var, weights []model.Value, v model.Value) amount {
	r.spend(len(vars) / 2)
	parts := make([]amount, 0, len(vars))
	for i := 0; i < len(vars) && !r.gaveUp; i++ {
		a := r.compare(r.vars[vars[i]].amount, model.Equal, v)
		if weights != nil {
			a = a.times(weights[i])
		}
		parts = append(parts, a)
	}
	return r.sum(parts...)
}

// valuesOf returns those that some variables can take, but for some, or false if they are too many to count one by one.
func (r *reader) valuesOf(vars []model.Var, except model.Set) (model.Set, bool) {
	var parts []model.Interval
	for _, x := range vars {
		parts = append(parts, r.Domain(x)...)
	}
	values := model.Union(parts...).Intersect(except.Complement())
	return values, values.Size() <= 2*mostOptions
}

// readTotals reads a constraint with several results, if its other variables are known.
func (r *reader) readTotals(c model.Constraint) bool {
	switch relation := c.Relation.(type) {
	case model.Cardinality:
		if !r.areKnown(relation.Vars) {
			return false
		}
		for i, v := range relation.Values {
			r.define(relation.Counts[i], r.load(relation.Vars, nil, v))
		}
		if listed := model.SetOf(relation.Values...); relation.Closed {
			for _, x := range relation.Vars {
				r.require(r.member(r.vars[x].amount, listed))
			}
		}
	case model.BinPacking:
		if !r.areKnown(relation.Bins) {
			return false
		}
		r.readBins(relation.Bins, relation.Weights, relation.Base, relation.Loads)
	case model.Inverse:
		if !r.areKnown(relation.F) {
			relation = model.Inverse{F: relation.G, G: relation.F, FBase: relation.GBase, GBase: relation.FBase}
		}
		if !r.areKnown(relation.F) || len(relation.F) != len(relation.G) {
			return false
		}
		// With one item in each group, a group's load in numbers of items is the number of its item.
		numbers := make([]model.Value, len(relation.F))
		for i := range numbers {
			numbers[i] = relation.FBase + model.Value(i)
		}
		r.keepApart(c, relation.F, nil)
		r.readBins(relation.F, numbers, relation.GBase, relation.G)
	case model.Knapsack:
		if !r.areKnown(relation.Amounts) {
			return false
		}
		r.define(relation.Weight, r.weighted(relation.Amounts, relation.Weights))
		r.define(relation.Profit, r.weighted(relation.Amounts, relation.Profits))
	default:
		return false
	}
	return true
}

func (r *reader) readBins(items []model.Var, weights []model.Value, base model.Value, loads []model.Var) {
	for _, x := range items {
		r.placeOf(x, base, len(loads))
	}
	for bin, x := range loads {
		r.define(x, r.load(items, weights, base+model.Value(bin)))
	}
}

func (r *reader) weighted(vars []model.Var, weights []model.Value) amount {
	parts := r.amountsOf(vars)
	for i := range parts {
		parts[i] = parts[i].times(weights[i])
	}
	return r.sum(parts...)
}

// count returns the result of a relation that counts variables or values.
func (r *reader) count(relation model.Relation) (amount, bool) {
	var parts []amount
	switch relation := relation.(type) {
	case model.Count:
		for i := 0; i < len(relation.Vars) && !r.gaveUp; i++ {
			matches := r.amountsOf(relation.Targets)
			for k, target := range matches {
				matches[k] = r.areEqual(r.vars[relation.Vars[i]].amount, target)
			}
			parts = append(parts, r.any(matches...))
		}
	case model.NValues:
		values, ok := r.valuesOf(relation.Vars, relation.Except)
		if !ok {
			return amount{}, false
		}
		for v := range values.Values() {
			parts = append(parts, r.any(r.load(relation.Vars, nil, v)))
		}
	default:
		return amount{}, false
	}
	return r.sum(parts...), true
}

func (r *reader) areEqual(a, b amount) amount {
	r.spend(1)
	return r.compare(r.sum(a, b.times(-1)), model.Equal, 0)
}

// largestClique is the most items that are kept apart pair by pair, as a chain of clashes needs them.
const largestClique = 32

// keepApart limits each group to one item. Where the groups are not all needed, it forbids pairs instead.
func (r *reader) keepApart(c model.Constraint, vars []model.Var, except model.Set) {
	values, areFew := r.valuesOf(vars, except)
	isLoose := len(vars) <= largestClique && int64(len(vars)) < values.Size() && len(except) == 0
	areItems := !slices.ContainsFunc(vars, func(x model.Var) bool { return !r.isItem(r.vars[x].Amount) && !r.vars[x].isConstant() })
	switch {
	case isLoose && (!areFew || areItems && !r.options.ListsNoPairs):
		for i, x := range vars {
			for _, y := range vars[:i] {
				r.limit(r.areEqual(r.vars[x].amount, r.vars[y].amount), 0, 0)
			}
		}
	case areFew:
		for v := range values.Values() {
			r.limit(r.load(vars, nil, v), -largest, 1)
		}
	default:
		r.leave(c, None)
	}
}
