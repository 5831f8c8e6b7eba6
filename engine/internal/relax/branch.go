package relax

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/relax/cuts"
	"github.com/croque-solver/croque/engine/internal/relax/formulate"
	"github.com/croque-solver/croque/engine/internal/relax/simplex"
)

// Rule is a way to choose among the fractional variables.
type Rule uint8

// The rules.
const (
	// PseudoCosts takes the variable whose two branches have raised the bound most.
	PseudoCosts Rule = iota
	// Active takes the one that was most in recent conflicts.
	Active
	// Diving raises the Boolean that is nearest to true, for a quick solution.
	Diving
	// DivingBySwitches is Diving that first rounds, the surest first, the Booleans that are in the most rows.
	DivingBySwitches
)

const (
	// reliable is how many observations of each branch make its pseudo-cost trusted.
	reliable = 2
	// At a node, at most mostTried variables are tried, each branch for about trialPivots.
	mostTried, trialPivots = 8, 25
	// Trials take at most one part in trialShare of the simplex's work.
	trialShare = 3
	// leastSwitchDegree tells a Boolean that switches many others from one that picks an item, whose denial decides little.
	leastSwitchDegree = 12
	// roundsUpFrom is below a half, since a Boolean that is true says more than one that is false.
	roundsUpFrom = 0.3
)

type average struct{ sum, count float64 }

func (a *average) add(x float64) { a.sum, a.count = a.sum+x, a.count+1 }

// branch is a decision whose effect on the bound is yet to be seen.
type branch struct {
	side             cuts.Side
	distance, before float64
	conflicts        int64
	level            int
}

// Guide branches on the relaxation's solution. Once that is integral, it takes its values.
type Guide struct {
	Rule Rule
	// Target, if set, has the values to branch towards (Danna et al., 2005).
	Target func(core.Int) (core.Value, bool)
	// Jitter, if set, blurs the scores of a dive, so that it does not repeat the last.
	Jitter *rand.Rand

	r *Relaxation
	// gains is, by side, how much the bound rose for each unit that the side was pushed up.
	gains     []average
	overall   average
	last      branch
	trialWork int64
	// The columns before settled are fixed, as long as the run of that number is the last.
	settled    int
	settledRun int64
	candidates []candidate
}

type candidate struct {
	column cuts.Column
	score  float64
}

// NewGuide returns a guide that knows nothing yet.
func (r *Relaxation) NewGuide() *Guide { return &Guide{r: r, gains: make([]average, 2*len(r.Vars))} }

// Next returns a decision, or false if every variable of the relaxation is fixed.
func (g *Guide) Next() (core.Atom, bool) {
	r, s := g.r, g.r.solver
	g.observe()
	if decision, ok := g.splitFactor(); ok {
		return decision, true
	}
	g.candidates = g.candidates[:0]
	for _, c := range r.fractional {
		x, value := core.Int{Var: r.Vars[c]}, r.point[c]
		if float64(s.Lower(x)) < value && value < float64(s.Upper(x)) && !r.isCost(c) {
			g.candidates = append(g.candidates, candidate{c, g.score(c)})
		}
	}
	s.Work += 3 * int64(len(r.fractional))
	if len(g.candidates) == 0 {
		return g.followPoint()
	}
	if g.Rule == PseudoCosts && r.IsSolved() && r.isOptimising() && len(g.candidates) > 1 {
		before := r.Objective()
		g.tryBranches()
		return g.decide(g.best(), before), true
	}
	return g.decide(g.best(), r.Objective()), true
}

func (g *Guide) best() cuts.Column {
	return slices.MaxFunc(g.candidates, func(a, b candidate) int { return cmp.Compare(a.score, b.score) }).column
}

// observe records what the last decision did to the bound.
func (g *Guide) observe() {
	r, s, last := g.r, g.r.solver, g.last
	g.last.distance = 0
	switch {
	case last.distance == 0 || !r.isOptimising():
	case s.Conflicts > last.conflicts:
		g.record(last.side, last.distance, g.gainOfFailure(last.before, last.distance))
	case s.Level() == last.level+1:
		g.record(last.side, last.distance, r.Objective()-last.before)
	}
}

// gainOfFailure is the gap, unless that is so wide that it would drown all other observations.
func (g *Guide) gainOfFailure(before, distance float64) float64 {
	const mostOverAverage = 10
	return min(float64(g.r.ceiling)+1-before, mostOverAverage*g.usualGain()*max(distance, 0.5))
}

func (g *Guide) usualGain() float64 {
	const prior = 1e-3
	return (g.overall.sum + prior) / (g.overall.count + 1)
}

func (g *Guide) record(side cuts.Side, distance, gain float64) {
	const leastDistance = 0.01
	gain = max(gain, 0) / max(distance, leastDistance)
	if !math.IsNaN(gain) {
		g.gains[side].add(gain)
		g.overall.add(gain)
	}
}

// distance returns how far a side is below the next integer.
func (g *Guide) distance(side cuts.Side) float64 {
	value := g.r.point[side.Column()]
	if side.Negated() {
		value = -value
	}
	return math.Ceil(value) - value
}

