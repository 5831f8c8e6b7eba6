package grouping

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// A model often only bounds a variable: a depot is open if it has a customer, and a peak is above every load.
// Such a variable is settled: it stays as near one end of its domain as the constraints that push it away allow.

// push returns 1 if a constraint can only be helped by a rise of x, -1 if only by a fall, and else 0.
func (r *reader) push(c model.Constraint, x model.Var) (direction int8) {
	sign := func(isUp bool) int8 { return int8(2*truth(isUp) - 1) }
	if c.Mode == model.Reified {
		return 0
	} else if c.Mode == model.Implied && c.Guard.Var() == x {
		return sign(c.Guard.Negated())
	}
	switch relation := c.Relation.(type) {
	case model.Linear:
		if own, _ := shape.Split(relation, x, r.scratch); relation.Is == model.AtLeast || relation.Is == model.AtMost {
			return sign(own > 0 == (relation.Is == model.AtLeast))
		}
	case model.Clause:
		return sign(slices.Contains(relation.Lits, x.True()))
	case model.Element:
		if r.asksForTruth(relation) && x != relation.Index {
			return sign(r.Domain(relation.Result).Min() == 1)
		}
	}
	return 0
}

// asksForTruth reports whether an element requires the Boolean that it picks to have a given value.
func (r *reader) asksForTruth(e model.Element) bool {
	return r.Domain(e.Result).IsSingleton() && r.isBoolean(e.Result) && !slices.ContainsFunc(e.Items, func(x model.Var) bool { return !r.isBoolean(x) })
}

func (r *reader) isBoolean(x model.Var) bool { return r.Domain(x).Min() >= 0 && r.Domain(x).Max() <= 1 }

// isOneSided reports whether all constraints, beside the sums of the cost, push x the same way.
func (r *reader) isOneSided(x model.Var) bool {
	var seen [3]bool
	for _, i := range r.Uses(x) {
		c := r.Constraints()[i]
		r.spend(len(r.Scope(int(i))) / 16)
		if _, isEquation := shape.Equation(c); !isEquation || r.vars[x].price == 0 {
			seen[1+r.push(c, x)] = true
		}
	}
	return !seen[1] && seen[0] != seen[2]
}

func (r *reader) settleAll() {
	r.follow()
	// A variable such as a makespan is suspected again at each link of a chain. Once that has cost much, it waits for the others.
	const mostLooked = 4096
	var waiting []model.Var
	for len(r.unsettled)+len(waiting) > 0 && !r.gaveUp {
		var x model.Var
		if len(r.unsettled) == 0 {
			x, waiting = waiting[0], waiting[1:]
		} else if x, r.unsettled = r.unsettled[0], r.unsettled[1:]; r.vars[x].looked > mostLooked {
			waiting = append(waiting, x)
			continue
		}
		r.vars[x].isUnsettled = false
		r.vars[x].looked += len(r.Uses(x))
		if r.isUnknown(x) && (r.settle(x, 1) || r.settle(x, -1) || r.pin(x)) {
			r.follow()
		}
	}
}

// settle settles x at its lower end if side is 1, and at its upper end if it is -1. It does so only if
// the cost agrees, and all that pushes x away from that end is known.
func (r *reader) settle(x model.Var, side int8) bool {
	if r.vars[x].price == -side {
		return false
	}
	var pushing []int32
	for _, i := range r.Uses(x) {
		c := r.Constraints()[i]
		if r.unknowns[i] > 2 && c.Mode == model.Required {
			if row, _ := c.Relation.(model.Linear); row.Is == model.Equal {
				continue // the cost is such a sum, and too long to look through for each of its terms
			}
		}
		r.spend(len(r.Scope(int(i))) / 16)
		element, isElement := c.Relation.(model.Element)
		switch push := r.push(c, x); {
		case push == side && (isElement && r.vars[element.Index].isKnown || r.unknowns[i] == 1), r.vars[x].price == side && r.slackBeside(i, x) != None:
			pushing = append(pushing, i)
		case push == side:
			return false
		}
	}
	if isOnlyPriced := r.vars[x].price == side && len(r.Uses(x)) <= 1; len(pushing) == 0 && !isOnlyPriced {
		return false
	}
	// From here on x is taken to settle low: what is mirrored is multiplied by sign.
	sign, domain := model.Value(side), r.Domain(x)
	near := min(sign*domain.Min(), sign*domain.Max())
	if num.Abs(near) > largest {
		return false
	}
	var floors []amount
	for _, i := range pushing {
		if floor, ok := r.floorBy(i, x, sign); ok && floor.hi > near {
			floors = append(floors, floor)
		}
	}
	if len(floors) == 0 || !r.isObjective(x) {
		floors = append(floors, constant(near))
	}
	r.vars[x].isSettled, r.vars[x].side = true, side
	r.define(x, r.greatest(floors...).times(sign))
	return true
}

