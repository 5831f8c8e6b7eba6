package model

import "slices"

// Lex holds if Left is lexicographically at most Right, or less if Strict is
// set. A proper prefix is less than the whole list.
type Lex struct {
	Left, Right []Var
	Strict      bool
}

// Holds implements [Relation].
func (r Lex) Holds(a Assignment) bool {
	for i := range min(len(r.Left), len(r.Right)) {
		if left, right := a[r.Left[i]], a[r.Right[i]]; left != right {
			return left < right
		}
	}
	return len(r.Left) < len(r.Right) || len(r.Left) == len(r.Right) && !r.Strict
}

// MapVars implements [Relation].
func (r Lex) MapVars(f func(Var) Var) Relation {
	return Lex{mapAll(r.Left, f), mapAll(r.Right, f), r.Strict}
}

func (Lex) validate([]Set) error { return nil }

// Precedence holds if each value of Chain that occurs in Vars first occurs
// after an occurrence of the value before it in Chain.
type Precedence struct {
	Vars  []Var
	Chain []Value
}

// Holds implements [Relation].
func (r Precedence) Holds(a Assignment) bool {
	previous := -1
	for i, v := range r.Chain {
		first := slices.IndexFunc(r.Vars, func(x Var) bool { return a[x] == v })
		if i > 0 && first >= 0 && (previous < 0 || previous >= first) {
			return false
		}
		previous = first
	}
	return true
}

// MapVars implements [Relation].
func (r Precedence) MapVars(f func(Var) Var) Relation { return Precedence{mapAll(r.Vars, f), r.Chain} }

func (Precedence) validate([]Set) error { return nil }
