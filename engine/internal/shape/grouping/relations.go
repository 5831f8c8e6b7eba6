package grouping

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// compute gives x the amount that a constraint makes of its other variables. If x is known, it requires the two to be equal.
func (r *reader) compute(c model.Constraint, x model.Var) {
	if c.Mode == model.Reified {
		a := r.truthOf(c.Relation)
		if c.Guard.Negated() {
			a = a.not()
		}
		r.define(x, a)
		return
	}
	switch relation := c.Relation.(type) {
	case model.Linear:
		own, _ := shape.Split(relation, x, r.scratch)
		r.vars[x].amount = constant(0)
		r.define(x, r.excessOf(relation).times(-own))
	case model.Abs:
		a := r.vars[relation.X].amount
		r.define(x, r.greatest(a, a.times(-1), constant(0)))
	case model.Extremum:
		sign, parts := 1-2*truth(relation.Least), r.amountsOf(relation.Vars)
		for i := range parts {
			parts[i] = parts[i].times(sign)
		}
		r.define(x, r.greatest(parts...).times(sign))
	case model.Lookup:
		if place := r.placeOf(relation.Index, relation.Base, len(relation.Items)); !r.lookUp(x, relation.Items, place) {
			r.leave(c, x)
		}
	case model.Element:
		r.pick(x, relation.Items, r.placeOf(relation.Index, relation.Base, len(relation.Items)))
	case model.MatrixElement:
		row, column := r.placeOf(relation.Row, relation.RowBase, len(relation.Items)/relation.Width), r.placeOf(relation.Column, relation.ColumnBase, relation.Width)
		r.pick(x, relation.Items, r.sum(row.times(model.Value(relation.Width)), column))
	case model.Arithmetic:
		r.operate(c, relation)
	case model.Table:
		column := slices.Index(relation.Vars, x)
		inputs := slices.Delete(r.amountsOf(relation.Vars), column, column+1)
		if !r.list(x, r.nameOf(relation.Cells).with(ofTable, model.Value(column)), inputs, widestList, r.rowFinder(relation, column)) {
			r.leave(c, x)
		}
	default:
		if a, ok := r.count(relation); ok {
			r.define(x, a)
		} else {
			r.leave(c, x)
		}
	}
}

// list gives x a function of some amounts, unless that has more than so many cases.
func (r *reader) list(x model.Var, name digest, inputs []amount, most model.Value, f function) bool {
	domain := r.Domain(x).Intersect(model.Range(-largest, largest))
	if r.gaveUp = r.gaveUp || domain.IsEmpty(); r.gaveUp {
		return true
	}
	a, holds, ok := r.apply(name.withSet(domain), inputs, most, func(v []model.Value) (model.Value, bool) {
		result, holds := f(v)
		return clamp(result, domain), holds && domain.Contains(result)
	})
	if !ok {
		return false
	}
	if r.isUnknown(x) {
		r.learn(x, a)
	} else {
		r.define(x, a)
	}
	r.require(holds)
	return true
}

func (r *reader) lookUp(x model.Var, list []model.Value, place amount) bool {
	return r.list(x, r.nameOf(list).with(ofLookup), []amount{place}, widestList, func(v []model.Value) (model.Value, bool) { return list[v[0]], true })
}

// nameOf returns a digest of a list, which many constraints may share.
func (r *reader) nameOf(list []model.Value) digest {
	name, isKnown := r.lists[shape.KeyOf(list)]
	if !isKnown {
		name = digest(len(list)).with(list...)
		r.lists[shape.KeyOf(list)] = name
	}
	return name
}

// placeOf limits an index to a list, and counts it from 0.
func (r *reader) placeOf(index model.Var, base model.Value, length int) amount {
	place := r.vars[index].plus(-base)
	r.limit(place, 0, model.Value(length-1))
	place.lo, place.hi = max(place.lo, 0), min(place.hi, model.Value(length-1))
	r.gaveUp = r.gaveUp || place.lo > place.hi
	return place
}

// constantsOf returns the values of some variables, or nil unless all are constant.
func (r *reader) constantsOf(items []model.Var) []model.Value {
	list, isKnown := r.constants[shape.KeyOf(items)]
	if isKnown {
		return list
	}
	name := digest(0)
	for _, x := range items {
		if !r.vars[x].isConstant() {
			return nil
		}
		name = name.with(r.vars[x].Offset)
	}
	if list = r.equalLists[name]; list == nil {
		for _, x := range items {
			list = append(list, r.vars[x].Offset)
		}
	}
	r.spend(len(items) / 16)
	r.constants[shape.KeyOf(items)], r.equalLists[name] = list, list
	return list
}

