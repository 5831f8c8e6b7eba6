package walk

import (
	"math"

	"github.com/croque-solver/croque/engine/model"
)

// goal is the objective as a cost to lower. It pulls on the walk only once
// there is a bound to beat. Its pressure rises while the walk is stuck among
// solutions and falls while it is stuck outside them, so that the walk keeps
// crossing the border, where the good solutions are.
type goal struct {
	present  bool
	x        variable
	sign     value
	bound    value   // a solution must cost less
	unit     float64 // the typical change of cost in one move
	pressure float64 // the weight of one unit
}

const (
	minPressure, firstPressure, maxPressure = 1e-3, 1, 1e4
	// Pressure is steady when a third of the stuck steps are among solutions.
	pressureRise, pressureFall = 1.08, 1.04
)

func newGoal(m *model.Model) goal {
	objective := m.Objective()
	return goal{
		present: objective.Sense != model.Satisfy, x: objective.Var, sign: value(1 - 2*truth(objective.Sense == model.Maximize)),
		bound: math.MaxInt64,
	}
}

func (g *goal) cost(values []value) value {
	if !g.present {
		return 0
	}
	return g.sign * values[g.x]
}

// price returns the weight of a change of cost, and learns its typical size.
func (g *goal) price(change value) float64 {
	if change == 0 {
		return 0
	}
	size := math.Abs(float64(change))
	if g.unit == 0 {
		g.unit = size
	}
	g.unit += (min(size, 8*g.unit) - g.unit) / 1024
	return g.pressure * float64(change) / g.unit
}

func (g *goal) stuck(feasible bool) {
	if g.pressure == 0 {
		return
	}
	if feasible {
		g.pressure = min(g.pressure*pressureRise, maxPressure)
	} else {
		g.pressure = max(g.pressure/pressureFall, minPressure)
	}
}

// tighten asks for solutions that cost less than bound.
func (w *Walk) tighten(bound value) {
	g := &w.goal
	g.bound, w.round.progressAt = bound, w.steps
	if !g.present {
		w.finished = true
		return
	}
	if g.pressure == 0 {
		g.pressure = firstPressure
	}
	domain := w.m.Domain(g.x)
	if bound <= min(g.sign*domain.Min(), g.sign*domain.Max()) {
		w.finished = true
	}
}

// improve returns a moved variable and a value that may lower the cost.
func (w *Walk) improve() (variable, value) {
	g := &w.goal
	gain := 1 + value(min(g.unit*2*w.rng.fraction(), maxDegree))
	return w.trace(g.x, w.values[g.x]-g.sign*gain)
}