// pin reads a Boolean that the known constraints force to one value or the other, whatever the items do.
func (r *reader) pin(x model.Var) bool {
	var forcing [2][]int32
	for _, i := range r.Uses(x) {
		if _, isElement := r.Constraints()[i].Relation.(model.Element); r.unknowns[i] == 1 && r.isBoolean(x) && !isElement {
			if push := r.push(r.Constraints()[i], x); push != 0 {
				forcing[(1+push)/2] = append(forcing[(1+push)/2], i)
			}
		}
	}
	if len(forcing[0]) == 0 || len(forcing[1]) == 0 {
		return false
	}
	var isForced [2]amount
	for v, constraints := range forcing {
		r.vars[x].amount = constant(model.Value(1 - v))
		var breaches []amount
		for _, i := range constraints {
			breaches = append(breaches, r.holds(r.Constraints()[i]).not())
		}
		isForced[v] = r.any(breaches...)
	}
	if r.sum(isForced[0], isForced[1]).lo < 1 {
		return false
	}
	r.define(x, isForced[1])
	return true
}

// slackBeside returns the other unknown of an equation, if it has just those two and takes up what x leaves.
func (r *reader) slackBeside(c int32, x model.Var) model.Var {
	row, isEquation := shape.Equation(r.Constraints()[c])
	if !isEquation || r.unknowns[c] != 2 || len(row.Terms) <= 2 {
		return None
	}
	for _, t := range row.Terms {
		if t.Var != x && r.isUnknown(t.Var) && !r.isObjective(t.Var) && max(-r.Domain(t.Var).Min(), r.Domain(t.Var).Max()) <= shape.LargestAmount {
			return t.Var
		}
	}
	return None
}

// floorBy returns the least that sign times x can be under one constraint. It marks the constraint as read if nothing else is left of it.
func (r *reader) floorBy(c int32, x model.Var, sign model.Value) (amount, bool) {
	constraint, domain := r.Constraints()[c], r.Domain(x)
	near, far := domain.Min(), domain.Max()
	if sign < 0 {
		near, far = far, near
	}
	if element, isElement := constraint.Relation.(model.Element); isElement {
		var picks []amount
		for place, item := range element.Items {
			if item == x {
				picks = append(picks, r.compare(r.vars[element.Index].amount, model.Equal, element.Base+model.Value(place)))
			}
		}
		return r.any(picks...).plus(sign * near), true
	}
	row, _ := constraint.Relation.(model.Linear)
	slack := r.slackBeside(c, x)
	if domain.Size() == 2 && slack == None {
		// The constraint then holds if and only if it does with x at the far end.
		r.vars[x].amount = constant(near)
		holds := r.holds(constraint)
		r.vars[x].amount, r.isRead[c] = constant(far), true
		r.judge(constraint)
		return holds.not().times(sign * (far - near)).plus(sign * near), true
	}
	own, _ := shape.Split(row, x, r.scratch)
	if own == 0 || num.Abs(row.RHS) > largest {
		return amount{}, false
	}
	// The row says that unit times sign times x is at least need.
	unit, turn := num.Abs(own), sign*own/num.Abs(own)
	parts := []amount{constant(turn * row.RHS)}
	for _, t := range row.Terms {
		if t.Var == slack {
			parts = append(parts, constant(min(num.Product(-turn*t.Coef, r.Domain(slack).Min()), num.Product(-turn*t.Coef, r.Domain(slack).Max()))))
		} else if t.Var != x {
			parts = append(parts, r.vars[t.Var].times(-turn*t.Coef))
		}
	}
	need := r.sum(parts...)
	if constraint.Mode == model.Implied {
		need = r.sum(need, r.literal(constraint.Guard).not().times(min(0, num.Product(unit, sign*near)-need.hi)))
	}
	floor, ok := need, true
	if unit > 1 {
		quotient := func(v []model.Value) (model.Value, bool) { return num.CeilDiv(v[0], unit), true }
		floor, _, ok = r.applyOnOneNode(digest(ofQuotient).with(unit), []amount{need}, widestList, quotient)
	}
	r.isRead[c] = ok && slack == None && unit == 1
	return floor, ok
}
