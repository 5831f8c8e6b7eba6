package explain

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/attempt/assume"
	"github.com/croque-solver/croque/engine/internal/rewrite/selectors"
	"github.com/croque-solver/croque/engine/model"
)

// Options steer [Conflict].
type Options struct {
	attempt.Options
	// Impatient takes each step by a solve of its own, as only hard steps otherwise are.
	Impatient bool
}

// Diagnosis has the fields that the type of this name in package engine explains.
type Diagnosis struct {
	Status             attempt.Status
	Groups             []int
	Minimal, Confirmed bool
	Values             model.Assignment
}

// Conflict returns a minimal set of the groups of constraints that cannot hold together, or a solution.
//
// Neither claim rests on the search for the set. An ordinary solve refutes the groups
// again, and for each of them a solution of the others is checked against m.
func Conflict(ctx context.Context, m *model.Model, opts Options, groups [][]int) (d Diagnosis, err error) {
	defer attempt.ContainPanic(&err)
	d, err = explain(ctx, m, opts, groups, nil)
	if errors.Is(err, errFalseConflict) && len(d.Groups) == 0 {
		// No group seemed to blame, which is how a global looks that fails by itself.
		d, err = explain(ctx, m, opts, groups, hopeless(ctx))
	}
	if errors.Is(err, errFalseConflict) && len(d.Groups) == 0 && ctx.Err() != nil {
		return Diagnosis{}, nil
	} else if err != nil {
		return Diagnosis{}, err
	}
	return d, nil
}

var errFalseConflict = fmt.Errorf("%w: the constraints that were blamed have a solution", attempt.ErrInternal)

// hopeless returns the test whether a model is proved to have no solution.
func hopeless(ctx context.Context) func(*model.Model) bool {
	return func(m *model.Model) bool {
		result, err := attempt.Solve(ctx, m, attempt.Defaults(), nil)
		return err == nil && result.Status == attempt.Unsatisfiable
	}
}

// patience is how many conflicts the kept solver gets for one step of an explanation. A step
// that takes more is left to a solve of its own, which has presolve and the whole portfolio,
// but gives no core. The first step gets more, since its core drops the most.
const (
	patience      = 2_500
	firstPatience = 4 * patience
)

// confirmationGrace is how long the check of a conflict may go on once the search for it is stopped.
const confirmationGrace = 200 * time.Millisecond

// explainer decides subsets of the groups of one model.
type explainer struct {
	*assume.Solver
	impatient bool
	source    *model.Model
	groups    [][]int
	// selectors has the literal that switches each group on, and groupOf leads back.
	selectors []model.Lit
	groupOf   map[model.Lit]int
	needed    map[model.Lit]bool
	evidence  *selectors.Evidence
}

func explain(ctx context.Context, m *model.Model, opts Options, groups [][]int, hopeless func(*model.Model) bool) (Diagnosis, error) {
	b, all, err := selectors.Add(m, groups, hopeless)
	if err != nil {
		return Diagnosis{}, err
	}
	optional, err := b.Build()
	if err != nil {
		return Diagnosis{}, err
	}
	e := &explainer{
		Solver: assume.New(optional, opts.Options), impatient: opts.Impatient, source: m, groups: groups,
		selectors: all, groupOf: map[model.Lit]int{}, needed: map[model.Lit]bool{},
	}
	for g, selector := range all {
		e.groupOf[selector] = g
	}
	verdict, err := e.decide(ctx, all, firstPatience)
	if verdict.Status == attempt.Satisfiable {
		return Diagnosis{Status: attempt.Satisfiable, Values: verdict.Values[:m.NumVars()]}, nil
	} else if verdict.Status != attempt.Unsatisfiable {
		return Diagnosis{}, err
	}
	e.evidence = selectors.NewEvidence(m, groups)
	if err := e.minimise(ctx, verdict.Core); err != nil {
		return Diagnosis{}, err
	}
	d := Diagnosis{Status: attempt.Unsatisfiable}
	for g, selector := range all {
		if e.needed[selector] {
			d.Groups = append(d.Groups, g)
		}
	}
	d.Confirmed, err = e.confirm(ctx)
	d.Minimal = d.Confirmed && !slices.ContainsFunc(d.Groups, func(g int) bool { return !e.evidence.IsNeeded(g) })
	return d, err
}

