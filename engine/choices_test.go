package engine

import "testing"

func TestEveryNamedChoiceIsValid(t *testing.T) {
	for _, opts := range []Options{
		{Search: SearchAuto}, {Search: SearchComplete}, {Search: SearchWalk},
		{VarOrder: VarOrderAuto}, {VarOrder: VarOrderActivity}, {VarOrder: VarOrderStatic},
		{VarOrder: VarOrderRandom}, {VarOrder: VarOrderMRV}, {VarOrder: VarOrderWDeg},
		{VarOrder: VarOrderFRBA}, {VarOrder: VarOrderPick},
		{ValueOrder: ValueOrderAuto}, {ValueOrder: ValueOrderMin}, {ValueOrder: ValueOrderRandom},
		{ValueOrder: ValueOrderVulnerability}, {ValueOrder: ValueOrderLeastConstraining}, {ValueOrder: ValueOrderMostConstraining},
		{ValueOrder: ValueOrderCompatibility}, {ValueOrder: ValueOrderLearnt}, {ValueOrder: ValueOrderChain},
		{Inference: InferenceMAC}, {Inference: InferenceFC},
		{Backtracking: BacktrackingAuto}, {Backtracking: BacktrackingLearning}, {Backtracking: BacktrackingChronological},
		{Backtracking: BacktrackingConflictDirected},
		{WalkStrategy: WalkFocused}, {WalkStrategy: WalkMinConflicts}, {WalkStrategy: WalkGSAT},
		{WalkStrategy: WalkMultilevel},
		{With: []Method{
			MethodHiddenSingles, MethodNakedSubsets, MethodProbing, MethodSymmetry, MethodComponents, MethodStructure,
			MethodFingerprint, MethodLastConflict, MethodWalk, MethodAnnealing, MethodLNS, MethodReducedLNS, MethodCores,
			MethodCostTables, MethodObjectiveProbing, MethodRelaxation, MethodSprint, MethodVivification, MethodElimination,
		}},
	} {
		if err := opts.Validate(); err != nil {
			t.Error(err)
		}
	}
}
