package exchange

import (
	"github.com/croque-solver/croque/engine/internal/flatten/deduce"
	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/model"
)

// Source is the part of the solver that found a solution or finished a proof.
type Source uint8

// The sources. The first ones are the deduction tiers.
const (
	FromSearch Source = iota + Source(deduce.NumTiers)
	FromLocalSearch
	FromLNS
)

// String names the source for the log.
func (s Source) String() string {
	return [...]string{"propagation", "hidden singles", "naked subsets", "probing", "search", "local search", "LNS"}[s]
}

// Counters adds up the work of all solvers.
type Counters struct {
	Nodes, Failures, Restarts, Propagations    int64
	Nogoods, Backjumps, PeakDepth, LearntPairs int64
}

// Add counts further work.
func (c *Counters) Add(more Counters) { c.AddSince(more, Counters{}) }

// AddSince counts what a solver has done between two readings of its own counters.
func (c *Counters) AddSince(now, before Counters) {
	c.Nodes += now.Nodes - before.Nodes
	c.Failures += now.Failures - before.Failures
	c.Restarts += now.Restarts - before.Restarts
	c.Propagations += now.Propagations - before.Propagations
	c.Nogoods += now.Nogoods - before.Nogoods
	c.Backjumps += now.Backjumps - before.Backjumps
	c.LearntPairs += now.LearntPairs - before.LearntPairs
	c.PeakDepth = max(c.PeakDepth, now.PeakDepth)
}

// Statistics describe a solve, and claim nothing about its model.
type Statistics struct {
	Counters
	IntVars, BoolVars, Propagators int64
	Forms                          [3]int64 // by flatten.Form
	// Removed counts the values that each deduction tier removed, and Ran marks those that ran.
	Removed [deduce.NumTiers]int64
	Ran     [deduce.NumTiers]bool
	// OutOfMemory is set if the solve stopped at its memory limit.
	OutOfMemory bool
	ScriptEnd   ScriptEnd
}

// ScriptEnd says whether a model's script has ended the solve, and how.
type ScriptEnd uint8

// The ends.
const (
	ScriptRunning  ScriptEnd = iota
	ScriptComplete           // it has declared the search complete
	ScriptStuck              // it asks again and again for a neighbourhood that has nothing new
)

// Progress is what is known at some point of a solve.
type Progress struct {
	Statistics
	// Solved is set once there is a solution.
	Solved bool
	Source Source
	// Strategy names the finder of the solution that comes with this progress.
	Strategy string
	// Bound is a proved lower limit on the cost: the objective, negated if it is maximised.
	Bound    model.Value
	HasBound bool
	// Complete is set when no solution exists beyond, or better than, those delivered.
	Complete bool
}

// Record changes the statistics. The change must be quick and may not use the exchange.
func (e *Exchange) Record(change func(*Statistics)) {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	change(&e.progress.Statistics)
}

func (e *Exchange) snapshot() Progress {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	p := e.progress
	p.Bound = e.boundOnAll()
	p.HasBound = p.Bound != NoBound
	return p
}

// Outcome returns the end of the solve. No strategy may be running.
func (e *Exchange) Outcome() (Progress, error) {
	p, best := e.snapshot(), e.Best()
	if best == nil || !e.Optimising() {
		return p, e.err
	}
	if p.Complete {
		p.Bound, p.HasBound = best.Cost, true
	}
	// The listener may have stopped at a solution that was beaten while it listened.
	p.Complete = p.Complete && e.delivery.last == best
	return p, e.err
}

// Outlook returns that of the main search.
func (e *Exchange) Outlook() search.Outlook {
	if outlook := e.outlook.Load(); outlook != nil {
		return *outlook
	}
	return search.Outlook{}
}

// SetOutlook publishes what [Exchange.Outlook] returns.
func (e *Exchange) SetOutlook(outlook search.Outlook) { e.outlook.Store(&outlook) }
