package relax

import (
	"cmp"
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/relax/cuts"
	"github.com/croque-solver/croque/engine/internal/relax/formulate"
)

const (
	// leastCuts is how many cuts a round may add, besides one for every ten rows.
	leastCuts = 50
	// leastCutTerms is how many terms they may have, besides a quarter of those of the model's rows.
	leastCutTerms = 600
	// mostGomoryRows is how many rows of the tableau a round looks at.
	mostGomoryRows = 100
	// A family of cuts may take leastSeparation in a round, and separationPerRow for each row of the simplex.
	leastSeparation, separationPerRow = 200_000, 500
)

type separation struct {
	// Cuts counts the cuts that have been added, by family.
	Cuts      [cuts.NumFamilies]int
	separator *cuts.Separator
	prober
}

// Separate adds a round of cuts of the last solution, which must be the root's, and
// returns how many. The solver must be at the root's fixpoint, and may be refuted afterwards.
func (r *Relaxation) Separate(strength formulate.Strength) int {
	defer r.charge()
	defer r.sleep()()
	r.readRootBounds()
	// While resources are overloaded, sharpening the other rows is mostly wasted.
	r.separateResources()
	if !r.separator.HasFound(cuts.Energy) {
		r.separateRows(strength)
	}
	modelTerms, _ := r.activeTerms()
	found := r.separator.Select(leastCuts+len(r.active)/10, leastCutTerms+modelTerms/4)
	r.ShedCuts()
	r.addCuts(found)
	r.forgetCuts()
	return len(found)
}

func (r *Relaxation) separateRows(strength formulate.Strength) {
	sep, budget := r.separator, int64(leastSeparation+separationPerRow*len(r.active))
	rows := make([]*cuts.Row, len(r.active))
	for i, p := range r.active {
		rows[i] = &p.Row
	}
	r.random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	sep.Aggregate(rows, r.random, budget)
	if strength == formulate.Full {
		r.multipliers = r.lp.Duals(r.multipliers[:0])
		r.weigh()
		sep.Duals(r.weighted)
		r.separateTableau(budget)
		sep.ZeroHalf(rows)
	}
	if literals := r.probeLiterals(budget / operationsPerWork); !r.solver.Refuted() {
		sep.Implied(literals, r.implications, budget)
	}
}

func (r *Relaxation) readRootBounds() {
	for c, v := range r.Vars {
		if v != formulate.Hidden {
			r.Lo[c], r.Hi[c] = r.solver.RootMin(v), -r.solver.RootMin(v.Neg())
		}
	}
	r.solver.Work += int64(len(r.Vars))
}

func (r *Relaxation) separateGraphs() {
	for i := range r.Circuits {
		r.separator.Subtours(&r.Circuits[i])
		for _, load := range r.Circuits[i].Loads {
			r.separator.Capacities(&r.Circuits[i], load)
		}
	}
	for i := range r.Subgraphs {
		r.separator.Connectivity(&r.Subgraphs[i])
	}
}

// separateTableau rounds the rows of the most fractional columns.
func (r *Relaxation) separateTableau(budget int64) {
	const leastFraction = 0.02
	var columns []cuts.Column
	fraction := func(c cuts.Column) float64 { return math.Abs(r.point[c] - math.Round(r.point[c])) }
	for c := range cuts.Column(len(r.point)) {
		if fraction(c) > leastFraction && !r.IsReal(c) {
			columns = append(columns, c)
		}
	}
	r.random.Shuffle(len(columns), func(i, j int) { columns[i], columns[j] = columns[j], columns[i] })
	slices.SortStableFunc(columns, func(a, b cuts.Column) int { return cmp.Compare(fraction(b), fraction(a)) })
	end := r.lp.Work + r.separator.Work + 2*budget
	for _, c := range columns[:min(len(columns), mostGomoryRows)] {
		if r.lp.Work+r.separator.Work > end {
			break
		}
		r.multipliers = r.lp.TableauMultipliers(int(c), r.multipliers[:0])
		r.weigh()
		r.separator.Gomory(c, r.weighted)
	}
}

func (r *Relaxation) separateResources() {
	defer func() { r.solver.KeepPhases = false }()
	var tasks []cuts.Task
	for _, resource := range r.Resources {
		tasks = tasks[:0]
		for _, t := range resource.Tasks {
			if r.findWindow(&t) {
				tasks = append(tasks, t.Task)
			}
		}
		if r.solver.Refuted() || r.solver.Stopped() {
			return
		}
		r.separator.Resource(tasks, resource.Capacity)
	}
}

// findWindow bounds the time in which a task can run, by assuming that it takes
// some time and some of the resource. It reports false if it cannot.
func (r *Relaxation) findWindow(t *formulate.Task) bool {
	s := r.solver
	defer s.Backtrack(0)
	for _, present := range [2]core.Atom{t.LengthVar.AtLeast(1), t.DemandVar.AtLeast(1)} {
		if !s.Holds(present) && !r.assume(present) {
			return false
		}
	}
	t.Release, t.Deadline = s.Lower(t.StartVar), s.Upper(t.StartVar)+s.Upper(t.LengthVar)
	return true
}
