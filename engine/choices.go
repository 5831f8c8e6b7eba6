package engine

import (
	"fmt"
	"slices"
	"strings"
)

// Each option's names are spelt here alone. [Options.Validate], the command line and
// MiniZinc's list of flags all take them from these functions.

// FlattenMode says which constraints become entries of the ONES/ZEROS index.
// All modes give the same solutions.
type FlattenMode string

// The choices.
const (
	FlattenAuto  FlattenMode = "auto"  // tabulate where it pays, within a budget
	FlattenIndex FlattenMode = "index" // tabulate everything, or name what exceeds the budget
	FlattenNone  FlattenMode = "none"  // tabulate nothing
)

// FlattenModes returns the choices, the default first.
func FlattenModes() []FlattenMode { return []FlattenMode{FlattenAuto, FlattenIndex, FlattenNone} }

// SearchMode says which searches run.
type SearchMode string

// The choices.
const (
	// SearchAuto lets the model's search phases lead, and then shares the work among all searches.
	SearchAuto SearchMode = "auto"
	// SearchFixed follows the model's search phases and restarts alone. A model that has neither is searched as by SearchAuto.
	SearchFixed SearchMode = "fixed"
	// SearchComplete is SearchAuto without walks and neighbourhoods.
	SearchComplete SearchMode = "complete"
	// SearchWalk is local search alone, which proves nothing.
	SearchWalk SearchMode = "walk"
)

// SearchModes returns the choices, the default first.
func SearchModes() []SearchMode {
	return []SearchMode{SearchAuto, SearchFixed, SearchComplete, SearchWalk}
}

// VarOrder says how complete search chooses the next variable.
type VarOrder string

// The choices.
const (
	VarOrderAuto     VarOrder = "auto"
	VarOrderActivity VarOrder = "activity" // VSIDS
	VarOrderStatic   VarOrder = "static"   // as declared
	VarOrderRandom   VarOrder = "random"
	VarOrderMRV      VarOrder = "mrv"  // fewest remaining values
	VarOrderWDeg     VarOrder = "wdeg" // domain over weighted degree
	VarOrderFRBA     VarOrder = "frba" // failure rate
	VarOrderPick     VarOrder = "pick" // share in the propagation that led to failures
)

// VarOrders returns the choices, the default first.
func VarOrders() []VarOrder {
	return []VarOrder{VarOrderAuto, VarOrderActivity, VarOrderStatic, VarOrderRandom, VarOrderMRV, VarOrderWDeg, VarOrderFRBA, VarOrderPick}
}

// ValueOrder says which value of a variable complete search tries first.
type ValueOrder string

// The choices.
const (
	ValueOrderAuto              ValueOrder = "auto"
	ValueOrderMin               ValueOrder = "min"
	ValueOrderRandom            ValueOrder = "random"
	ValueOrderVulnerability     ValueOrder = "vulnerability"
	ValueOrderLeastConstraining ValueOrder = "least-constraining"
	ValueOrderMostConstraining  ValueOrder = "most-constraining"
	ValueOrderCompatibility     ValueOrder = "compatibility"
	ValueOrderLearnt            ValueOrder = "learnt"
	ValueOrderChain             ValueOrder = "chain"
)

// ValueOrders returns the choices, the default first.
func ValueOrders() []ValueOrder {
	return []ValueOrder{
		ValueOrderAuto, ValueOrderMin, ValueOrderRandom, ValueOrderVulnerability, ValueOrderLeastConstraining,
		ValueOrderMostConstraining, ValueOrderCompatibility, ValueOrderLearnt, ValueOrderChain,
	}
}

// Inference says how far the index propagates.
type Inference string

// The choices.
const (
	InferenceMAC Inference = "mac" // maintain arc consistency
	InferenceFC  Inference = "fc"  // forward checking
)

// Inferences returns the choices, the default first.
func Inferences() []Inference { return []Inference{InferenceMAC, InferenceFC} }

// Backtracking says what a failure leads to.
type Backtracking string

// The choices.
const (
	BacktrackingAuto             Backtracking = "auto"
	BacktrackingLearning         Backtracking = "learning"
	BacktrackingChronological    Backtracking = "chronological"
	BacktrackingConflictDirected Backtracking = "conflict-directed"
)

// Backtrackings returns the choices, the default first.
func Backtrackings() []Backtracking {
	return []Backtracking{BacktrackingAuto, BacktrackingLearning, BacktrackingChronological, BacktrackingConflictDirected}
}

// WalkStrategy says how local search moves.
type WalkStrategy string

// The choices.
const (
	WalkFocused      WalkStrategy = "focused"
	WalkMinConflicts WalkStrategy = "min-conflicts"
	WalkGSAT         WalkStrategy = "gsat"
	WalkMultilevel   WalkStrategy = "multilevel"
	WalkAnnealing    WalkStrategy = "annealing"
)

// WalkStrategies returns the choices, the default first.
func WalkStrategies() []WalkStrategy {
	return []WalkStrategy{WalkFocused, WalkMinConflicts, WalkGSAT, WalkMultilevel, WalkAnnealing}
}

// Method is a choice for [Options.With], [Options.Without] and [Options.Favour].
type Method string

// The choices. Switching off a method switches off those that it includes.
const (
	MethodHiddenSingles Method = "hidden-singles"
	MethodNakedSubsets  Method = "naked-subsets"
	MethodProbing       Method = "probing"
	MethodSymmetry      Method = "symmetry"
	MethodComponents    Method = "components"
	MethodElimination   Method = "elimination"

	MethodStructure       Method = "structure"
	MethodVivification    Method = "vivification"
	MethodFingerprint     Method = "fingerprint"
	MethodLastConflict    Method = "last-conflict"
	MethodFurtherSearches Method = "further-searches" // complete searches beside the main one, on several threads
	MethodSprint          Method = "sprint"           // search without learning

	MethodWalk        Method = "walk" // includes local-search, annealing, tabu and sequence
	MethodLocalSearch Method = "local-search"
	MethodAnnealing   Method = "annealing"
	MethodTabu        Method = "tabu"
	MethodSequence    Method = "sequence" // local search over the orders of tours and schedules
	MethodGroups      Method = "groups"   // local search that moves items between groups

	MethodLNS         Method = "lns" // includes reduced-lns and iterated-lns
	MethodReducedLNS  Method = "reduced-lns"
	MethodIteratedLNS Method = "iterated-lns"

	MethodCores      Method = "cores" // includes core-guided and dolls
	MethodCoreGuided Method = "core-guided"
	MethodDolls      Method = "dolls"

	MethodCostTables Method = "cost-tables" // includes bottleneck and tabu
	MethodBottleneck Method = "bottleneck"

	MethodObjectiveProbing Method = "objective-probing" // includes bound-search
	MethodBoundSearch      Method = "bound-search"

	MethodRelaxation      Method = "relaxation" // includes light-relaxation
	MethodLightRelaxation Method = "light-relaxation"
	MethodFlow            Method = "flow"
)

// Methods returns the choices.
func Methods() []Method {
	names := make([]Method, len(methods))
	for i, row := range methods {
		names[i] = row.name
	}
	return names
}

// IsDefault reports whether the method is on unless it is switched off.
func (m Method) IsDefault() bool { return !m.row().optional }

// checkChoice accepts the empty name, which stands for the default.
func checkChoice[T ~string](option string, name T, known []T) error {
	if name == "" || slices.Contains(known, name) {
		return nil
	}
	names := make([]string, len(known))
	for i, choice := range known {
		names[i] = string(choice)
	}
	return fmt.Errorf("unknown %s %q: choose from %s", option, name, strings.Join(names, ", "))
}
