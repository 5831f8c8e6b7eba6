package cuts_test

import (
	"math"
	"slices"
	"testing"

	"github.com/croque-solver/croque/engine/internal/relax/cuts"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/internal/sample/trial"
	"github.com/croque-solver/croque/engine/model"
)

// structures each build a polytope, and return the way to separate a point from it.
var structures = map[string]func(*polytope) func(*cuts.Separator){
	"rows": rows, "implications": implications, "circuit": circuit, "subgraph": subgraph, "resource": resource, "product": product,
}

func TestEveryCutKeepsEveryIntegerPointAndLosesTheFractionalOne(t *testing.T) {
	const pointsPerPolytope, mostSelected = 6, 3
	var seen [cuts.NumFamilies]int
	for name, build := range structures {
		for seed := range 150 * *effort {
			p := &polytope{Bench: trial.NewBench(seed)}
			separate := build(p)
			for range pointsPerPolytope {
				s, found := p.separator(), 0
				s.Observe = func(cut cuts.Cut) {
					seen[cut.Family]++
					found++
					if i := slices.IndexFunc(p.points, func(point model.Assignment) bool { return !cut.Holds(point) }); i >= 0 {
						t.Fatalf("%s, seed %d: the %v cut %+v loses %v", name, seed, cut.Family, cut.Row, p.points[i])
					}
					if cut.At(s.Point) <= float64(cut.Hi) {
						t.Fatalf("%s, seed %d: the %v cut %+v keeps %v", name, seed, cut.Family, cut.Row, s.Point)
					}
				}
				separate(s)
				if selected := len(s.Select(mostSelected, math.MaxInt)); selected > mostSelected || (selected == 0) != (found == 0) {
					t.Fatalf("%s, seed %d: %d cuts selected of %d", name, seed, selected, found)
				}
			}
		}
	}
	for family, count := range seen {
		if count < 20 {
			t.Errorf("only %d %v cuts", count, cuts.Family(family))
		}
	}
}

func product(p *polytope) func(*cuts.Separator) {
	x := p.column(p.Between(-2, 3), p.Between(4, 9))
	y, z := x, p.column(p.Between(-5, 12), p.Between(13, 70))
	if p.IntN(4) > 0 {
		y = p.column(p.Between(-1, 2), p.Between(3, 9))
	}
	sign := 1 - 2*p.Between(0, 1)
	p.solve()
	p.points = slices.DeleteFunc(p.points, func(a model.Assignment) bool { return sign*(a[x.Column]*a[y.Column]-a[z.Column]) < 0 })
	return func(s *cuts.Separator) { s.Envelope(&cuts.Product{X: x, Y: y, Z: z, Sign: sign}) }
}

func rows(p *polytope) func(*cuts.Separator) {
	all := p.drawRows()
	return func(s *cuts.Separator) {
		s.Aggregate(all, p.Rand, math.MaxInt32)
		s.ZeroHalf(all)
		s.Duals(p.weigh(all))
		for c := range s.Point {
			s.Gomory(cuts.Column(c), p.weigh(all))
		}
	}
}

// implications tells the separator the strongest bounds that each literal implies.
func implications(p *polytope) func(*cuts.Separator) {
	p.drawRows()
	valueOf := func(side cuts.Side, point []cuts.Value) cuts.Value {
		if side.Negated() {
			return -point[side.Column()]
		}
		return point[side.Column()]
	}
	least := func(side cuts.Side) cuts.Value { return min(valueOf(side, p.Lo), valueOf(side, p.Hi)) }
	var literals []cuts.Side
	known, sides := cuts.Implications{}, cuts.Side(2*len(p.Lo))
	for literal := range sides {
		if p.Hi[literal.Column()]-p.Lo[literal.Column()] > 1 {
			continue
		}
		literals = append(literals, literal)
		for side := range sides {
			bound := -least(side ^ 1)
			for _, point := range p.points {
				if valueOf(literal, point) > least(literal) {
					bound = min(bound, valueOf(side, point))
				}
			}
			if bound > least(side) && side.Column() != literal.Column() {
				known[literal] = append(known[literal], cuts.Bound{Min: bound, Side: side})
			}
		}
	}
	return func(s *cuts.Separator) { s.Implied(literals, known, math.MaxInt32) }
}

