package engine

import (
	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/internal/flatten/deduce"
	"github.com/croque-solver/croque/engine/internal/portfolio/scheduler"
	"github.com/croque-solver/croque/engine/internal/portfolio/strategy"
	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/internal/walk"
)

// This file turns the options into the settings of each stage. A default is missing from each map, and gets the zero value.
var (
	flattenModes  = map[FlattenMode]flatten.Mode{FlattenIndex: flatten.Index, FlattenNone: flatten.None}
	backtrackings = map[Backtracking]search.Backtracking{
		BacktrackingChronological: search.Chronological, BacktrackingConflictDirected: search.ConflictDirected,
	}
	varOrders = map[VarOrder]strategy.VarOrder{
		VarOrderActivity: strategy.ByActivity, VarOrderStatic: strategy.ByPosition, VarOrderRandom: strategy.ByChance,
		VarOrderMRV: strategy.ByDomainSize, VarOrderWDeg: strategy.ByWeightedDegree, VarOrderFRBA: strategy.ByFailureRate,
		VarOrderPick: strategy.ByPick,
	}
	valueOrders = map[ValueOrder]strategy.ValueOrder{
		ValueOrderMin: strategy.LowestValue, ValueOrderRandom: strategy.RandomValue, ValueOrderVulnerability: strategy.LeastVulnerable,
		ValueOrderLeastConstraining: strategy.LeastConstraining, ValueOrderMostConstraining: strategy.MostConstraining,
		ValueOrderCompatibility: strategy.MostCompatible, ValueOrderLearnt: strategy.LearntValues, ValueOrderChain: strategy.ChainValues,
	}
	walkStrategies = map[WalkStrategy]walk.Strategy{
		WalkMinConflicts: walk.MinConflicts, WalkGSAT: walk.GSAT, WalkMultilevel: walk.Multilevel, WalkAnnealing: walk.Annealing,
	}
)

func (o Options) flattening() flatten.Options {
	return flatten.Options{Mode: flattenModes[o.Flatten], MemoryLimit: o.MemoryLimit, Limits: o.limits}
}

// settings returns the options, which must be valid, as a solve takes them.
func (o Options) settings() attempt.Options {
	settings := attempt.Options{
		Enumerate: o.Enumerate, Free: o.Free, Fixed: o.Search == SearchFixed, Gap: attempt.Gap(o.Gap), Witness: o.Witness, Log: o.Log, Names: o.Names,
		Presolve: !o.NoPresolve, OneHot: o.uses(MethodCostTables), Elimination: o.uses(MethodElimination),
		Components: o.uses(MethodComponents), Symmetry: o.uses(MethodSymmetry),
		Loading: strategy.Loading{
			Flatten: o.flattening(), ForwardChecking: o.Inference == InferenceFC,
			Tiers: [...]bool{deduce.Propagation: true, deduce.HiddenSingles: o.uses(MethodHiddenSingles), deduce.NakedSubsets: o.uses(MethodNakedSubsets)},
		},
		Schedule: scheduler.Settings{MemoryLimit: o.MemoryLimit, Deterministic: o.Deterministic, Options: strategy.Options{
			Methods: o.strategies(), Favoured: o.Favour.row().runs,
			Search: strategy.SearchOptions{
				VarOrder: varOrders[o.VarOrder], ValueOrder: valueOrders[o.ValueOrder], Backtracking: backtrackings[o.Backtracking],
				LastConflict: o.uses(MethodLastConflict), Fingerprint: o.uses(MethodFingerprint), Leap: o.uses(MethodObjectiveProbing),
				Vivify: o.uses(MethodVivification), Scatters: o.Seed != 0,
			},
			Threads: max(1, o.Threads), Seed: o.Seed, WalkStrategy: walkStrategies[o.WalkStrategy],
		}},
	}
	if o.Progress != nil {
		settings.Progress = func(p attempt.Progress) {
			o.Progress(Progress{Best: bestOf(p.Best), Bound: p.Bound, HasBound: p.HasBound})
		}
	}
	return settings
}
