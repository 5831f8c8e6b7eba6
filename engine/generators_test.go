package engine

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

// gen draws constraints over fresh variables, with negative values, holes,
// constants, repeats and empty lists, while brute force can still keep up.
type gen struct {
	*sample.Maker
	tuples  int64
	made    []model.Var
	helpers []defined
	// reuse is how many draws in a hundred take an earlier variable.
	reuse int
	// stretch scales times, so that some schedules are too wide to enumerate.
	stretch model.Value
}

const mostTuples = 4000

func newGen(seed uint64) *gen {
	g := &gen{Maker: sample.NewMaker(seed), tuples: 1, stretch: 1}
	g.reuse = []int{0, 0, 15}[g.IntN(3)]
	if g.IntN(4) == 0 {
		g.stretch = 7
	}
	return g
}

func many[T any](n int, draw func() T) []T {
	items := make([]T, n)
	for i := range items {
		items[i] = draw()
	}
	return items
}

// upTo leans towards large counts, but also gives 0 and 1.
func (g *gen) upTo(n int) int { return max(g.IntN(n+1), g.IntN(n+1)) }

func (g *gen) flip() bool { return g.IntN(2) == 0 }

func (g *gen) value(lo, hi model.Value) model.Value {
	return lo + model.Value(g.Int64N(int64(hi-lo+1)))
}

func (g *gen) values(n int, lo, hi model.Value) []model.Value {
	return many(n, func() model.Value { return g.value(lo, hi) })
}

func (g *gen) set(lo, hi model.Value) model.Set {
	return model.SetOf(g.values(g.upTo(int(hi-lo)), lo, hi)...)
}

func (g *gen) over(domain model.Set) model.Var {
	if len(g.made) > 0 && (g.IntN(100) < g.reuse || g.tuples*2 > mostTuples && g.flip()) {
		if x := g.made[g.IntN(len(g.made))]; !g.Domain(x).Intersect(domain).IsEmpty() {
			return x
		}
	}
	for g.tuples*domain.Size() > mostTuples || g.IntN(40) == 0 && !domain.IsSingleton() {
		values := slices.Collect(domain.Values())
		g.Shuffle(len(values), func(i, j int) { values[i], values[j] = values[j], values[i] })
		domain = model.SetOf(values[:(len(values)+1)/2]...)
	}
	if domain.IsSingleton() {
		return g.Const(domain.Min())
	}
	g.tuples *= domain.Size()
	g.made = append(g.made, g.NewVar("", domain))
	return g.made[len(g.made)-1]
}

// in returns a variable over most of a range, sometimes with holes or one far value.
func (g *gen) in(lo, hi model.Value) model.Var {
	trim := (hi - lo) / 3
	domain := model.Range(lo+g.value(0, trim), hi-g.value(0, trim))
	switch g.IntN(12) {
	case 0:
		return g.Const(g.value(lo, hi))
	case 1, 2, 3:
		domain = model.SetOf(g.values(int(hi-lo)+1, lo, hi)...)
	case 4:
		domain = model.Union(append(domain, model.Interval{Lo: 5000, Hi: 5000})...)
	}
	return g.over(domain)
}

// num is a small number or, now and then, one with too many values to enumerate.
func (g *gen) num() model.Var {
	if g.tuples <= 3 && g.IntN(15) == 0 {
		return g.over(model.Range(-30, 1100))
	}
	if g.IntN(8) == 0 {
		return g.lit().Var()
	}
	return g.in(-3, 4)
}

func (g *gen) nums(most int) []model.Var { return many(g.upTo(most), g.num) }

func (g *gen) list(n int, lo, hi model.Value) []model.Var {
	return many(n, func() model.Var { return g.in(lo, hi) })
}

func (g *gen) lit() model.Lit {
	x := g.over(model.Range(0, 1))
	if d := g.Domain(x); d.Min() < 0 || d.Max() > 1 {
		x = g.Const(g.value(0, 1))
	}
	return x.True() ^ model.Lit(g.IntN(2))
}

func (g *gen) guard(r model.Relation) model.Constraint {
	switch r.(type) {
	case model.Linear, model.Clause, model.Parity, model.Member, model.Table, model.Formula:
		if g.flip() {
			g.tuples /= 2
			return model.Constraint{Relation: r, Guard: g.lit(), Mode: model.Implied + model.Mode(g.IntN(2))}
		}
	}
	return model.Constraint{Relation: r}
}

func (g *gen) comparison() model.Comparison { return model.Comparison(g.IntN(4)) }

func (g *gen) linear(n int) model.Linear {
	largest, draw := g.value(1, 5), g.num
	if g.IntN(4) == 0 {
		n, draw = 2*n, func() model.Var { return g.lit().Var() }
	}
	return model.Linear{Is: g.comparison(), RHS: g.value(-4, 6), Terms: many(n, func() model.Term {
		return model.Term{Coef: g.value(-largest, largest), Var: draw()}
	})}
}

func (g *gen) huge(r model.Linear) model.Linear {
	const scale = 1 << 60
	for i := range r.Terms {
		r.Terms[i].Coef = r.Terms[i].Coef*scale + g.value(0, 1)
	}
	r.RHS *= scale
	return r
}

func (g *gen) table(arity, rows int) model.Table {
	t := model.Table{Vars: many(arity, g.num), Cells: g.values(arity*rows, -2, 3), Forbidden: g.IntN(4) == 0}
	for starred, i := g.IntN(3) == 0, 0; starred && i < len(t.Cells); i += 1 + g.IntN(12) {
		t.Cells[i] = model.Any
	}
	return t
}

func (g *gen) arithmetic(op model.Op) model.Relation {
	lo := -g.value(0, 1) * 6
	return model.Arithmetic{Op: op, X: g.in(lo, 9), Y: g.in(lo/2, 5), Result: g.in(2*lo, 40)}
}

