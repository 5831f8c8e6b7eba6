package floats

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// Program is a model with floats, ready to be solved.
type Program struct {
	Model
	// Integers is the integer model, with all that the floats say of it exactly. It
	// has every solution of the whole, and no other unless the program is continuous.
	Integers *model.Model

	// stated is the integer model as it was given.
	stated      *model.Model
	literals    literals
	lows, highs []*big.Rat
	definitions []definition
	extents     []extent
	// widestTie is the most by which Integers lets a constraint be missed, for the sake of rounded literals.
	widestTie float64
	// held marks the constraints that Integers holds, and defined the floats that are functions of its variables.
	held, defined []bool
	isContinuous  bool
	// costUnit, if set, is what a unit of the objective of Integers is worth, give or take costError.
	costUnit  *big.Rat
	costError float64
	// mayRepeat is set if two solutions that differ on the outputs of Integers may show the same floats.
	mayRepeat bool
	// quotient, if set, is the objective. The program is continuous, but only for that.
	quotient *quotient
}

// compiler finds the floats that are functions of the integers, and restates their constraints.
type compiler struct {
	*Program
	builder *model.Builder
	forms   []*form
	// uses has, for each float, the constraints that wait for it, and awaited counts the floats that each waits for.
	uses    [][]int
	awaited []int
	ready   []int

	// origin and subject label what is being posted.
	origin  model.Origin
	subject string
	tables  tableBudget
}

// longestForm is the most terms that are copied into each use of a float, rather than summed once.
const longestForm = 4

// Compile joins the floats to their integer model.
func Compile(integers *model.Model, m Model) (*Program, error) {
	m.Tolerance = cmp.Or(m.Tolerance, DefaultTolerance)
	c := compile(integers, m, tableBudget{mostJoint: mostTuples})
	if c.tables.isOverspent() {
		// The floats will be searched as continuous anyway, and large tables would only slow that down.
		c = compile(integers, m, tableBudget{mostJoint: fewTuples})
	}
	var err error
	c.Integers, err = c.builder.Build()
	if err == nil && c.isContinuous {
		err = c.locateReals()
	}
	return c.Program, err
}

func compile(integers *model.Model, m Model, tables tableBudget) *compiler {
	n := len(m.Variables)
	p := &Program{
		Model: m, stated: integers, literals: literals{}, lows: make([]*big.Rat, n), highs: make([]*big.Rat, n),
		held: make([]bool, len(m.Constraints)), defined: make([]bool, n), extents: make([]extent, n),
	}
	c := &compiler{
		Program: p, builder: integers.Edit(), forms: make([]*form, n), uses: make([][]int, n), awaited: make([]int, len(m.Constraints)), tables: tables,
	}
	for x, v := range m.Variables {
		p.lows[x], p.highs[x] = v.bounds()
		p.extents[x] = rangeExtent(v.Lo, v.Hi)
		if v.isConstant() {
			c.forms[x], p.defined[x], p.extents[x] = constantForm(exactly(p.lows[x])), true, p.literals.extentOf(v.Lo)
		}
	}
	c.listUses()
	for next := 0; next < len(c.ready); next++ {
		if i := c.ready[next]; !p.held[i] {
			c.origin = m.Constraints[i].Origin
			p.held[i] = c.restate(&m.Constraints[i])
		}
	}
	c.origin = model.Origin{Label: "a float output or objective"}
	if goals := integers.Objectives(); len(goals) > 1 {
		c.restateGoals(goals)
	} else {
		c.restateObjective()
		c.findQuotient()
	}
	p.isContinuous = p.isContinuous || slices.Contains(p.held, false) || slices.Contains(p.defined, false)
	if !p.isContinuous {
		c.restateOutputs()
		c.restatePhases()
	}
	return c
}

func (c *compiler) listUses() {
	for i := range c.Constraints {
		for _, x := range c.Constraints[i].Args {
			if uses := c.uses[x]; c.forms[x] == nil && (len(uses) == 0 || uses[len(uses)-1] != i) {
				c.uses[x] = append(uses, i)
				c.awaited[i]++
			}
		}
		c.review(i)
	}
}

// review queues a constraint that waits for nothing, or is an equation that can be solved for its last float.
func (c *compiler) review(i int) {
	r := &c.Constraints[i]
	if c.awaited[i] == 0 || c.awaited[i] == 1 && r.Op == Linear && r.Is == Equal && r.Mode == model.Required {
		c.ready = append(c.ready, i)
	}
}

