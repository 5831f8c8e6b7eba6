package shape

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/model"
)

// compose reads x through its definition, if all the inputs of that are functions of the same choice.
func (r *reader) compose(definer int, x model.Var, adopts bool) (Function, bool) {
	c := r.Constraints()[definer]
	if row, isEquation := Equation(c); isEquation {
		sum, isSum := r.solved(row, x, adopts)
		f, isFunction := sum.function()
		return f, isSum && isFunction
	} else if result, has := Result(c); !has || result != x || r.readsItself(definer, x) {
		return Function{}, false
	}
	var vars []model.Var
	var inputs []Function
	for _, y := range r.Scope(definer) {
		if y == x {
			continue
		}
		f, ok := r.read(y, adopts || r.isAskedByValue(c, y))
		if !ok || f.Choice != nil && slices.ContainsFunc(inputs, func(g Function) bool { return g.Choice != nil && g.Choice != f.Choice }) {
			return Function{}, false
		}
		vars, inputs = append(vars, y), append(inputs, f)
	}
	if len(inputs) == 1 && inputs[0].tested == identity {
		if f, ok := shortcut(c, inputs[0]); ok {
			return f, true
		}
	}
	return r.evaluate(c, x, vars, inputs)
}

// solved returns what an equation makes of x, if its other terms are functions.
func (r *reader) solved(row model.Linear, x model.Var, adopts bool) (Sum, bool) {
	own := slices.IndexFunc(row.Terms, func(t model.Term) bool { return t.Var == x })
	if own < 0 || num.Abs(row.Terms[own].Coef) != 1 || num.Abs(row.RHS) > LargestAmount {
		return Sum{}, false
	}
	sum, _, ok := r.terms(slices.Delete(slices.Clone(row.Terms), own, own+1), adopts, nil)
	sum.Constant -= row.RHS
	if row.Terms[own].Coef > 0 {
		sum = sum.negated()
	}
	return sum, ok
}

// isAskedByValue reports whether c treats y as one of several cases, rather than as an amount.
func (r *reader) isAskedByValue(c model.Constraint, y model.Var) bool {
	switch relation := c.Relation.(type) {
	case model.Lookup:
		return true
	case model.Element:
		return y == relation.Index
	case model.MatrixElement:
		return y == relation.Row || y == relation.Column
	case model.Linear:
		return len(relation.Terms) == 1 && (relation.Is == model.Equal || relation.Is == model.NotEqual || r.Domain(y).Size() <= mostCompared)
	case model.Member:
		return r.Domain(y).Size() <= mostCompared
	}
	return false
}

// shortcut reads the commonest functions of an integer without a table of their own.
func shortcut(c model.Constraint, input Function) (Function, bool) {
	if input.scale != 1 {
		return Function{}, false
	}
	switch r := c.Relation.(type) {
	case model.Lookup:
		if first := input.lo - r.Base; num.Abs(r.Base) <= LargestAmount && first >= 0 && input.hi-r.Base < model.Value(len(r.Items)) {
			return tabulated(input.Choice, r.Items[first:][:input.Choice.Size]), true
		}
	case model.Linear:
		if r.Is == model.AtMost && r.RHS == input.lo || r.Is == model.AtLeast && r.RHS == input.hi {
			r.Is = model.Equal // as it was before presolve
		}
		if len(r.Terms) == 1 && r.Terms[0].Coef == 1 && (r.Is == model.Equal || r.Is == model.NotEqual) && input.lo <= r.RHS && r.RHS <= input.hi {
			then := truth(r.Is == model.Equal != c.Guard.Negated())
			return test(input.Choice, int(r.RHS-input.lo), then, 1-then), true
		}
	}
	return Function{}, false
}

// evaluate runs a definition on each option, or on two if the inputs tell no more apart.
func (r *reader) evaluate(c model.Constraint, x model.Var, vars []model.Var, inputs []Function) (Function, bool) {
	values := r.scratch()
	at := func(option int) model.Value {
		for i, y := range vars {
			values[y] = inputs[i].At(option)
		}
		Compute(c, x, values)
		return min(max(values[x], r.Domain(x).Min()), r.Domain(x).Max())
	}
	first := slices.IndexFunc(inputs, func(f Function) bool { return f.Choice != nil })
	if first < 0 {
		return constant(at(0)), true
	}
	choice, tested := inputs[first].Choice, inputs[first].tested
	if !slices.ContainsFunc(inputs, func(f Function) bool { return f.Choice != nil && (!f.isTest() || f.tested != tested) }) {
		return test(choice, tested, at(tested), at((tested+1)%choice.Size)), true
	}
	r.cells += choice.Size * len(inputs)
	if !r.Fits(r.cells, mostCells, "reading some of its orders and groups") {
		return Function{}, false
	}
	table := make([]model.Value, choice.Size)
	for option := range table {
		table[option] = at(option)
	}
	return tabulated(choice, table), true
}

// scratch returns an assignment in which only the constants count.
func (r *reader) scratch() model.Assignment {
	if r.values == nil {
		r.values = r.LeastValues()
	}
	return r.values
}
