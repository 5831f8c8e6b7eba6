package cpsat

import (
	"slices"

	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/engine/model"
)

func (v *validator) constraint(c message.Constraint) {
	switch body := c.Body.(type) {
	case *message.BoolOr, *message.BoolAnd, *message.BoolXor, *message.AtMostOne, *message.ExactlyOne:
		references, _ := message.LiteralsIn(body)
		v.literals(references)
	case *message.Linear:
		v.expression(&message.Expression{Vars: body.Vars, Coeffs: body.Coeffs})
		v.domain(body.Domain)
	case *message.LinMax:
		v.expression(body.Target)
		v.expressions(body.Exprs)
	case *message.IntProd:
		v.function(message.Function(*body))
	case *message.IntDiv:
		v.division(message.Function(*body))
		if v.fault == nil {
			v.require(!v.canBeZero(sumOf(&body.Exprs[1])), "the divisor can be 0")
		}
	case *message.IntMod:
		v.division(message.Function(*body))
		if v.fault == nil {
			v.atLeast("the modulus", &body.Exprs[1], 1)
		}
	case *message.AllDifferent:
		v.expressions(body.Exprs)
	case *message.Element:
		v.element(body)
	case *message.Table:
		v.list(body.Vars, body.Exprs)
		if columns := len(body.Vars) + len(body.Exprs); len(body.Values) > 0 && (columns == 0 || len(body.Values)%columns != 0) {
			v.fail("%d values do not make rows of %d", len(body.Values), columns)
		}
	case *message.Automaton:
		v.automaton(body)
	case *message.Inverse:
		v.sameLength("f_direct and f_inverse", len(body.Direct), len(body.Inverse))
		v.variables(slices.Concat(body.Direct, body.Inverse)...)
	case *message.Circuit:
		v.graph(*body)
	case *message.Routes:
		v.routes(body)
	case *message.Interval:
		v.interval(body, len(c.Enforcement) > 0)
	case *message.NoOverlap:
		v.intervals(body.Intervals)
	case *message.NoOverlap2D:
		v.sameLength("x_intervals and y_intervals", len(body.X), len(body.Y))
		v.intervals(slices.Concat(body.X, body.Y))
	case *message.Cumulative:
		v.cumulative(body)
	case *message.Reservoir:
		v.reservoir(body)
	case *message.Dummy:
		v.fail("this kind is for CP-SAT's own use")
	}
}

func (v *validator) function(f message.Function) {
	v.require(f.Target != nil, "it has no target")
	v.expression(f.Target)
	v.expressions(f.Exprs)
}

func (v *validator) division(f message.Function) {
	v.require(len(f.Exprs) == 2, "it needs two exprs")
	v.function(f)
}

// canBeZero is exact for one variable. For more it goes by their bounds and by divisibility, as CP-SAT does.
func (v *validator) canBeZero(s sum) bool {
	var step model.Value
	for _, t := range s.terms {
		step = gcd(step, t.Coef)
	}
	if r := rangeOf(s, v.bounds); r.Lo > 0 || r.Hi < 0 || step != 0 && s.offset%step != 0 {
		return false
	}
	return len(s.terms) != 1 || setOf(v.file.Variables[s.terms[0].Var].Domain).Contains(-s.offset/s.terms[0].Coef)
}

func (v *validator) element(e *message.Element) {
	isOld := len(e.Vars) > 0 || e.Index != 0 || e.Target != 0
	v.require(len(e.Vars)+len(e.Exprs) > 0, "it has no items")
	v.require(!isOld || len(e.Exprs) == 0 && e.LinearIndex == nil && e.LinearTarget == nil, "it has both variables and exprs")
	if isOld {
		v.variables(e.Index, e.Target)
	}
	v.list(e.Vars, e.Exprs)
	v.expression(e.LinearIndex)
	v.expression(e.LinearTarget)
}

