// Package reals is how the engine sees continuous variables: as one relation over the
// integers that they depend on, which holds if the reals can be given values.
//
// The relation comes with a linear relaxation in whole coefficients, for the LP, and with
// a function that has the last word once its integers are fixed. Every other stage takes it
// for a global constraint that it knows nothing of.
package reals

import (
	"slices"
	"sync/atomic"

	"github.com/croque-solver/croque/engine/model"
)

// Column is a variable of a [System], between two whole bounds.
type Column struct {
	Lo, Hi model.Value
	// Origin is what the column of an integer is measured from.
	Origin model.Value
}

// Term is Coef times a column.
type Term struct {
	Coef   model.Value
	Column int32
}

// Row says that the sum of its terms lies from Lo to Hi, either of which may be [model.Infinity] in size.
// Within the columns' bounds, no part of the sum is much beyond [MostMagnitude], or for a cut a thousand times that.
type Row struct {
	Terms  []Term
	Lo, Hi model.Value
}

// MostMagnitude leaves a machine word room for the multipliers of a cut.
const MostMagnitude = 1 << 40

// Verdict is what the reals make of one value for each integer.
type Verdict struct {
	IsFeasible bool
	// Cost is the least that the cost variable may be.
	Cost model.Value
	// Blamed are the integer columns whose values the verdict rests on.
	Blamed []int32
	// Work is in the solver's units.
	Work int64
}

// System is the continuous part of a model. It is read-only.
type System struct {
	// Columns has the integers first, and then the reals.
	Columns []Column
	// Rows hold in every solution. They need not say all that is asked of the reals.
	Rows []Row
	// Costs, if the objective is a real, has a weight for each column. The cost variable is at least their sum and CostOffset.
	Costs      []float64
	CostOffset float64
	// Settle is given the values of the integers, which it may not keep. It is safe for concurrent use.
	// Its verdict means nothing if stop is set by then.
	Settle func(integers []model.Value, stop *atomic.Bool) Verdict
	// Witness, in an audit, has a value for each column.
	Witness []float64
}

// Relation holds if the reals have values that suit Vars, at no more than Cost.
type Relation struct {
	sealed
	*System
	// Vars has the variable of each integer column.
	Vars []model.Var
	// Cost is a variable only if the system has costs.
	Cost model.Var
}

// sealed admits [Relation] to the model's closed set of relations, without making it part of the Go API. An empty clause is always well formed.
type sealed = model.Clause

// Holds implements [model.Relation].
func (r Relation) Holds(a model.Assignment) bool {
	values := make([]model.Value, len(r.Vars))
	for i, x := range r.Vars {
		values[i] = a[x]
	}
	verdict := r.Settle(values, new(atomic.Bool))
	return verdict.IsFeasible && (r.Costs == nil || a[r.Cost] >= verdict.Cost)
}

// MapVars implements [model.Relation].
func (r Relation) MapVars(f func(model.Var) model.Var) model.Relation {
	r.Vars = slices.Clone(r.Vars)
	for i, x := range r.Vars {
		r.Vars[i] = f(x)
	}
	if r.Costs != nil {
		r.Cost = f(r.Cost)
	}
	return r
}

// With returns the relation with further rows.
func (r Relation) With(rows []Row) Relation {
	system := *r.System
	system.Rows = slices.Concat(r.Rows, rows)
	r.System = &system
	return r
}

// In reports whether a model has reals.
func In(m *model.Model) bool {
	return slices.ContainsFunc(m.Constraints(), func(c model.Constraint) bool {
		_, isReals := c.Relation.(Relation)
		return isReals
	})
}
