package portfolio

import (
	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/portfolio/scheduler"
	"github.com/croque-solver/croque/engine/internal/portfolio/strategy"
	"github.com/croque-solver/croque/engine/model"
)

// Config steers a solve. Each part of the portfolio is given its own settings only.
type Config struct {
	Loading  strategy.Loading
	Schedule scheduler.Settings
	// Enumerate lists every solution of a satisfaction problem.
	Enumerate bool
	// Unbroken is the model without symmetry breaking, if that is another.
	Unbroken *model.Model
	Lead     Lead
	// Script, if set, is followed in place of all other strategies.
	Script *strategy.Script
	// BoundRose, if set, is as in [exchange.Options].
	BoundRose func(bound model.Value) bool
	// Harvest, if set, is given what the solvers have learnt.
	Harvest *strategy.Harvest
	// Archive, if set, is given the exchange before the search, and has it keep its lemmas. Those start from Inherited, if that is set.
	Archive   func(*exchange.Exchange)
	Inherited *exchange.Learnt
	// Log, if set, is given lines about progress, one call at a time.
	Log func(line string)
}

// Lead lets a solve end with its annotation's lead, and another go on from there on a rewritten model.
type Lead struct {
	// Ends, if set, is told what the lead has found, unless that decides the solve. It returns true to end the solve there.
	Ends func(Start) bool
	// Start is what an earlier solve's lead has found.
	Start Start
}

// Start is what a solve is known to have found already. The listener hears of the best solution
// again, since rewriting may have made it better.
type Start struct {
	// Pool has the solutions of an optimisation, the best first.
	Pool []model.Assignment
	// Bound is as in [exchange.Progress].
	Bound    model.Value
	HasBound bool
}

// Listener hears of a solve's events, one call at a time.
type Listener interface {
	// Ready is called once, just before the first decision.
	Ready()
	// Found gets each new solution, which it may not change, and returns false to stop.
	Found(values model.Assignment, progress exchange.Progress) bool
}
