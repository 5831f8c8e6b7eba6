package tabulate

import (
	"encoding/binary"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// tabulator builds tables within a budget of work.
type tabulator struct {
	b       *model.Builder
	budget  int64 // in evaluated expression nodes
	tables  map[string]rows
	key     []byte
	scratch model.Assignment
}

type rows struct {
	cells     []model.Value
	forbidden bool
}

// autoBudget is about a third of a second.
const autoBudget = 40_000_000

func newTabulator(m *model.Model, budget int64) *tabulator {
	b := m.Edit()
	b.SetConstraints(make([]model.Constraint, 0, len(m.Constraints())))
	return &tabulator{b: b, budget: budget, tables: map[string]rows{}}
}

// open returns the variables that are not fixed, once each and in order of appearance.
func (t *tabulator) open(vars []model.Var) []model.Var {
	var open []model.Var
	for _, x := range vars {
		if !t.b.Domain(x).IsSingleton() && (len(open) > 64 || !slices.Contains(open, x)) {
			open = append(open, x)
		}
	}
	return open
}

// tooMany stands for any number of tuples that is out of the question.
const tooMany = 1 << 31

// tuples returns the number of assignments to vars, up to tooMany.
func (t *tabulator) tuples(vars []model.Var) int64 {
	product := int64(1)
	for _, x := range vars {
		product = min(product*min(t.b.Domain(x).Size(), tooMany), tooMany)
	}
	return product
}

func (t *tabulator) appendNumber(n int64) { t.key = binary.AppendVarint(t.key, n) }

func (t *tabulator) appendSet(s model.Set) {
	t.appendNumber(int64(len(s)))
	for _, part := range s {
		t.appendNumber(int64(part.Lo))
		t.appendNumber(int64(part.Hi))
	}
}

// appendExpr writes e to the key with its variables numbered by their place in
// open, so that one form over other variables gives the same bytes.
func (t *tabulator) appendExpr(e *model.Expr, vars, open []model.Var) (nodes int64) {
	op, value := e.Op, e.Value
	if op == model.OpArg {
		x := vars[value]
		value = model.Value(slices.Index(open, x))
		if value < 0 {
			op, value = model.OpConst, t.b.Domain(x).Min()
		}
	}
	t.key = append(t.key, byte(op))
	t.appendNumber(int64(value) + int64(len(e.Args)))
	if op == model.OpIn {
		t.appendSet(e.Set)
	}
	for _, arg := range e.Args {
		nodes += t.appendExpr(arg, vars, open)
	}
	return nodes + 1
}

// formula tabulates f over its open variables, unless that is over budget.
func (t *tabulator) formula(f model.Formula, open []model.Var) (model.Table, bool) {
	t.key = t.key[:0]
	nodes := t.appendExpr(f.Expr, f.Vars, open)
	for _, x := range open {
		t.appendSet(t.b.Domain(x))
	}
	r, known := t.tables[string(t.key)]
	if !known {
		cost := nodes * t.tuples(open)
		if cost > t.budget {
			return model.Table{}, false
		}
		t.budget -= cost
		r = t.enumerate(mentioned(nil, f.Expr, f.Vars), open, f.Holds)
		t.tables[string(t.key)] = r
	}
	return model.Table{Vars: open, Cells: r.cells, Forbidden: r.forbidden}, true
}

// mentioned appends the variables that e refers to.
func mentioned(found []model.Var, e *model.Expr, vars []model.Var) []model.Var {
	if e.Op == model.OpArg {
		return append(found, vars[e.Value])
	}
	for _, arg := range e.Args {
		found = mentioned(found, arg, vars)
	}
	return found
}

// enumerate calls holds once for each assignment to open. The rest of vars are
// fixed. A binary relation is listed by its ONES if they are the fewer.
func (t *tabulator) enumerate(vars, open []model.Var, holds func(model.Assignment) bool) rows {
	t.assignLeast(vars)
	verdicts := make([]bool, 0, t.tuples(open))
	allowed := 0
	t.eachTuple(open, func() {
		verdict := holds(t.scratch)
		verdicts = append(verdicts, verdict)
		if verdict {
			allowed++
		}
	})
	r := rows{forbidden: len(open) == 2 && 2*allowed > len(verdicts) || 16*allowed > 15*len(verdicts)}
	t.eachTuple(open, func() {
		if verdicts[0] != r.forbidden {
			for _, x := range open {
				r.cells = append(r.cells, t.scratch[x])
			}
		}
		verdicts = verdicts[1:]
	})
	return r
}

// assignLeast gives each of vars its least value in the scratch assignment.
func (t *tabulator) assignLeast(vars []model.Var) {
	if missing := t.b.NumVars() - len(t.scratch); missing > 0 {
		t.scratch = append(t.scratch, make(model.Assignment, missing)...)
	}
	for _, x := range vars {
		t.scratch[x] = t.b.Domain(x).Min()
	}
}

func (t *tabulator) eachTuple(open []model.Var, visit func()) {
	if len(open) == 0 {
		visit()
		return
	}
	for _, part := range t.b.Domain(open[0]) {
		for v := part.Lo; v <= part.Hi; v++ {
			t.scratch[open[0]] = v
			t.eachTuple(open[1:], visit)
		}
	}
}

// asRelation turns a table of one column into the set that it is.
func asRelation(table model.Table) model.Relation {
	if len(table.Vars) > 1 {
		return table
	}
	set := model.SetOf(table.Cells...)
	if table.Forbidden {
		set = set.Complement()
	}
	return model.Member{Var: table.Vars[0], Set: set}
}
