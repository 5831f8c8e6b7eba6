package floats

import (
	"fmt"
	"maps"
	"slices"

	"github.com/croque-solver/croque/engine/floats/internal/interval"
	"github.com/croque-solver/croque/engine/model"
)

// DefaultTolerance is the [Model.Tolerance] that is used in place of 0.
const DefaultTolerance = 1e-6

// Var indexes [Model.Variables].
type Var int32

// Variable is a real from Lo to Hi, either of which may be infinite. A constant has both the same.
type Variable struct {
	Name   string
	Lo, Hi float64
}

// Op is the kind of a [Constraint]. Each of [Functions] is one too, of one argument.
type Op string

// The kinds. All but Linear say that Result is a function of Args.
const (
	Linear      Op = "linear"  // the sum of Coefs times Args, compared with RHS
	FromInteger Op = "integer" // the value of Integer
	Element     Op = "element" // the argument at Integer, counted from 1
	Times       Op = "times"
	Divide      Op = "div"
	Power       Op = "pow"
	Abs         Op = "abs"
	Minimum     Op = "min"
	Maximum     Op = "max"
)

// Functions lists the elementary functions, such as "sqrt" and "cos".
func Functions() (ops []Op) {
	for _, name := range slices.Sorted(maps.Keys(interval.Functions)) {
		ops = append(ops, Op(name))
	}
	return ops
}

// IsTotal reports whether op is an elementary function that every real is an argument of.
func (op Op) IsTotal() bool {
	f := interval.Functions[string(op)]
	return f != nil && f.Domain == interval.All && op != "tan"
}

// Comparison relates a sum to a constant.
type Comparison uint8

// The comparisons.
const (
	AtMost Comparison = iota
	Below
	Equal
	NotEqual
)

// admits reports whether the comparison holds, given the sign of the sum less the constant.
func (is Comparison) admits(sign int) bool {
	return [...]bool{AtMost: sign <= 0, Below: sign < 0, Equal: sign == 0, NotEqual: sign != 0}[is]
}

// Constraint is a condition on floats. Only a Linear one may have a guard.
type Constraint struct {
	Op      Op
	Args    []Var
	Result  Var
	Integer model.Var

	Coefs []float64
	Is    Comparison
	RHS   float64
	Mode  model.Mode
	Guard model.Lit

	Origin model.Origin
}

// String names c and its place, for messages.
func (c *Constraint) String() string {
	return fmt.Sprintf("%s at line %d", c.Origin.Label, c.Origin.Line)
}

// Objective is the float to optimise, unless Sense is [model.Satisfy].
type Objective struct {
	Sense model.Sense
	Var   Var
}

// Phase asks that Vars be split until none is wider than Precision.
type Phase struct {
	Vars      []Var
	Precision float64
	Select    model.Selector
	// UpperFirst tries the upper half before the lower.
	UpperFirst bool
	// After counts the phases of the integer model that come before it.
	After int
}

// Model is the part of a problem that has floats. Its numbers are read as the
// decimals or small fractions that they stand for, so 0.1 is one tenth.
type Model struct {
	Variables   []Variable
	Constraints []Constraint
	// Objective, if it has a sense, takes the place of the integer model's.
	Objective Objective
	// LaterGoals has the floats that take the places of the integer model's further objectives, by their indices.
	LaterGoals map[int]Var
	// Outputs are the floats on which two solutions may differ.
	Outputs []Var
	Phases  []Phase
	// Tolerance is how far a solution may miss a constraint, and an optimum the true
	// one. It is absolute, and only what the rounding of floats needs comes on top of it.
	Tolerance float64

	// leastTie lets a check accept what misses a row by part of the tolerance, though no real solution is near.
	leastTie float64
	// largestShift is the most that a compiler is taken to have added to both sides of a row.
	largestShift float64
}
