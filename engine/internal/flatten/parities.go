package flatten

import (
	"math/bits"
	"slices"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/kernel/propagators"
	"github.com/croque-solver/croque/engine/model"
)

// Xors are gathered from parity constraints, from tables and runs of clauses that
// spell one out, and from equations modulo 2. Those that form cycles get Gaussian elimination.

// xor says that its variables add up to an odd number, or an even one. A literal counts as 0 or 1.
type xor struct {
	vars []core.Var
	odd  bool
}

const (
	// mostMatrixCells bounds one system of xors, which is eliminated in cubic time.
	mostMatrixCells = 1 << 23
	// longestSpeltXor has 32 clauses, so their signs fit the bits of a word.
	longestSpeltXor = 6
)

func (b *builder) noteXor(lits []core.Lit, odd bool) {
	var x xor
	for _, l := range lits {
		if b.IsOpen(l) {
			x.vars = append(x.vars, core.Var(l).Positive())
			odd = odd != (l&1 == 1)
		} else if b.IsTrue(l) {
			odd = !odd
		}
	}
	x.odd = odd
	b.xors = append(b.xors, x)
}

// noteTableXor notes a table over literals if all the points that it allows have one parity.
func (b *builder) noteTableXor(lits []core.Lit, cubes []cube) {
	if len(lits) < 3 || len(cubes) != 1<<(len(lits)-1) {
		return
	}
	const high, either subset = 2, 3
	isOdd := func(c cube) (odd bool) {
		for _, part := range c {
			odd = odd != (part == high)
		}
		return odd
	}
	forbidsOdd := isOdd(cubes[0])
	if slices.ContainsFunc(cubes, func(c cube) bool { return slices.Contains(c, either) || isOdd(c) != forbidsOdd }) {
		return
	}
	b.noteXor(lits, !forbidsOdd)
}

// clauseRun is the latest clauses, for as long as they are over the same variables.
type clauseRun struct {
	lits, sorted []core.Lit
	// forbidden has, by parity, a bit for each assignment that a clause rules out.
	forbidden [2]uint64
}

func (b *builder) noteClause(clause []core.Lit) {
	if len(clause) < 3 || len(clause) > longestSpeltXor {
		return
	}
	r := &b.run
	r.sorted = append(r.sorted[:0], clause...)
	slices.Sort(r.sorted)
	var point uint
	for i, l := range r.sorted {
		point, r.sorted[i] = point|uint(l&1)<<i, l&^1
	}
	if !slices.Equal(r.lits, r.sorted) {
		r.lits, r.forbidden = append(r.lits[:0], r.sorted...), [2]uint64{}
	}
	parity := bits.OnesCount(point) % 2
	r.forbidden[parity] |= 1 << point
	if bits.OnesCount64(r.forbidden[parity]) == 1<<(len(clause)-1) {
		b.noteXor(r.lits, parity == 0)
		r.forbidden[parity] = 0
	}
}

// modulo2 reads an equation as an xor. It reports whether the equation is
// meant as one, by having just one term that moves in even steps.
func (b *builder) modulo2(e equation) (x xor, meant bool) {
	x.odd = e.rhs&1 == 1
	stepping := min(e.modulus, 1)
	for _, t := range e.terms {
		switch {
		case t.Coef == 0 || b.Fixed(t.X):
			x.odd = x.odd != (t.Coef&b.Lower(t.X)&1 == 1)
		case t.Coef&1 == 0 || b.hasOneParity(t.X):
			x.odd = x.odd != (t.Coef&b.Lower(t.X)&1 == 1)
			stepping++
		default:
			x.odd, x.vars = x.odd != (t.X.Offset&1 == 1), append(x.vars, t.X.Var.Positive())
		}
	}
	return x, stepping == 1
}

func (b *builder) hasOneParity(x core.Int) bool {
	if b.NumValues(x) > b.Upper(x)/2-b.Lower(x)/2+2 || b.IsBool(x.Var) {
		return false
	}
	return !slices.ContainsFunc(b.RootDomain(x), func(part model.Interval) bool { return part.Lo != part.Hi || (part.Lo^b.Lower(x))&1 == 1 })
}

// noteEquationXors takes the equations that are meant as xors, and those that define their integers.
func (b *builder) noteEquationXors() {
	var plain []xor
	wanted := map[core.Var]bool{}
	for _, e := range b.equations {
		if !b.IsTrue(e.guard) || e.modulus&1 == 1 {
			continue
		}
		x, meant := b.modulo2(e)
		if !meant {
			plain = append(plain, x)
			continue
		}
		b.xors = append(b.xors, x)
		for _, v := range x.vars {
			wanted[v] = !b.IsBool(v)
		}
	}
	for _, x := range plain {
		if slices.ContainsFunc(x.vars, func(v core.Var) bool { return wanted[v] }) {
			b.xors = append(b.xors, x)
		}
	}
}

func (b *builder) addParities() {
	b.noteEquationXors()
	vars := make([][]core.Var, len(b.xors))
	for i, x := range b.xors {
		vars[i] = x.vars
	}
	// Unit propagation already does all there is to do on a tree of xors.
	leaf := func(i int, uses []int32) bool {
		shared := 0
		for _, v := range vars[i] {
			if uses[v>>1] > 1 {
				shared++
			}
		}
		return shared < 2
	}
	for _, group := range b.linkedGroups(vars, leaf) {
		if len(group) > 1 && slices.ContainsFunc(group, func(i int) bool { return len(vars[i]) > 2 }) && !b.Refuted() {
			b.addParity(group)
		}
	}
}

func (b *builder) addParity(group []int) {
	var all []core.Var
	for _, i := range group {
		all = append(all, b.xors[i].vars...)
	}
	slices.Sort(all)
	all = slices.Compact(all)
	cells := int64(len(group)) * int64(len(all))
	if cells > mostMatrixCells || !b.grant(cells/(8*literalBytes), len(group)) {
		b.Problem.Shape.Omit("the elimination of some parities")
		return
	}
	// The parity of an integer has no literal, so its column comes first.
	columns := map[core.Var]int{}
	var lits []core.Lit
	for _, v := range all {
		if b.IsInteger(v) {
			columns[v] = len(columns)
		} else {
			lits = append(lits, core.Lit(v))
		}
	}
	hidden := len(columns)
	for i, l := range lits {
		columns[core.Var(l)] = hidden + i
	}
	xors := make([]propagators.Xor, len(group))
	for k, i := range group {
		xors[k].Odd = b.xors[i].odd
		for _, v := range b.xors[i].vars {
			xors[k].Columns = append(xors[k].Columns, columns[v])
		}
	}
	propagators.Parities(b.Solver, hidden, lits, xors, b.focus)
}
