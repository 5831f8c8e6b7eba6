package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/croque-solver/croque/engine/internal/attempt/assume"
	"github.com/croque-solver/croque/engine/internal/attempt/goals"
	"github.com/croque-solver/croque/engine/model"
)

// Solver solves one model many times, and keeps what it has learnt from call to call. In between,
// the assumptions and the objectives may change, and the model may grow. It is not safe for concurrent use.
type Solver struct {
	solver *assume.Solver
}

// Verdict is the outcome of [Solver.Solve].
type Verdict struct {
	// Status is Satisfiable, Unsatisfiable or Unknown.
	Status Status
	// Values is a solution that meets the assumptions, if there is one.
	Values model.Assignment
	// Core has, for Unsatisfiable, some of the assumptions that already leave no
	// solution. It need not be minimal. If it is empty, the model has none at all.
	Core []model.Lit
	// Stats counts the work of this call alone.
	Stats Stats
}

// NewSolver returns a solver for m. The options say how the model is loaded, and give the seed.
func NewSolver(m *model.Model, opts Options) (*Solver, error) {
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	return &Solver{assume.New(m, opts.settings())}, nil
}

// Model returns the model with all that [Solver.Extend] has added.
func (s *Solver) Model() *model.Model { return s.solver.Model() }

// Extend changes the model for all later calls. change gets a builder that has the model's variables, and may add
// variables and constraints, restrict domains, and set other objectives or hints. It must not call Build. After
// an error the model is as it was. What was learnt is kept, unless the model or the addition has a variable that cannot be bounded.
func (s *Solver) Extend(change func(b *model.Builder)) error {
	m := s.Model()
	b := m.Edit()
	b.SetConstraints(nil)
	change(b)
	if b.NumVars() < m.NumVars() {
		return errors.New("the builder of an extension was emptied: do not call its Build")
	}
	addition, err := b.Build()
	if err != nil {
		return err
	}
	b = addition.Edit()
	b.SetConstraints(slices.Concat(m.Constraints(), addition.Constraints()))
	extended, err := b.Build()
	if err == nil {
		s.solver.Extend(extended)
	}
	return err
}

// Solve looks for a solution in which all the assumptions are true. It searches on one thread, and takes no
// notice of the objective, a witness or a memory limit. The end of ctx is no error: the verdict is Unknown.
func (s *Solver) Solve(ctx context.Context, assumptions ...model.Lit) (Verdict, error) {
	v, err := s.solver.Solve(ctx, assumptions...)
	return Verdict{Status: statuses[v.Status], Values: v.Values, Core: v.Core, Stats: statsOf(v.Stats)}, err
}

// Optimize is [Solve] for the model as it stands, with the assumptions true. It starts from what has been learnt, and
// gives what that does not settle quickly to an ordinary solve. If the status is Unsatisfiable, core is as in [Verdict].
// [Options.Hint] becomes the model's warm start.
func (s *Solver) Optimize(ctx context.Context, opts Options, found func(Solution) bool, assumptions ...model.Lit) (result Result, core []model.Lit, err error) {
	if opts.Diverse > 0 || opts.Checkpoint != nil {
		return Result{}, nil, errors.New("a kept solver takes no checkpoint, and gives no diverse solutions")
	} else if err := cmp.Or(opts.validateFor(s.Model()), opts.checkPlan(s.Model())); err != nil {
		return Result{}, nil, err
	}
	hinted, err := opts.Hinted(s.Model())
	if err != nil {
		return Result{}, nil, err
	}
	s.solver.Extend(hinted)
	result, err = opts.Stop.Follow(ctx, hinted.Objective().Sense, found, func(ctx context.Context, found func(Solution) bool) (Result, error) {
		r, clashing, err := goals.Resume(ctx, s.solver, assumptions, opts.goals(), reporting(found))
		core = clashing
		return resultOf(r), err
	})
	return result, core, err
}
