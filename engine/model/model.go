// Package model describes constraint problems and says what they mean.
//
// A [Builder] collects variables and constraints into an immutable [Model].
// Every [Relation] can judge a complete assignment with plain arithmetic. That
// evaluator shares no code with the solver, which is why [Model.Check] can
// vouch for the solver's answers.
package model

import (
	"fmt"
	"math"
)

// Value is an integer that a variable can take. False is 0 and true is 1.
type Value int64

// Infinity is the open upper end of a domain, and its negation the lower. It is not a value.
const Infinity Value = math.MaxInt64

// Var names a variable of one model. Variables are numbered from 0 in the
// order of their creation, and a constant is a variable with one value.
type Var int32

// Lit is a 0/1 variable or its negation.
type Lit int32

// True returns the literal "x is 1".
func (x Var) True() Lit { return Lit(x << 1) }

// False returns the literal "x is 0".
func (x Var) False() Lit { return Lit(x<<1 | 1) }

// Not returns the opposite literal.
func (l Lit) Not() Lit { return l ^ 1 }

// Var returns the variable that l tests.
func (l Lit) Var() Var { return Var(l >> 1) }

// Negated reports whether l holds when its variable is 0.
func (l Lit) Negated() bool { return l&1 == 1 }

func (l Lit) mapVar(f func(Var) Var) Lit { return f(l.Var()).True() | l&1 }

// Assignment gives a value to each variable, indexed by [Var].
type Assignment []Value

// Satisfies reports whether l is true.
func (a Assignment) Satisfies(l Lit) bool { return (a[l.Var()] != 0) != l.Negated() }

// Sense says what to do with the objective.
type Sense uint8

// The senses.
const (
	Satisfy Sense = iota
	Minimize
	Maximize
)

// Objective is the variable to optimise. Var is meaningless under [Satisfy].
type Objective struct {
	Sense Sense
	Var   Var
}

// Model is an immutable problem, safe for concurrent use. Its accessors return
// shared slices, which callers must not change.
type Model struct {
	domains     []Set
	names       []string
	helper      []bool
	defined     []bool // as far as the last variable that is
	constraints []Constraint
	objective   Objective
	further     []Objective
	combination Combination
	outputs     []Var
	strategy    Strategy
}

// NumVars returns the number of variables, constants included.
func (m *Model) NumVars() int { return len(m.domains) }

// Domain returns the values that x may take.
func (m *Model) Domain(x Var) Set { return m.domains[x] }

// Name returns the name of x, or a stand-in if it was given none.
func (m *Model) Name(x Var) string {
	if m.names[x] == "" {
		return fmt.Sprintf("_v%d", x)
	}
	return m.names[x]
}

// IsHelper reports whether x is a constant or was introduced by a translation
// rather than declared by the modeller.
func (m *Model) IsHelper(x Var) bool { return m.helper[x] }

// IsDefined reports whether x was marked as computed from other variables.
func (m *Model) IsDefined(x Var) bool { return int(x) < len(m.defined) && m.defined[x] }

// Constraints returns the constraints in the order they were added.
func (m *Model) Constraints() []Constraint { return m.constraints }

// Objective returns what to optimise, or the first of several [Model.Objectives].
func (m *Model) Objective() Objective { return m.objective }

// Outputs returns the variables on which two solutions must differ to count as
// two. Unless the builder was told otherwise, these are all but the helpers.
func (m *Model) Outputs() []Var { return m.outputs }

// Strategy returns the modeller's advice on search.
func (m *Model) Strategy() Strategy { return m.strategy }

// Prefers reports whether one value of an objective is better than another.
func (s Sense) Prefers(value, than Value) bool {
	return s == Minimize && value < than || s == Maximize && value > than
}