func (v *validator) automaton(a *message.Automaton) {
	v.list(a.Vars, a.Exprs)
	v.sameLength("transition_tail and transition_head", len(a.Tails), len(a.Heads))
	v.sameLength("transition_tail and transition_label", len(a.Tails), len(a.Labels))
	seen := map[[2]int64]bool{}
	for i := 0; i < len(a.Tails) && v.fault == nil; i++ {
		key := [2]int64{a.Tails[i], a.Labels[i]}
		if seen[key] {
			v.fail("state %d has two transitions on the label %d", a.Tails[i], a.Labels[i])
		}
		seen[key] = true
	}
}

func (v *validator) graph(g message.Circuit) {
	v.sameLength("tails and heads", len(g.Tails), len(g.Heads))
	v.sameLength("tails and literals", len(g.Tails), len(g.Literals))
	v.literals(g.Literals)
	hasLoop := map[int32]bool{}
	for i := 0; i < len(g.Tails) && v.fault == nil; i++ {
		if node := g.Tails[i]; node == g.Heads[i] {
			if hasLoop[node] {
				v.fail("node %d has two self-loops", node)
			}
			hasLoop[node] = true
		}
	}
}

func (v *validator) routes(r *message.Routes) {
	g := graphOf(r)
	v.graph(g)
	if v.fault != nil {
		return
	}
	nodes := nodesOf(g)
	v.require(len(nodes) == 0 || nodes[0] == 0 && int(nodes[len(nodes)-1]) == len(nodes)-1, "the nodes must be numbered from 0, and each must have an arc")
	for i, node := range r.Tails {
		v.require(node != 0 || r.Heads[i] != 0, "the depot, node 0, has a self-loop")
	}
	for _, d := range r.Dimensions {
		v.sameLength("the nodes and a dimension", len(nodes), len(d.Exprs))
		v.expressions(d.Exprs)
	}
}

func (v *validator) interval(i *message.Interval, isOptional bool) {
	v.require(i.Start != nil && i.Size != nil && i.End != nil, "it needs a start, a size and an end")
	v.affine("the start", i.Start)
	v.affine("the size", i.Size)
	v.affine("the end", i.End)
	if !isOptional {
		v.atLeast("the size of an interval that is not optional", i.Size, 0)
	}
	if v.fault == nil {
		var reach model.Value
		for _, e := range []*message.Expression{i.Start, i.Size, i.End} {
			reach = cappedSum(reach, cappedSum(abs(model.Value(e.Offset)), magnitude(rangeOf(sumOf(e), v.bounds))))
		}
		v.require(reach < model.Infinity, "start + size - end may overflow")
	}
}

func (v *validator) intervals(indices []int32) {
	for _, i := range indices {
		if i < 0 || int(i) >= len(v.file.Constraints) {
			v.fail("%d is not the index of one of the %d constraints", i, len(v.file.Constraints))
		} else if _, isInterval := v.file.Constraints[i].Body.(*message.Interval); !isInterval {
			v.fail("%s is not an interval", ConstraintName(v.file, int(i)))
		}
	}
}

func (v *validator) cumulative(c *message.Cumulative) {
	v.sameLength("intervals and demands", len(c.Intervals), len(c.Demands))
	v.intervals(c.Intervals)
	v.affine("the capacity", c.Capacity)
	for i := range c.Demands {
		v.affine("a demand", &c.Demands[i])
		v.atLeast("a demand", &c.Demands[i], 0)
	}
}

func (v *validator) reservoir(r *message.Reservoir) {
	v.require(r.Min <= 0 && r.Max >= 0, "the level starts at 0, which is not between min_level and max_level")
	v.sameLength("time_exprs and level_changes", len(r.Times), len(r.Changes))
	if len(r.Active) > 0 {
		v.sameLength("time_exprs and active_literals", len(r.Times), len(r.Active))
	}
	v.literals(r.Active)
	v.expressions(r.Times)
	v.expressions(r.Changes)
}
