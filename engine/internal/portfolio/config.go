package portfolio

import (
	"github.com/croque-solver/croque/engine/internal/deduce"
	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/internal/walk"
	"github.com/croque-solver/croque/engine/model"
)

// Methods switches the optional parts of a solve.
type Methods struct {
	HiddenSingles, NakedSubsets, Probing bool
	Structure, Fingerprint, LastConflict bool
	Complete, Sprint, Walk, LNS          bool
	Cores, ObjectiveProbing, Relaxation  bool
}

// Has reports whether a deduction tier is on.
func (m Methods) Has(tier deduce.Tier) bool {
	return [...]bool{true, m.HiddenSingles, m.NakedSubsets, m.Probing}[tier]
}

// Config steers a solve. The orders and the kind of backtracking are named as
// in the engine's options; an empty name leaves the choice to the portfolio.
type Config struct {
	Methods
	Threads         int
	Seed            uint64
	Free, Enumerate bool
	Flatten         flatten.Options
	VarOrder        string
	ValueOrder      string
	Backtracking    string
	ForwardChecking bool
	WalkStrategy    walk.Strategy
	// Unbroken is the model without symmetry breaking, which suits the walk. It
	// numbers its variables as the model does.
	Unbroken *model.Model
	// Counted are the variables whose removed values are counted.
	Counted     []model.Var
	MemoryLimit int64
	Log         func(line string)
}

// Source is the part of the solver that found a solution or finished a proof.
type Source uint8

// The sources. The first ones are the deduction tiers.
const (
	FromSearch Source = iota + Source(deduce.NumTiers)
	FromWalk
	FromLNS
)

// Counters adds up the work of all solvers.
type Counters struct {
	Nodes, Failures, Restarts, Propagations    int64
	Nogoods, Backjumps, PeakDepth, LearntPairs int64
}

// Progress is what is known at some point of a solve.
type Progress struct {
	Counters
	IntVars, BoolVars, Propagators int64
	Forms                          [3]int64 // by flatten.Form
	// Removed counts the values that each deduction tier removed, and Ran marks those that ran.
	Removed [deduce.NumTiers]int64
	Ran     [deduce.NumTiers]bool
	// Solved is set once there is a solution.
	Solved bool
	Source Source
	// Bound is a proved lower limit on the cost: the objective, negated if it is maximised.
	Bound    model.Value
	HasBound bool
	// Complete is set when no further, or better, solution exists.
	Complete bool
}

// Listener hears of a solve's events, one call at a time.
type Listener interface {
	// Ready is called once, just before the first decision.
	Ready()
	// Found gets each new solution, which it may not change, and returns false to stop.
	Found(values model.Assignment, progress Progress) bool
}
