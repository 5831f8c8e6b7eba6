package flatten

import (
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/kernel/index"
	"github.com/croque-solver/croque/engine/internal/kernel/linear"
	"github.com/croque-solver/croque/engine/internal/kernel/propagators"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/internal/shape/reals"
	"github.com/croque-solver/croque/engine/model"
)

// Mode says how much goes into the index.
type Mode uint8

// The modes.
const (
	Auto Mode = iota
	Index
	None
)

// Options steer flattening.
type Options struct {
	Mode Mode
	// Shape, if set, is that of the model, and spares reading it again.
	Shape *shape.Shape
	// Cache, if set, is shared by all workers that flatten the model.
	Cache *Cache
	// Relax collects [Problem.Statements].
	Relax bool
	// MemoryLimit, unless it is 0, is the bytes that the solver should stay within.
	// Solvers that are to number their variables alike need the same one.
	MemoryLimit int64
	// Limits, if set, replaces the usual ones.
	*Limits
}

// Form is how a constraint is held. A mixed encoding counts as its highest form.
type Form uint8

// The forms.
const (
	InClauses Form = iota
	InIndex
	InPropagators
	numForms
)

// Problem is a model inside a solver.
type Problem struct {
	*core.Solver
	Model *model.Model
	Shape *shape.Shape
	Rows  *linear.System
	Index *index.Index
	// Forms counts the constraints in each form.
	Forms [numForms]int64
	// SharedCells is the number of cells that every worker's solver has in common.
	SharedCells int
	// Statements is the matter for a linear relaxation, if that was asked for.
	Statements Statements
	// Flows has the propagators of the networks, in the order of [shape.Shape.Networks].
	Flows []*propagators.Flow

	variables
	groups         []distinctGroup
	inUse          groupsInUse
	focus          core.Focus
	largeResources []propagators.Resource
	settler        *settler
	stop           *atomic.Bool
}

// NumFilters counts the rows, the relations of the index and the other propagators.
func (p *Problem) NumFilters() int {
	const indexRunners = 1
	return p.NumPropagators() - indexRunners - linear.Runners + p.Rows.Size() + p.Index.Size()
}

// builder is a Problem under construction.
type builder struct {
	*Problem
	Options
	// posting is the number of the constraint being posted, and form the highest that it has taken.
	posting int
	form    Form
	terms   []linear.Term
	lits    []core.Lit
	// room is what is left of the budget for rich forms.
	room int64
	// spare is how many more literals may go into optional encodings.
	spare int
	// orders remembers guarded precedences, so that a disjunctive can reuse their guards.
	orders        map[precedence]core.Lit
	implicates    map[relationKey][]cube
	distinct      []*propagators.ValueGraph
	ends          map[[2]core.Int]core.Int
	domainNumbers map[core.Finite]int32
	// counted holds the variables whose values a search annotation counts.
	counted map[core.Var]bool
	// indexed holds the shared relations that the budget has paid for.
	indexed map[*relation]bool

	equations []equation
	xors      []xor
	run       clauseRun
}

// ErrStopped is returned when the stop flag ends flattening early.
var ErrStopped = errors.New("stopped")

// Build flattens m into a new solver, which has not yet propagated.
func Build(m *model.Model, opts Options, stop *atomic.Bool) (*Problem, error) {
	s := core.New(stop)
	b := newBuilder(s, m, opts)
	b.stop = stop
	s.Reserve(m.NumVars())
	b.Index, b.Rows = index.New(s), linear.NewSystem(s)
	b.Rows.Focus = b.Focus

	if err := b.postAll(b.createVariables()); err != nil {
		return nil, err
	}
	if !s.Refuted() {
		b.addEliminations()
		b.addParities()
		b.addHiddenMachines()
		b.addFlows()
		b.notePackings()
	}
	if s.Stopped() {
		return nil, ErrStopped
	}
	b.exposeVariables()
	b.relaxDomains()
	b.SharedCells = s.NumCells()
	return b.Problem, nil
}

