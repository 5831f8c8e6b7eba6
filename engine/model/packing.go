package model

import "errors"

// BinPacking holds if each item i goes to a bin Bins[i], counted from Base, and
// each of Loads is the total weight of the items in that bin.
type BinPacking struct {
	Bins    []Var
	Weights []Value
	Loads   []Var
	Base    Value
}

// Holds implements [Relation].
func (r BinPacking) Holds(a Assignment) bool {
	loads := make([]exactSum, len(r.Loads))
	for i, x := range r.Bins {
		bin, inRange := position(a[x], r.Base, len(loads))
		if !inRange {
			return false
		}
		loads[bin].add(1, r.Weights[i])
	}
	for bin, x := range r.Loads {
		if loads[bin].compare(a[x]) != 0 {
			return false
		}
	}
	return true
}

// MapVars implements [Relation].
func (r BinPacking) MapVars(f func(Var) Var) Relation {
	return BinPacking{mapAll(r.Bins, f), r.Weights, mapAll(r.Loads, f), r.Base}
}

func (r BinPacking) validate([]Set) error {
	return errors.Join(sameLength("items and weights", len(r.Bins), len(r.Weights)), checkBases(r.Base))
}

// Knapsack holds if taking Amounts[i] of each item i gives the totals Weight
// and Profit.
type Knapsack struct {
	Amounts          []Var
	Weights, Profits []Value
	Weight, Profit   Var
}

// Holds implements [Relation].
func (r Knapsack) Holds(a Assignment) bool {
	var weight, profit exactSum
	for i, x := range r.Amounts {
		weight.add(r.Weights[i], a[x])
		profit.add(r.Profits[i], a[x])
	}
	return weight.compare(a[r.Weight]) == 0 && profit.compare(a[r.Profit]) == 0
}

// MapVars implements [Relation].
func (r Knapsack) MapVars(f func(Var) Var) Relation {
	return Knapsack{mapAll(r.Amounts, f), r.Weights, r.Profits, f(r.Weight), f(r.Profit)}
}

func (r Knapsack) validate([]Set) error {
	return errors.Join(
		sameLength("items and weights", len(r.Amounts), len(r.Weights)),
		sameLength("items and profits", len(r.Amounts), len(r.Profits)))
}
