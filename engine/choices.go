package engine

// The types here are aliases of string. The fields of [Options] were released as
// strings, so a distinct type would break the programs that fill them from
// variables. A misspelt name is therefore found by [Options.Validate], not by the compiler.

// SearchMode is a choice for [Options.Search].
type SearchMode = string

// The choices.
const (
	SearchAuto     SearchMode = "auto"
	SearchComplete SearchMode = "complete"
	SearchWalk     SearchMode = "walk"
)

// VarOrder is a choice for [Options.VarOrder].
type VarOrder = string

// The choices.
const (
	VarOrderAuto     VarOrder = "auto"
	VarOrderActivity VarOrder = "activity"
	VarOrderStatic   VarOrder = "static"
	VarOrderRandom   VarOrder = "random"
	VarOrderMRV      VarOrder = "mrv"
	VarOrderWDeg     VarOrder = "wdeg"
	VarOrderFRBA     VarOrder = "frba"
	VarOrderPick     VarOrder = "pick"
)

// ValueOrder is a choice for [Options.ValueOrder].
type ValueOrder = string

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

// Inference is a choice for [Options.Inference].
type Inference = string

// The choices.
const (
	InferenceMAC Inference = "mac"
	InferenceFC  Inference = "fc"
)

// Backtracking is a choice for [Options.Backtracking].
type Backtracking = string

// The choices.
const (
	BacktrackingAuto             Backtracking = "auto"
	BacktrackingLearning         Backtracking = "learning"
	BacktrackingChronological    Backtracking = "chronological"
	BacktrackingConflictDirected Backtracking = "conflict-directed"
)

// WalkStrategy is a choice for [Options.WalkStrategy].
type WalkStrategy = string

// The choices.
const (
	WalkFocused      WalkStrategy = "focused"
	WalkMinConflicts WalkStrategy = "min-conflicts"
	WalkGSAT         WalkStrategy = "gsat"
	WalkMultilevel   WalkStrategy = "multilevel"
	WalkAnnealing    WalkStrategy = "annealing"
)

// Method is a choice for [Options.With] and [Options.Without].
type Method = string

// The choices.
const (
	MethodHiddenSingles    Method = "hidden-singles"
	MethodNakedSubsets     Method = "naked-subsets"
	MethodProbing          Method = "probing"
	MethodSymmetry         Method = "symmetry"
	MethodComponents       Method = "components"
	MethodStructure        Method = "structure"
	MethodFingerprint      Method = "fingerprint"
	MethodLastConflict     Method = "last-conflict"
	MethodWalk             Method = "walk"
	MethodLNS              Method = "lns"
	MethodAnnealing        Method = "annealing"
	MethodReducedLNS       Method = "reduced-lns"
	MethodCores            Method = "cores"
	MethodCostTables       Method = "cost-tables"
	MethodObjectiveProbing Method = "objective-probing"
	MethodRelaxation       Method = "relaxation"
	MethodSprint           Method = "sprint"
	MethodVivification     Method = "vivification"
	MethodElimination      Method = "elimination"
)
