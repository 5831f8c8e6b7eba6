package continuous

import (
	"cmp"
	"errors"
	"slices"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/internal/audit"
	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/rewrite/presolve"
	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/internal/search/witness"
	"github.com/croque-solver/croque/engine/model"
)

// round is one search of the whole system, with a budget of boxes for each leaf.
type round struct {
	*solver
	budget int
	// byBreadth takes the widest boxes first, in case the usual order is lost in a corner.
	byBreadth bool
	// tight is the narrowed root. outer is the declared one, with its open ends closed where that is proved.
	tight, outer box

	presolved *presolve.Result
	core      *search.Searcher
	views     []core.Int
	isClipped bool

	// postponed and doubted bound the cost in the boxes that were left for want of budget,
	// and of precision. They are infinite if there was none.
	postponed, doubted float64
	// isCutShort is set if the round was ended so that the next can start from better bounds.
	isCutShort bool
	// ended is set if the portfolio has stopped without a claim.
	ended *engine.Result
}

// narrowedIntegers returns the integer model within the root's bounds, without an objective.
func (r *round) narrowedIntegers() *model.Builder {
	b := r.Integers.Edit()
	b.SetObjective(model.Objective{})
	for _, j := range r.integerColumns {
		b.Restrict(r.Columns[j].Integer, integersFrom(r.Columns[j].origin, r.tight[j]))
	}
	return b
}

// load follows [round.boundRoot], and returns false if it refutes the system.
func (r *round) load() (bool, error) {
	b := r.narrowedIntegers()
	// Every output gets a view.
	outputs := slices.Clone(r.Integers.Outputs())
	for _, j := range r.integerColumns {
		outputs = append(outputs, r.Columns[j].Integer)
	}
	slices.Sort(outputs)
	b.SetOutputs(slices.Compact(outputs))
	m, err := b.Build()
	if err != nil {
		return false, err
	}
	how := presolve.Options{Level: presolve.KeepSolutions, Stop: r.stop.Load}
	if r.witnessStands() {
		how.Witness = r.witness.integers
		audit.Admits("the bounds that floats give to integers", m, how.Witness)
	}
	r.presolved, err = presolve.Run(m, how)
	if err != nil {
		return false, err
	}
	r.isClipped = len(r.presolved.Clipped) > 0
	if r.presolved.Model == nil || r.stop.Load() {
		return false, nil
	}
	problem, err := flatten.Build(r.presolved.Model, r.Flatten, r.stop)
	if err == nil && r.presolved.Witness != nil {
		var values []core.Value
		values, err = witness.Flattened(r.presolved.Model, r.Flatten, r.presolved.Witness, r.stop)
		problem.Audit(values, r.owesWitness)
	}
	if errors.Is(err, flatten.ErrStopped) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	r.core, r.views = search.New(problem, r.Seed), make([]core.Int, len(r.Columns))
	if r.core.Refuted() || !r.core.Restart() {
		return false, nil
	}
	for _, j := range r.integerColumns {
		r.views[j] = r.viewOf(r.Columns[j].Integer)
		r.views[j].Offset -= core.Value(r.Columns[j].origin)
	}
	return true, nil
}

func (r *round) viewOf(x model.Var) core.Int {
	view, _ := r.core.View(r.presolved.Representative(x))
	return view
}

func (r *round) atomOf(l model.Lit) core.Atom {
	if l.Negated() {
		return r.viewOf(l.Var()).AtMost(0)
	}
	return r.viewOf(l.Var()).AtLeast(1)
}

const (
	// restartUnit is in conflicts. Each costs a linear program, so restarts are rare.
	restartUnit = 200
	// activeEvery gives conflict activity one episode in so many, and the relaxation the others.
	activeEvery = 4
)

func (r *round) search() error {
	if !r.boundRoot() {
		return nil
	}
	if r.suitsPortfolio() {
		d, obstacle, err := r.delegate()
		if err != nil {
			return err
		} else if d != nil {
			return d.search()
		}
		r.Log("the floats are searched on one thread for now, since " + obstacle)
	}
	return r.searchAlone()
}

func (r *round) searchAlone() error {
	feasible, err := r.load()
	if r.core != nil {
		defer func() { r.Nodes, r.Failures = r.Nodes+r.core.Decisions, r.Failures+r.core.Conflicts }()
	}
	if !feasible {
		return err
	}
	s, x := r.core, r.newRelaxation()
	g := &guide{relaxation: x, gains: make([][2]average, len(r.Columns))}
	for episode := int64(0); !s.Refuted() && s.Restart(); {
		e := search.Episode{Brancher: inTurn{g, s.ByActivity()}, Conflicts: restartUnit * search.Luby(episode)}
		if !r.Free && len(s.Model.Strategy().Phases) > 0 {
			e.Brancher, e.Conflicts = inTurn{s.ByAnnotation(), g}, 0
		} else if episode%activeEvery == activeEvery-1 {
			e.Brancher = inTurn{s.ByActivity(), g}
		}
		if !r.hasTriedHints && len(s.Model.Strategy().WarmStart) > 0 {
			r.hasTriedHints, e.Brancher, e.Conflicts = true, inTurn{hinted{r}, e.Brancher}, cmp.Or(e.Conflicts, restartUnit)
		}
		switch s.Run(e) {
		case search.Stopped:
			return nil
		case search.Solved:
			r.closeLeaf()
			s.Wake(x.id)
			if r.isCutShort || r.stop.Load() {
				return nil
			}
		default:
			episode++
		}
	}
	return nil
}

// closeLeaf searches the reals of the core's solution, and then forbids it.
func (r *round) closeLeaf() {
	s := r.core
	integers := s.Solution()
	r.presolved.Restore(integers)
	integers = slices.Clip(integers[:r.Integers.NumVars()])
	before := r.ceiling
	isSolved := r.searchLeaf(integers)
	if isSolved {
		r.noteListed(integers)
	}
	// The first ceiling often closes the ends that were open.
	r.isCutShort = before == inf && r.ceiling < inf && (r.isClipped || r.suitsPortfolio() || slices.ContainsFunc(r.outer, isOpen))

	s.Backtrack(0)
	var nogood []core.Lit
	differs := func(x model.Var) {
		nogood = append(nogood, s.LitOf(r.viewOf(x).AtMost(integers[x]-1)), s.LitOf(r.viewOf(x).AtLeast(integers[x]+1)))
	}
	if isSolved && r.Enumerate {
		for _, x := range r.Integers.Outputs() {
			differs(x)
		}
	}
	if !isSolved || !r.Enumerate || len(r.Shown) > 0 {
		for _, j := range r.linked {
			differs(r.Columns[j].Integer)
		}
		// A guard that turns true only adds a row.
		for i := range r.Rows {
			if row := &r.Rows[i]; row.IsGuarded && integers.Satisfies(row.Guard) {
				nogood = append(nogood, s.LitOf(r.atomOf(row.Guard).Not()))
			}
		}
	}
	slices.Sort(nogood)
	s.AddClause(slices.Compact(nogood)...)
	if cost := r.Columns[r.Cost]; isSolved && r.sign != 0 && cost.IsInteger {
		better := r.views[r.Cost].AtMost(cost.valueIn(integers) - 1)
		if r.sign < 0 {
			better = r.views[r.Cost].AtLeast(cost.valueIn(integers) + 1)
		}
		s.AddClause(s.LitOf(better))
	}
}