func newBuilder(s *core.Solver, m *model.Model, opts Options) *builder {
	if opts.Cache == nil {
		opts.Cache = &Cache{}
	}
	if opts.Shape == nil {
		opts.Shape = shape.Of(m)
	}
	if opts.Limits == nil {
		opts.Limits = &usualLimits
	}
	opts.Limits = opts.within(opts.MemoryLimit)
	b := &builder{
		Options: opts, room: opts.ModelLiterals, spare: opts.SpareLiterals,
		indexed: map[*relation]bool{}, counted: map[core.Var]bool{},
		ends: map[[2]core.Int]core.Int{}, implicates: map[relationKey][]cube{}, domainNumbers: map[core.Finite]int32{},
	}
	b.Problem = &Problem{Solver: s, Model: m, Shape: opts.Shape, focus: opts.Focus}
	return b
}

// postAll posts the constraints that are not absorbed.
func (b *builder) postAll(absorbed []bool) error {
	// Disjunctives wait until the precedences that they could reuse are known.
	var late []int
	for i, c := range b.Model.Constraints() {
		if _, isLate := c.Relation.(model.Disjunctive); isLate {
			late, absorbed[i], b.orders = append(late, i), true, map[precedence]core.Lit{}
		} else if absorbed[i] {
			b.Forms[InClauses]++
		}
	}
	for i := range b.Model.Constraints() {
		if !absorbed[i] {
			if err := b.postCounted(i); err != nil {
				return err
			}
		}
	}
	for _, i := range late {
		if err := b.postCounted(i); err != nil {
			return err
		}
	}
	return nil
}

func (b *builder) postCounted(i int) error {
	if b.Stopped() {
		return ErrStopped
	}
	if b.Refuted() {
		return nil
	}
	c := b.Model.Constraints()[i]
	b.posting, b.form = i, InClauses
	if err := b.post(c); err != nil {
		return fmt.Errorf("%v: %w", c, err)
	}
	b.Forms[b.form]++
	return nil
}

func (b *builder) uses(f Form) { b.form = max(b.form, f) }

func (b *builder) post(c model.Constraint) error {
	// The relation must hold if holds is true, and must fail if fails is.
	holds, fails := core.True, core.False
	if c.Mode != model.Required {
		holds = b.lit(c.Guard)
	}
	if c.Mode == model.Reified {
		fails = holds.Not()
	}
	switch r := c.Relation.(type) {
	case model.Linear:
		b.postLinear(r, holds, fails)
	case model.Clause:
		b.postClause(r, holds, fails)
	case model.Parity:
		b.postParity(r, holds, fails)
	case model.Member:
		b.member(holds, b.intOf(r.Var), r.Set)
		b.member(fails, b.intOf(r.Var), r.Set.Complement())
	case model.Table:
		return b.postTable(r, holds, fails)
	default:
		return b.postGlobal(r)
	}
	return nil
}

func (b *builder) postGlobal(relation model.Relation) error {
	switch r := relation.(type) {
	case model.Arithmetic:
		b.postArithmetic(r)
	case model.Abs:
		b.abs(b.intOf(r.X), b.intOf(r.Result))
	case model.Extremum:
		b.maximum(mirrorIf(r.Least, b.ints(r.Vars)...), mirrorIf(r.Least, b.intOf(r.Result))[0])
	case model.ArgExtremum:
		b.postArgExtremum(r)
	case model.Element:
		b.postElement(r)
	case model.Lookup:
		b.postLookup(r)
	case model.MatrixElement:
		b.postMatrixElement(r)
	case model.Regular:
		b.postRegular(r)
	case model.AllDifferent:
		b.allDifferent(b.ints(r.Vars), r.Except)
	case model.NValues:
		b.postNValues(r)
	case model.Count:
		b.postCount(r)
	case model.Cardinality:
		b.postCardinality(r)
	case model.Lex:
		b.postLex(r)
	case model.Precedence:
		b.postPrecedence(r)
	case model.Circuit:
		b.postCircuit(r)
		b.addArcTimes(r)
	case model.Inverse:
		b.postInverse(r)
	case model.Reachable:
		b.postReachable(r)
	case model.Acyclic:
		b.postAcyclic(r)
	case model.Cumulative:
		return b.postCumulative(r)
	case model.Disjunctive:
		b.postDisjunctive(r)
	case model.NoOverlap:
		b.postNoOverlap(r)
	case model.BinPacking:
		b.postBinPacking(r)
	case model.Knapsack:
		b.postKnapsack(r)
	case reals.Relation:
		b.postReals(r)
	default:
		return fmt.Errorf("%T cannot be flattened", r)
	}
	return nil
}
