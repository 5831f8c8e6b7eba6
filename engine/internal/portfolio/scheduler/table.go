package scheduler

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/portfolio/method"
	"github.com/croque-solver/croque/engine/internal/portfolio/strategy"
)

// copies is how many lanes a row gets on 1, 2, 4, 8, and 16 or more threads.
type copies [5]int

// row says how much room a kind of strategy gets, where it applies.
type row struct {
	kind   *strategy.Kind
	copies copies
	shares shares
	// ownsThreadFrom is the number of threads from which its lanes keep one each, or 0.
	ownsThreadFrom int
	// repeats gives it more lanes for as long as threads would lack work.
	repeats bool
	// roles, if there are any, are those of the model's annotation with which it runs.
	roles []Role
}

var once = copies{1, 1, 1, 1, 1}

// leadRow is fixed search on the first solver, ahead of the table. Where it stays, it gets most
// of the work: the others can only refute the problem, and most problems have a solution.
var leadRow = row{kind: strategy.FixedSearch, copies: once, shares: shares{least: 3, gaining: 3}, ownsThreadFrom: 2}

// table lists the strategies, the most valuable first: that is the order in which
// they get solvers, and the reverse of that in which they are retired for memory.
var table = []row{
	{kind: strategy.Search, copies: once, shares: shares{least: 1, gaining: 1.5, promising: 3}, ownsThreadFrom: 2},
	{kind: strategy.Sequence, copies: copies{1, 1, 2, 3, 5}, shares: shares{least: 0.03, gaining: 0.5, promising: 30}},
	{kind: strategy.Flow, copies: once, shares: shares{least: 0.03, gaining: 0.8, promising: 5}},
	{kind: strategy.Groups, copies: copies{1, 1, 2, 3, 5}, shares: shares{least: 0.03, gaining: 0.5, promising: 30}},
	{kind: strategy.LNS, copies: copies{1, 1, 1, 1, 2}, shares: shares{least: 0.4, gaining: 4}},
	{kind: strategy.QuickRestarts, copies: copies{0, 1, 1, 1, 2}, shares: shares{least: 0.4, gaining: 1}, ownsThreadFrom: 4},
	{kind: strategy.LP, copies: once, shares: shares{least: 0.03, gaining: 0.5, promising: 5}, ownsThreadFrom: 8},
	{kind: strategy.CostTables, copies: once, shares: shares{least: 0.05, gaining: 1, promising: 4}, ownsThreadFrom: 8},
	{kind: strategy.CoreGuided, copies: once, shares: shares{least: 0.05, gaining: 0.6}, ownsThreadFrom: 16},
	{kind: strategy.ReducedLNS, copies: copies{1, 1, 1, 3, 5}, shares: shares{least: 0.1, gaining: 0.6, promising: 6}, repeats: true},
	{kind: strategy.IteratedLNS, copies: copies{1, 1, 1, 1, 2}, shares: shares{least: 0.25, gaining: 0.6}},
	{kind: strategy.Dolls, copies: once, shares: shares{least: 0.03, gaining: 0.4, promising: 2.5}},
	{kind: strategy.Bottleneck, copies: once, shares: shares{least: 0.05, gaining: 1.5, promising: 1}},
	{kind: strategy.ResumedFixedSearch, copies: once, shares: shares{least: 0.1, gaining: 1}, roles: []Role{Leads, TakesTurns}},
	{kind: strategy.AnnotatedSearch, copies: copies{0, 0, 0, 1, 1}, shares: shares{least: 0.15, gaining: 1}, ownsThreadFrom: 8, roles: []Role{Advises, Leads, TakesTurns}},
	{kind: strategy.WeightedDegrees, copies: copies{0, 0, 1, 1, 1}, shares: shares{least: 0.15, gaining: 1}, ownsThreadFrom: 16},
	{kind: strategy.BoundSearch, copies: once, shares: shares{least: 0.07, gaining: 1}, ownsThreadFrom: 16},
	{kind: strategy.LightLP, copies: copies{0, 0, 0, 1, 1}, shares: shares{least: 0.03, gaining: 0.5, promising: 0.5}, ownsThreadFrom: 16},
	{kind: strategy.Probing, copies: copies{0, 0, 0, 1, 1}, shares: shares{least: 0.02, gaining: 0.2}},
	{kind: strategy.Chronological, copies: once, shares: shares{least: 0.03, gaining: 0.05, promising: 1.5}},
	{kind: strategy.Annealing, copies: copies{1, 1, 1, 1, 2}, shares: shares{least: 0.05, gaining: 0.6, promising: 3}},
	{kind: strategy.IndependentLocalSearch, copies: copies{1, 1, 1, 1, 2}, shares: shares{least: 0.03, gaining: 0.3, promising: 2.5}},
	{kind: strategy.LocalSearch, copies: copies{1, 1, 1, 1, 2}, shares: shares{least: 0.015, gaining: 0.3}},
	{kind: strategy.LocalSearchAlone, copies: once, shares: shares{least: 1, gaining: 1}, repeats: true},
	{kind: strategy.FurtherSearch, shares: shares{least: 0.3, gaining: 1}, repeats: true},
}

// CanFavour reports whether a row of the table has one of the switches.
func CanFavour(switches method.Set) bool {
	return slices.ContainsFunc(table, func(r row) bool { return r.kind.Methods.HasAny(switches) })
}

// repairRows is the table for a reduced model. Plain search stands behind the repair, which may give up.
func repairRows(repair *strategy.Kind) []row {
	plain := row{kind: strategy.Search, copies: once, shares: shares{least: 0.1, gaining: 0.3}}
	if repair == strategy.Search {
		return []row{plain}
	}
	return []row{{kind: repair, copies: once, shares: shares{least: 1, gaining: 3}}, plain}
}
