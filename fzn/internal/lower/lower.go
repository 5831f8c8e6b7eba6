// Package lower turns FlatZinc items into a model: it resolves names, checks
// types, and gives each predicate and search annotation its meaning.
package lower

import (
	"errors"
	"strings"

	"github.com/croque-solver/croque/engine/floats"
	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn/internal/syntax"
)

const (
	// maxVariables limits the variables of a model, the Booleans of sets included.
	maxVariables = 1 << 26
	// maxValue is the engine's limit on values. Checking constants here gives the refusal a place.
	maxValue = 1 << 61
	// maxImplicit limits how many variables one declaration or constraint may stand for.
	maxImplicit = 1 << 22
)

// Options says how to treat a file.
type Options struct {
	// Relax leaves out unknown predicates instead of refusing them.
	Relax bool
	// Goal keeps the goal in spite of Relax, if nothing else is left out.
	Goal bool
	// Objective keeps at least the solve item's own objective, unless that is a float.
	Objective bool
	// Declarations asks for [Program.Declared].
	Declarations bool
	// Trace asks for [Program.Sources].
	Trace bool
	// FloatTolerance is [floats.Model.Tolerance].
	FloatTolerance float64
	// MaxVariables, if positive, lowers the limit on the number of variables.
	MaxVariables int
	// Warn, if set, is told of hints that are not followed.
	Warn func(*syntax.Error)
}

// Program is a lowered file.
type Program struct {
	Model *model.Model
	// Floats, if the file has any, is the whole problem, and Model its integer part.
	Floats  *floats.Program
	Outputs []Output
	// Declared lists the variables that the file creates, in its order.
	Declared       []Declared
	DeclaredFloats []DeclaredFloat
	// Sources lists the constraint items, in the order of the file.
	Sources []Source
	// Solve is the span of the solve item.
	Solve syntax.Span
	// Skipped counts by name the constraints that [Options.Relax] left out.
	Skipped map[string]int
	// lacksVariables is set if it left out a variable, or if there are floats.
	lacksVariables bool
}

// IsWhole reports whether [Options.Relax] has left out no constraint and no variable.
func (p *Program) IsWhole() bool { return len(p.Skipped) == 0 && !p.lacksVariables }

// Lowering collects the items of one file.
type Lowering struct {
	opts    Options
	builder model.Builder
	program Program
	// constraints go to the builder at the end, when their number is known.
	constraints pile[model.Constraint]
	posted      int64

	floats floatPart

	symbols symbols
	arrays  []*array
	sets    []*Set
	pools
	lastAutomaton *model.Automaton
	script        model.Script

	lookahead lookahead

	call   call
	warned map[string]bool
}

// New starts a file.
func New(opts Options) *Lowering {
	if opts.MaxVariables <= 0 || opts.MaxVariables > maxVariables {
		opts.MaxVariables = maxVariables
	}
	l := &Lowering{opts: opts, warned: map[string]bool{}}
	l.program.Skipped = map[string]int{}
	return l
}

// refusal unwinds from deep inside an item to [Lowering.lower].
type refusal struct {
	*syntax.Error
	// unsupported marks valid FlatZinc that the model cannot hold.
	unsupported bool
}

func fail(at syntax.Position, format string, args ...any) {
	panic(refusal{Error: at.Errorf(format, args...)})
}

func failUnsupported(at syntax.Position, format string, args ...any) {
	panic(refusal{at.Errorf(format, args...), true})
}

func (l *Lowering) lower(item *syntax.Item) (err error) {
	defer func() {
		cause := recover()
		refused, expected := cause.(refusal)
		switch {
		case cause == nil:
		case !expected:
			panic(cause)
		case l.opts.Relax && item.Kind == syntax.Constraint && (refused.unsupported || l.call.foreign):
			// What was posted before the refusal follows from the constraint.
			l.program.Skipped[strings.Clone(item.Name)]++
		default:
			err = refused.Error
		}
	}()
	switch item.Kind {
	case syntax.Declaration:
		l.declare(item)
	case syntax.Constraint:
		l.constrain(item)
		if l.opts.Trace {
			l.trace(item)
		}
	case syntax.Solve:
		l.solve(item)
	case syntax.Predicate:
	}
	l.reserve(0, item.Position)
	return nil
}

// reserve refuses an item that is about to take the model past its limit.
func (l *Lowering) reserve(variables int64, at syntax.Position) {
	if err := l.checkRoom(expansion{variables: variables}, at); err != nil {
		panic(refusal{Error: err})
	}
}

// Finish returns the program once the solve item has been added.
func (l *Lowering) Finish() (*Program, error) {
	var shown []model.Var
	seen := make([]bool, l.builder.NumVars())
	for _, output := range l.program.Outputs {
		for _, x := range output.vars() {
			if !seen[x] {
				seen[x], shown = true, append(shown, x)
			}
		}
	}
	l.builder.SetOutputs(shown)
	l.builder.SetConstraints(l.constraints.all())
	program := l.program
	var err error
	program.Model, err = l.builder.Build()
	var malformed *model.ConstraintError
	if errors.As(err, &malformed) {
		origin := malformed.Constraint.Origin
		return nil, syntax.Position{Line: origin.Line, Column: origin.Column}.Errorf("%s: %v", origin.Label, malformed.Cause)
	}
	if err == nil {
		err = l.joinFloats(&program)
	}
	return &program, err
}

// warn gives only the first warning on each topic.
func (l *Lowering) warn(topic string, warning *syntax.Error) {
	if l.opts.Warn != nil && !l.warned[topic] {
		l.warned[strings.Clone(topic)] = true
		l.opts.Warn(warning)
	}
}

// ignore warns of a hint that is not followed.
func (l *Lowering) ignore(hint *syntax.Expr) {
	if !l.warned[hint.Text] && l.opts.Warn != nil {
		l.warn(hint.Text, hint.Errorf("the annotation %s is not known here, and is ignored", hint.Text))
	}
}

// warnIfUnknown warns of an annotation on a variable or constraint, unless it is the
// compiler's bookkeeping or a propagation strength, which the engine chooses itself.
func (l *Lowering) warnIfUnknown(annotation *syntax.Expr) {
	switch name := annotation.Text; name {
	case "defines_var", "is_defined_var", "var_is_introduced", "domain", "bounds", "is_reverse_map", "maybe_partial",
		"expression_name", "constraint_name", "domain_change_constraint", "no_cse", "no_output", "add_to_output", "output", "doc_comment":
	default:
		if annotation.Kind != syntax.String && !strings.HasSuffix(name, "_propagation") && !strings.HasPrefix(name, "mzn_") &&
			!strings.HasPrefix(name, "ctx_") && !strings.HasPrefix(name, "promise_") {
			l.ignore(annotation)
		}
	}
}
