package shape

import (
	"maps"
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/model"
)

// Carried is the amount on an arc: Var itself, or if IsTest is set, 1 where Var is Value and 0 elsewhere.
// If Var is [None], it is whatever the nodes leave for it.
type Carried struct {
	Value  model.Value
	Var    model.Var
	IsTest bool
}

// amountSum is a sum of numbered amounts that stays within limits. It has no shares if it could not be read.
type amountSum struct {
	shares []share
	limits model.Interval
	// constraint is None for the objective, and for a row that only says what a choice is.
	constraint int
}

type share struct {
	amount int32
	coef   model.Value
}

// amountReader multiplies sums out into amounts: variables, and the options of integer choices.
type amountReader struct {
	*reader
	amounts []Carried
	plain   []int32 // by variable: one more than its amount
	// tests has, for each integer choice, the amount of each option, or None.
	tests   map[*Choice][]int32
	choices []*Choice
	// mirrors has the variables of the second list of each inverse. Their options are those of the first list.
	mirrors map[model.Var]mirror

	// The sum at hand: its coefficients by amount, those that it has touched, and its constant.
	coefs     []model.Value
	touched   []int32
	constant  model.Value
	hasFailed bool
}

type mirror struct {
	inverse *model.Inverse
	place   int
}

// mostAmounts is a square of 1,400 by 1,400, which takes some 300 MB to read and solve.
const mostAmounts = 2_000_000

func (s *Shape) newAmountReader() *amountReader {
	r := &amountReader{reader: s.newReader(), plain: make([]int32, s.NumVars()), tests: map[*Choice][]int32{}, mirrors: map[model.Var]mirror{}}
	for _, c := range s.Constraints() {
		for _, x := range countedVars(c) {
			r.decide(x)
		}
		if inverse, is := c.Relation.(model.Inverse); is && len(inverse.F) == len(inverse.G) {
			for place, x := range inverse.G {
				if f, ok := r.decide(x); ok && f.Choice != nil && f.Choice.Var == x {
					r.mirrors[x] = mirror{&inverse, place}
				}
			}
		}
	}
	return r
}

// countedVars returns the variables of a constraint that limits how many of them take each value.
func countedVars(c model.Constraint) []model.Var {
	switch r := c.Relation.(type) {
	case model.AllDifferent:
		return r.Vars
	case model.Inverse:
		return r.F
	case model.Cardinality:
		return r.Vars
	case model.Count:
		return r.Vars
	case model.BinPacking:
		if !slices.ContainsFunc(r.Weights, func(w model.Value) bool { return w != 1 }) {
			return r.Bins
		}
	}
	return nil
}

func (r *amountReader) newAmount(carried Carried) int32 {
	r.amounts, r.coefs = append(r.amounts, carried), append(r.coefs, 0)
	return int32(len(r.amounts) - 1)
}

func (r *amountReader) boundsOf(amount int32) model.Interval {
	if carried := r.amounts[amount]; !carried.IsTest {
		return r.rangeOf(carried.Var)
	}
	return model.Interval{Hi: 1}
}

func (r *amountReader) addConstant(coef, v model.Value) {
	added := num.Product(coef, v)
	r.constant += added
	r.hasFailed = r.hasFailed || max(num.Abs(added), num.Abs(r.constant)) > num.MaxValue/4
}

func (r *amountReader) addAmount(coef model.Value, amount int32) {
	if r.coefs[amount] == 0 {
		r.touched = append(r.touched, amount)
	}
	r.coefs[amount] += coef
	r.hasFailed = r.hasFailed || min(coef, r.coefs[amount]) < -LargestAmount || max(coef, r.coefs[amount]) > LargestAmount
}

func (r *amountReader) addPlain(coef model.Value, x model.Var) {
	if r.plain[x] == 0 {
		r.plain[x] = r.newAmount(Carried{Var: x}) + 1
	}
	r.addAmount(coef, r.plain[x]-1)
}

