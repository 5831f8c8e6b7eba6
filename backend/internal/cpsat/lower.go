package cpsat

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/engine/model"
)

// lowering builds the model of a valid file.
type lowering struct {
	*Instance
	opts    Options
	builder model.Builder
	helpers helpers
	// source and origin are those of the constraint that is being lowered.
	source int32
	origin model.Origin
	// thinPairs counts towards [mostThinPairs].
	thinPairs int
	// fault is set once a helper does not fit the engine's range.
	fault error
}

func newLowering(file *message.Model, opts Options) *lowering {
	names := sync.OnceValue(func() []string { return uniqueNames(file.Variables) })
	return &lowering{Instance: &Instance{file: file, names: names}, opts: opts, helpers: newHelpers()}
}

// constraintsPerLook is how many constraints are lowered between two looks at the context.
const constraintsPerLook = 1 << 10

func (l *lowering) lower(ctx context.Context) (err error) {
	boolean := model.Range(0, 1)
	for _, x := range l.file.Variables {
		if slices.Equal(x.Domain, []int64{0, 1}) {
			l.builder.NewVar(x.Name, boolean)
		} else {
			l.builder.NewVar(x.Name, setOf(x.Domain))
		}
	}
	halves := l.findHalves()
	for i, c := range l.file.Constraints {
		if i%constraintsPerLook == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		l.source, l.origin = int32(i), model.Origin{Label: ConstraintName(l.file, i)}
		switch halves[i] {
		case whole:
			l.constraint(c)
		case firstHalf:
			l.reified(c)
		case secondHalf:
		}
		if l.fault != nil {
			return inConstraint(l.file, i, l.fault)
		}
	}
	l.source, l.origin = objectiveSource, model.Origin{Label: "the objective"}
	l.lowerObjective()
	if l.fault != nil {
		return fmt.Errorf("the objective: %w", l.fault)
	}
	l.source, l.origin.Label = NoSource, "a search strategy"
	l.advise()
	if l.fault != nil {
		return fmt.Errorf("a search strategy: %w", l.fault)
	}
	l.assume()
	l.model, err = l.builder.Build()
	return err
}

func (l *lowering) constraint(c message.Constraint) {
	when := condition(literalsOf(c.Enforcement))
	switch body := c.Body.(type) {
	case *message.BoolOr:
		l.clause(when, literalsOf(body.Literals)...)
	case *message.BoolAnd:
		for _, reference := range body.Literals {
			l.clause(when, literalOf(reference))
		}
	case *message.BoolXor:
		l.post(when, model.Parity{Lits: literalsOf(body.Literals)})
	case *message.AtMostOne:
		l.within(when, countOf(literalsOf(body.Literals)...), model.Range(-model.Infinity, 1))
	case *message.ExactlyOne:
		l.within(when, countOf(literalsOf(body.Literals)...), model.Range(1, 1))
	case *message.Linear:
		l.within(when, sumOf(&message.Expression{Vars: body.Vars, Coeffs: body.Coeffs}), setOf(body.Domain))
	case *message.LinMax:
		l.maximum(when, sumOf(body.Target), sumsOf(nil, body.Exprs))
	case *message.IntProd:
		l.product(when, sumOf(body.Target), sumsOf(nil, body.Exprs))
	case *message.IntDiv:
		l.division(when, model.OpDiv, message.Function(*body))
	case *message.IntMod:
		l.division(when, model.OpMod, message.Function(*body))
	case *message.AllDifferent:
		l.require(model.AllDifferent{Vars: l.orPositions(when, sumsOf(nil, body.Exprs))})
	case *message.Inverse:
		l.require(model.Inverse{F: l.orPositions(when, sumsOf(body.Direct, nil)), G: l.orPositions(when, sumsOf(body.Inverse, nil))})
	case *message.Element:
		l.element(when, body)
	case *message.Table:
		l.table(when, body)
	case *message.Automaton:
		l.automaton(when, body)
	case *message.Circuit:
		l.circuit(l.arcsOf(when, *body, 0))
	case *message.Routes:
		l.routes(l.arcsOf(when, graphOf(body), 1))
	case *message.Interval:
		l.interval(when, body)
	case *message.NoOverlap:
		l.noOverlap(when, body.Intervals)
	case *message.NoOverlap2D:
		l.noOverlap(when, body.X, body.Y)
	case *message.Cumulative:
		l.cumulative(when, body)
	case *message.Reservoir:
		l.reservoir(when, body)
	}
}

// condition holds if all its literals are true, and so always if it has none.
type condition []model.Lit

func (c condition) and(lits ...model.Lit) condition { return slices.Concat(c, lits) }

func (l *lowering) add(c model.Constraint, source int32) {
	c.Origin = l.origin
	l.builder.Add(c)
	l.sources = append(l.sources, source)
}

func (l *lowering) require(r model.Relation) { l.add(model.Constraint{Relation: r}, l.source) }

// post is for a relation that can take a guard.
func (l *lowering) post(when condition, r model.Relation) {
	if len(when) == 0 {
		l.require(r)
	} else {
		l.add(model.Constraint{Relation: r, Guard: l.conjunction(when), Mode: model.Implied}, l.source)
	}
}

func (l *lowering) reify(guard model.Lit, r model.Relation) {
	l.add(model.Constraint{Relation: r, Guard: guard, Mode: model.Reified}, l.source)
}

func (l *lowering) clause(when condition, lits ...model.Lit) {
	l.require(model.Clause{Lits: append(lits, negations(when)...)})
}

func (l *lowering) assume() {
	if l.opts.WithoutAssumptions {
		return
	}
	for i, reference := range l.file.Assumptions {
		l.origin.Label = fmt.Sprint("assumption #", i)
		l.assumptions = append(l.assumptions, len(l.sources))
		l.clause(nil, literalOf(reference))
	}
}

// The meanings of a strategy's two enumerations.
var (
	selectors = [...]model.Selector{model.InputOrder, model.Smallest, model.Largest, model.FirstFail, model.AntiFirstFail}
	choosers  = [...]model.Chooser{model.InMin, model.InMax, model.InSplit, model.InReverseSplit, model.InMedian, model.InSplitRandom}
)

func (l *lowering) advise() {
	var advice model.Strategy
	l.searched = map[model.Var]sum{}
	for _, s := range l.file.Strategies {
		phase := model.Phase{Select: selectors[s.Selection], Choose: choosers[s.Reduction]}
		for _, e := range sumsOf(s.Variables, s.Exprs) {
			x := l.variable(e)
			phase.Vars = append(phase.Vars, x)
			if int(x) >= len(l.file.Variables) {
				l.searched[x] = e
			}
		}
		advice.Phases = append(advice.Phases, phase)
	}
	if hint := l.file.Hint; hint != nil {
		for i, x := range hint.Vars {
			value := min(max(hint.Values[i], -largestValue-1), largestValue+1)
			advice.WarmStart = append(advice.WarmStart, model.Hint{Var: model.Var(x), Value: model.Value(value)})
		}
	}
	l.builder.SetStrategy(advice)
}
