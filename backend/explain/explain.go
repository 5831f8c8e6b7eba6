package explain

import (
	"context"
	"errors"
	"slices"

	"github.com/croque-solver/croque/backend/internal/format"
	"github.com/croque-solver/croque/backend/internal/interrupt"
	"github.com/croque-solver/croque/backend/internal/minizinc"
	"github.com/croque-solver/croque/backend/internal/report"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// Question is what [Instance] and [Model] are asked.
type Question struct {
	// Fix asks what to drop, rather than what clashes.
	Fix bool
	// BetterThan, if set, counts only the solutions whose objective beats it.
	BetterThan *Threshold
	Engine     engine.Options
}

// Unanswered returns the report of a question that a limit came before.
func (q Question) Unanswered() *report.ConflictReport {
	return &report.ConflictReport{Status: report.Unknown, Constraints: []format.Statement{}, BetterThan: q.BetterThan.shown(), FixSought: q.Fix}
}

// Instance answers a question about an instance that was loaded with [format.LoadOptions.Trace].
// When ctx ends, it reports what it has.
func Instance(ctx context.Context, inst format.Instance, file string, q Question) (*report.ConflictReport, error) {
	f, err := q.search(ctx, inst, inst.Statements(file, nil))
	if err != nil {
		return nil, err
	}
	return q.report(f, nil), nil
}

// finding is an answer before it is put into words.
type finding struct {
	// Diagnosis has no groups, since blamed stands for them.
	engine.Diagnosis
	blamed []format.Statement
	// inst is nil if MiniZinc's compiler has found the clash. Otherwise all has its statements.
	inst format.Instance
	all  []format.Statement
}

func (q Question) search(ctx context.Context, inst format.Instance, all []format.Statement) (finding, error) {
	return interrupt.Await(ctx, interrupt.ResultGrace, func() (f finding, err error) {
		f.inst, f.all = inst, all
		if inst.Floats() != nil {
			return q.searchFloats(ctx, f)
		}
		m, err := q.bounded(inst, inst.Model())
		if err != nil {
			return f, err
		} else if q.Fix {
			f.Diagnosis, f.blamed, err = findRepair(ctx, m, q.Engine, all)
			f.Confirmed = true
			return f, err
		}
		f.Diagnosis, f.blamed, err = findConflict(ctx, m, q.Engine, all)
		return f, err
	})
}

var errNoObjective = errors.New("only a model with one objective can be asked for a better solution")

// bounded returns the integer model m of an instance with the bound on its objective that q asks for.
func (q Question) bounded(inst format.Instance, m *model.Model) (*model.Model, error) {
	if q.BetterThan == nil {
		return m, nil
	}
	if m.Objective().Sense == model.Satisfy || len(inst.Senses()) > 1 {
		return nil, errNoObjective
	}
	b := m.Edit()
	b.Require(model.Member{Var: m.Objective().Var, Set: q.BetterThan.inModel(inst).betterIntegers(m.Objective().Sense)})
	return b.Build()
}

// errUndecided means that a part of the model has neither a solution nor a refutation, for want of time or of bounds.
var errUndecided = errors.New("a part of the model was not decided")

// solve returns any solution of a whole instance that q counts, or nil if there is none.
func (q Question) solve(ctx context.Context, inst format.Instance) (model.Assignment, error) {
	if inst.Floats() != nil {
		return q.solveFloats(ctx, inst, nil)
	}
	m, err := q.bounded(inst, inst.Model())
	if err != nil {
		return nil, err
	}
	if m, err = withoutGoal(m, func(model.Constraint) bool { return false }); err != nil {
		return nil, err
	}
	return verdict(engine.Solve(ctx, m, q.freeSearch(), nil))
}

func (q Question) freeSearch() engine.Options {
	opts := q.Engine
	opts.Free = true
	return opts
}

// withoutGoal returns m with nothing to optimise, no script, and none of the dropped constraints.
func withoutGoal(m *model.Model, isDropped func(model.Constraint) bool) (*model.Model, error) {
	b := m.Edit()
	b.SetObjective(model.Objective{})
	b.SetStrategy(model.Strategy{Phases: m.Strategy().Phases})
	b.SetConstraints(slices.DeleteFunc(slices.Clone(m.Constraints()), isDropped))
	return b.Build()
}

func verdict(result engine.Result, err error) (model.Assignment, error) {
	switch {
	case err != nil:
		return nil, err
	case result.Best != nil:
		return append(model.Assignment{}, result.Best.Values...), nil
	case result.Status == engine.Unsatisfiable:
		return nil, nil
	}
	return nil, errUndecided
}

func (q Question) report(f finding, spelling minizinc.Spelling) *report.ConflictReport {
	r := q.Unanswered()
	r.Constraints, r.Minimal = append(r.Constraints, f.blamed...), f.Minimal
	for i, s := range f.blamed {
		if s.Place.Item != nil {
			r.Constraints[i].Indices = spelling.Indices(s.Place)
		}
	}
	switch f.Status {
	case engine.Unsatisfiable:
		r.Status, r.Unconfirmed = report.Unsatisfiable, !f.Confirmed
		if f.inst != nil {
			v := variablesOf(f.inst, f.blamed, spelling)
			r.Domains, r.Equations = v.domains(), v.equations()
		}
	case engine.Satisfiable:
		r.Status, r.Solution, r.SolutionText = report.Satisfiable, f.inst.Named(f.Values), f.inst.SolutionText(f.Values)
		if len(f.blamed) > 0 {
			r.Status = report.Repaired
		}
		_, isScaled := f.inst.Scale()
		if objective := f.inst.Model().Objective(); len(f.inst.Senses()) == 1 && objective.Sense != model.Satisfy && !f.inst.HasFloatObjective() && !isScaled {
			r.Objective = &f.Values[objective.Var]
		}
	default:
	}
	return r
}
