package engine

import (
	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/flatten"
)

// This file turns what a solve returns into the public types.
var (
	statuses = [...]Status{
		attempt.Unknown: Unknown, attempt.Satisfiable: Satisfiable, attempt.Unsatisfiable: Unsatisfiable,
		attempt.Optimal: Optimal, attempt.Exhausted: Exhausted, attempt.Unbounded: Unbounded,
	}
	earlyEnds = [...]EarlyEnd{attempt.WithinGap: WithinGap, attempt.ScriptComplete: ScriptComplete, attempt.ScriptStuck: ScriptStuck}
	tiers     = [...]Tier{
		attempt.TierPresolve: TierPresolve, attempt.TierPropagation: TierPropagation, attempt.TierHiddenSingles: TierHiddenSingles,
		attempt.TierNakedSubsets: TierNakedSubsets, attempt.TierProbing: TierProbing,
		attempt.TierSearch: TierSearch, attempt.TierWalk: TierWalk, attempt.TierLNS: TierLNS,
		attempt.TierCostTables: TierCostTables, attempt.TierLP: TierLP,
	}
)

func resultOf(r attempt.Result) Result {
	return Result{
		Status: statuses[r.Status], Best: bestOf(r.Best), Bound: r.Bound, HasBound: r.HasBound, Clipped: r.Clipped, ClippedAt: r.ClippedAt,
		OutOfMemory: r.OutOfMemory, EarlyEnd: earlyEnds[r.EarlyEnd], DecidedBy: tiers[r.DecidedBy], Stats: statsOf(r.Stats),
	}
}

func solutionOf(s attempt.Solution) Solution {
	return Solution{Values: s.Values, Objective: s.Objective, Stats: statsOf(s.Stats), Strategy: s.Strategy}
}

func bestOf(s *attempt.Solution) *Solution {
	if s == nil {
		return nil
	}
	return new(solutionOf(*s))
}

func statsOf(s attempt.Stats) Stats {
	return Stats{
		Solutions: s.Solutions, Nodes: s.Nodes, Failures: s.Failures, Restarts: s.Restarts, Propagations: s.Propagations,
		Nogoods: s.Nogoods, Backjumps: s.Backjumps, PeakDepth: s.PeakDepth, LearntPairs: s.LearntPairs,
		SymmetryConstraints: s.SymmetryConstraints, IntVars: s.IntVars, BoolVars: s.BoolVars, Propagators: s.Propagators,
		InIndex: s.Forms[flatten.InIndex], InClauses: s.Forms[flatten.InClauses], InPropagators: s.Forms[flatten.InPropagators],
		Removed: each(s.Removed, tierCountOf), InitTime: s.InitTime, SolveTime: s.SolveTime,
	}
}

func tierCountOf(c attempt.TierCount) TierCount { return TierCount{tiers[c.Tier], c.Removed} }

// each converts the items of a list. No items give nil.
func each[From, To any](items []From, convert func(From) To) (converted []To) {
	for _, item := range items {
		converted = append(converted, convert(item))
	}
	return converted
}
