package continuous

import (
	"fmt"
	"math"
	"slices"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/internal/shape/reals"
	"github.com/croque-solver/croque/engine/model"
)

// Portfolio is [engine.Solve] with the caller's options, but for these. Both functions return false to end it.
type Portfolio func(m *model.Model, witness model.Assignment, found func(engine.Solution) bool, bounded func(model.Value) bool) (engine.Result, error)

// delegation is a round in which the portfolio searches the integers, with the reals as one of its constraints.
type delegation struct {
	*round
	judge   *judge
	model   *model.Model
	witness model.Assignment
	// beyond is the least number of units that the cost variable cannot have.
	beyond model.Value
}

// mostUnits leaves the bound on a real cost some precision in a machine word.
const mostUnits = 1 << 56

// suitsPortfolio reports whether a round with good enough bounds is for the portfolio.
func (s *solver) suitsPortfolio() bool {
	followsPhases := len(s.Phases) > 0 && !s.Free && !s.hasRealCost()
	if s.Portfolio == nil || s.isAlone || len(s.Curves) > 0 || s.Enumerate || followsPhases {
		return false
	}
	for x := range model.Var(s.Integers.NumVars()) {
		if !s.Integers.Domain(x).IsSingleton() {
			return true
		}
	}
	return false
}

// delegate returns nil, and what is in the way, if the round must search by itself.
func (r *round) delegate() (d *delegation, obstacle string, err error) {
	unit := unitShare * r.Tolerance
	costs := r.tight[r.Cost].Scale(r.sign)
	if r.hasRealCost() && !(costs.Magnitude() < mostUnits*unit) {
		return nil, "the objective's bounds are too wide for the tolerance", nil
	}
	l, obstacle := r.linearise(unit)
	if l == nil {
		return nil, obstacle, nil
	}
	d = &delegation{round: r, judge: newJudge(l, unit)}
	l.stated.Settle = d.judge.settle
	b, relation := r.narrowedIntegers(), reals.Relation{System: &l.stated}
	for _, j := range l.integers {
		relation.Vars = append(relation.Vars, r.Columns[j].Integer)
	}
	if r.witnessStands() {
		d.witness = slices.Clip(r.witness.integers)
	}
	switch {
	case r.hasRealCost():
		margin := 4*unit + Rounding*(costs.Magnitude()+math.Abs(r.Columns[r.Cost].origin))
		d.beyond = d.judge.unitsOf(costs.Hi + margin)
		relation.Cost = b.NewHelper("", model.Range(d.judge.unitsOf(costs.Lo-margin), d.beyond-1))
		b.SetObjective(model.Objective{Sense: model.Minimize, Var: relation.Cost})
		if d.witness != nil {
			d.witness = append(d.witness, d.judge.unitsOf(r.witnessCost())+1)
		}
	case r.sign != 0:
		b.SetObjective(model.Objective{Sense: r.Sense, Var: r.Columns[r.Cost].Integer})
	}
	b.Add(model.Constraint{Relation: relation, Origin: model.Origin{Label: "the constraints on floats"}})
	if d.model, err = b.Build(); err != nil {
		return nil, "", err
	}
	if isAdmitted := d.witness == nil || d.model.Check(d.witness) == nil; !isAdmitted {
		return nil, "the witness holds only within the tolerance", nil
	}
	return d, "", nil
}

// search leaves the round as one that has searched by itself would. What the portfolio has not proved is doubted.
func (d *delegation) search() error {
	if d.hasRealCost() {
		d.Log(fmt.Sprintf("the costs that follow are in units of %g, from %g", d.sign*d.judge.unit, d.Columns[d.Cost].origin))
	}
	isRefused := false
	result, err := d.Portfolio(d.model, d.witness, func(s engine.Solution) bool {
		integers := slices.Clip(s.Values[:d.Integers.NumVars()])
		point := d.judge.pointFor(integers)
		if isRefused = !d.accepts(integers, point); !isRefused && (d.sign == 0 || d.improve(integers, point)) {
			d.delegated, d.strategy = s.Stats, s.Strategy
			d.report(integers, point)
		}
		return !isRefused && !d.stop.Load()
	}, func(bound model.Value) bool {
		if before := d.bound; d.raiseBound(bound) > before {
			d.Rose(d.progress())
		}
		return d.bound <= d.ceiling
	})
	d.delegated, d.strategy, d.isAlone = result.Stats, "", true
	d.doubted, _ = d.judge.doubts()
	switch {
	case isRefused:
		d.doubted = -inf
	case result.Status == engine.Unsatisfiable && d.hasRealCost():
		d.raiseBound(d.beyond)
	case result.Status == engine.Unsatisfiable, result.Status == engine.Optimal && !d.hasRealCost():
	case result.HasBound && d.raiseBound(result.Bound) > d.ceiling, result.Status == engine.Optimal:
		d.doubted = d.bound
	default:
		d.ended = &result
	}
	return err
}

// raiseBound takes a bound on the portfolio's objective, and returns that on the cost.
func (d *delegation) raiseBound(bound model.Value) float64 {
	unsettled, excused := d.judge.doubts()
	least := d.judge.leastCost(bound)
	if !d.hasRealCost() {
		bound = model.Value(d.sign) * (bound - model.Value(d.Columns[d.Cost].origin))
		least = between(bound, bound).Lo
	}
	d.bound, d.conceded = max(d.bound, min(least, unsettled)), min(d.conceded, excused)
	return d.bound
}
