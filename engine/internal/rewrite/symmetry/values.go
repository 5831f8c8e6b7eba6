package symmetry

import (
	"encoding/binary"
	"maps"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// maxValues is the largest domain whose values are compared.
const maxValues = 1 << 10

// A variable is symbolic if every constraint treats its value as a mere name.
// Symbolic variables that are compared with each other form a family, and a
// renaming of values must apply to a whole family. It must leave alone every
// value of the other variables that the family is compared with, and map each
// set or table that the family meets onto itself.

// reading is how a constraint uses its variables as names.
type reading struct {
	named []model.Var // compared with each other; all its other variables are numbers
	set   model.Set   // values that it tells from the rest
	apart []model.Value
	table *model.Table
}

// read also appends to numbers the variables whose values matter as such.
func read(c model.Constraint, numbers []model.Var) (reading, []model.Var) {
	if c.Mode != model.Required {
		numbers = append(numbers, c.Guard.Var())
	}
	if vars := comparesByEquality(c.Relation, nil); vars != nil {
		return reading{named: vars}, numbers
	}
	switch r := c.Relation.(type) {
	case model.Linear:
		if len(r.Terms) == 1 && r.Terms[0].Coef == 1 && (r.Is == model.Equal || r.Is == model.NotEqual) {
			return reading{named: []model.Var{r.Terms[0].Var}, apart: []model.Value{r.RHS}}, numbers
		}
	case model.Member:
		return reading{named: []model.Var{r.Var}, set: r.Set}, numbers
	case model.AllDifferent:
		return reading{named: r.Vars, set: r.Except}, numbers
	case model.NValues:
		return reading{named: r.Vars, set: r.Except}, append(numbers, r.Result)
	case model.Count:
		return reading{named: slices.Concat(r.Vars, r.Targets)}, append(numbers, r.Result)
	case model.Cardinality:
		return reading{named: r.Vars, apart: r.Values}, append(numbers, r.Counts...)
	case model.Element:
		return reading{named: append(slices.Clip(r.Items), r.Result)}, append(numbers, r.Index)
	case model.Table:
		return reading{named: r.Vars, table: &r}, numbers
	}
	return reading{}, c.AppendVars(numbers)
}

type family struct {
	vars     []model.Var
	readings []*reading
}

// families returns those that some constraint mentions, and which variables are symbolic.
func (d *detector) families() ([]*family, []bool) {
	symbolic, leader := make([]bool, d.m.NumVars()), make([]model.Var, d.m.NumVars())
	for x := range model.Var(len(leader)) {
		size := d.m.Domain(x).Size()
		symbolic[x], leader[x] = size > 1 && size <= maxValues && !d.isObjective(x), x
	}
	find := func(x model.Var) model.Var {
		for ; leader[x] != x; x = leader[x] {
			leader[x] = leader[leader[x]]
		}
		return x
	}
	var readings []reading
	var numbers []model.Var
	for i, c := range d.m.Constraints() {
		if d.skipped[i] {
			continue
		}
		var r reading
		r, numbers = read(c, numbers[:0])
		if len(r.named) > 0 {
			readings = append(readings, r)
		}
		for _, x := range numbers {
			symbolic[x] = false
		}
		if !d.spend(5 + len(numbers) + 4*len(r.named)) {
			return nil, nil
		}
	}
	isSymbolic := func(x model.Var) bool { return symbolic[x] }
	readings = slices.DeleteFunc(readings, func(r reading) bool { return !slices.ContainsFunc(r.named, isSymbolic) })
	anchor := func(r *reading) model.Var { return find(r.named[slices.IndexFunc(r.named, isSymbolic)]) }
	for i := range readings {
		root := anchor(&readings[i])
		for _, x := range readings[i].named {
			if symbolic[x] {
				leader[find(x)] = root
			}
		}
	}
	var families []*family
	led := map[model.Var]*family{}
	for i := range readings {
		root := anchor(&readings[i])
		if led[root] == nil {
			led[root] = &family{}
			families = append(families, led[root])
		}
		led[root].readings = append(led[root].readings, &readings[i])
	}
	for x := range model.Var(len(leader)) {
		if symbolic[x] && led[find(x)] != nil {
			led[find(x)].vars = append(led[find(x)].vars, x)
		}
	}
	return families, symbolic
}

// valueClasses returns a precedence for each class of interchangeable values.
func (d *detector) valueClasses() []model.Precedence {
	var found []model.Precedence
	families, symbolic := d.families()
	for _, f := range families {
		for _, class := range d.classesOf(f, symbolic) {
			holders := slices.DeleteFunc(slices.Clone(f.vars), func(x model.Var) bool { return !d.m.Domain(x).Contains(class[0]) })
			found = append(found, model.Precedence{Vars: holders, Chain: class})
			if !d.spend(10 * len(f.vars)) {
				return found
			}
		}
	}
	return found
}

// partition is classes of two values or more, each in ascending order.
type partition [][]model.Value

// split parts each class by a test. The values that pass are dropped unless keep is set.
func (p partition) split(test func(model.Value) bool, keep bool) partition {
	var parted partition
	for _, class := range p {
		var passed, failed []model.Value
		for _, v := range class {
			if !test(v) {
				failed = append(failed, v)
			} else if keep {
				passed = append(passed, v)
			}
		}
		parted = append(parted, passed, failed)
	}
	return parted.withoutSingles()
}

func (p partition) withoutSingles() partition {
	return slices.DeleteFunc(p, func(class []model.Value) bool { return len(class) < 2 })
}

func (d *detector) classesOf(f *family, symbolic []bool) partition {
	var spans []model.Interval
	for _, x := range f.vars {
		spans = append(spans, d.m.Domain(x)...)
	}
	all := model.Union(spans...)
	if all.Size() > maxValues {
		return nil
	}
	p, cost := partition{slices.Collect(all.Values())}, 10+3*int(all.Size())
	var last model.Set
	for _, x := range f.vars {
		if domain := d.m.Domain(x); !slices.Equal(domain, last) && d.spend(cost) {
			p, last = p.split(domain.Contains, true), domain
		}
	}
	checked := map[cellsKey]bool{}
	for _, r := range f.readings {
		for _, x := range r.named {
			if !symbolic[x] && len(p) > 0 && d.spend(cost) {
				p = p.split(d.m.Domain(x).Contains, false)
			}
		}
		if !r.set.IsEmpty() && d.spend(cost) {
			p = p.split(r.set.Contains, true)
		}
		if len(r.apart) > 0 && d.spend(cost+len(r.apart)) {
			p = p.split(model.SetOf(r.apart...).Contains, false)
		}
		if r.table != nil && len(r.table.Cells) > 0 {
			if key := keyOf(*r.table); !checked[key] {
				p, checked[key] = d.splitByTable(p, *r.table), true
			}
		}
		if len(p) == 0 || d.budget < 0 {
			return nil
		}
	}
	return p
}

// splitByTable keeps values together only if swapping them maps the rows onto themselves.
func (d *detector) splitByTable(p partition, table model.Table) partition {
	rows := func(v, w model.Value) map[string]bool {
		set := map[string]bool{}
		var text []byte
		for row := range slices.Chunk(table.Cells, len(table.Vars)) {
			text = text[:0]
			for _, cell := range row {
				if cell == v || cell == w {
					cell ^= v ^ w
				}
				text = binary.AppendVarint(text, int64(cell))
			}
			set[string(text)] = true
		}
		return set
	}
	if len(p) == 0 || !d.spend(8*len(table.Cells)) {
		return nil
	}
	original := rows(0, 0)
	var parted partition
	for _, class := range p {
		first := 0
		for i := 1; i < len(class); i++ {
			if !d.spend(8 * len(table.Cells)) {
				return nil
			}
			if !maps.Equal(original, rows(class[i-1], class[i])) {
				parted, first = append(parted, class[first:i]), i
			}
		}
		parted = append(parted, class[first:])
	}
	return parted.withoutSingles()
}
