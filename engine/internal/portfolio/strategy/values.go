package strategy

import (
	"cmp"

	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/internal/shape/pairs"
	"github.com/croque-solver/croque/engine/internal/walk"
	"github.com/croque-solver/croque/engine/model"
)

// ValueOrder is the user's choice of a variable's first value.
type ValueOrder uint8

// The value orders.
const (
	AnyValueOrder ValueOrder = iota
	LowestValue
	RandomValue
	LeastVulnerable
	LeastConstraining
	MostConstraining
	MostCompatible
	LearntValues
	ChainValues
)

var rankedOrders = map[ValueOrder]pairs.Order{
	LeastVulnerable: pairs.LeastVulnerable, LeastConstraining: pairs.LeastConstraining,
	MostConstraining: pairs.MostConstraining, MostCompatible: pairs.MostCompatible,
}

const (
	// learningWalkWork, a few milliseconds, is enough for a walk to have favourite values.
	learningWalkWork = 300_000
	// mostFingerprinted is the size of model up to which micro-walks cost next to nothing.
	mostFingerprinted = 200_000
)

// valueOrder returns the order that the options or the fingerprint ask for, or nil.
func (g *searches) valueOrder() search.ValueOrder {
	s := g.solver
	advised, guide := g.fingerprint()
	name := cmp.Or(g.opts.ValueOrder, advised)
	if order, ranked := rankedOrders[name]; ranked {
		return s.rankedValues(order)
	}
	switch name {
	case AnyValueOrder:
		return nil
	case LowestValue:
		return s.LowestValue
	case RandomValue:
		return s.RandomValue
	default:
	}
	if guide == nil {
		guide = g.newGuide()
	}
	switch {
	case guide == nil:
		return nil
	case name == ChainValues:
		return s.chainValues(guide)
	}
	g.collect(guide.Run(learningWalkWork, s.Stopped))
	return s.learntValues(guide)
}

func (g *searches) newGuide() *walk.Walk {
	return walk.New(g.solver.Model, walk.Options{Seed: g.solver.seed, LearnValues: true}, g.solver.Stopped)
}

// fingerprint classifies the model by a few micro-walks, and names a value order.
// Where walks make headway, their values are worth following; on a plateau the
// index's own scores are all there is to go by.
func (g *searches) fingerprint() (ValueOrder, *walk.Walk) {
	s := g.solver
	if !g.opts.Fingerprint || s.isSettled || s.Optimising || !s.loader.Shape.Fits(int(s.loader.Size()), mostFingerprinted, "the fingerprint") {
		return AnyValueOrder, nil
	}
	guide := g.newGuide()
	if guide == nil {
		return AnyValueOrder, nil
	}
	shape := guide.Fingerprint(s.Stopped)
	g.collect(guide.Run(0, nil))
	s.loader.Logf("fingerprint: %s", shape)
	switch shape {
	case walk.Trivial:
		return AnyValueOrder, guide
	case walk.ExponentialDecay, walk.LinearDecay:
		return LearntValues, guide
	default:
		return LeastVulnerable, guide
	}
}

// collect publishes the solution that a guiding walk came upon, if any. An
// enumeration will reach it by itself.
func (g *searches) collect(values model.Assignment) {
	if e := g.solver.loader.Exchange; values != nil && !e.Enumerating() {
		g.solver.gains.publish(e, &exchange.Solution{Values: values, Source: exchange.FromLocalSearch})
	}
}
