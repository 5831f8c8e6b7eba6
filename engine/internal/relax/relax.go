package relax

import (
	"math"
	"math/rand/v2"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/kernel/linear"
	"github.com/croque-solver/croque/engine/internal/relax/cuts"
	"github.com/croque-solver/croque/engine/internal/relax/formulate"
	"github.com/croque-solver/croque/engine/internal/relax/simplex"
)

const (
	// integrality is the distance from an integer within which a value counts as that integer.
	integrality = 1e-5
	// farthest is where the simplex takes a wider domain to end, so that its sums keep some precision.
	farthest = 1 << 34
	// operationsPerWork converts the work of the simplex and the separators to the solver's.
	operationsPerWork = 2
	// A node may take leastNodeWork, and as many pivots besides as nodePivots. The next goes on from its basis.
	leastNodeWork, nodePivots = 100_000, 200
	// mostRunsPerNode stops the relaxation and other propagators from creeping in turns.
	mostRunsPerNode = 6
)

// Relaxation is the propagator.
type Relaxation struct {
	*formulate.Program
	// Asleep keeps it from running, for search that does not want to pay for it.
	Asleep bool
	// Solves counts the runs of the simplex, and Failures those that found a conflict.
	Solves, Failures int64

	solver *core.Solver
	id     core.PropagatorID
	lp     *simplex.LP
	status simplex.Status
	random *rand.Rand
	// lo and hi are the bounds that the simplex has, and point its last solution.
	lo, hi []core.Value
	point  []float64
	// fractional lists the solver's variables that the point leaves between integers.
	fractional []cuts.Column
	// costFloor is the lower bound of the cost before the relaxation. Were the simplex told
	// of a better one, it would stop there, with multipliers that say nothing.
	costFloor core.Value
	// isStale is set when bounds may have widened, and ceiling is the cost's upper bound at the last run.
	isStale bool
	ceiling core.Value
	// node identifies the node of the last run, and runs counts those at it.
	node, runs int64
	charged    int64
	// witness has the value of each column in a solution that all rows must admit, or is nil.
	witness []core.Value

	pool
	exact
	separation
}

// New adds the relaxation of a program to the solver that it was built from, which
// must be at its root. A lower bound of the cost from before any search is the floor.
func New(s *core.Solver, program *formulate.Program, floor core.Value) *Relaxation {
	n := len(program.Vars)
	r := &Relaxation{
		Program: program, solver: s, random: rand.New(rand.NewPCG(1, 1)), status: simplex.Unfinished, isStale: true, costFloor: floor,
		lo: make([]core.Value, n), hi: make([]core.Value, n), point: make([]float64, n),
	}
	r.lp = r.newSimplex()
	r.exact = exact{sum: cuts.NewSum(n), store: linear.NewCuts(s)}
	r.separator = cuts.NewSeparator(&program.Box, r.point)
	r.separator.Observe = func(cut cuts.Cut) { r.audit(&cut.Row, cut.Family.String()+" cut") }
	r.readWitness()
	r.audit(&r.Definition, "objective")
	r.fillPool()
	r.id = s.Register(r, core.Costly)
	for c, v := range program.Vars {
		if v != formulate.Hidden {
			s.WatchBounds(core.Int{Var: v}, r.id, int32(c))
		}
	}
	return r
}

func (r *Relaxation) newSimplex() *simplex.LP {
	columns := make([]simplex.Column, len(r.Vars))
	for c := range columns {
		r.lo[c], r.hi[c] = r.boundsOf(cuts.Column(c))
		columns[c].Lo, columns[c].Hi = near(r.lo[c]), near(r.hi[c])
	}
	for _, t := range r.Costs {
		columns[t.Column].Cost = float64(t.Coef)
	}
	for c, weight := range r.RealCost.Weights {
		columns[c].Cost = weight
	}
	return simplex.New(columns)
}

func near(v core.Value) float64 { return float64(min(max(v, -farthest), farthest)) }

func (r *Relaxation) isOptimising() bool { return r.Cost.Coef != 0 }

func (r *Relaxation) isCost(c cuts.Column) bool { return r.isOptimising() && c == r.Cost.Column }

// costView returns the solver's view of the cost, which must be [Relaxation.isOptimising].
func (r *Relaxation) costView() core.Int {
	x := core.Int{Var: r.Vars[r.Cost.Column]}
	if r.Cost.Coef < 0 {
		x = x.Neg()
	}
	return x.Plus(r.Cost.Offset)
}

func (r *Relaxation) boundsOf(c cuts.Column) (lo, hi core.Value) {
	v := r.Vars[c]
	if v == formulate.Hidden {
		return r.Lo[c], r.Hi[c]
	}
	lo, hi = r.solver.Min(v), -r.solver.Min(v.Neg())
	switch {
	case c != r.Cost.Column:
	case r.RealCost.Weights != nil:
		return 0, 0 // it is in no row, and a perturbed cost on so wide a column would swamp the objective
	case r.Cost.Coef > 0:
		lo = r.costFloor - r.Cost.Offset
	case r.Cost.Coef < 0:
		hi = r.Cost.Offset - r.costFloor
	}
	return lo, hi
}

// follow gives the simplex the bounds of a column, and reports whether they leave out the point.
func (r *Relaxation) follow(c cuts.Column) bool {
	lo, hi := r.boundsOf(c)
	if lo == r.lo[c] && hi == r.hi[c] {
		return false
	}
	r.lo[c], r.hi[c] = lo, hi
	r.lp.SetBounds(int(c), near(lo), near(hi))
	return r.point[c] < float64(lo)-integrality || r.point[c] > float64(hi)+integrality
}

