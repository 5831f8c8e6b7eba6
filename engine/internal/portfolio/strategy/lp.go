package strategy

import (
	"math"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/portfolio/method"
	"github.com/croque-solver/croque/engine/internal/relax"
	"github.com/croque-solver/croque/engine/internal/relax/formulate"
	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/model"
)

// lpSearch solves the relaxation at the root, tightens it there, and then searches with it.
type lpSearch struct {
	solver     *Solver
	strength   formulate.Strength
	relaxation *relax.Relaxation
	// plain is the cost's bound before the relaxation, and relaxed the root's.
	plain   core.Value
	relaxed float64
	root    lpRoot
	// workLimit is that of the whole solve, or 0.
	workLimit int64
	// advance is the work that it is trusted with before it has shown anything.
	advance int64
	tree    lpTree
}

// mostRelaxed is the size of model, other than a linear program, beyond which a relaxation would hold too small a part of it.
const mostRelaxed = 4_000_000

// Search with a linear relaxation makes every node many times dearer, and gives up if the relaxation is of no use.
var (
	// LP relaxes all that it can, and has all the cuts.
	LP = &Kind{
		Name: "LP", Methods: method.Complete | method.LP, Needs: OwnSolver, SetUp: wholeSetUp,
		suits: suitsLP, fits: fitsLP, build: relaxing(formulate.Full),
	}
	// LightLP has the linear rows and the encodings, and few cuts.
	LightLP = &Kind{
		Name: "light LP", Methods: method.Complete | method.LP | method.LightLP, Needs: OwnSolver, SetUp: wholeSetUp,
		suits: suitsLP, fits: fitsLP, build: relaxing(formulate.Light),
	}
)

// advancedSetUps is about what the root and one dive of a linear program take, in set-ups of a solver.
const advancedSetUps = 10

func suitsLP(s *Setting) bool { return s.Search.Backtracking == search.Learning }

func fitsLP(s *Setting) bool { return s.Size() < mostRelaxed || s.IsLinearProgram() }

// IsLinearProgram reports whether the relaxation says nearly all that the model does, objective
// included. It is then worth a solver at any size, since the simplex prices its columns in.
func (p *Problem) IsLinearProgram() bool {
	const leastCosts, mostOthers = 50, 0.02
	others := 0
	for _, c := range p.Model.Constraints() {
		switch r := c.Relation.(type) {
		case model.Linear:
			// A guarded comparison with a constant only names a literal.
			if len(r.Terms) > 1 && (c.Mode != model.Required || r.Is == model.NotEqual) {
				others++
			}
		case model.Clause, model.Element:
			others++
		case model.Lookup, model.Member, model.AllDifferent, model.Inverse, model.BinPacking, model.Cardinality, model.Count, model.Knapsack:
		default:
			return p.HasReals
		}
	}
	return p.HasReals || len(p.Cost.Terms) >= leastCosts && p.loadedBytes == 0 && float64(others) < mostOthers*float64(len(p.Model.Constraints()))
}

func relaxing(strength formulate.Strength) func(*Setting, Seat) []Member {
	return func(s *Setting, seat Seat) []Member {
		seat.Solver.relaxed = true // which must come before it is loaded
		seat.Solver.awaitsDive = s.HasReals
		l := &lpSearch{solver: seat.Solver, strength: strength, workLimit: s.WorkLimit}
		if strength == formulate.Full && s.IsLinearProgram() {
			l.advance = advancedSetUps * s.SetUpWork()
		}
		return sole(l)
	}
}

func (l *lpSearch) Ready() bool { return !l.solver.released }

func (l *lpSearch) Step(budget int64) Report {
	s := l.solver
	if l.relaxation == nil {
		return l.begin()
	}
	start := s.Work
	var report Report
	if l.root.isCutting {
		report = l.workOnRoot(budget)
	} else {
		report = l.search(budget)
	}
	report.Work, report.Promise = s.Work-start, l.promise()
	s.awaitsDive = s.awaitsDive && l.tree.records[diving].finished == 0
	if !report.Unfinished && l.isUseless() {
		l.stepAside()
	}
	return report
}

