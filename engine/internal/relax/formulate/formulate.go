package formulate

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/kernel/linear"
	"github.com/croque-solver/croque/engine/internal/relax/cuts"
)

// Strength is how much of a model is relaxed.
type Strength uint8

// The strengths.
const (
	Light Strength = iota // plain rows, clauses, encodings, lookups and circuits
	Full                  // also guarded rows, tables, automata, products and resources
)

// Hidden is the variable of a column that the solver does not have. Such a column is 0 or 1, unless it is a real.
const Hidden core.Var = -1

// mostPlainTerms bounds the size of a program, and mostTerms what its weaker rows may bring it to. What does not fit is left out.
const mostPlainTerms, mostTerms = 4_000_000, 1_000_000

// Objective says that Cost, which is minimised, is Offset plus the sum of Terms.
type Objective struct {
	Cost   core.Int
	Terms  []linear.Term
	Offset core.Value
}

// Resource is tasks that share a capacity. Their windows are left for the caller to find.
type Resource struct {
	Tasks    []Task
	Capacity cuts.Affine
}

// Task is a task in terms of columns and of the solver's variables.
type Task struct {
	cuts.Task
	StartVar, LengthVar, DemandVar core.Int
}

// Program is the result.
type Program struct {
	cuts.Box
	// Vars has the variable of each column, without a sign.
	Vars []core.Var
	Rows []cuts.Row
	// Costs plus CostOffset is the objective, whose own variable is Cost.
	Costs      []cuts.Term
	CostOffset core.Value
	Cost       cuts.Affine
	// Definition is the row that bounds Cost by Costs. It has no terms if they are the same.
	Definition cuts.Row
	// RealCost, if it has weights, takes the place of Costs and Definition.
	RealCost RealCost
	// RealColumns has each column of the reals' system in terms of the program's. It is nil without reals.
	RealColumns []cuts.Affine
	// RealWitness has, in an audit, the value of each column that is a real.
	RealWitness []float64
	Circuits    []cuts.Circuit
	Subgraphs   []cuts.Subgraph
	Resources   []Resource
	Products    []Product

	// completers set the hidden columns of a solution from the solver's variables.
	completers []func(valueOf Valuation, columns []core.Value)
	// IsMoot reports whether the reals have been settled at this node, so that the program has nothing to add.
	IsMoot func() bool
}

// Valuation gives the value of a view in some solution.
type Valuation func(core.Int) core.Value

// Values returns the value of each column in a solution.
func (p *Program) Values(valueOf Valuation) []core.Value {
	values := make([]core.Value, len(p.Vars))
	for c, v := range p.Vars {
		if v != Hidden {
			values[c] = valueOf(core.Int{Var: v})
		}
	}
	for _, complete := range p.completers {
		complete(valueOf, values)
	}
	return values
}

type builder struct {
	*flatten.Problem
	*Program
	strength Strength
	sum      cuts.Draft
	columnOf map[core.Var]cuts.Column
	twins    map[core.Var]twin
	byHash   map[uint64]int
	terms    int
	// definitions wait, by variable, until a row speaks of it; due are those that no longer wait.
	definitions map[core.Var][]func()
	due         []func()
	// byValue has the variables whose value literals are in use.
	byValue map[core.Var]bool
	// lookedUp has the columns that a row makes the result of a lookup.
	lookedUp map[cuts.Column]bool
	mirrors  map[core.Lit]core.Atom
	sparse   map[core.Lit]core.Equality
	tables   []table
}

// Build returns the program of a problem that was flattened with
// [flatten.Options.Relax] and is at its root. The objective may be nil.
func Build(p *flatten.Problem, objective *Objective, strength Strength) *Program {
	b := &builder{
		Problem: p, Program: &Program{IsMoot: p.AreRealsSettled}, strength: strength,
		columnOf: map[core.Var]cuts.Column{}, twins: map[core.Var]twin{}, byHash: map[uint64]int{},
		definitions: map[core.Var][]func(){}, byValue: map[core.Var]bool{}, lookedUp: map[cuts.Column]bool{},
		mirrors: p.Mirrored(), sparse: p.SparseEqualities(),
	}
	b.sum.Box = &b.Box
	b.findTwins(objective)
	if objective != nil {
		b.setObjective(objective)
	}
	b.addStatements()
	b.addConstraints()
	b.addRowProducts()
	b.addDefinitions()
	b.addTables()
	b.addDefinitions()
	b.addLookupValues()
	b.addDefinitions()
	b.addEncodings()
	b.dropDefinition()
	b.unfoldPrices()
	for i := range b.Program.Rows {
		b.Tighten(&b.Program.Rows[i])
	}
	p.Work += 60*int64(b.terms) + 20*int64(len(p.Model.Constraints()))
	p.Statements = flatten.Statements{}
	return b.Program
}