func (r *reader) pick(x model.Var, items []model.Var, place amount) {
	if list := r.constantsOf(items); r.gaveUp || list != nil && r.lookUp(x, list, place) {
		return
	}
	items, place = items[place.lo:place.hi+1], place.plus(-place.lo)
	n := Node{Kind: Picked, Inputs: []Amount{place.Amount}, Range: model.Interval{Lo: largest, Hi: -largest}}
	inputs := append([]amount{place}, r.amountsOf(items)...)
	lo, hi := n.Range.Lo, n.Range.Hi
	for _, a := range inputs[1:] {
		whole := r.spanned(a.Amount)
		n.Inputs, n.Range = append(n.Inputs, a.Amount), model.Interval{Lo: min(n.Range.Lo, whole.lo), Hi: max(n.Range.Hi, whole.hi)}
		lo, hi = min(lo, a.lo), max(hi, a.hi)
	}
	a, _, ok := r.applyOnOneNode(ofPick, inputs, fewCases, func(v []model.Value) (model.Value, bool) { return v[1+v[0]], true })
	if !ok {
		a = r.add(n)
		a.lo, a.hi = lo, hi
	}
	r.define(x, a)
}

func (r *reader) operate(c model.Constraint, a model.Arithmetic) {
	x, y := r.vars[a.X].amount, r.vars[a.Y].amount
	isSmall := x.Node == y.Node && x.hi-x.lo < widestCurve || num.Product(x.hi-x.lo+1, y.hi-y.lo+1) <= fewCases
	if a.Op == model.OpMul && !isSmall {
		n, p, q := Node{Kind: Product, Inputs: []Amount{x.Amount, y.Amount}}, r.spanned(x.Amount), r.spanned(y.Amount)
		n.Range = model.Interval{Lo: min(p.times(q.lo).lo, p.times(q.hi).lo), Hi: max(p.times(q.lo).hi, p.times(q.hi).hi)}
		product := r.add(n)
		product.lo, product.hi = min(x.times(y.lo).lo, x.times(y.hi).lo), max(x.times(y.lo).hi, x.times(y.hi).hi)
		r.define(a.Result, product)
		return
	}
	operands := [2]model.Expr{}
	operation := model.Expr{Op: a.Op, Args: []*model.Expr{&operands[0], &operands[1]}}
	operate := func(v []model.Value) (model.Value, bool) {
		operands[0].Value, operands[1].Value = v[0], v[1]
		return operation.Eval(nil, nil)
	}
	if !r.list(a.Result, digest(ofArithmetic).with(model.Value(a.Op)), []amount{x, y}, widestCurve, operate) {
		r.leave(c, a.Result)
	}
}

// excessOf returns the sum of a row less its right side.
func (r *reader) excessOf(row model.Linear) amount {
	parts := append(make([]amount, 0, len(row.Terms)+1), constant(-row.RHS))
	for _, t := range row.Terms {
		parts = append(parts, r.vars[t.Var].times(t.Coef))
	}
	return r.sum(parts...)
}

func (r *reader) countOf(lits []model.Lit) amount {
	parts := make([]amount, len(lits))
	for i, l := range lits {
		parts[i] = r.literal(l)
	}
	return r.sum(parts...)
}

// truthOf is 1 where a relation holds.
func (r *reader) truthOf(relation model.Relation) amount {
	switch relation := relation.(type) {
	case model.Linear:
		return r.compare(r.excessOf(relation), relation.Is, 0)
	case model.Clause:
		return r.compare(r.countOf(relation.Lits), model.AtLeast, 1)
	case model.Member:
		return r.member(r.vars[relation.Var].amount, relation.Set)
	case model.Parity:
		if _, holds, ok := r.applyOnOneNode(ofParity, []amount{r.countOf(relation.Lits)}, widestList, func(v []model.Value) (model.Value, bool) { return 0, v[0]&1 == 1 }); ok {
			return holds
		}
	case model.Table:
		if _, holds, ok := r.apply(r.nameOf(relation.Cells).with(ofTable, None, truth(relation.Forbidden)), r.amountsOf(relation.Vars), mostCasesOf(relation), r.rowFinder(relation, None)); ok {
			return holds
		}
	}
	return r.residueOf(model.Constraint{Relation: relation}, None).not()
}

// holds is 1 where a constraint with no more than an implication holds.
func (r *reader) holds(c model.Constraint) amount {
	if c.Mode == model.Implied {
		return r.any(r.literal(c.Guard).not(), r.truthOf(c.Relation))
	}
	return r.truthOf(c.Relation)
}