// addOption adds coef if a choice takes an option. One of two values needs no amounts of its own.
func (r *amountReader) addOption(coef model.Value, c *Choice, option int) {
	switch {
	case !c.Allows(option):
	case c.Var == None && c.Lits[option].Negated():
		r.addConstant(coef, 1)
		r.addPlain(-coef, c.Lits[option].Var())
	case c.Var == None:
		r.addPlain(coef, c.Lits[option].Var())
	case c.Size == 2 && option == 1:
		r.addConstant(coef, -c.domain.Min())
		r.addPlain(coef, c.Var)
	case c.Size == 2:
		r.addConstant(coef, c.domain.Max())
		r.addPlain(-coef, c.Var)
	case r.enter(c):
		r.addAmount(coef, r.tests[c][option])
	}
}

// enter gives each option of an integer its amount, if there is room.
func (r *amountReader) enter(c *Choice) bool {
	if r.tests[c] != nil {
		return true
	} else if !r.Fits(len(r.amounts)+c.Size, mostAmounts, "a least-cost flow") {
		r.hasFailed = true
		return false
	}
	tests := slices.Repeat([]int32{None}, c.Size)
	for option := range c.options() {
		tests[option] = r.newAmount(Carried{c.domain.Min() + model.Value(option), c.Var, true})
	}
	r.tests[c], r.choices = tests, append(r.choices, c)
	return true
}

// addTest adds coef if x is v.
func (r *amountReader) addTest(coef model.Value, x model.Var, v model.Value) {
	f, ok := r.operand(x)
	switch {
	case !r.Domain(x).Contains(v):
	case !ok:
		r.hasFailed = true
	case f.Choice == nil:
		r.addConstant(coef, truth(f.offset == v))
	case f.table == nil && f.tested == identity && f.scale == 1:
		if f.lo <= v && v <= f.hi {
			r.addOption(coef, f.Choice, int(v-f.lo))
		}
	default:
		for option := range f.Choice.options() {
			if f.At(option) == v {
				r.addOption(coef, f.Choice, option)
			}
		}
	}
}

// addFunction reads the options of a mirror as those that they stand for.
func (r *amountReader) addFunction(coef model.Value, f Function) {
	if f.Choice == nil {
		r.addConstant(coef, f.offset)
		return
	}
	m, isMirror := r.mirrors[f.Choice.Var]
	addOption := func(option int, v model.Value) {
		if !isMirror {
			r.addOption(num.Product(coef, v), f.Choice, option)
		} else if item := f.Choice.domain.Min() + model.Value(option) - m.inverse.FBase; item >= 0 && item < model.Value(len(m.inverse.F)) {
			r.addTest(num.Product(coef, v), m.inverse.F[item], m.inverse.GBase+model.Value(m.place))
		}
	}
	if f.isTest() {
		r.addConstant(coef, f.offset)
		addOption(f.tested, f.scale)
		return
	}
	for option := range f.Choice.options() {
		addOption(option, f.At(option))
	}
}

// addTerm unfolds the sums that define a variable, down to a depth, but not the constraint that it is a term of.
func (r *amountReader) addTerm(t model.Term, within, depth int) {
	if f, ok := r.function(t.Var); ok {
		r.addFunction(t.Coef, f)
		return
	}
	if definer := r.Definer(t.Var); definer != None && definer != within && depth > 0 && !r.isObjective(t.Var) && !r.readsItself(definer, t.Var) {
		row, isEquation := Equation(r.Constraints()[definer])
		if own := slices.IndexFunc(row.Terms, func(u model.Term) bool { return u.Var == t.Var }); isEquation && num.Abs(row.Terms[own].Coef) == 1 {
			weight := t.Coef * row.Terms[own].Coef
			r.addConstant(weight, row.RHS)
			for i, u := range row.Terms {
				if i != own && !r.hasFailed {
					r.addTerm(model.Term{Coef: num.Product(-weight, u.Coef), Var: u.Var}, definer, depth-1)
				}
			}
			return
		}
	}
	r.addPlain(t.Coef, t.Var)
}

