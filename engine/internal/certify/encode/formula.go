package encode

import "github.com/croque-solver/croque/engine/model"

// formula encodes the parts of one [model.Formula].
type formula struct {
	*encoder
	vars []model.Var
	// defined has a literal for each part that may be undefined.
	defined []Lit
}

func (e *encoder) formulaIf(guard Lit, r model.Formula) {
	f := formula{encoder: e, vars: r.Vars}
	f.assert(guard, r.Expr)
	for _, l := range f.defined {
		e.clause(guard.Not(), l)
	}
}

func (e *encoder) formulaHolds(r model.Formula) Lit {
	f := formula{encoder: e, vars: r.Vars}
	holds := f.truth(r.Expr)
	return e.and(append(f.defined, holds)...)
}

// assert states that x is not 0 if the guard is true.
func (f *formula) assert(guard Lit, x *model.Expr) {
	switch {
	case x.Op == model.OpAnd:
		for _, arg := range x.Args {
			f.assert(guard, arg)
		}
	case x.Op == model.OpOr:
		f.clause(append(each(x.Args, f.truth), guard.Not())...)
	case x.Op == model.OpImp:
		f.assert(f.and(guard, f.truth(x.Args[0])), x.Args[1])
	case x.Op == model.OpLe:
		f.atMostIf(guard, f.value(x.Args[0]), f.value(x.Args[1]))
	case x.Op == model.OpLt:
		f.atMostIf(guard, f.value(x.Args[0]).plus(1), f.value(x.Args[1]))
	case x.Op == model.OpEq && len(x.Args) == 2:
		f.equalIf(guard, f.value(x.Args[0]), f.value(x.Args[1]))
	case x.Op == model.OpNe && len(x.Args) == 2:
		f.differIf(guard, f.value(x.Args[0]), f.value(x.Args[1]))
	default:
		f.clause(guard.Not(), f.truth(x))
	}
}

// truth returns a literal that is true exactly if x is not 0.
func (f *formula) truth(x *model.Expr) Lit {
	switch x.Op {
	case model.OpNot:
		return f.truth(x.Args[0]).Not()
	case model.OpIn:
		return f.member(f.single(f.value(x.Args[0])), x.Set)
	case model.OpLt:
		return f.less(f.value(x.Args[0]), f.value(x.Args[1]))
	case model.OpLe:
		return f.atMost(f.value(x.Args[0]), f.value(x.Args[1]))
	case model.OpImp:
		return f.or(f.truth(x.Args[0]).Not(), f.truth(x.Args[1]))
	case model.OpEq, model.OpNe:
		return f.and(f.comparisons(x.Op, each(x.Args, f.value))...)
	case model.OpAnd:
		return f.and(each(x.Args, f.truth)...)
	case model.OpOr:
		return f.or(each(x.Args, f.truth)...)
	case model.OpXor:
		return f.odd(each(x.Args, f.truth)...)
	case model.OpIff:
		lits := each(x.Args, f.truth)
		return f.and(each(lits[1:], func(l Lit) Lit { return f.odd(lits[0], l).Not() })...)
	default:
		return f.equal(f.value(x), number(0)).Not()
	}
}

// comparisons returns the literals that make all operands equal, or all different.
func (f *formula) comparisons(op model.Op, operands []sum) (lits []Lit) {
	if op == model.OpEq {
		return each(operands[1:], func(s sum) Lit { return f.equal(operands[0], s) })
	}
	for i, s := range operands {
		for _, earlier := range operands[:i] {
			lits = append(lits, f.equal(earlier, s).Not())
		}
	}
	return lits
}

func (f *formula) value(x *model.Expr) sum {
	switch x.Op {
	case model.OpConst:
		return number(x.Value)
	case model.OpArg:
		return f.of(f.vars[x.Value])
	case model.OpNeg:
		return f.value(x.Args[0]).times(-1)
	case model.OpAbs:
		return f.abs(f.value(x.Args[0]))
	case model.OpSub:
		return f.value(x.Args[0]).minus(f.value(x.Args[1]))
	case model.OpDiv, model.OpMod, model.OpPow:
		value, defined := f.partial(x.Op, f.value(x.Args[0]), f.value(x.Args[1]))
		f.defined = append(f.defined, defined)
		return value
	case model.OpIf:
		return f.choose(f.truth(x.Args[0]), f.value(x.Args[1]), f.value(x.Args[2]))
	case model.OpAdd:
		return total(each(x.Args, f.value)...)
	case model.OpMul:
		product := number(1)
		for _, arg := range x.Args {
			product = f.product(product, f.value(arg))
		}
		return product
	case model.OpMin:
		return f.maximum(oriented(true, each(x.Args, f.value)...)...).times(-1)
	case model.OpMax:
		return f.maximum(each(x.Args, f.value)...)
	default:
		return f.indicator(f.truth(x))
	}
}
