package walk

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

func (l *lowering) formula(r model.Formula, mustHold bool) *node {
	if e := r.Expr; mustHold && e.Op == model.OpEq && len(e.Args) == 2 {
		for side, lone := range e.Args {
			other := e.Args[1-side]
			if lone.Op != model.OpArg || l.fixed(r.Vars[lone.Value]) {
				continue
			}
			if inputs := appendInputs(nil, other, r.Vars); !slices.Contains(inputs, r.Vars[lone.Value]) {
				n := l.add(&expression{model.Formula{Expr: other, Vars: r.Vars}, exprSize(other)}, inputs...)
				n.computes(r.Vars[lone.Value])
				return n
			}
		}
	}
	if n := l.pair(r, r.Vars); n != nil {
		return n
	}
	return l.add(&formula{r, exprSize(r.Expr)}, r.Vars...)
}

func appendInputs(inputs []variable, e *model.Expr, vars []variable) []variable {
	if e.Op == model.OpArg {
		return append(inputs, vars[e.Value])
	}
	for _, arg := range e.Args {
		inputs = appendInputs(inputs, arg, vars)
	}
	return inputs
}

// expression computes one side of a formula "x = ...".
type expression formula

func (g *expression) measure(net *network) (value, int64) {
	net.work += g.size
	if outcome, defined := g.Expr.Eval(g.Vars, net.values); defined {
		return outcome, 0
	}
	return 0, 1
}

func (*expression) suggest(*network, value) (variable, value) { return noVar, 0 }

// formula grades an expression by how far its comparisons are from holding.
type formula struct {
	model.Formula
	size int64
}

func exprSize(e *model.Expr) int64 {
	size := int64(1)
	for _, arg := range e.Args {
		size += exprSize(arg)
	}
	return size
}

func (g *formula) measure(net *network) (value, int64) {
	net.work += g.size
	if g.Holds(net.values) {
		return 0, 0
	}
	net.work += g.size
	return 0, max(1, g.shortfall(g.Expr, net.values))
}

func (g *formula) shortfall(e *model.Expr, a model.Assignment) (degree int64) {
	switch {
	case e.Op == model.OpAnd:
		for _, arg := range e.Args {
			degree += g.shortfall(arg, a)
		}
		return min(degree, maxDegree)
	case e.Op == model.OpOr:
		degree = maxDegree
		for _, arg := range e.Args {
			degree = min(degree, g.shortfall(arg, a))
		}
		return degree
	case e.Op == model.OpLe || e.Op == model.OpLt || e.Op == model.OpEq && len(e.Args) == 2:
		left, _ := e.Args[0].Eval(g.Vars, a)
		right, _ := e.Args[1].Eval(g.Vars, a)
		if left < right && e.Op != model.OpEq {
			return 0
		}
		return distance(left, right) + truth(e.Op == model.OpLt)
	}
	v, _ := e.Eval(g.Vars, a)
	return truth(v == 0)
}

func (*formula) suggest(*network, value) (variable, value) { return noVar, 0 }
