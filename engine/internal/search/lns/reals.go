package lns

import (
	"github.com/croque-solver/croque/engine/internal/ragged"
	"github.com/croque-solver/croque/engine/internal/shape/reals"
	"github.com/croque-solver/croque/engine/model"
)

// realGraph lets a neighbourhood spread along the rows of the reals, which the model shows only as one constraint over all their integers.
// Its nodes are the model's variables, and after them the columns.
type realGraph struct {
	reals.Relation
	// first is the node of column 0, and constraint the number of the relation.
	first      model.Var
	constraint int32
	rowsOf     ragged.Lists[int32]
}

// newRealGraph returns nil for a model without reals.
func newRealGraph(m *model.Model) *realGraph {
	for i, c := range m.Constraints() {
		r, isReals := c.Relation.(reals.Relation)
		if !isReals {
			continue
		}
		g := &realGraph{Relation: r, first: model.Var(m.NumVars()), constraint: int32(i)}
		g.rowsOf = ragged.Gather(g.size(), func(add func(node int, row int32)) {
			for k, row := range r.Rows {
				for _, t := range row.Terms {
					add(int(g.nodeOf(t.Column)), int32(k))
				}
			}
		})
		return g
	}
	return nil
}

func (g *realGraph) size() int { return int(g.first) + len(g.Columns) }

func (g *realGraph) nodeOf(column int32) model.Var {
	if int(column) < len(g.Vars) {
		return g.Vars[column]
	}
	return g.first + model.Var(column)
}

// spreadByReals reaches some of the nodes that share a row with one.
func (s *selection) spreadByReals(node model.Var, count int) {
	rows := s.reals.rowsOf.Of(int(node))
	first := s.rand.IntN(len(rows) + 1)
	for u := 0; u < min(len(rows), fanOut) && s.freed < count; u++ {
		terms := s.reals.Rows[rows[(first+u)%len(rows)]].Terms
		start := s.rand.IntN(len(terms) + 1)
		for i := 0; i < min(len(terms), fanOut) && s.freed < count; i++ {
			s.reach(s.reals.nodeOf(terms[(start+i)%len(terms)].Column))
		}
	}
}