func (c *compiler) require(r model.Relation) {
	c.builder.Add(model.Constraint{Relation: r, Origin: c.origin})
}

// confine leaves the domain as it was declared, so that a check can name the constraint.
func (c *compiler) confine(x model.Var, allowed model.Set) {
	if domain := c.builder.Domain(x); !slices.Equal(domain, domain.Intersect(allowed)) {
		c.require(model.Member{Var: x, Set: allowed})
	}
}

// restate posts a constraint over the integers, or uses it to define a float. It reports whether it could.
func (c *compiler) restate(r *Constraint) bool {
	if r.Op != Linear {
		c.subject = c.Variables[r.Result].Name
		result := c.resultOf(r)
		if result == nil {
			return false
		}
		size := c.resultExtent(r, result)
		if c.forms[r.Result] == nil {
			c.define(r, r.Result, result, size)
			return true
		}
		excess := newCombination(zero).add(one, result).add(minusOne, c.forms[r.Result]).sum()
		return c.compare(comparand{excess, Equal, size.plus(c.extents[r.Result]).tie()}, model.Required, 0)
	}
	sum, open := newCombination(minus(c.literals.of(r.RHS))), Var(-1)
	for i, x := range r.Args {
		if c.forms[x] == nil {
			open = x
		} else {
			sum.add(c.literals.of(r.Coefs[i]), c.forms[x])
		}
	}
	if open < 0 {
		return sum.constant.isKnown() && c.compare(comparand{sum.sum(), r.Is, c.sumExtent(r, -1).tie()}, r.Mode, r.Guard)
	}
	weight := c.weightOf(r, open)
	if weight.Sign() == 0 {
		return false
	}
	value := sum.sum().scaled(over(minusOne, weight))
	if value.constant.isKnown() {
		c.define(r, open, value, c.sumExtent(r, open).times(constantExtent(1/exactly(weight).float(), false)))
	}
	return value.constant.isKnown()
}

// comparand is a form to be compared with 0. It counts as 0 within the tie.
type comparand struct {
	*form
	is  Comparison
	tie float64
}

// compare posts a comparison, and reports whether it could.
func (c *compiler) compare(f comparand, mode model.Mode, guard model.Lit) bool {
	c.widestTie = max(c.widestTie, f.tie)
	if !f.constant.isKnown() {
		return false
	}
	relation := c.settled(f)
	if relation == nil {
		relation = c.scaledRow(f)
	}
	if relation == nil {
		relation = c.tabulatedRow(f)
	}
	if row, isRow := relation.(model.Linear); relation != nil && (!isRow || mode == model.Reified || row.Terms != nil) {
		c.builder.Add(model.Constraint{Relation: relation, Origin: c.origin, Mode: mode, Guard: guard})
	}
	return relation != nil
}

// settled returns always or never if the range of f decides the comparison, and otherwise nil.
func (c *compiler) settled(f comparand) model.Relation {
	lo, hi := c.rangeOf(f.form)
	least, most := -1, 1
	if lo != nil && !exactly(lo).tiesWithZero(f.tie) {
		least = lo.Sign()
	} else if lo != nil {
		least = min(lo.Sign(), 0)
	}
	if hi != nil && !exactly(hi).tiesWithZero(f.tie) {
		most = hi.Sign()
	} else if hi != nil {
		most = max(hi.Sign(), 0)
	}
	for sign := least; sign <= most; sign++ {
		if f.is.admits(sign) != f.is.admits(least) {
			return nil
		}
	}
	if f.is.admits(least) {
		return always
	}
	return never
}

func (c *compiler) define(r *Constraint, x Var, value *form, size extent) {
	c.subject = c.Variables[x].Name
	value = c.shortened(value, longestForm)
	c.forms[x], c.defined[x], c.extents[x] = value, true, size
	c.definitions = append(c.definitions, definition{r, x})
	c.origin.Label = "the domain of " + c.subject
	least, most := c.rangeOf(value)
	keepsLow, keepsHigh := c.keepToEnd(x, c.lows[x], least, minusOne), c.keepToEnd(x, c.highs[x], most, one)
	c.isContinuous = c.isContinuous || !keepsLow || !keepsHigh
	for _, i := range c.uses[x] {
		c.awaited[i]--
		c.review(i)
	}
}

