package engine

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/portfolio/method"
	"github.com/croque-solver/croque/engine/internal/portfolio/scheduler"
)

// methodRow is what the engine knows of a [Method].
type methodRow struct {
	name Method
	// runs is its switch in the portfolio, if it has one.
	runs method.Set
	// optional marks one that is off unless [Options.With] names it.
	optional bool
}

var methods = []methodRow{
	{name: MethodHiddenSingles},
	{name: MethodNakedSubsets},
	{name: MethodProbing, runs: method.Probing},
	{name: MethodSymmetry},
	{name: MethodComponents},
	{name: MethodElimination},
	{name: MethodStructure, runs: method.Structure},
	{name: MethodVivification},
	{name: MethodFingerprint, optional: true},
	{name: MethodLastConflict, optional: true},
	{name: MethodFurtherSearches, runs: method.FurtherSearches},
	{name: MethodSprint, runs: method.Chronological},
	{name: MethodWalk, runs: method.Walk},
	{name: MethodLocalSearch, runs: method.LocalSearch},
	{name: MethodAnnealing, runs: method.Annealing},
	{name: MethodTabu, runs: method.Tabu},
	{name: MethodSequence, runs: method.Sequence},
	{name: MethodGroups, runs: method.Groups},
	{name: MethodLNS, runs: method.LNS},
	{name: MethodReducedLNS, runs: method.ReducedLNS},
	{name: MethodIteratedLNS, runs: method.IteratedLNS},
	{name: MethodCores, runs: method.Sums},
	{name: MethodCoreGuided, runs: method.CoreGuided},
	{name: MethodDolls, runs: method.Dolls},
	{name: MethodCostTables, runs: method.CostTables},
	{name: MethodBottleneck, runs: method.Bottleneck},
	{name: MethodObjectiveProbing, runs: method.ObjectiveProbing},
	{name: MethodBoundSearch, runs: method.BoundSearch},
	{name: MethodRelaxation, runs: method.LP},
	{name: MethodLightRelaxation, runs: method.LightLP},
	{name: MethodFlow, runs: method.Flow},
}

// CanBeFavoured reports whether the method has work of its own, of which [Options.Favour] can give it more.
func (m Method) CanBeFavoured() bool { return scheduler.CanFavour(m.row().runs) }

// row returns the zero row for an unknown method.
func (m Method) row() methodRow {
	if i := slices.IndexFunc(methods, func(row methodRow) bool { return row.name == m }); i >= 0 {
		return methods[i]
	}
	return methodRow{}
}

func (o Options) uses(m Method) bool {
	return !slices.Contains(o.Without, m) && (m.IsDefault() || slices.Contains(o.With, m))
}

// strategies returns the portfolio's switches.
func (o Options) strategies() method.Set {
	on := method.Complete
	for _, row := range methods {
		if o.uses(row.name) {
			on |= row.runs
		}
	}
	switch o.Search {
	case SearchWalk:
		on = on&^method.Complete | method.Walk | method.LocalSearch
	case SearchComplete:
		on &^= method.Walk | method.LNS
	default:
	}
	switch o.Flatten {
	case FlattenNone:
		on &^= method.CostTables
	case FlattenIndex:
		on &^= method.ReducedLNS // a reduced model may not fit the index where the whole one did
	default:
	}
	return on
}
