package engine

import (
	"time"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/model"
)

// Status is what a solve established.
type Status uint8

// The statuses.
const (
	Unknown       Status = iota // stopped without a solution
	Satisfiable                 // there is a solution; there may be more, or better ones
	Unsatisfiable               // there is no solution
	Optimal                     // the last solution is proved best, or a Pareto front complete
	Exhausted                   // enumeration has reported every solution, or every optimal one
	Unbounded                   // there is a solution, and the objective is proved to improve without end
)

// Solution is an assignment that has passed [model.Model.Check].
type Solution struct {
	Values    model.Assignment
	Objective model.Value // 0 for a satisfaction problem; the first, if there are several
	Stats     Stats       // as they stood when it was found
	Strategy  string      // names the way of searching that found it, for people to read
}

// Result is the outcome of a solve.
type Result struct {
	Status Status
	// Best is the last solution reported. If none was, it is the best one found, or nil.
	Best *Solution
	// Bound is a proved limit on the (first) objective, if HasBound is set: no solution is better.
	Bound    model.Value
	HasBound bool
	// Clipped lists unbounded variables that were searched only within ±ClippedAt,
	// if the search finished there and that range is why nothing is claimed. No
	// status, nor Bound, ever rests on a range.
	Clipped   []model.Var
	ClippedAt model.Value
	// OutOfMemory is set if the solve stopped at [Options.MemoryLimit].
	OutOfMemory bool
	// EarlyEnd is set if the solve chose to stop without a proof.
	EarlyEnd EarlyEnd
	// DecidedBy is the tier that found the last solution or completed the proof.
	DecidedBy Tier
	Stats     Stats
}

// EarlyEnd is why a solve stopped without a proof, though it had time and memory.
type EarlyEnd string

// The early ends.
const (
	WithinGap      EarlyEnd = "within_gap"      // the bound is as near as [Options.Gap] asks
	ScriptComplete EarlyEnd = "script_complete" // the model's script has declared the search complete
	ScriptStuck    EarlyEnd = "script_stuck"    // the model's script only repeats a neighbourhood that has nothing new

	Stalled            EarlyEnd = "stalled"             // no solution came within [StopRules.Stall] of the last
	ReachedTarget      EarlyEnd = "reached_target"      // a solution is as good as [StopRules.Target]
	EnoughImprovements EarlyEnd = "enough_improvements" // there have been [StopRules.Improvements] solutions
	WorkDone           EarlyEnd = "work_done"           // the search has counted [StopRules.Work]
	NoOtherSolution    EarlyEnd = "no_other_solution"   // fewer good solutions differ than [Options.Diverse] asks for
)

// Tier names a stage of the solver.
type Tier string

// The tiers. The first five only deduce. The last two are those of a [Probe] under a limit on the cost.
const (
	TierPresolve      Tier = "presolve"
	TierPropagation   Tier = "propagation"
	TierHiddenSingles Tier = "hidden_singles"
	TierNakedSubsets  Tier = "naked_subsets"
	TierProbing       Tier = "probing"
	TierSearch        Tier = "search"
	TierWalk          Tier = "walk"
	TierLNS           Tier = "lns"
	TierCostTables    Tier = "cost_tables"
	TierLP            Tier = "lp"
)

// TierCount is the number of values that a tier removed from the domains of
// the model's decision variables. It saturates at math.MaxInt64.
type TierCount struct {
	Tier    Tier
	Removed int64
}

// Stats counts the work of all workers.
type Stats struct {
	Solutions, Nodes, Failures, Restarts, Propagations int64
	Nogoods, Backjumps, PeakDepth                      int64
	// LearntPairs counts the learnt pairs of values that went into ONES.
	LearntPairs int64
	// SymmetryConstraints counts the constraints that were added to break symmetries.
	SymmetryConstraints int64
	// IntVars, BoolVars and Propagators describe the flattened model.
	IntVars, BoolVars, Propagators int64
	// InIndex, InClauses and InPropagators count constraints by the form they took.
	InIndex, InClauses, InPropagators int64
	// Removed has one entry for each deduction tier that ran, in tier order.
	Removed []TierCount
	// InitTime runs from the call to the first decision; SolveTime is the rest.
	InitTime, SolveTime time.Duration
}

// ErrInternal marks a fault of the solver, such as a solution that failed its
// check. Any other error from this package is about the model or the options.
var ErrInternal = attempt.ErrInternal

// Progress is how an optimisation stands.
type Progress struct {
	// Best is the best solution so far, or nil. Of a Pareto front it is the best towards the point in hand.
	Best *Solution
	// Bound is as in [Result].
	Bound    model.Value
	HasBound bool
}