// take ends the sum at hand, which lies from lo to hi.
func (r *amountReader) take(constraint int, lo, hi model.Value) amountSum {
	t := amountSum{constraint: constraint, limits: model.Interval{Lo: lo - r.constant, Hi: hi - r.constant}, shares: make([]share, 0, len(r.touched))}
	for _, amount := range r.touched {
		if r.coefs[amount] != 0 && !r.hasFailed {
			t.shares = append(t.shares, share{amount, r.coefs[amount]})
		}
		r.coefs[amount] = 0
	}
	r.touched, r.constant, r.hasFailed = r.touched[:0], 0, false
	return t
}

func (r *amountReader) costOf(b budget) amountSum {
	const deepestSum = 2
	for i, t := range b.terms {
		if b.constraint == None && i == len(b.terms)-1 {
			r.addAmount(t.Coef, r.newAmount(Carried{Var: t.Var})) // no row has it, so it stays a loop
		} else if !r.hasFailed {
			r.addTerm(t, b.constraint, deepestSum)
		}
	}
	return r.take(b.constraint, -num.MaxValue, b.limit)
}

// readRows returns the sums without weights that could be nodes: first the choices, then what the model says of them.
func (r *amountReader) readRows() []amountSum {
	var rows []amountSum
	keep := func(constraint int, lo, hi model.Value) {
		if row := r.take(constraint, lo, hi); r.normalise(&row) {
			rows = append(rows, row)
		}
	}
	for i, c := range r.Constraints() {
		if slices.ContainsFunc(countedVars(c), r.hasAmounts) {
			r.readCounts(c.Relation, countedVars(c), func(lo, hi model.Value) { keep(i, lo, hi) })
		} else if row, ok := r.unweighted(c); ok {
			for _, t := range row.Terms {
				r.addTerm(t, i, 0)
			}
			keep(i, row.RHS-num.MaxValue*truth(row.Is == model.AtMost), row.RHS+num.MaxValue*truth(row.Is == model.AtLeast))
		}
	}
	said := len(rows)
	for _, c := range r.choices {
		for option := range c.options() {
			r.addOption(1, c, option)
		}
		keep(None, 1, 1)
	}
	return slices.Concat(rows[said:], rows[:said])
}

// hasAmounts reports whether some sum so far depends on x.
func (r *amountReader) hasAmounts(x model.Var) bool {
	f, ok := r.operand(x)
	if !ok || f.Choice == nil {
		return false
	} else if f.Choice.Var == None {
		return slices.ContainsFunc(f.Choice.Lits, func(l model.Lit) bool { return r.plain[l.Var()] != 0 })
	}
	return r.tests[f.Choice] != nil || r.plain[f.Choice.Var] != 0
}

// unweighted returns the row of a constraint whose terms all weigh the same. A short one, such as
// a precedence, counts only if a sum so far has one of its variables.
func (r *amountReader) unweighted(c model.Constraint) (model.Linear, bool) {
	const shortestRow = 3
	row, _ := c.Relation.(model.Linear)
	isKnown := func(x model.Var) bool { return r.plain[x] != 0 }
	if clause, _ := c.Relation.(model.Clause); len(clause.Lits) > 1 && !slices.ContainsFunc(clause.Lits, func(l model.Lit) bool { return !isKnown(l.Var()) }) {
		row = model.Linear{Is: model.AtLeast, RHS: 1}
		for _, l := range clause.Lits {
			row.Terms, row.RHS = append(row.Terms, model.Term{Coef: 1 - 2*truth(l.Negated()), Var: l.Var()}), row.RHS-truth(l.Negated())
		}
	}
	isUnfit := func(t model.Term) bool { return num.Abs(t.Coef) != num.Abs(row.Terms[0].Coef) || r.isObjective(t.Var) }
	return row, c.Mode == model.Required && row.Is != model.NotEqual && -LargestAmount <= row.RHS && row.RHS <= LargestAmount &&
		!slices.ContainsFunc(row.Terms, isUnfit) &&
		(len(row.Terms) >= shortestRow || slices.ContainsFunc(row.Terms, func(t model.Term) bool { return isKnown(t.Var) }))
}