func (b *builder) setObjective(o *Objective) {
	b.Cost = b.number(o.Cost)
	b.Costs, b.CostOffset = []cuts.Term{b.Cost.Term}, b.Cost.Offset
	if b.Cost.Coef == 0 {
		b.Costs = nil
		return
	}
	for _, t := range o.Terms {
		b.sum.Add(t.Coef, b.number(t.X))
	}
	if len(o.Terms) > 0 {
		b.sum.Add(1, cuts.Constant(o.Offset)).Add(-1, b.Cost)
		b.defineCost()
	}
}

// defineCost empties the sum, which is 0 and has minus the cost in it, into the cost's definition. It reports whether it could.
func (b *builder) defineCost() bool {
	row, ok := b.sum.Zero()
	own := slices.Index(row.Terms, b.Cost.Neg().Term)
	if ok && own >= 0 {
		b.Definition, b.Costs, b.CostOffset = row, slices.Delete(slices.Clone(row.Terms), own, own+1), b.Cost.Offset-row.Hi
	}
	return ok && own >= 0
}

// dropDefinition removes the row that defines the cost if no other needs it. Its
// bounds would only make the program degenerate.
func (b *builder) dropDefinition() {
	hasCost := func(row cuts.Row) bool {
		return slices.ContainsFunc(row.Terms, func(t cuts.Term) bool { return t.Column == b.Cost.Column })
	}
	rows := b.Program.Rows
	if i := slices.IndexFunc(rows, hasCost); len(b.Definition.Terms) > 0 && i >= 0 && !slices.ContainsFunc(rows[i+1:], hasCost) {
		b.Program.Rows = slices.Delete(rows, i, i+1)
	}
}

func (b *builder) newColumn(v core.Var, lo, hi core.Value) cuts.Column {
	b.Vars, b.Lo, b.Hi = append(b.Vars, v), append(b.Lo, lo), append(b.Hi, hi)
	return cuts.Column(len(b.Vars) - 1)
}

func (b *builder) hidden() cuts.Affine {
	return cuts.Affine{Term: cuts.Term{Coef: 1, Column: b.newColumn(Hidden, 0, 1)}}
}

// number returns a view in terms of a column, which it creates on first use.
func (b *builder) number(x core.Int) cuts.Affine {
	if b.Fixed(x) {
		return cuts.Constant(b.Lower(x))
	}
	v := x.Var.Positive()
	var result cuts.Affine
	if twin, has := b.twins[v]; has {
		result = b.truth(twin.lit)
		result.Coef, result.Offset = twin.scale*result.Coef, twin.scale*result.Offset+twin.offset
	} else {
		result.Term = cuts.Term{Coef: 1, Column: b.column(v)}
	}
	if x.Var != v {
		result = result.Neg()
	}
	result.Offset += x.Offset
	return result
}

func (b *builder) column(v core.Var) cuts.Column {
	c, known := b.columnOf[v]
	if known {
		return c
	}
	c = b.newColumn(v, b.Min(v), -b.Min(v.Neg()))
	b.columnOf[v] = c
	owner := b.Owner(v)
	if owner != v {
		b.byValue[owner] = true
	} else if atom, isMirror := b.mirrors[core.Lit(v)]; isMirror {
		owner = atom.Var.Positive()
	} else if equality, isSparse := b.sparse[core.Lit(v)]; isSparse {
		owner = equality.Var
	}
	b.due = append(b.due, b.definitions[owner]...)
	delete(b.definitions, owner)
	return c
}