func (g *gen) matrixElement(rows, width int) model.Relation {
	return model.MatrixElement{
		Row: g.in(0, 3), Column: g.in(0, 3), Result: g.in(0, 3), Items: g.list(rows*width, 0, 2), Width: width,
		RowBase: g.value(0, 1), ColumnBase: g.value(0, 1),
	}
}

func (g *gen) regular(length, states int) model.Relation {
	state := func() model.State { return model.State(g.IntN(states)) }
	return model.Regular{Vars: g.list(length, -1, 2), Automaton: &model.Automaton{
		States: states, Start: state(), Accepting: many(g.upTo(3), state),
		Transitions: many(g.upTo(5*states), func() model.Transition {
			return model.Transition{From: state(), To: state(), Symbol: g.value(-1, 2)}
		}),
	}}
}

func (g *gen) nValues() model.Relation {
	return model.NValues{Vars: g.nums(4), Result: g.in(0, 4), Except: g.set(0, g.value(0, 2))}
}

func (g *gen) cardinality(values int) model.Relation {
	return model.Cardinality{Values: g.values(values, -1, 2), Counts: g.list(values, 0, 3), Vars: g.list(g.upTo(5), -1, 2), Closed: g.flip()}
}

func (g *gen) circuit(n int, partial bool) model.Relation {
	base := g.value(-1, 1)
	return model.Circuit{Base: base, Partial: partial, Next: many(n, func() model.Var {
		return g.over(model.SetOf(g.values(2*n, base, base+model.Value(n)-1+g.value(0, 7)/7)...))
	})}
}

func (g *gen) arcs(nodes, count int) []model.Arc {
	return many(count, func() model.Arc { return model.Arc{From: g.IntN(nodes), To: g.IntN(nodes), Chosen: g.lit()} })
}

func (g *gen) reachable(n int, undirected bool) model.Relation {
	base := g.value(-1, 1)
	r := model.Reachable{Nodes: many(n, g.lit), Arcs: g.arcs(n, g.upTo(n+2)), Root: g.in(base, base+model.Value(n)), Base: base}
	if undirected {
		for _, arc := range r.Arcs {
			r.Arcs = append(r.Arcs, model.Arc{From: arc.To, To: arc.From, Chosen: arc.Chosen})
		}
	}
	return r
}

// sparseReachable is a random tree with a few more arcs, so that some ways are the only ones.
func (g *gen) sparseReachable(n int) model.Relation {
	r := model.Reachable{Root: g.in(0, g.value(0, 1)), Arcs: g.arcs(n, 3)}
	for node := range n {
		r.Nodes = append(r.Nodes, g.Const(1).True())
		if g.flip() {
			r.Nodes[node] = g.lit()
		}
		if node > 0 {
			r.Arcs = append(r.Arcs, model.Arc{From: g.IntN(node), To: node, Chosen: g.lit()})
		}
	}
	return r
}

func (g *gen) inverse(n int) model.Relation {
	f, base := g.value(0, 1), g.value(-1, 1)
	return model.Inverse{F: g.list(n, base, base+model.Value(n)), G: g.list(n+g.IntN(4)/3, f, f+model.Value(n)), FBase: f, GBase: base}
}

// amount is mostly a constant.
func (g *gen) amount(lo, hi model.Value) model.Var {
	if v := g.value(lo, hi); g.IntN(4) > 0 {
		return g.Const(v)
	}
	return g.over(model.Range(g.value(-1, lo+1), hi))
}

func (g *gen) span() model.Span {
	start := g.value(-2, 6) * g.stretch
	length := g.amount(g.value(0, 3)/2, 3)
	if d := g.Domain(length); d.IsSingleton() && g.flip() {
		length = g.Const(d.Min() * g.stretch)
	}
	return model.Span{Start: g.over(model.Range(start, start+g.value(0, 6)*g.stretch)), Length: length}
}

func (g *gen) task() model.Task { return model.Task{Span: g.span(), Demand: g.amount(1, 3)} }

func (g *gen) noOverlap(boxes, dimensions int) model.Relation {
	side := func() model.Span { return model.Span{Start: g.in(0, 3), Length: g.amount(g.value(0, 3)/2, 3)} }
	return model.NoOverlap{Strict: g.flip(), Boxes: many(boxes, func() []model.Span { return many(dimensions, side) })}
}

func (g *gen) binPacking(items, bins int) model.Relation {
	return model.BinPacking{Bins: g.list(items, 0, 3), Weights: g.values(items, -1, 3), Loads: g.list(bins, -2, 7), Base: g.value(0, 1)}
}

func (g *gen) knapsack(items int) model.Relation {
	return model.Knapsack{
		Weight: g.in(-2, 12), Profit: g.in(-2, 12), Amounts: g.list(items, 0, 2), Weights: g.values(items, 0, 4), Profits: g.values(items, -1, 4),
	}
}

func (g *gen) booleanTable(arity int) model.Relation {
	t := g.table(0, 0)
	t.Vars, t.Cells = many(arity, func() model.Var { return g.lit().Var() }), g.values(arity*g.upTo(40), 0, 1)
	for i := g.IntN(100); i < len(t.Cells); i += 1 + g.IntN(12) {
		t.Cells[i] = []model.Value{model.Any, model.Any, 2}[g.IntN(3)]
	}
	if column := g.IntN(2 * arity); column < arity && arity > 4 {
		t.Vars[column] = g.over(model.SetOf(0, 2, 3))
		for i := column; i < len(t.Cells); i += arity {
			t.Cells[i] = []model.Value{0, 1, 2, 3, model.Any}[g.IntN(5)]
		}
	}
	return t
}
