package bridge

import (
	"bytes"
	"context"
	"reflect"
	"slices"

	"google.golang.org/protobuf/encoding/protowire"

	"github.com/croque-solver/croque/backend/internal/cpsat"
	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// keptSolver is a solver with the model that it holds. Python sends the whole model each time, since a
// program may edit it in any way. If it has only grown, or has another objective, hint or assumptions, the solver stays.
type keptSolver struct {
	solver  *engine.Solver
	subject subject
	sent    sections
}

// sections are the fields of a model in the binary form, sorted by what a change to them means.
type sections struct{ variables, constraints, assumptions, rest []byte }

// The numbers of those fields.
const variablesField, constraintsField, assumptionsField = 2, 3, 7

func sectionsOf(data []byte) (s sections) {
	for len(data) > 0 {
		number, _, size := protowire.ConsumeField(data)
		if size < 0 {
			number, size = 0, len(data) // for the reader to refuse
		}
		section := &s.rest
		switch number {
		case variablesField:
			section = &s.variables
		case constraintsField:
			section = &s.constraints
		case assumptionsField:
			section = &s.assumptions
		}
		*section, data = append(*section, data[:size]...), data[size:]
	}
	return s
}

// update makes the solver hold a model. After an error it is of no use.
func (k *keptSolver) update(ctx context.Context, data []byte, opts engine.Options, warn func(string)) (*subject, error) {
	sent, lowering := sectionsOf(data), cpsat.Options{WithoutAssumptions: true, Warn: warn}
	isKept, err := k.extend(ctx, sent, lowering)
	if !isKept && err == nil {
		err = k.load(ctx, data, lowering, opts)
	}
	if isStop(ctx, err) {
		return nil, err
	} else if err != nil {
		return nil, invalidModel{err}
	}
	k.sent, k.subject.assumed = sent, nil
	for _, reference := range k.subject.file.Assumptions {
		if reference < 0 {
			k.subject.assumed = append(k.subject.assumed, k.subject.vars[^reference].False())
		} else {
			k.subject.assumed = append(k.subject.assumed, k.subject.vars[reference].True())
		}
	}
	return new(k.subject), nil
}

func (k *keptSolver) load(ctx context.Context, data []byte, lowering cpsat.Options, opts engine.Options) error {
	inst, err := cpsat.Read(ctx, data, lowering)
	if err != nil {
		return err
	}
	whole := part{inst, make([]model.Var, inst.Model().NumVars())}
	for x := range whole.places {
		whole.places[x] = model.Var(x)
	}
	k.subject = subject{file: inst.File(), vars: slices.Clip(whole.places[:len(inst.File().Variables)]), goal: whole}
	k.solver, err = engine.NewSolver(inst.Model(), opts)
	return err
}

// extend reports false if the model has changed in a way that the solver cannot follow.
func (k *keptSolver) extend(ctx context.Context, sent sections, lowering cpsat.Options) (bool, error) {
	variables, keepsVariables := bytes.CutPrefix(sent.variables, k.sent.variables)
	constraints, keepsConstraints := bytes.CutPrefix(sent.constraints, k.sent.constraints)
	if k.solver == nil || !keepsVariables || !keepsConstraints {
		return false, nil
	}
	before := k.subject.file
	file := &message.Model{Variables: slices.Clip(before.Variables), Constraints: slices.Clip(before.Constraints)}
	if err := message.Unmarshal(slices.Concat(variables, constraints, sent.assumptions, sent.rest), file); err != nil {
		return false, err
	}
	k.subject.file = file
	if len(variables)+len(constraints) == 0 && bytes.Equal(sent.rest, k.sent.rest) {
		return true, cpsat.ValidateAssumptions(file)
	}
	keepsGoal := reflect.DeepEqual(before.Objective, file.Objective) && reflect.DeepEqual(before.FloatObjective, file.FloatObjective)
	// The domain of an objective is a constraint, and none can be taken back.
	if !keepsGoal && before.Objective != nil && len(before.Objective.Domain) > 0 || !reflect.DeepEqual(before.Strategies, file.Strategies) {
		return false, nil
	}
	inst, err := cpsat.Lower(ctx, additionOf(file, len(before.Constraints), keepsGoal), lowering)
	if err != nil {
		return false, err
	}
	return true, k.solver.Extend(func(b *model.Builder) { k.add(b, inst, keepsGoal) })
}

// additionOf returns a model with only the constraints from first on, and the intervals that they use. Each keeps its index.
func additionOf(file *message.Model, first int, keepsGoal bool) *message.Model {
	addition := *file
	addition.Constraints, addition.Strategies = append(make([]message.Constraint, first), file.Constraints[first:]...), nil
	if keepsGoal {
		addition.Objective, addition.FloatObjective = nil, nil
	}
	for _, c := range file.Constraints[first:] {
		var intervals []int32
		switch body := c.Body.(type) {
		case *message.NoOverlap:
			intervals = body.Intervals
		case *message.NoOverlap2D:
			intervals = slices.Concat(body.X, body.Y)
		case *message.Cumulative:
			intervals = body.Intervals
		}
		for _, i := range intervals {
			if 0 <= i && int(i) < first {
				addition.Constraints[i] = file.Constraints[i]
			}
		}
	}
	return &addition
}

func (k *keptSolver) add(b *model.Builder, inst *cpsat.Instance, keepsGoal bool) {
	m, added := inst.Model(), part{inst, slices.Clone(k.subject.vars)}
	for x := range model.Var(m.NumVars()) {
		switch {
		case int(x) < len(k.subject.vars):
			b.Restrict(added.place(x), m.Domain(x))
		case m.IsHelper(x):
			added.places = append(added.places, b.NewHelper("", m.Domain(x)))
		default:
			added.places = append(added.places, b.NewVar(m.Name(x), m.Domain(x)))
		}
		if m.IsDefined(x) {
			b.MarkDefined(added.place(x))
		}
	}
	for _, c := range m.Constraints() {
		b.Add(c.MapVars(added.place))
	}
	k.subject.vars = added.places[:len(inst.File().Variables)]
	b.SetOutputs(k.subject.vars)
	advice := k.solver.Model().Strategy()
	advice.WarmStart = nil
	for _, hint := range m.Strategy().WarmStart {
		advice.WarmStart = append(advice.WarmStart, model.Hint{Var: added.place(hint.Var), Value: hint.Value})
	}
	b.SetStrategy(advice)
	if goal := m.Objective(); !keepsGoal {
		if goal.Sense != model.Satisfy {
			goal.Var = added.place(goal.Var)
		}
		k.subject.goal = added
		b.SetObjective(goal)
	}
}
