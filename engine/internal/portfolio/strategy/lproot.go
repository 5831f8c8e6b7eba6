package strategy

import (
	"math"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/relax/cuts"
	"github.com/croque-solver/croque/engine/internal/relax/formulate"
	"github.com/croque-solver/croque/engine/internal/shape/reals"
	"github.com/croque-solver/croque/engine/model"
)

// lpRoot is the state of the rounds of cuts at the root.
type lpRoot struct {
	isCutting bool
	// series counts the series of rounds, rounds those of the latest, and stalls its last ones that gained little.
	series, rounds, stalls int
	// first is the bound before any cut, and before that before the last round.
	first, before    float64
	work, roundStart int64
	// firstWork is that of the simplex up to its first solution.
	firstWork  int64
	energyCuts int
	// ceiling is the cost's upper bound during the latest series.
	ceiling core.Value
	// imported counts the shared cuts that have been seen.
	imported int
	// realCuts are those of the latest series, for neighbourhoods.
	realCuts []reals.Row
}

const (
	// A series ends after mostStalls rounds in a row that gain less than stallShare of what cuts have gained so far,
	// plus gapShare of what is left.
	mostStalls, stallShare, gapShare = 3, 0.01, 0.002
	// That share is asked for once more for each usualRound of work, up to dearestRound times.
	usualRound, dearestRound = 1e6, 15
	// leastCutGain is the share of the gap that cuts must close to be worth slowing the simplex much.
	leastCutGain = 0.05
	// mostLightRounds and mostFullRounds bound a series.
	mostLightRounds, mostFullRounds = 3, 60
	// A solve with a limit on its work stops cutting once the simplex has used one part in briefCutShare.
	briefCutShare = 5
)

func (l *lpSearch) startCutting() {
	l.root.isCutting, l.root.rounds, l.root.stalls = true, 0, 0
	l.root.series++
}

// workOnRoot solves the root's relaxation for a while, and adds a round of cuts whenever it is solved.
func (l *lpSearch) workOnRoot(budget int64) Report {
	s, r := l.solver, l.relaxation
	r.Asleep = true
	start, bound := s.Work, s.loader.Exchange.Bound()
	for alive := s.Sync(); alive && l.root.isCutting && s.Work-start < budget; alive = s.Sync() {
		if !r.Advance(budget) {
			continue
		}
		l.relaxed = max(l.relaxed, r.Objective())
		if r.IsStuck() || r.IsSolved() && (l.isCutEnough() || r.Separate(l.strength) == 0) {
			l.finishCutting()
		}
	}
	r.Asleep = l.root.isCutting && !s.loader.HasReals // other searches share the solver then
	l.root.work += s.Work - start
	return Report{Gained: s.Optimising && closesFairPart(max(bound, l.plain), s.Lower(s.Cost), s.Upper(s.Cost))}
}

// isCutEnough counts a round, and reports whether the series should end.
func (l *lpSearch) isCutEnough() bool {
	root, now := &l.root, l.relaxation.Objective()
	if root.series == 1 && root.rounds == 0 {
		root.first, root.firstWork = now, l.relaxation.Work()
	}
	worthwhile := stallShare*(now-root.first) + 1e-5*(1+math.Abs(now))
	if best := l.solver.seen; best != nil {
		worthwhile += gapShare * (float64(best.Cost) - now) * min(1+float64(l.solver.Work-root.roundStart)/usualRound, dearestRound)
	}
	// An overloaded resource is a fault of the solution even if mending it leaves the bound alone.
	energyCuts := l.relaxation.Cuts[cuts.Energy]
	root.stalls++
	if root.rounds == 0 || energyCuts > root.energyCuts || now-root.before > worthwhile {
		root.stalls = 0
	}
	root.before, root.energyCuts, root.roundStart = now, energyCuts, l.solver.Work
	root.rounds++
	return l.workLimit > 0 && l.relaxation.Work() > l.workLimit/briefCutShare ||
		root.stalls >= mostStalls || root.rounds > mostFullRounds || l.strength == formulate.Light && root.rounds > mostLightRounds
}

func (l *lpSearch) finishCutting() {
	s, r, e := l.solver, l.relaxation, l.solver.loader.Exchange
	l.root.isCutting, l.root.ceiling = false, s.Upper(s.Cost)
	if active, idle, pivots := r.Size(); l.root.series&(l.root.series-1) == 0 {
		s.loader.Logf("the relaxation has %d columns and %d+%d rows; %d pivots raise the bound from %d to %.2f, and cuts %v to %.2f",
			len(r.Vars), active, idle, pivots, l.plain, l.root.first, r.Cuts, r.Objective())
	}
	r.ShedCuts()
	l.root.realCuts = r.ExportReals()
	l.publishSolution()
	shared := e.Cuts()
	r.Import(shared[l.root.imported:])
	if l.root.series == 1 && e.HasAudience() {
		e.PublishCuts(r.Export(s.SharedCells))
	}
	l.root.imported = len(e.Cuts())
	if best := s.seen; best != nil && l.relaxed-l.root.first < leastCutGain*(float64(best.Cost)-l.root.first) {
		r.DropHeavyCuts()
	}
}

// publishSolution gives the exchange the relaxation's values of the model's variables.
func (l *lpSearch) publishSolution() {
	s := l.solver
	byVar := make([]float64, s.NumCells())
	for v := range byVar {
		byVar[v] = math.NaN()
	}
	l.relaxation.EachValue(func(x core.Int, value float64) { byVar[x.Var], byVar[x.Var.Neg()] = value, -value })
	values := make([]float64, s.Model.NumVars())
	for x := range values {
		values[x] = math.NaN()
		if view, has := s.View(model.Var(x)); has {
			values[x] = byVar[view.Var] + float64(view.Offset)
		}
	}
	s.Work += int64(len(byVar) + 4*len(values))
	s.loader.Exchange.PublishLPSolution(&exchange.LPSolution{Values: values, Bound: l.relaxed, Floor: float64(l.plain), Work: l.root.firstWork, RealCuts: l.root.realCuts})
}

// hasGapHalved reports whether better solutions have narrowed the root so much that it is worth cutting again.
func (l *lpSearch) hasGapHalved() bool {
	s := l.solver
	return s.Optimising && l.tree.work > l.root.work/2 && 2*(s.Upper(s.Cost)-s.Lower(s.Cost)) < l.root.ceiling-s.Lower(s.Cost)
}

// isRootHopeful reports whether the first series is under way at a pace that would
// close the gap within some seconds, or is young and its last round paid.
func (l *lpSearch) isRootHopeful() bool {
	const reach, youth = 5e8, 4e7
	root := &l.root
	return root.series == 1 && root.isCutting && root.stalls == 0 &&
		(float64(root.work) < reach*l.closedGap() || root.rounds > 0 && root.work < youth)
}