// confirm refutes the needed groups as they were stated, without selectors or anything learnt.
func (e *explainer) confirm(ctx context.Context) (bool, error) {
	extended, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(confirmationGrace, cancel) })()
	verdict, err := e.decideAfresh(extended, nil)
	if verdict.Status == attempt.Satisfiable {
		return false, errFalseConflict
	}
	return verdict.Status == attempt.Unsatisfiable, err
}

// decide solves with the needed groups, and those that the assumptions select.
func (e *explainer) decide(ctx context.Context, assumptions []model.Lit, conflicts int64) (assume.Verdict, error) {
	if e.impatient {
		conflicts = 0
	}
	verdict, err := e.SolveWithin(ctx, assumptions, assume.Patience{Conflicts: conflicts, Work: math.MaxInt64})
	if !errors.Is(err, assume.ErrImpatient) {
		return verdict, err
	}
	return e.decideAfresh(ctx, assumptions)
}

func (e *explainer) decideAfresh(ctx context.Context, assumptions []model.Lit) (assume.Verdict, error) {
	holds := maps.Clone(e.needed)
	for _, l := range assumptions {
		holds[l] = true
	}
	return e.DecideAlone(ctx, withOnly(e.source, e.groups, func(g int) bool { return holds[e.selectors[g]] }), assumptions)
}

// withOnly returns m with no goal, and with only the constraints that are in no group or in a kept one.
func withOnly(m *model.Model, groups [][]int, isKept func(group int) bool) *model.Builder {
	grouped, kept := make([]bool, len(m.Constraints())), make([]bool, len(m.Constraints()))
	for g, group := range groups {
		holds := isKept(g)
		for _, i := range group {
			grouped[i], kept[i] = true, kept[i] || holds
		}
	}
	var constraints []model.Constraint
	for i, c := range m.Constraints() {
		if kept[i] || !grouped[i] {
			constraints = append(constraints, c)
		}
	}
	b := m.Edit()
	b.SetObjective(model.Objective{})
	b.SetStrategy(attempt.WithoutScript(m.Strategy()))
	b.SetConstraints(constraints)
	return b
}

// minimise tries a core without some of its members. Each refutation gives a smaller
// core (Marques-Silva and Lynce, 2011), and the next try leaves out twice as many. What
// is settled becomes a fact, so the solver is of no use afterwards.
func (e *explainer) minimise(ctx context.Context, core []model.Lit) error {
	open := e.narrow(e.selectors, core)
	for stride := 1; len(open) > 0 && ctx.Err() == nil; {
		// The least active are the likeliest to be spare, and few learnt clauses are lost with them.
		e.SortByActivity(open)
		// Most members of a small core are needed, so a try never leaves out a large share.
		stride = min(stride, 1+len(open)/8)
		assumptions := slices.Clone(open)
		for i := range stride {
			assumptions[i] = assumptions[i].Not()
		}
		switch verdict, err := e.decide(ctx, assumptions, patience); {
		case err != nil:
			return err
		case verdict.Status == attempt.Unsatisfiable:
			open, stride = e.narrow(open, verdict.Core), 2*stride
		case stride > 1:
			stride /= 2
		default:
			if verdict.Status == attempt.Satisfiable {
				e.evidence.Admit(verdict.Values[:e.source.NumVars()])
			}
			tried := open[0]
			open = slices.DeleteFunc(open, func(selector model.Lit) bool {
				if selector == tried || e.evidence.IsNeeded(e.groupOf[selector]) {
					e.needed[selector] = true
					e.Assert(selector)
				}
				return e.needed[selector]
			})
		}
	}
	for _, untried := range open {
		e.needed[untried] = true
	}
	return nil
}

// narrow returns the selectors that are in core, and switches the others off for good.
func (e *explainer) narrow(selectors, core []model.Lit) (kept []model.Lit) {
	core = slices.Sorted(slices.Values(core))
	for _, selector := range selectors {
		if _, blamed := slices.BinarySearch(core, selector); blamed {
			kept = append(kept, selector)
		} else {
			e.Assert(selector.Not())
			e.evidence.Drop(e.groupOf[selector])
		}
	}
	return kept
}
