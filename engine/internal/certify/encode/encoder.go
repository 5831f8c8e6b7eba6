package encode

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// Limits choose between a form that lists values and one that does not. Both mean the same.
type Limits struct {
	// Listed is the most values of a variable that are worth a clause or a row each. It is at least 2.
	Listed int64
	// Instants is the most pairs of a task and a time for which a resource has a row at each time.
	Instants int64
}

// DefaultLimits keep the formula of a usual model to some megabytes.
var DefaultLimits = Limits{Listed: 128, Instants: 100_000}

const (
	// mostEntries, of literals and terms, make a formula of about a gigabyte.
	mostEntries = 50_000_000
	// mostTuples is how many assignments of one constraint may be tried one by one.
	mostTuples = 1 << 17
)

// refusal unwinds the encoding of a constraint.
type refusal struct{ error }

var (
	tooWide  = refusal{errors.New("its numbers can pass 2^59")}
	tooLarge = refusal{errors.New("the formula would be too large")}
)

// VariableError names a variable that has no encoding.
type VariableError struct {
	Var  model.Var
	Name string
	// Unbounded is set if the domain has an open end, and not only a distant one.
	Unbounded bool
}

func (e *VariableError) Error() string {
	if e.Unbounded {
		return fmt.Sprintf("the variable %q is unbounded; declare its bounds", e.Name)
	}
	return fmt.Sprintf("the variable %q has values beyond ±2^59", e.Name)
}

type encoder struct {
	System
	Limits
	ctx      context.Context
	domains  []model.Set
	equals   map[Lit]Lit // for x >= v, the literal of x = v
	compared map[shortSum]Lit
	either   map[[2]Lit]Lit
	entries  int
}

// Model encodes m, or says which part of it has no encoding.
func Model(ctx context.Context, m *model.Model, limits Limits) (*System, error) {
	if len(m.Objectives()) > 1 {
		return nil, errors.New("it has several objectives")
	}
	e := &encoder{System: System{Model: m}, Limits: limits, ctx: ctx, equals: map[Lit]Lit{}, compared: map[shortSum]Lit{}, either: map[[2]Lit]Lit{}}
	for x := range model.Var(m.NumVars()) {
		domain := m.Domain(x)
		if domain.IsEmpty() {
			domain, e.Clauses = model.SetOf(0), append(e.Clauses, nil)
		} else if domain.Min() < -Largest || domain.Max() > Largest {
			return nil, &VariableError{x, m.Name(x), !domain.IsBounded()}
		}
		e.variable(domain)
	}
	e.Always = Lit{e.variable(model.SetOf(0)), 0}
	for x, domain := range e.domains {
		for i := 1; i < len(domain); i++ {
			view := ViewOf(model.Var(x))
			e.Clauses = append(e.Clauses, []Lit{{view.Negated(), -domain[i-1].Hi}, {view, domain[i].Lo}})
		}
	}
	for i, c := range m.Constraints() {
		err := attempt(func() { e.constraint(c) })
		if errors.Is(err, tooWide) {
			// What was stated so far follows from the constraint, and may stay.
			err = attempt(func() { e.forbidViolations(c) })
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		} else if err != nil {
			return nil, &model.ConstraintError{Index: i, Constraint: c, Cause: err}
		}
	}
	for x := range model.Var(len(e.domains)) {
		_ = attempt(func() { e.tieValues(e.of(x)) }) // redundant rows may be left out
	}
	e.listThresholds()
	system := e.System
	return &system, nil
}

func attempt(encode func()) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case refusal:
			err = r
		default:
			panic(r)
		}
	}()
	encode()
	return nil
}

func (e *encoder) listThresholds() {
	listed := map[Lit]bool{}
	list := func(l Lit) {
		if l = l.Threshold(); e.IsWide(l.X) && !listed[l] {
			listed[l], e.Thresholds = true, append(e.Thresholds, l)
		}
	}
	for _, clause := range e.Clauses {
		for _, l := range clause {
			list(l)
		}
	}
	for _, r := range e.Rows {
		list(r.Guard)
	}
}

func (e *encoder) variable(domain model.Set) View {
	e.domains = append(e.domains, domain)
	e.Lower = append(e.Lower, domain.Min(), -domain.Max())
	return View(len(e.Lower) - 2)
}

// integer returns a new variable.
func (e *encoder) integer(lo, hi Value) sum {
	checked(max(-lo, hi))
	return e.view(e.variable(model.Range(lo, hi)))
}

var booleans = model.Range(0, 1)

// flag returns a new literal.
func (e *encoder) flag() Lit { return Lit{e.variable(booleans), 1} }

func (e *encoder) never() Lit { return e.Always.Not() }

func (e *encoder) isFalse(l Lit) bool { return e.IsTrue(l.Not()) }

func (e *encoder) spend(entries int) {
	const checkEvery = 1 << 16
	before := e.entries
	e.entries += entries
	if e.entries > mostEntries || before/checkEvery != e.entries/checkEvery && e.ctx.Err() != nil {
		panic(tooLarge)
	}
}

func (e *encoder) clause(lits ...Lit) {
	e.spend(1)
	if !slices.ContainsFunc(lits, e.IsTrue) {
		e.spend(len(lits))
		e.Clauses = append(e.Clauses, slices.DeleteFunc(slices.Clone(lits), e.isFalse))
	}
}

// row states that a <= b if the guard is true.
func (e *encoder) row(guard Lit, a, b sum) {
	s := a.minus(b)
	e.spend(1)
	if e.isFalse(guard) || e.most(s) <= 0 {
		return
	}
	if e.IsTrue(guard) {
		guard = e.Always
	}
	e.spend(len(s.terms))
	e.Rows = append(e.Rows, Row{Guard: guard, Terms: s.terms, Max: -s.constant})
}

// balance states that a = b if the guard is true.
func (e *encoder) balance(guard Lit, a, b sum) {
	e.row(guard, a, b)
	e.row(guard, b, a)
}

// redundantly states that a = b, which the clauses imply.
func (e *encoder) redundantly(a, b sum) {
	first := len(e.Rows)
	e.balance(e.Always, a, b)
	for i := first; i < len(e.Rows); i++ {
		e.Rows[i].Redundant = true
	}
}

// forbidViolations is the encoding of last resort: a clause for each assignment that breaks c.
func (e *encoder) forbidViolations(c model.Constraint) {
	vars := c.AppendVars(nil)
	slices.Sort(vars)
	vars = slices.Compact(vars)
	tuples := int64(1)
	for _, x := range vars {
		tuples *= min(e.domains[x].Size(), mostTuples+1)
		if tuples > mostTuples {
			panic(tooWide)
		}
	}
	c = c.MapVars(func(x model.Var) model.Var { return model.Var(slices.Index(vars, x)) })
	tuple, differs := make(model.Assignment, len(vars)), make([]Lit, len(vars))
	var try func(i int)
	try = func(i int) {
		if i == len(vars) {
			if !c.Holds(tuple) {
				e.clause(differs...)
			}
			return
		}
		for v := range e.domains[vars[i]].Values() {
			tuple[i], differs[i] = v, e.is(e.of(vars[i]), v).Not()
			try(i + 1)
		}
	}
	try(0)
}
