package lns

import (
	"github.com/croque-solver/croque/engine/internal/ragged"
	"github.com/croque-solver/croque/engine/model"
)

// graph links the model's variables through its constraints.
type graph struct {
	*LNS
	costs    []model.Var
	uses     ragged.Lists[int32]     // by variable: its constraints
	scopes   ragged.Lists[model.Var] // by constraint
	visited  []int64
	visit    int64
	frontier []model.Var
}

func newGraph(l *LNS, costs []model.Var) *graph {
	m := l.Model
	g := &graph{LNS: l, costs: costs, visited: make([]int64, m.NumVars())}
	g.scopes.Start = []int32{0}
	var vars []model.Var
	for _, c := range m.Constraints() {
		vars = c.AppendVars(vars[:0])
		for _, x := range vars {
			if !m.Domain(x).IsSingleton() && x != m.Objective().Var {
				g.scopes.Items = append(g.scopes.Items, x)
			}
		}
		g.scopes.Start = append(g.scopes.Start, int32(len(g.scopes.Items)))
	}
	g.uses = ragged.Gather(m.NumVars(), func(add func(int, int32)) {
		for c := range m.Constraints() {
			for _, x := range g.scopes.Of(c) {
				add(int(x), int32(c))
			}
		}
	})
	l.Work += 4 * int64(len(g.scopes.Items))
	return g
}

func (g *graph) grow(count int) { g.growFrom(g.vars[g.Rand.IntN(len(g.vars))].Model, count) }

// growFromCost starts from a term of the objective that is not at its best.
func (g *graph) growFromCost(count int) {
	x := g.costs[g.Rand.IntN(len(g.costs))]
	for range 20 {
		view, _ := g.View(x)
		if v, known := g.TargetValue(view); known && v != g.Lowest(view) {
			break
		}
		x = g.costs[g.Rand.IntN(len(g.costs))]
	}
	g.growFrom(x, count)
}

// fanOut bounds how much of one variable's or constraint's surroundings is
// taken, so that a long sum does not stand for the whole neighbourhood.
const fanOut = 12

// growFrom frees the variables nearest to a seed, breadth first.
func (g *graph) growFrom(seed model.Var, count int) {
	g.visit++
	g.frontier = g.frontier[:0]
	g.reach(seed)
	for k := 0; g.freed < count && k < 200*count; k++ {
		if k == len(g.frontier) {
			if g.reach(g.vars[g.Rand.IntN(len(g.vars))].Model); k == len(g.frontier) {
				break
			}
		}
		x := g.frontier[k]
		uses := g.uses.Of(int(x))
		first := g.Rand.IntN(len(uses) + 1)
		for u := 0; u < min(len(uses), fanOut) && g.freed < count; u++ {
			scope := g.scopes.Of(int(uses[(first+u)%len(uses)]))
			start := g.Rand.IntN(len(scope))
			for s := 0; s < min(len(scope), fanOut) && g.freed < count; s++ {
				g.reach(scope[(start+s)%len(scope)])
			}
		}
	}
	g.atRandom(count - g.freed)
}

func (g *graph) reach(x model.Var) {
	if g.Work += 4; g.visited[x] != g.visit {
		g.visited[x], g.frontier = g.visit, append(g.frontier, x)
		if i, known := g.number(x); known {
			g.release(i)
		}
	}
}