// truth returns a literal as 1 or 0.
func (b *builder) truth(l core.Lit) cuts.Affine {
	switch {
	case b.IsTrue(l):
		return cuts.Constant(1)
	case b.IsFalse(l):
		return cuts.Constant(0)
	}
	x := b.AsInt(l)
	if !b.IsBool(core.Var(l)) {
		b.noteMirror(x.Var.Positive(), b.AtomOf(l&^1))
	}
	return b.number(x)
}

// noteMirror records the bound that a Boolean stands for, and gives the witness a value for it.
func (b *builder) noteMirror(mirror core.Var, bound core.Atom) {
	b.mirrors[core.Lit(mirror)] = bound
	if value, known := b.Witnessed(core.Int{Var: bound.Var}); known && value >= bound.Min {
		b.ExtendWitness(core.Int{Var: mirror}, 1)
	} else if known {
		b.ExtendWitness(core.Int{Var: mirror}, 0)
	}
}

// define adds the rows that give a variable its value, but only once another row
// speaks of it. Until then they constrain nothing that propagation does not.
func (b *builder) define(x core.Int, addRows func()) {
	v := b.Owner(x.Var)
	if b.isUsed(x.Var.Positive()) || b.Fixed(x) || b.byValue[v] || b.IsBool(x.Var) {
		b.due = append(b.due, addRows)
	} else {
		b.definitions[v] = append(b.definitions[v], addRows)
	}
}

func (b *builder) isUsed(v core.Var) bool {
	_, hasColumn := b.columnOf[v]
	_, hasTwin := b.twins[v]
	return hasColumn || hasTwin
}

func (b *builder) addDefinitions() {
	for k := 0; k < len(b.due) && b.hasPlainRoom(0); k++ {
		b.due[k]()
	}
	b.due = nil
}

func (b *builder) hasRoom(terms int) bool { return b.hasPlainRoom(terms + mostPlainTerms - mostTerms) }

// hasPlainRoom is hasRoom for a row that says all of a constraint, and so is worth more than a big-M or a clause.
func (b *builder) hasPlainRoom(terms int) bool {
	return b.Shape.Fits(b.terms+terms, mostPlainTerms, someRows) && !b.Stopped()
}

const someRows = "some rows of the LP"

// nonPositive and zero turn the sum into a row.
func (b *builder) nonPositive() { b.keep(b.sum.NonPositive()) }

func (b *builder) zero() { b.keep(b.sum.Zero()) }

// keep leaves out a bound on one of the solver's variables, which propagation has already.
func (b *builder) keep(row cuts.Row, useful bool) {
	b.keepWhole(row, useful && (len(row.Terms) > 1 || b.Vars[row.Terms[0].Column] == Hidden))
}

// keepWhole joins a row to an earlier one with the same terms, as the two halves of an equation are.
func (b *builder) keepWhole(row cuts.Row, useful bool) {
	if !useful {
		return
	}
	if row.Terms[0].Coef < 0 {
		row.Negate()
	}
	hash := row.Hash()
	if i, known := b.byHash[hash]; known && slices.Equal(b.Program.Rows[i].Terms, row.Terms) {
		if same := &b.Program.Rows[i]; same.Lo <= row.Hi && row.Lo <= same.Hi {
			same.Lo, same.Hi = max(same.Lo, row.Lo), min(same.Hi, row.Hi)
			return
		}
	}
	b.byHash[hash], b.Program.Rows = len(b.Program.Rows), append(b.Program.Rows, row)
	b.terms += len(row.Terms) + 2
}

// nonPositiveIf gives the guard the least weight that switches the row off.
func (b *builder) nonPositiveIf(guard core.Lit) {
	excess, fits := b.sum.Most()
	if !fits || excess <= 0 || b.IsFalse(guard) {
		b.sum.Discard()
		return
	}
	b.sum.Add(-excess, b.truth(guard.Not()))
	b.nonPositive()
}

func (b *builder) clause(lits ...core.Lit) {
	if slices.ContainsFunc(lits, b.IsTrue) {
		return
	}
	b.sum.Add(1, cuts.Constant(1))
	for _, l := range lits {
		b.sum.Add(-1, b.truth(l))
	}
	b.nonPositive()
}
