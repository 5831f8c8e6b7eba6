// Package strategy holds the ways of searching. Each has a solver of its own or a
// small model of its own, and knows the rest of the solve only through the
// exchange. Its [Kind] says whether it applies, and how to start it. How much room each gets,
// and when it runs, is the business of package scheduler.
package strategy

import (
	"sync/atomic"

	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// Strategy is one way of searching. Calls of one strategy never overlap, nor do
// those of strategies that were given the same [Solver].
type Strategy interface {
	// Ready reports whether it has anything to do just now. It must be quick.
	Ready() bool
	// Step works for about the budget, or for as long as its smallest useful piece of work takes.
	Step(budget int64) Report
}

// Report is what a step did.
type Report struct {
	Work int64
	// Gained is set if the step found a better solution, or proved a fair part of what remains.
	Gained bool
	// Promise, from 0 to 1, is the strategy's own evidence that it suits the model, apart from its gains.
	Promise float64
	// Unfinished asks to go on from where the solver stands, before any other strategy uses it.
	Unfinished bool
	// Gains are those of a strategy without a solver. A solver keeps its own; see [Solver.TakeGains].
	Gains Gains
}

// Problem is what every strategy may know. It is read-only.
type Problem struct {
	Model *model.Model
	Shape *shape.Shape
	// Unbroken is the model without symmetry breaking, which only hinders a search
	// that proves nothing. It numbers its variables as Model does.
	Unbroken *shape.Shape
	// Cost is the unfolded objective.
	Cost shape.Cost
	// HasReals is set if one of the constraints stands for continuous variables.
	HasReals bool
	Exchange *exchange.Exchange
	// Stop ends every loop early.
	Stop *atomic.Bool
	Logf func(format string, args ...any)
	// Harvest, unless it is nil, is offered the learnt clauses.
	Harvest *Harvest

	// opening is the search that [Open] has begun, if it has.
	opening *sequencer
	groups  *sharedGroups
	// loadedBytes is the footprint of the first solver, if that search had a solution before it.
	loadedBytes int64
	// untold are the lines for the log that wait for [Problem.Merge].
	untold []func()
}

// Size is about the work of one pass over the model.
func (p *Problem) Size() int64 {
	const perVariable, perConstraint = 4, 20
	return int64(perVariable*p.Model.NumVars() + perConstraint*len(p.Model.Constraints()))
}

// SetUpWork is about the work of building a solver, where that counts less than it costs.
// A tour or a schedule is far larger in a solver than as a model, and each byte costs about a unit.
func (p *Problem) SetUpWork() int64 {
	const passes, fixed = 20, 300_000
	return max(passes*p.Size(), p.loadedBytes) + fixed
}

// fairPart is the fraction of the gap that a bound must close to count as a gain.
const fairPart = 100

func closesFairPart(before, after, upper model.Value) bool {
	return after-before > (upper-before)/fairPart
}
