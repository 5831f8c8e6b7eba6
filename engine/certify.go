package engine

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/certify"
	"github.com/croque-solver/croque/engine/internal/certify/encode"
	"github.com/croque-solver/croque/engine/model"
)

// Encoding is a model as a pseudo-Boolean formula, which is what a [Certificate] speaks of.
type Encoding struct {
	system *encode.System
}

// UncertifiableVar is the error of [Encode] for a variable that is unbounded, or nearly so.
type UncertifiableVar = encode.VariableError

// Encode encodes m as it was written. If that cannot be done, the error names the
// variable, in an [*UncertifiableVar], or the constraint, in a [*model.ConstraintError].
func Encode(ctx context.Context, m *model.Model) (e *Encoding, err error) {
	defer attempt.ContainPanic(&err)
	system, err := encode.Model(ctx, m, encode.DefaultLimits)
	if err != nil {
		return nil, err
	}
	return &Encoding{system}, nil
}

// WriteOPB writes the formula, for VeriPB. An objective that is maximised is negated there.
func (e *Encoding) WriteOPB(w io.Writer) error { return e.system.WriteOPB(w) }

// Certificate is a proof about an [Encoding].
type Certificate struct {
	// Result is what it proves: a Status of Optimal, Unsatisfiable, Satisfiable or Unknown, with
	// Best and Bound. Best is better than the solve's if the search for the proof came upon such a one.
	Result Result
	// Verdict is the line that VeriPB prints for it.
	Verdict string

	proof *certify.Proof
}

// ErrUncertified is the error of [Encoding.Certify] if it was stopped before it had anything to show.
var ErrUncertified = errors.New("the search for a proof was stopped before it had one")

// Certify proves what a solve of the model has established, by a search of its own on one thread.
// It trusts nothing in solved, which may even be empty. Of opts, only MemoryLimit and Log count.
//
// If ctx ends or the proof outgrows memory, the certificate of an optimisation has the bounds that were proved by then.
// After a solve that has chosen an [EarlyEnd], it goes no further than that solve's bound.
func (e *Encoding) Certify(ctx context.Context, solved Result, opts Options) (*Certificate, error) {
	m := e.system.Model
	var solution model.Assignment
	if solved.Best != nil {
		solution = solved.Best.Values
		if err := m.Check(solution); err != nil {
			return nil, fmt.Errorf("the solution to certify is none: %w", err)
		}
	}
	isDecided := solved.Status == Optimal || solved.Status == Exhausted || solved.Status == Unsatisfiable
	goal := certify.Goal{Solution: solution, Climbs: !isDecided && solution != nil}
	switch sense := m.Objective().Sense; {
	case solved.EarlyEnd == "":
		goal.Enough = model.Infinity
	case sense == model.Satisfy && solution == nil:
		return nil, ErrUncertified
	case !solved.HasBound:
		goal.Enough = -model.Infinity
	case sense == model.Minimize:
		goal.Enough = solved.Bound
	default:
		goal.Enough = -solved.Bound
	}
	p, err := certify.Prove(ctx, e.system, goal, opts.MemoryLimit)
	if err != nil {
		return nil, err
	} else if p == nil {
		return nil, ErrUncertified
	}
	c := &Certificate{Result: e.proved(p), Verdict: "s VERIFIED " + p.Verdict(e.system), proof: p}
	if opts.Log != nil {
		opts.Log(fmt.Sprintf("certificate: %d clauses, %d rows, %d conflicts", len(e.system.Clauses), len(e.system.Rows), p.Conflicts))
	}
	if best := c.Result.Best; isDecided && best != nil && (solution == nil || e.objectiveOf(solution) != best.Objective) {
		return c, fmt.Errorf("%w: the search for a proof has found a solution that the solve had ruled out", ErrInternal)
	}
	return c, nil
}

func (e *Encoding) objectiveOf(values model.Assignment) model.Value {
	if objective := e.system.Model.Objective(); objective.Sense != model.Satisfy {
		return values[objective.Var]
	}
	return 0
}

func (e *Encoding) proved(p *certify.Proof) (r Result) {
	if p.Values != nil {
		r.Status, r.Best = Satisfiable, &Solution{Values: p.Values, Objective: e.objectiveOf(p.Values), Strategy: "certificate"}
	}
	switch sense := e.system.Model.Objective().Sense; {
	case p.Refuted && r.Best == nil:
		r.Status = Unsatisfiable
	case p.Refuted:
		r.Status, r.Bound, r.HasBound = Optimal, r.Best.Objective, true
	case sense == model.Minimize:
		r.Bound, r.HasBound = p.Bound, true
	case sense == model.Maximize:
		r.Bound, r.HasBound = -p.Bound, true
	}
	if r.Best != nil && r.HasBound && r.Bound == r.Best.Objective {
		r.Status = Optimal
	}
	return r
}

// WriteProof writes the proof, for VeriPB. Its conclusion comes last, so the checker rejects one that is cut short.
func (c *Certificate) WriteProof(w io.Writer) error { return c.proof.Write(w) }