// readBounds brings the simplex up to date, and reports whether its last solution may no longer be the best.
func (r *Relaxation) readBounds() bool {
	s := r.solver
	changed, outdated := s.Tags(r.id), r.isStale || r.status != simplex.Optimal
	if r.isStale {
		for c := range r.Vars {
			r.follow(cuts.Column(c))
		}
		s.Work += int64(len(r.Vars))
	} else {
		for _, c := range changed {
			outdated = r.follow(cuts.Column(c)) || outdated
		}
	}
	if r.isOptimising() && s.Upper(r.costView()) != r.ceiling {
		r.ceiling, outdated = s.Upper(r.costView()), true
	}
	r.isStale = false
	return outdated
}

// Undo implements [core.Undoer].
func (r *Relaxation) Undo(s *core.Solver, _ int) {
	r.isStale = true
	if !r.Asleep {
		s.Wake(r.id)
	}
}

// Propagate implements [core.Propagator].
func (r *Relaxation) Propagate(s *core.Solver) bool {
	if node := s.Decisions + s.Conflicts; node != r.node {
		r.node, r.runs = node, 0
	}
	if r.Asleep || r.runs >= mostRunsPerNode || r.IsMoot() {
		s.Tags(r.id)
		r.isStale = true
		return true
	}
	if !r.readBounds() {
		return true
	}
	r.runs++
	return r.run(leastNodeWork + nodePivots*r.lp.Work/(r.lp.Pivots+nodePivots))
}

// Advance works on the root's program for about that much work. The solver must be at the
// root's fixpoint, and is again afterwards. It returns false if the root is refuted.
func (r *Relaxation) Advance(work int64) bool {
	defer r.sleep()()
	r.isStale = true
	r.readBounds()
	return r.run(work*operationsPerWork) && r.roundCeiling() && r.solver.Propagate()
}

// sleep suspends the relaxation until the function that it returns is called.
func (r *Relaxation) sleep() (restore func()) {
	was := r.Asleep
	r.Asleep = true
	return func() { r.Asleep = was }
}

// IsSolved reports whether the last run ended with an optimal solution.
func (r *Relaxation) IsSolved() bool { return r.status == simplex.Optimal }

// IsStuck reports whether the last run has ended without a solution. If the solver is still alive, rounding has misled the simplex.
func (r *Relaxation) IsStuck() bool {
	return r.status == simplex.Infeasible || r.status == simplex.CutOff
}

// Size returns the number of rows in the simplex and outside it, and the pivots so far.
func (r *Relaxation) Size() (active, idle int, pivots int64) {
	return len(r.active), len(r.idle), r.lp.Pivots
}

// Floor returns the lower bound that the cost had before the relaxation.
func (r *Relaxation) Floor() core.Value { return r.costFloor }

// Work returns what the simplex has done so far, in the solver's units.
func (r *Relaxation) Work() int64 { return r.lp.Work / operationsPerWork }

// Objective returns the cost of the last solution. It only suggests.
func (r *Relaxation) Objective() float64 {
	return r.lp.Objective() + float64(r.CostOffset) + r.RealCost.Offset
}

// cutoff is the simplex's objective beyond which a node has no solution within the cost's upper bound.
func (r *Relaxation) cutoff() float64 {
	if !r.isOptimising() {
		return math.Inf(1)
	}
	const margin, relativeMargin = 0.05, 1e-9
	limit := float64(r.ceiling-r.CostOffset) - r.RealCost.Offset
	return limit + margin + relativeMargin*math.Abs(limit)
}

// run solves the program, with the rows that turn out to be violated, and propagates what that proves.
func (r *Relaxation) run(budget int64) bool {
	defer r.charge()
	r.Solves++
	r.retireRows()
	limits := simplex.Limits{Cutoff: r.cutoff(), Stopped: r.solver.Stopped}
	for end := r.lp.Work + budget; ; {
		limits.Work = end - r.lp.Work
		r.status = r.lp.Solve(limits)
		if r.status != simplex.Infeasible {
			r.readPoint()
		}
		if r.status == simplex.Optimal && r.addViolatedRows() {
			continue
		}
		alive, sharp := r.propagateSum()
		if !alive {
			r.Failures++
		}
		if !alive || sharp || r.status == simplex.Unfinished || r.status == simplex.Infeasible || !r.lp.Refine() {
			return alive
		}
	}
}

func (r *Relaxation) readPoint() {
	r.fractional = r.fractional[:0]
	for c := range r.point {
		value := r.lp.Value(c)
		r.point[c] = value
		if isFractional(value) && r.Vars[c] != formulate.Hidden {
			r.fractional = append(r.fractional, cuts.Column(c))
		}
	}
	r.lp.Work += 2 * int64(len(r.point))
}

func isFractional(value float64) bool { return math.Abs(value-math.Floor(value+0.5)) > integrality }

// charge passes on to the solver the work of the simplex and the separators.
func (r *Relaxation) charge() {
	total := (r.lp.Work + r.separator.Work) / operationsPerWork
	r.solver.Work, r.charged = r.solver.Work+total-r.charged, total
}

// EachValue calls visit with each variable of the relaxation and its value in the last solution.
func (r *Relaxation) EachValue(visit func(x core.Int, value float64)) {
	r.solver.Work += int64(len(r.Vars))
	for c, v := range r.Vars {
		if v != formulate.Hidden && !math.IsNaN(r.point[c]) {
			visit(core.Int{Var: v}, r.point[c])
		}
	}
}
