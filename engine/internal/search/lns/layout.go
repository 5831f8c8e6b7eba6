package lns

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// Decisions lists the variables whose values a neighbourhood may keep.
type Decisions struct {
	vars []model.Var
	// numberOf gives, by variable of the model, its place in vars, or none. Views of one variable share a place.
	numberOf []int32
}

const none = -1

// DecisionsOf returns the variables of the search phases, or else all of the modeller's own.
func DecisionsOf(s *search.Searcher) Decisions {
	primary := s.Primary
	if s.Phased > 1 {
		primary = primary[:s.Phased]
	}
	d := Decisions{numberOf: make([]int32, s.Model.NumVars())}
	byCell := slices.Repeat([]int32{none}, s.SharedCells/2)
	for i, x := range primary {
		byCell[x.Var>>1], d.vars = int32(i), append(d.vars, x.Model)
	}
	for x := range d.numberOf {
		d.numberOf[x] = none
		if view, hasView := s.View(model.Var(x)); hasView {
			d.numberOf[x] = byCell[view.Var>>1]
		}
	}
	return d
}

// fewestDecisions is the least that leaves some variables to keep and some to free.
const fewestDecisions = 4

// Usable reports whether there are enough variables for neighbourhoods.
func (d Decisions) Usable() bool { return len(d.vars) >= fewestDecisions }

func (d Decisions) number(x model.Var) (int, bool) { return int(d.numberOf[x]), d.numberOf[x] != none }

func (d Decisions) canKeep(x model.Var) bool { return d.numberOf[x] != none }

// without returns the decisions less the marked ones.
func (d Decisions) without(marked []bool) Decisions {
	fewer := Decisions{numberOf: slices.Clone(d.numberOf)}
	places := slices.Repeat([]int32{none}, len(d.vars))
	for i, x := range d.vars {
		if !marked[i] {
			places[i], fewer.vars = int32(len(fewer.vars)), append(fewer.vars, x)
		}
	}
	for x, i := range d.numberOf {
		if i != none {
			fewer.numberOf[x] = places[i]
		}
	}
	return fewer
}

// Layout is what choosing a neighbourhood needs to know of a model. It is
// read-only, so all threads share one.
type Layout struct {
	Decisions
	model *shape.Shape
	// costs are the terms of the objective, by rising variable.
	costs []model.Term
	// derived marks the decisions that look like functions of others.
	derived []bool
	// reals is nil for a model without any.
	reals *realGraph
}

// NewLayout takes time linear in m.
func NewLayout(m *shape.Shape, decisions Decisions) *Layout {
	l := &Layout{Decisions: decisions, model: m, costs: m.Cost().Terms, derived: make([]bool, len(decisions.vars))}
	l.reals = newRealGraph(m.Model)
	for _, c := range m.Constraints() {
		for _, x := range l.likelyResults(c) {
			if i, known := l.number(x); known {
				l.derived[i] = true
			}
		}
	}
	return l
}

// inputs returns the layout without its derived decisions, if enough others remain.
func (l *Layout) inputs() (*Layout, bool) {
	fewer := *l
	fewer.Decisions = l.without(l.derived)
	if !fewer.Usable() {
		return l, false
	}
	fewer.derived = make([]bool, len(fewer.vars))
	return &fewer, true
}
