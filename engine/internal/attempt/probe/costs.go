package probe

import (
	"math"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/portfolio/method"
	"github.com/croque-solver/croque/engine/internal/relax"
	"github.com/croque-solver/croque/engine/internal/relax/formulate"
	"github.com/croque-solver/croque/engine/internal/search/costs"
)

// This file removes the values whose own cost does not fit between a relaxation's bound and the limit.

// The shares of the time and the work, of which a tier takes a slice at a time.
const (
	tablesShare, lpShare = 0.2, 0.25
	relaxingSlice        = 1_000_000
)

func (t *tiers) boundCost() bool {
	methods := t.opts.Schedule.Methods
	return !t.hasBudget() || (!methods.Has(method.CostTables) || t.byTables()) && (!methods.Has(method.LP) || t.byLP())
}

func (t *tiers) byTables() bool {
	allowed, recogniser := t.allow(tablesShare), costs.Recognise(t.Shape, t.stop.Load)
	var network *costs.Network
	for isDone := false; !isDone && allowed(); {
		network, isDone = recogniser.Network(relaxingSlice)
		t.Work, recogniser.Work = t.Work+recogniser.Work, 0
	}
	if network == nil {
		return true
	}
	bound := costs.Post(t.Problem, network, t.Cost)
	if bound == nil {
		return true
	}
	alive := true
	for alive && !bound.Converged && allowed() {
		bound.Resume(t.Solver)
		alive = t.Restart()
	}
	return t.report(attempt.TierCostTables, alive)
}

func (t *tiers) byLP() bool {
	allowed, plain, cost := t.allow(lpShare), t.Lower(t.Cost), t.Shape.Cost()
	program := formulate.Build(t.Problem, &formulate.Objective{Cost: t.Cost, Terms: t.ViewsOf(cost.Terms), Offset: cost.Offset}, formulate.Full)
	if len(program.Rows) == 0 {
		return true
	}
	r := relax.New(t.Solver, program, plain)
	r.Asleep = true
	// Rounds of cuts end after so many in a row that close less than this part of the gap.
	const mostStalls, fairGain = 2, 0.02
	alive, relaxed := t.Restart(), math.Inf(-1)
	for stalls := 0; alive && stalls < mostStalls && allowed(); {
		if alive = r.Advance(relaxingSlice); !alive || !r.IsSolved() {
			continue
		}
		stalls++
		if r.Objective()-relaxed > fairGain*(float64(t.Upper(t.Cost))-r.Objective()) && r.Objective() > float64(plain) {
			stalls = 0
		}
		relaxed = max(relaxed, r.Objective())
		if stalls < mostStalls && r.Separate(formulate.Full) == 0 {
			stalls = mostStalls
		}
		alive = t.Restart()
	}
	// A relaxation that leaves this little of the gap refutes a dear value at once.
	const strong = 0.1
	if ceiling := float64(t.Upper(t.Cost)); alive && r.IsSolved() && ceiling-relaxed < strong*(ceiling-float64(plain)) {
		t.relaxation = r
	}
	return t.report(attempt.TierLP, alive)
}
