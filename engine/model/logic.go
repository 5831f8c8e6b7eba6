package model

import "slices"

// Clause holds if one of its literals is true. The empty clause is false.
type Clause struct{ Lits []Lit }

// Holds implements [Relation].
func (r Clause) Holds(a Assignment) bool { return slices.ContainsFunc(r.Lits, a.Satisfies) }

// MapVars implements [Relation].
func (r Clause) MapVars(f func(Var) Var) Relation { return Clause{mapLits(r.Lits, f)} }

func (r Clause) validate(domains []Set) error { return checkBooleans(r.Lits, domains) }

// Parity holds if an odd number of its literals are true.
type Parity struct{ Lits []Lit }

// Holds implements [Relation].
func (r Parity) Holds(a Assignment) bool {
	odd := false
	for _, l := range r.Lits {
		odd = odd != a.Satisfies(l)
	}
	return odd
}

// MapVars implements [Relation].
func (r Parity) MapVars(f func(Var) Var) Relation { return Parity{mapLits(r.Lits, f)} }

func (r Parity) validate(domains []Set) error { return checkBooleans(r.Lits, domains) }

// Member holds if Var is in Set.
type Member struct {
	Var Var
	Set Set
}

// Holds implements [Relation].
func (r Member) Holds(a Assignment) bool { return r.Set.Contains(a[r.Var]) }

// MapVars implements [Relation].
func (r Member) MapVars(f func(Var) Var) Relation { return Member{f(r.Var), r.Set} }

func (r Member) validate([]Set) error { return checkSet(r.Set) }

func mapLits(lits []Lit, f func(Var) Var) []Lit {
	mapped := make([]Lit, len(lits))
	for i, l := range lits {
		mapped[i] = l.mapVar(f)
	}
	return mapped
}

func checkBooleans(lits []Lit, domains []Set) error {
	for _, l := range lits {
		if err := checkBoolean(l, domains); err != nil {
			return err
		}
	}
	return nil
}
