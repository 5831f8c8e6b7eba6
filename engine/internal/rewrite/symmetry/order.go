package symmetry

import (
	"cmp"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// order is the one lexicographic order on the assignments of a model. All
// breaking keeps the least of each solution's images, so all of it can stand together.
type order struct {
	vars []model.Var
	rank []int32 // by variable
	// decisions counts the first variables, which are annotated or the modeller's own.
	decisions int
	// descending marks the variables whose greater values count as earlier.
	descending []bool
}

// newOrder follows the search annotation, whose first solution is then the least.
// A clique of variables that differ comes next, since to order their values fixes them all.
// The modeller's other variables follow, the busiest first, since search fixes those first.
func newOrder(m *model.Model, clique []model.Var) *order {
	o := &order{rank: make([]int32, m.NumVars()), descending: make([]bool, m.NumVars())}
	placed := make([]bool, m.NumVars())
	for _, phase := range m.Strategy().Phases {
		greatestFirst := phase.Choose == model.InMax || phase.Choose == model.InReverseSplit || phase.Choose == model.OutMin
		for _, x := range phase.Vars {
			if !placed[x] {
				o.vars, placed[x], o.descending[x] = append(o.vars, x), true, greatestFirst
			}
		}
	}
	uses := make([]int32, m.NumVars())
	var vars []model.Var
	for _, c := range m.Constraints() {
		vars = c.AppendVars(vars[:0])
		for _, x := range vars {
			uses[x]++
		}
	}
	for _, x := range clique {
		if !placed[x] && len(clique) > 1 {
			o.vars, placed[x] = append(o.vars, x), true
		}
	}
	annotated := len(o.vars)
	for x := range model.Var(m.NumVars()) {
		if !placed[x] {
			o.vars = append(o.vars, x)
		}
	}
	slices.SortFunc(o.vars[annotated:], func(x, y model.Var) int {
		return cmp.Or(cmp.Compare(flag(m.IsHelper(x)), flag(m.IsHelper(y))), cmp.Compare(uses[y], uses[x]), cmp.Compare(x, y))
	})
	for rank, x := range o.vars {
		o.rank[x] = int32(rank)
		if rank < annotated || !m.IsHelper(x) {
			o.decisions = rank + 1
		}
	}
	return o
}

func (o *order) compare(x, y model.Var) int { return cmp.Compare(o.rank[x], o.rank[y]) }

// generator puts the moves in order, and gives each its direction.
func (o *order) generator(moves []Move) Generator {
	slices.SortFunc(moves, func(a, b Move) int { return o.compare(a.Var, b.Var) })
	for i := range moves {
		moves[i].Descending = o.descending[moves[i].Var]
	}
	return moves
}
