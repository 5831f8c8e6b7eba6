package xcsp

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/xcsp/internal/document"
)

// The limits on an instance. All lie above anything in the competitions.
const (
	maxInteger         = 1<<62 - 1
	maxExpressionDepth = 10_000
	maxListLength      = 1 << 24
	maxVariables       = 1 << 24
	// sizePerVariable gives the limit on the size of a model, which counts its
	// variables, its constraints and the items of its lists once expanded.
	sizePerVariable = 64
)

// Options steer [Read].
type Options struct {
	// Rewrite keeps the text, which [Instance.WriteTightened] needs.
	Rewrite bool
	// Trace keeps what [Instance.Statements] needs.
	Trace bool
	// MaxVariables, if positive, lowers the limit on the number of variables, and
	// with it the limit on the size of the model.
	MaxVariables int
	// Warn, if set, is told of annotations that are not followed.
	Warn func(message string)
}

// Instance is a loaded XCSP3 instance.
type Instance struct {
	model *model.Model
	scope
	// costs has the objectives, the most important first.
	costs      []model.Objective
	source     source
	statements []Statement
}

// Model returns the problem. Its outputs are the declared variables.
func (inst *Instance) Model() *model.Model { return inst.model }

// Read loads an instance from UTF-8 text. An error starts with name and a line
// number. If the instance is valid XCSP3 that Croque does not handle, the error
// matches [errors.ErrUnsupported].
func Read(ctx context.Context, name string, r io.Reader, opts Options) (*Instance, error) {
	var text bytes.Buffer
	if opts.Rewrite || opts.Trace {
		r = io.TeeReader(r, &text)
	}
	buffered := bufio.NewReaderSize(r, lookaheadSize)
	head, err := buffered.Peek(lookaheadSize)
	if err != nil && err != io.EOF { //nolint:errorlint // a wrapped EOF is a truncated archive
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	l := newLoader(ctx, document.NewReader(buffered), min(cmp.Or(max(opts.MaxVariables, 0), maxVariables), maxVariables))
	l.warn, l.head = opts.Warn, bytes.Clone(head)
	if opts.Trace {
		l.tracer = &tracer{}
	}
	if opts.Rewrite {
		l.source.pinned = map[model.Var]bool{}
	}
	if err := catch(l.readDocument); err != nil {
		return nil, fmt.Errorf("%s:%w", name, err)
	}
	m, err := l.builder.Build()
	if malformed := new(model.ConstraintError); errors.As(err, &malformed) {
		origin := malformed.Constraint.Origin
		return nil, fmt.Errorf("%s:%d: <%s>: %w", name, origin.Line, origin.Label, malformed.Cause)
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	l.source.text = text.Bytes()
	return &Instance{model: m, scope: l.scope, costs: l.costs, source: l.source, statements: l.tracer.finish(l.source.text)}, nil
}