func (g *Guide) expectedGain(side cuts.Side) float64 {
	if known := g.gains[side]; known.count > 0 {
		return known.sum / known.count * g.distance(side)
	}
	return g.usualGain() * g.distance(side)
}

func (g *Guide) product(up, down float64) float64 {
	least := 1e-3 * g.usualGain()
	return max(up, least) * max(down, least)
}

func (g *Guide) score(c cuts.Column) float64 {
	// Splitting a wide domain at a fraction seldom decides anything.
	const wideWeight, leastActivity = 1e-3, 1e-3
	s, v := g.r.solver, g.r.Vars[c]
	up, down, weight := cuts.SideOf(c, false), cuts.SideOf(c, true), 1.0
	if !s.IsBool(v) {
		weight = wideWeight
	}
	if g.Jitter != nil {
		weight *= 1 + g.Jitter.Float64()/2
	}
	switch {
	case g.Rule == Diving:
		return weight * g.distance(down)
	case g.Rule == DivingBySwitches && g.isSwitch(c):
		return weight * max(g.distance(down)+1-2*roundsUpFrom, g.distance(up)) * float64(g.r.degrees[c])
	case g.Rule == DivingBySwitches:
		return weight * g.distance(down) * float64(1+g.r.degrees[c])
	case g.Rule == Active || !g.r.isOptimising():
		return weight * min(g.distance(up), g.distance(down)) * (leastActivity + s.Activity(v))
	}
	return g.product(g.expectedGain(up), g.expectedGain(down))
}

func (g *Guide) isSwitch(c cuts.Column) bool { return g.r.degrees[c] >= leastSwitchDegree }

// tryBranches scores the best candidates whose pseudo-costs are not reliable by solving both their branches.
func (g *Guide) tryBranches() {
	r := g.r
	if g.trialWork > r.lp.Work/trialShare {
		return
	}
	slices.SortStableFunc(g.candidates, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	start, before, tried := r.lp.Work, r.Objective(), 0
	for k := 0; k < len(g.candidates) && tried < mostTried; k++ {
		c := g.candidates[k].column
		up, down := cuts.SideOf(c, false), cuts.SideOf(c, true)
		if min(g.gains[up].count, g.gains[down].count) >= reliable {
			continue
		}
		if tried == 0 {
			r.lp.Save()
		}
		tried++
		g.candidates[k].score = g.product(g.try(up, before), g.try(down, before))
	}
	r.solver.Work += 10 * int64(len(g.candidates))
	g.trialWork += r.lp.Work - start
	r.charge()
}

func (g *Guide) try(side cuts.Side, before float64) float64 {
	r, c := g.r, int(side.Column())
	lo, hi := near(r.lo[c]), near(r.hi[c])
	if side.Negated() {
		r.lp.SetBounds(c, lo, max(lo, math.Floor(r.point[c])))
	} else {
		r.lp.SetBounds(c, min(hi, math.Ceil(r.point[c])), hi)
	}
	status := r.lp.Solve(simplex.Limits{Cutoff: r.cutoff(), Pivots: trialPivots, Work: math.MaxInt64, Stopped: r.solver.Stopped})
	gain := r.Objective() - before
	if status == simplex.Infeasible || status == simplex.CutOff {
		gain = float64(r.ceiling) + 1 - before
		g.record(side, g.distance(side), g.gainOfFailure(before, g.distance(side)))
	} else {
		g.record(side, g.distance(side), gain)
	}
	r.lp.Restore()
	return gain
}

func (g *Guide) decide(c cuts.Column, objective float64) core.Atom {
	r, s := g.r, g.r.solver
	x, value := core.Int{Var: r.Vars[c]}, r.point[c]
	floor := min(max(core.Value(math.Floor(value)), s.Lower(x)), s.Upper(x)-1)
	up := value-float64(floor) > roundsUpFrom || s.IsBool(x.Var) && (g.Rule == Diving || g.Rule == DivingBySwitches && !g.isSwitch(c))
	if g.Target != nil {
		if target, known := g.Target(x); known {
			up = target > floor
		}
	}
	side := cuts.SideOf(c, !up)
	g.last = branch{side, g.distance(side), objective, s.Conflicts, s.Level()}
	if up {
		return x.AtLeast(floor + 1)
	}
	return x.AtMost(floor)
}

// followPoint moves a bound of the next open variable to its value in the point.
func (g *Guide) followPoint() (core.Atom, bool) {
	r, s := g.r, g.r.solver
	if g.settledRun != r.Solves || r.isStale {
		g.settled, g.settledRun = 0, r.Solves
	}
	for ; g.settled < len(r.Vars); g.settled++ {
		s.Work++
		x := core.Int{Var: r.Vars[g.settled]}
		if x.Var == formulate.Hidden || s.Fixed(x) || r.isCost(cuts.Column(g.settled)) {
			continue
		}
		if v := min(max(core.Value(math.Round(r.point[g.settled])), s.Lower(x)), s.Upper(x)); v < s.Upper(x) {
			return x.AtMost(v), true
		}
		return x.AtLeast(s.Upper(x)), true
	}
	return core.Atom{}, false
}
