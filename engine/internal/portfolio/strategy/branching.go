package strategy

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/internal/shape/structure"
	"github.com/croque-solver/croque/engine/model"
)

// branching is how a complete search decides, and when it restarts.
type branching uint8

// The branchings.
const (
	// asChosen takes the variable and value orders of the options.
	asChosen branching = iota
	// structural follows a tree, a small cutset or a narrow tree decomposition, if the model has one.
	structural
	// serial places the variables in their order, each where it first fits, until there is a solution.
	// It serves large schedules, whose stale bounds mislead every other order.
	serial
	// annotated follows the model's search phases, with restarts.
	annotated
	weightedDegree
	pick
	failureRate
	// activeVariable divides a variable's activity by the size of its domain.
	activeVariable
	// activity is VSIDS, steered towards the best solution, or until there is one towards the longest trail.
	activity
	// activeChoice is activity that decides no bound of a time or an amount while anything else is active.
	activeChoice
	// quickRestarts is activity that restarts as soon as its clauses get worse.
	quickRestarts
	// unguided is activity with saved phases alone.
	unguided
)

var branchingNames = [...]string{
	asChosen: "chosen order", structural: "structure", serial: "serial", annotated: "annotation", weightedDegree: "weighted degree", pick: "pick",
	failureRate: "failure rate", activeVariable: "active variable", activity: "activity", activeChoice: "active choice",
	quickRestarts: "quick restarts", unguided: "unguided",
}

// deepens reports whether it records the longest trail. The others have an order that was given, or no target.
func (b branching) deepens() bool {
	_, isScored := scoredOrders[b]
	return isScored || b == activity || b == activeChoice || b == quickRestarts
}

var scoredOrders = map[branching]search.VarOrder{
	weightedDegree: search.WeightedDegree, pick: search.Pick, failureRate: search.FailureRate, activeVariable: search.Active,
}

// VarOrder is the user's choice of the next variable.
type VarOrder uint8

// The variable orders.
const (
	AnyVarOrder VarOrder = iota
	ByActivity
	ByPosition
	ByChance
	ByDomainSize
	ByWeightedDegree
	ByFailureRate
	ByPick
)

var chosenOrders = map[VarOrder]search.VarOrder{
	AnyVarOrder: search.WeightedDegree, ByPosition: search.Static, ByChance: search.Random, ByDomainSize: search.MinRemaining,
	ByWeightedDegree: search.WeightedDegree, ByFailureRate: search.FailureRate, ByPick: search.Pick,
}

const (
	// mostScored is the most variables that a brancher can afford to scan for each decision.
	mostScored = 6000
	// structuralHeadStart is the place in Luby's sequence of the first episode of 32
	// units. Along a narrow structure search cannot go far wrong, so it starts long.
	structuralHeadStart = 62
)

// begin makes the brancher, or finds that the model has no use for it.
func (c *completeSearch) begin() {
	c.searches.begin()
	c.brancher = c.newBrancher(c.branching)
	c.useless = c.brancher == nil
	if c.branching == structural {
		c.driver.Episodes = structuralHeadStart
	}
}

func (g *searches) begin() {
	if g.begun {
		return
	}
	g.begun, g.values = true, g.valueOrder()
	if g.opts.Shuffle {
		g.solver.Shuffle()
	}
}

func (g *searches) newBrancher(how branching) search.Brancher {
	s := g.solver
	vars := slices.Concat(s.Primary, s.Helpers)
	if len(vars) > mostScored {
		vars = s.Primary
	}
	order, isScored := scoredOrders[how]
	switch {
	case how == asChosen && g.opts.VarOrder != ByActivity:
		return s.ByScore(vars, chosenOrders[g.opts.VarOrder], g.values, g.opts.LastConflict)
	case how == structural:
		if along := g.structuralOrder(); along != nil {
			return s.ByScore(along, search.Static, g.values, false)
		}
	case how == serial:
		if s.HasLargeResource() {
			return s.ByScore(s.Primary, search.Static, nil, false)
		}
	case how == annotated:
		if s.Phased > 0 {
			return s.ByAnnotation()
		}
	case how == activeChoice:
		if s.HasAmounts() {
			return s.ByActiveChoice()
		}
	case !isScored:
		return s.ByActivity()
	case len(vars) <= mostScored:
		values := g.values
		g.values = nil // the fingerprint's value order steers only the first
		return s.ByScore(vars, order, values, g.opts.LastConflict)
	}
	return nil
}

const (
	// Beyond these a structure no longer bounds the search usefully.
	widestUseful  = 6
	largestCutset = 4
	// structureWork and mostStructured, a size of model, keep the look for one cheap.
	structureWork  = 3_000_000
	mostStructured = 2_000_000
)

// structuralOrder returns nil if the model has no narrow structure.
func (g *searches) structuralOrder() []search.Variable {
	s := g.solver
	if !s.loader.Shape.Fits(int(s.loader.Size()), mostStructured, "branching by trees and cutsets") {
		return nil
	}
	graph := structure.New(s.Shape)
	if graph.Arity() > widestUseful+1 {
		return nil
	}
	var order []model.Var
	if forest, ok := graph.Forest(largestCutset); ok {
		order = slices.Concat(forest.Cutset, forest.Order)
	} else if decomposition, ok := graph.Decompose(widestUseful, structureWork, s.Stopped); ok {
		order = decomposition.Order
	}
	var vars []search.Variable
	for _, x := range order {
		if view, ok := s.View(x); ok {
			vars = append(vars, search.Variable{Int: view, Model: x})
		}
	}
	return vars
}
