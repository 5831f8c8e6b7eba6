package lower

import (
	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn/internal/syntax"
)

// comparison says "sum is rhs + shift", which also covers < and >.
type comparison struct {
	is    model.Comparison
	shift model.Value
}

var comparisons = map[string]comparison{
	"eq": {model.Equal, 0}, "ne": {model.NotEqual, 0},
	"le": {model.AtMost, 0}, "lt": {model.AtMost, -1},
	"ge": {model.AtLeast, 0}, "gt": {model.AtLeast, 1},
}

func integerRows() []row {
	rows := []row{
		{"int_plus", 3, plain, func(c *call) {
			s := c.newSum(3, 0)
			s.add(1, c.operand(0, syntax.IntType))
			s.add(1, c.operand(1, syntax.IntType))
			s.add(-1, c.operand(2, syntax.IntType))
			s.post(model.Equal)
		}},
		{"bool2int", 2, plain, func(c *call) { c.compare(syntax.BoolType, comparison{is: model.Equal}) }},
		{"int_times", 3, plain, arithmetic(model.OpMul)},
		{"int_div", 3, plain, arithmetic(model.OpDiv)},
		{"int_mod", 3, plain, arithmetic(model.OpMod)},
		{"int_pow int_pow_fixed", 3, plain, power},
		{"int_abs", 2, plain, func(c *call) { c.post(model.Abs{X: c.intVar(0), Result: c.intVar(1)}) }},
		{"int_max", 3, plain, pairExtremum(false)},
		{"int_min", 3, plain, pairExtremum(true)},
		{"array_int_maximum", 2, plain, extremum(false)},
		{"array_int_minimum", 2, plain, extremum(true)},
		{"array_int_element array_var_int_element", 3, plain, element(syntax.IntType)},
		{"array_bool_element array_var_bool_element", 3, plain, element(syntax.BoolType)},
	}
	for name, how := range comparisons {
		rows = append(rows,
			row{"int_" + name, 2, guarded, func(c *call) { c.compare(syntax.IntType, how) }},
			row{"int_lin_" + name, 3, guarded, func(c *call) { c.linear(syntax.IntType, how) }},
			row{"bool_lin_" + name, 3, guarded, func(c *call) { c.linear(syntax.BoolType, how) }})
	}
	return rows
}

// sum builds a linear relation, moving constants to the right side.
type sum struct {
	*call
	terms []model.Term
	rhs   model.Value
}

func (c *call) newSum(terms int, rhs model.Value) sum { return sum{c, c.terms.take(terms), rhs} }

func (s *sum) add(coef model.Value, o operand) {
	if o.form == constantForm {
		const small = 1 << 31
		product := coef * o.n
		exact := coef == 1 || coef == -1 || max(coef, -coef) < small && max(o.n, -o.n) < small
		if moved := s.rhs - product; exact && (moved < s.rhs) == (product > 0) && moved >= -model.Infinity {
			s.rhs = moved
			return
		}
	}
	s.terms = append(s.terms, model.Term{Coef: coef, Var: s.variable(o, s.at)})
}

func (s *sum) post(is model.Comparison) {
	s.call.post(model.Linear{Terms: s.terms, Is: is, RHS: s.rhs})
}

// compare relates a first argument of the given type to an integer.
func (c *call) compare(left syntax.Base, how comparison) {
	s := c.newSum(2, how.shift)
	s.add(1, c.operand(0, left))
	s.add(-1, c.operand(1, syntax.IntType))
	s.post(how.is)
}

func (c *call) linear(base syntax.Base, how comparison) {
	coefs, _ := c.transient(0, syntax.IntType)
	s := c.newSum(len(coefs), how.shift)
	s.add(-1, c.operand(2, syntax.IntType))
	c.each(&c.args[1], base,
		func(n int) { c.check(n == len(coefs), "the coefficients and the variables differ in number") },
		func(i int, o operand) { s.add(coefs[i], o) })
	s.post(how.is)
}

// countOf returns the relation between the number of true literals and total.
func countOf(lits []model.Lit, how comparison, total model.Var) model.Linear {
	r := model.Linear{Is: how.is, RHS: how.shift}
	for _, l := range lits {
		term := model.Term{Coef: 1, Var: l.Var()}
		if l.Negated() {
			term.Coef, r.RHS = -1, r.RHS-1
		}
		r.Terms = append(r.Terms, term)
	}
	r.Terms = append(r.Terms, model.Term{Coef: -1, Var: total})
	return r
}

// difference returns the relation "x - y is rhs".
func difference(x, y model.Var, is model.Comparison, rhs model.Value) model.Linear {
	return model.Linear{Terms: []model.Term{{Coef: 1, Var: x}, {Coef: -1, Var: y}}, Is: is, RHS: rhs}
}

func arithmetic(op model.Op) func(*call) {
	return func(c *call) { c.post(model.Arithmetic{Op: op, X: c.intVar(0), Y: c.intVar(1), Result: c.intVar(2)}) }
}

func power(c *call) {
	if exponent := c.operand(1, syntax.IntType); exponent.form == constantForm && exponent.n == 2 {
		c.post(model.Arithmetic{Op: model.OpMul, X: c.intVar(0), Y: c.intVar(0), Result: c.intVar(2)})
		return
	}
	arithmetic(model.OpPow)(c)
}

func pairExtremum(least bool) func(*call) {
	return func(c *call) {
		c.post(model.Extremum{Vars: []model.Var{c.intVar(0), c.intVar(1)}, Result: c.intVar(2), Least: least})
	}
}

func extremum(least bool) func(*call) {
	return func(c *call) { c.post(model.Extremum{Result: c.intVar(0), Vars: c.intVars(1), Least: least}) }
}

func element(base syntax.Base) func(*call) {
	return func(c *call) { c.element(c.intVar(0), 1, 1, c.varOf(2, base), base) }
}

// element posts that result is the item at index in the argument at position items.
func (c *call) element(index model.Var, first model.Value, items int, result model.Var, base syntax.Base) {
	e := &c.args[items]
	if _, constant := c.arrayOf(e).constants(base, e); constant {
		c.post(model.Lookup{Index: index, Items: c.values(items, base), Result: result, Base: first})
		return
	}
	c.post(model.Element{Index: index, Items: c.variables(e, base), Result: result, Base: first})
}
