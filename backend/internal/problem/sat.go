package problem

import (
	"strconv"

	"github.com/croque-solver/croque/engine/model"
)

// MaxSATVariables is the highest variable number of a formula.
const MaxSATVariables = 100_000_000

// Literal is a variable's number, from 1, negated for "false".
type Literal int32

// SAT is a formula in conjunctive normal form.
type SAT struct {
	Clauses [][]Literal `json:"clauses" doc:"Each clause lists variables, numbered from 1. A negative number is a negated variable."`
	// Declared is the count in a DIMACS header, which may include unused variables.
	Declared int `json:"-"`
}

// Variables implements [Problem].
func (p *SAT) Variables() int {
	highest := p.Declared
	for _, clause := range p.Clauses {
		for _, l := range clause {
			highest = max(highest, int(l), -int(l))
		}
	}
	return highest
}

// Build implements [Problem].
func (p *SAT) Build() (*model.Model, error) {
	if p.Clauses == nil {
		return nil, missing("clauses")
	}
	var b model.Builder
	for i, clause := range p.Clauses {
		lits := make([]model.Lit, len(clause))
		for j, l := range clause {
			switch {
			case l == 0:
				return nil, faultf(item("clauses", i, j), "0 is no literal: variables start at 1, and a clause needs no closing 0")
			case l > MaxSATVariables || l < -MaxSATVariables:
				return nil, faultf(item("clauses", i, j), "%d is past the limit of %d variables", l, MaxSATVariables)
			case l > 0:
				lits[j] = model.Var(l - 1).True()
			default:
				lits[j] = model.Var(-l - 1).False()
			}
		}
		b.Require(model.Clause{Lits: lits})
	}
	for x := range p.Variables() {
		b.NewBool(strconv.Itoa(x + 1))
	}
	return b.Build()
}

// Solution returns the true literal of each variable.
func (p *SAT) Solution(values model.Assignment) any { return TrueLiterals(values) }

// TrueLiterals restates a solution of a formula's model as one literal a variable.
func TrueLiterals(values model.Assignment) []Literal {
	literals := make([]Literal, len(values))
	for x, value := range values {
		literals[x] = Literal(x + 1)
		if value == 0 {
			literals[x] = -literals[x]
		}
	}
	return literals
}