func (l *lpSearch) begin() Report {
	s, start := l.solver, int64(0)
	if s.Searcher != nil {
		start = s.Work
	} else if !s.load() {
		return Report{}
	}
	if s.Optimising {
		l.plain = s.RootLower(s.Cost)
	}
	if !s.Sync() {
		return Report{}
	}
	if l.relaxation = s.relaxation; l.relaxation == nil {
		l.relaxation = s.relax(l.strength, l.plain)
	}
	report := Report{Work: s.Work - start, Unfinished: true}
	if l.relaxation == nil {
		l.stepAside()
		return Report{Work: report.Work}
	}
	l.plain = l.relaxation.Floor()
	l.relaxed, l.tree.guide = float64(l.plain), l.relaxation.NewGuide()
	l.tree.records[nearBest].credit = solutionCredit
	l.startCutting()
	if l.advance > 0 {
		report.Promise = 1
	}
	return report
}

// relax adds a relaxation to the solver, which must be at its root and have been loaded for one. It returns nil if that would be empty.
func (s *Solver) relax(strength formulate.Strength, floor core.Value) *relax.Relaxation {
	var objective *formulate.Objective
	if s.Optimising {
		objective = &formulate.Objective{Cost: s.Cost, Terms: s.costTerms(), Offset: s.loader.Cost.Offset}
	}
	program := formulate.Build(s.Problem, objective, strength)
	if len(program.Rows) == 0 && len(program.Resources) == 0 && !s.loader.HasReals {
		return nil
	}
	return relax.New(s.Solver, program, floor)
}

func (l *lpSearch) stepAside() {
	l.solver.loader.Logf("the relaxation is of no use")
	l.solver.giveUp()
	*l = lpSearch{solver: l.solver}
}

// closedGap returns the part of the gap between plain propagation and the best solution that the root closes.
func (l *lpSearch) closedGap() float64 {
	best := l.solver.loader.Exchange.Best()
	if best == nil || best.Cost <= l.plain {
		return 0
	}
	// Plain propagation can be so far off that any bound would look good beside it.
	const leastGap = 10
	cost := float64(l.solver.loader.Cost.Beating(best.Cost) + 1) // a bound that proves it optimal
	gap := min(max(1, cost-float64(l.plain)), max(math.Abs(cost), leastGap))
	return min(1, max(0, 1-(cost-l.relaxed)/gap))
}

// promise rises steeply with the part of the gap that the relaxation closes at the root.
func (l *lpSearch) promise() float64 {
	const steepness, hope, faintHope = 14, 0.4, 0.04
	promise := math.Pow(l.closedGap(), steepness)
	if l.awaitsFirstDive() {
		return 1
	}
	if l.solver.loader.HasReals || l.isRootHopeful() || l.isNearlyTight() {
		return max(promise, hope)
	}
	if !l.solver.Optimising && l.root.series == 1 && l.root.isCutting {
		return faintHope // without a cost there is no sign of progress until the root is refuted
	}
	return promise
}

// awaitsFirstDive reports whether a dive is yet to come that may well beat all that the other strategies will find.
func (l *lpSearch) awaitsFirstDive() bool {
	return l.tree.records[diving].finished == 0 &&
		(l.root.work+l.tree.work < l.advance || isTight(l.relaxed, float64(l.plain), l.solver.loader.Problem))
}

// isNearlyTight reports whether a young relaxation of a sum is so near to the best
// solution that it may lead to a better one, even if propagation has the same bound.
func (l *lpSearch) isNearlyTight() bool {
	const near, youth = 0.08, 5e7
	best := l.solver.loader.Exchange.Best()
	return best != nil && len(l.relaxation.Costs) > 1 && l.root.work+l.tree.work < youth &&
		float64(best.Cost)-l.relaxed < near*math.Abs(float64(best.Cost))
}

// isTight reports whether a relaxation of a sum closes most of the gap that propagation leaves, and is near enough to the best solution to lead to better ones.
func isTight(bound, floor float64, p *Problem) bool {
	const widest, leastClosed = 0.25, 0.7
	best := p.Exchange.Best()
	if best == nil || len(p.Cost.Terms) < 2 && !p.HasReals {
		return false
	}
	cost := float64(best.Cost)
	return cost-bound < widest*math.Abs(cost) && bound-floor > leastClosed*(cost-floor)
}

// isUseless reports whether the relaxation has had a fair trial, and neither raised the bound nor found conflicts.
func (l *lpSearch) isUseless() bool {
	const trialConflicts, trialWork, leastShare = 300, 5e7, 0.02
	return !l.solver.loader.HasReals && l.relaxed < float64(l.plain)+1 && (l.tree.conflicts > trialConflicts || l.tree.work > trialWork) &&
		float64(l.relaxation.Failures) <= leastShare*float64(l.tree.conflicts)
}