// circuit has two depots, and in half of the cases lets nodes be skipped.
func circuit(p *polytope) func(*cuts.Separator) {
	const nodes = 5
	c, partial := &cuts.Circuit{Nodes: nodes}, p.IntN(2) == 0
	for from := range int32(nodes) {
		for to := range int32(nodes) {
			if from != to || partial {
				c.Arcs = append(c.Arcs, cuts.Arc{From: from, To: to, Taken: p.column(0, 1)})
			}
		}
	}
	load := cuts.Load{Demands: []cuts.Value{cuts.NoDemand, cuts.NoDemand, p.Between(1, 3), p.Between(1, 3), p.Between(1, 3)}, Capacity: p.Between(3, 6)}
	tours := sample.NewMaker(0)
	tours.Add(model.Constraint{Relation: model.Circuit{Next: tours.Vars(nodes, nodes), Partial: partial}})
	for _, next := range sample.Solutions(sample.Must(&tours.Builder)) {
		if partial || carries(load, next) {
			point := make(model.Assignment, len(c.Arcs))
			for i, arc := range c.Arcs {
				if next[arc.From] == model.Value(arc.To) {
					point[i] = 1
				}
			}
			p.points = append(p.points, point)
		}
	}
	return func(s *cuts.Separator) {
		s.Subtours(c)
		if !partial {
			s.Capacities(c, load)
		}
	}
}

func carries(load cuts.Load, next model.Assignment) bool {
	var carried cuts.Value
	for node := next[0]; node != 0 && carried <= load.Capacity; node = next[node] {
		carried += load.Demands[node]
		if load.Demands[node] == cuts.NoDemand {
			carried = 0
		}
	}
	return carried <= load.Capacity
}

func subgraph(p *polytope) func(*cuts.Separator) {
	const nodes = 4
	g, r := &cuts.Subgraph{IsRoot: make([]cuts.Affine, nodes)}, model.Reachable{}
	g.Chosen = trial.Many(nodes, func() cuts.Affine {
		chosen := p.column(0, 1)
		r.Nodes = append(r.Nodes, varOf(chosen).True())
		return chosen
	})
	g.Arcs = trial.Many(6, func() cuts.Arc {
		ends, taken := p.Perm(nodes), p.column(0, 1)
		r.Arcs = append(r.Arcs, model.Arc{From: ends[0], To: ends[1], Chosen: varOf(taken).True()})
		return cuts.Arc{From: int32(ends[0]), To: int32(ends[1]), Taken: taken}
	})
	root := p.column(0, 1)
	g.IsRoot[0], g.IsRoot[1], r.Root = root.Not(), root, varOf(root)
	p.Add(model.Constraint{Relation: r})
	p.solve()
	return func(s *cuts.Separator) { s.Connectivity(g) }
}

func resource(p *polytope) func(*cuts.Separator) {
	amount := func(lo, hi cuts.Value) cuts.Affine {
		if v := p.Between(lo+1, hi); p.IntN(4) > 0 {
			return p.column(v, v)
		}
		return p.column(lo, hi)
	}
	capacity := amount(1, 3)
	r := model.Cumulative{Capacity: varOf(capacity)}
	tasks := trial.Many(3, func() cuts.Task {
		release := p.Between(-2, 0)
		task := cuts.Task{Start: p.column(release, release+p.Between(1, 3)), Length: amount(0, 3), Demand: amount(0, 2), Release: release}
		task.Deadline = p.Hi[task.Start.Column] + p.Hi[task.Length.Column]
		r.Tasks = append(r.Tasks, model.Task{Span: model.Span{Start: varOf(task.Start), Length: varOf(task.Length)}, Demand: varOf(task.Demand)})
		return task
	})
	p.Add(model.Constraint{Relation: r})
	p.solve()
	return func(s *cuts.Separator) { s.Resource(tasks, capacity) }
}