// readCounts makes a sum for each value that a relation limits, and hands it to keep.
func (r *amountReader) readCounts(relation model.Relation, vars []model.Var, keep func(lo, hi model.Value)) {
	count := func(total model.Var, values ...model.Value) {
		for _, x := range vars {
			for _, v := range values {
				r.addTest(1, x, v)
			}
		}
		r.addTerm(model.Term{Coef: -1, Var: total}, None, 0)
		keep(0, 0)
	}
	switch c := relation.(type) {
	case model.AllDifferent:
		r.readDistinct(vars, c.Except, keep)
	case model.Inverse:
		r.readInverse(c, keep)
	case model.Cardinality:
		for k, v := range c.Values {
			count(c.Counts[k], v)
		}
	case model.BinPacking:
		for bin, load := range c.Loads {
			count(load, c.Base+model.Value(bin))
		}
	case model.Count:
		if len(c.Targets) == 1 && r.isFixed(c.Targets[0]) {
			count(c.Result, r.Domain(c.Targets[0]).Min())
		}
	}
}

// readDistinct leaves out the variables that are no choices, which only loosens the rows.
func (r *amountReader) readDistinct(vars []model.Var, except model.Set, keep func(lo, hi model.Value)) {
	takers, counted, total := map[model.Value][]model.Var{}, except.Complement(), int64(0)
	for _, x := range vars {
		if _, ok := r.operand(x); !ok || r.Domain(x).Size() > min(mostOptions, mostAmounts-total) {
			continue
		}
		total += r.Domain(x).Size()
		for v := range r.Domain(x).Intersect(counted).Values() {
			takers[v] = append(takers[v], x)
		}
	}
	for _, v := range slices.Sorted(maps.Keys(takers)) {
		for _, x := range takers[v] {
			r.addTest(1, x, v)
		}
		keep(0, 1)
	}
}

func (r *amountReader) readInverse(c model.Inverse, keep func(lo, hi model.Value)) {
	for place, back := range c.G {
		for item, x := range c.F {
			if r.Domain(back).Contains(c.FBase + model.Value(item)) {
				r.addTest(1, x, c.GBase+model.Value(place))
			}
		}
		keep(truth(len(c.F) == len(c.G)), 1)
	}
}

// normalise divides a row by its common weight, most of whose signs it makes positive, and cuts
// its limits to what its amounts can reach. It reports whether that leaves a row that says something.
func (r *amountReader) normalise(row *amountSum) bool {
	if len(row.shares) < 2 {
		return false
	}
	weight, negative := num.Abs(row.shares[0].coef), 0
	for _, s := range row.shares {
		if num.Abs(s.coef) != weight || !r.isModest(r.amounts[s.amount].Var) {
			return false
		}
		negative += int(truth(s.coef < 0))
	}
	lo, hi := -num.Beyond, num.Beyond
	if row.limits.Lo > -num.MaxValue/2 {
		lo = num.CeilDiv(row.limits.Lo, weight)
	}
	if row.limits.Hi < num.MaxValue/2 {
		hi = num.FloorDiv(row.limits.Hi, weight)
	}
	if 2*negative > len(row.shares) {
		weight, lo, hi = -weight, -hi, -lo
	}
	var reach model.Interval
	for i := range row.shares {
		s := &row.shares[i]
		s.coef /= weight
		a, b := s.coef*r.boundsOf(s.amount).Lo, s.coef*r.boundsOf(s.amount).Hi
		reach = model.Interval{Lo: reach.Lo + min(a, b), Hi: reach.Hi + max(a, b)}
	}
	row.limits = model.Interval{Lo: max(lo, reach.Lo), Hi: min(hi, reach.Hi)}
	return row.limits != reach
}