// keepToEnd posts an end of a defined float's domain, and reports whether it could. If the end is open, the reach
// of the float's form must be within the largest float: the continuous search knows what to claim beyond that.
func (c *compiler) keepToEnd(x Var, end, reach, outwards *big.Rat) bool {
	if end == nil {
		return reach == nil || !math.IsInf(exactly(reach).float(), outwards.Sign())
	}
	excess := newCombination(minus(times(outwards, end))).add(outwards, c.forms[x]).sum()
	tie := c.extents[x].plus(constantExtent(exactly(end).float(), false)).tie()
	return c.compare(comparand{excess, AtMost, tie}, model.Required, 0)
}

// restateObjective counts the objective in units: exactly, or else so finely that its optimum is within the tolerance.
func (c *compiler) restateObjective() {
	if c.Objective.Sense == model.Satisfy {
		return
	}
	// An objective that cannot be counted leaves only its sense.
	c.builder.SetObjective(model.Objective{Sense: c.Objective.Sense, Var: c.builder.Const(0)})
	f := c.forms[c.Objective.Var]
	if f == nil {
		return
	}
	c.subject, c.costUnit = c.Variables[c.Objective.Var].Name, c.unitOf(f)
	if c.costUnit == nil {
		// The best solution may be overrated, and a better one underrated.
		c.costError = c.Tolerance / 2
		f = c.coarsened(f, c.costError)
		if f != nil {
			c.costUnit = c.unitOf(f)
		}
	}
	if c.costUnit == nil {
		c.isContinuous = true
		return
	}
	c.builder.SetObjective(model.Objective{Sense: c.Objective.Sense, Var: c.inUnits(f, c.costUnit)})
}

// restateGoals counts the floats of a hierarchy in units. That must be exact, since each goal is then held at its optimum.
func (c *compiler) restateGoals(goals []model.Objective) {
	for i := range goals {
		x, isFloat := c.LaterGoals[i]
		if i == 0 {
			x, isFloat = c.Objective.Var, c.Objective.Sense != model.Satisfy
		}
		if !isFloat {
			continue
		}
		f := c.forms[x]
		if f == nil || c.unitOf(f) == nil {
			c.isContinuous = true
			return
		}
		c.subject = c.Variables[x].Name
		goals[i].Var = c.inUnits(f, c.unitOf(f))
		if i == 0 {
			c.costUnit = c.unitOf(f)
		}
	}
	c.builder.SetObjectives(model.Lexicographic, goals...)
}

// restateOutputs makes solutions that show different floats differ on the integer outputs.
func (c *compiler) restateOutputs() {
	outputs := slices.Clone(c.stated.Outputs())
	shown := map[model.Var]bool{}
	for _, x := range outputs {
		shown[x] = true
	}
	show := func(x model.Var) {
		if !shown[x] {
			shown[x], outputs = true, append(outputs, x)
		}
	}
	for _, x := range c.Outputs {
		f := c.forms[x]
		if !slices.ContainsFunc(f.terms, func(t term) bool { return !shown[t.x] }) {
			continue
		}
		c.subject = c.Variables[x].Name
		if unit := c.unitOf(f); unit != nil {
			show(c.inUnits(f, unit))
			continue
		}
		c.mayRepeat = true
		for _, t := range f.terms {
			show(t.x)
		}
	}
	c.builder.SetOutputs(outputs)
}

// restatePhases splits the counts of the floats that can be scaled, and the integers of the others.
func (c *compiler) restatePhases() {
	strategy := c.stated.Strategy()
	// A priority search counts the phases that follow it.
	isGrouped := slices.ContainsFunc(strategy.Phases, func(p model.Phase) bool { return p.Groups != nil })
	for i, phase := range c.Phases {
		restated := model.Phase{Select: phase.Select, Choose: model.InSplit}
		if phase.UpperFirst {
			restated.Choose = model.InReverseSplit
		}
		for _, x := range phase.Vars {
			if unit := c.unitOf(c.forms[x]); unit != nil {
				restated.Vars = append(restated.Vars, c.inUnits(c.forms[x], unit))
				continue
			}
			for _, t := range c.forms[x].terms {
				restated.Vars = append(restated.Vars, t.x)
			}
		}
		place := phase.After + i
		if isGrouped {
			place = len(strategy.Phases)
		}
		strategy.Phases = slices.Insert(slices.Clip(strategy.Phases), place, restated)
	}
	c.builder.SetStrategy(strategy)
}

// IsContinuous reports whether anything is left that [Program.Integers] does not hold.
func (p *Program) IsContinuous() bool { return p.isContinuous }
