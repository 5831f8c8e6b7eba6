package shape

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// cases collects the value of one variable under each option of a choice.
type cases struct {
	x      model.Var
	choice *Choice
	table  []model.Value
	isSet  []bool
}

// byCases reads a variable that each option of one choice ties to a constant, by implications or in tables.
func (r *reader) byCases(x model.Var) (Function, bool) {
	c := cases{x: x}
	for _, t := range r.ties(x) {
		if t.to != None {
			continue
		}
		if when, ok := r.literal(t.when); ok {
			c.add(when, t.offset)
		}
	}
	for _, i := range r.Uses(x) {
		constraint := r.Constraints()[i]
		if table, _ := constraint.Relation.(model.Table); len(table.Vars) == 2 && constraint.Mode == model.Required && !r.isBoolean(x) {
			r.addTableCases(&c, table)
		}
	}
	return c.function()
}

// add gives a value to the options at which a condition holds, and reports whether that is on the right choice.
func (c *cases) add(when Function, v model.Value) bool {
	if !c.concerns(when.Choice, mostCompared) {
		return false
	}
	for option := range c.table {
		if when.At(option) != 0 {
			c.set(option, v)
		}
	}
	return true
}

// function fails unless each option has its value.
func (c *cases) function() (Function, bool) {
	if c.choice == nil {
		return Function{}, false
	}
	for option := range c.choice.options() {
		if !c.isSet[option] {
			return Function{}, false
		}
	}
	return tabulated(c.choice, c.table), true
}

// concerns reports whether a choice is the one that the cases are of. The first that is small enough becomes that.
func (c *cases) concerns(choice *Choice, largest int) bool {
	if c.choice == nil && choice != nil && choice.Var != c.x && choice.Size <= largest {
		c.choice, c.isSet = choice, make([]bool, choice.Size)
		c.table = make([]model.Value, choice.Size)
	}
	return choice != nil && choice == c.choice
}

// set gives the options that have no value yet this one too, so that the function's range stays narrow.
func (c *cases) set(option int, v model.Value) {
	if !slices.Contains(c.isSet, true) {
		c.table = slices.Repeat([]model.Value{v}, len(c.table))
	}
	c.table[option], c.isSet[option] = v, true
}

// addTableCases reads a table of x and a key. A key that comes first, or is narrower, is taken for the decision.
func (r *reader) addTableCases(c *cases, table model.Table) {
	own := slices.Index(table.Vars, c.x)
	key := table.Vars[1-own]
	width := func(x model.Var) model.Value { return r.Domain(x).Max() - r.Domain(x).Min() }
	if !r.isModest(key) || width(key) > width(c.x) || width(key) == width(c.x) && key >= c.x || slices.Contains(table.Cells, model.Any) {
		return
	}
	when, ok := r.operand(key)
	if !ok || !c.concerns(when.Choice, max(mostCompared, len(table.Cells))) {
		return
	}
	partners := map[model.Value][]model.Value{}
	for row := range slices.Chunk(table.Cells, 2) {
		partners[row[1-own]] = append(partners[row[1-own]], row[own])
	}
	for option := range c.table {
		listed := model.SetOf(partners[when.At(option)]...)
		if table.Forbidden {
			listed = listed.Complement()
		}
		if left := listed.Intersect(r.Domain(c.x)); left.IsSingleton() {
			c.set(option, left.Min())
		}
	}
}

// truthOf reads a relation whose variables are all functions of one small choice as such a function itself.
func (r *reader) truthOf(relation model.Relation) (Function, bool) {
	vars := model.Constraint{Relation: relation}.AppendVars(nil)
	if len(vars) > longestRule {
		return Function{}, false
	}
	inputs := make([]Function, len(vars))
	var choice *Choice
	for i, x := range vars {
		f, ok := r.function(x)
		if !ok || f.Choice != nil && (choice != nil && f.Choice != choice || f.Choice.Size > mostCompared) {
			return Function{}, false
		} else if f.Choice != nil {
			choice = f.Choice
		}
		inputs[i] = f
	}
	if choice == nil {
		return Function{}, false
	}
	table, values := make([]model.Value, choice.Size), r.scratch()
	for option := range table {
		for i, x := range vars {
			values[x] = inputs[i].At(option)
		}
		table[option] = truth(relation.Holds(values))
	}
	return tabulated(choice, table), true
}