// judge sets the limits of a constraint whose variables are all known.
func (r *reader) judge(c model.Constraint) {
	if element, isElement := c.Relation.(model.Element); isElement && r.asksForTruth(element) {
		r.judgePick(element)
		return
	} else if x, has := shape.Result(c); has {
		r.compute(c, x)
		return
	}
	waived := constant(0)
	if c.Mode == model.Implied {
		waived = r.literal(c.Guard).not()
	}
	switch relation := c.Relation.(type) {
	case model.Linear:
		r.judgeRow(relation, waived)
	case model.Clause:
		r.limit(r.sum(r.countOf(relation.Lits), waived), 1, largest)
	case model.AllDifferent:
		r.keepApart(c, relation.Vars, relation.Except)
	case model.Regular:
		r.judgeWord(c, relation)
	case model.Precedence:
		if r.naming == nil && !r.options.keepsNames {
			r.naming = &relation
		} else {
			r.leave(c, None)
		}
	default:
		r.require(r.holds(c))
	}
}

// judgeRow keeps the slope of a row, also under a guard.
func (r *reader) judgeRow(row model.Linear, waived amount) {
	excess := r.excessOf(row)
	if row.Is == model.NotEqual {
		r.limit(r.sum(waived, r.compare(excess, model.NotEqual, 0)), 1, largest)
		return
	}
	if row.Is != model.AtLeast && excess.hi > 0 {
		r.limit(r.sum(excess, waived.times(-excess.hi)), -largest, 0)
	}
	if row.Is != model.AtMost && excess.lo < 0 {
		r.limit(r.sum(excess, waived.times(-excess.lo)), 0, largest)
	}
}

// judgePick passes over the Booleans that were settled by this very element.
func (r *reader) judgePick(e model.Element) {
	place, wanted := r.placeOf(e.Index, e.Base, len(e.Items)), r.Domain(e.Result).Min()
	for i, x := range e.Items {
		if v := r.vars[x]; !v.isSettled || model.Value(v.side) != 2*wanted-1 {
			r.limit(r.sum(r.compare(place, model.NotEqual, model.Value(i)), r.compare(v.amount, model.Equal, wanted)), 1, largest)
		}
	}
}

// word is an automaton with the length of what it reads.
type word struct {
	automaton *model.Automaton
	length    int
}

func (r *reader) judgeWord(c model.Constraint, regular model.Regular) {
	key := word{regular.Automaton, len(regular.Vars)}
	s, isKnown := r.spellers[key]
	if !isKnown {
		s = newSpeller(key.automaton, key.length)
		r.spellers[key] = s
		r.spend(key.length * len(key.automaton.Transitions) / 2)
	}
	if s == nil {
		r.leave(c, None)
		return
	}
	n := Node{Kind: Misspelt, speller: s, Range: model.Interval{Hi: model.Value(key.length)}}
	for _, x := range regular.Vars {
		n.Inputs = append(n.Inputs, r.vars[x].Amount)
	}
	r.limit(r.add(n), 0, 0)
}

// leave puts a constraint into the residue. It computes x if that is unknown.
func (r *reader) leave(c model.Constraint, x model.Var) {
	if _, isTable := c.Relation.(model.Table); x != None && r.isUnknown(x) && isTable {
		r.decide(x)
	} else if x != None && r.isUnknown(x) {
		r.define(x, r.residueOf(c, x))
	}
	r.limit(r.residueOf(c, None), 0, 0)
}

// residueOf returns the result of a constraint by the model's evaluator, or without a result whether it is broken.
func (r *reader) residueOf(c model.Constraint, result model.Var) amount {
	const effortPerVariable = 6
	vars := slices.DeleteFunc(c.AppendVars(nil), func(x model.Var) bool { return x == result || r.Domain(x).IsSingleton() })
	n := Node{Kind: Broken, Range: model.Interval{Hi: 1}, residue: &residue{c, vars, result}, Effort: int32(effortPerVariable * (len(vars) + 2))}
	if result != None {
		n.Kind, n.Range = Computed, model.Interval{Lo: r.Domain(result).Min(), Hi: r.Domain(result).Max()}
	}
	switch relation := c.Relation.(type) {
	case model.Table:
		n.Effort += int32(len(relation.Cells) / len(relation.Vars) / 2)
	case model.Regular:
		n.Effort += int32(min(len(relation.Automaton.Transitions)*len(vars), widestList))
	case model.Cumulative:
		n.Effort *= int32(1 + min(len(relation.Tasks)/8, 16))
	}
	for _, x := range vars {
		n.Inputs = append(n.Inputs, r.vars[x].Amount)
	}
	return r.add(n)
}
