package continuous

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/croque-solver/croque/engine/floats/internal/interval"
	"github.com/croque-solver/croque/engine/internal/shape/reals"
	"github.com/croque-solver/croque/engine/model"
)

// judge settles the reals of a linear system for the portfolio's threads, one set of integers at a time.
type judge struct {
	// round is a copy that nothing changes.
	round
	integers []Column
	place    map[Column]int32
	everyone []int32
	// unit is what one of the cost variable is worth.
	unit float64

	mutex sync.Mutex
	// verdicts keeps the relation a function, and spares solving for the same integers again.
	verdicts map[digest]reals.Verdict
	latest   []ruling
	// unsettled bounds the cost in the leaves whose verdict is not proved, and excused in those where only rounding is to blame.
	unsettled, excused float64
}

type digest [sha256.Size]byte

// ruling is a verdict with the best point, as the caller measures it, if there is one.
type ruling struct {
	reals.Verdict
	of                 digest
	point              []float64
	unsettled, excused float64
}

const (
	// The tolerance is spent on a cost's rounding to the nearest unit, on the unit by which the next must beat it,
	// and on the gap within a leaf. That comes to 7/8 of it, and leaves the rest for tidying the point.
	unitShare, leafGapShare = 0.5, 0.125
	// keptPoints is enough for each thread's last few leaves. An older point is found again.
	keptPoints = 32
	// mostVerdicts bounds the memory of the infeasible leaves. The feasible ones are far fewer.
	mostVerdicts = 100_000
)

func newJudge(l *linearisation, unit float64) *judge {
	own := *l.solver
	own.witness, own.Enumerate, own.best, own.ceiling = nil, false, inf, inf
	if !own.hasRealCost() {
		own.sign = 0
	}
	j := &judge{
		round: round{solver: &own, tight: l.tight, outer: l.outer}, integers: l.integers, place: l.place, unit: unit,
		verdicts: map[digest]reals.Verdict{}, unsettled: inf, excused: inf,
	}
	own.Gap, own.Check = j.leafGap, func(model.Assignment, []float64) bool { return true }
	for place := range j.integers {
		j.everyone = append(j.everyone, int32(place))
	}
	return j
}

func (j *judge) leafGap(objective float64) float64 {
	return leafGapShare*j.Tolerance + Rounding/4*math.Abs(objective)
}

// unitsOf rounds a cost to the nearest unit.
func (j *judge) unitsOf(cost float64) model.Value {
	units := new(big.Rat).Quo(ratOf(cost), ratOf(j.unit))
	return ceilingOf(units.Sub(units, big.NewRat(1, 2)))
}

// leastCost returns what is proved of the cost once the cost variable is known to be at least so many units.
func (j *judge) leastCost(units model.Value) float64 {
	least := interval.OfInt(int64(units - 1)).Scale(j.unit)
	return least.Sub(interval.Point(Rounding / 2 * (least.Magnitude() + math.Abs(j.Columns[j.Cost].origin)))).Lo
}

func digestOf(values []model.Value) digest {
	var text []byte
	for _, v := range values {
		text = binary.AppendVarint(text, int64(v))
	}
	return sha256.Sum256(text)
}

// settle is a [reals.System.Settle].
func (j *judge) settle(values []model.Value, stop *atomic.Bool) reals.Verdict {
	key := digestOf(values)
	j.mutex.Lock()
	verdict, isKnown := j.verdicts[key]
	j.mutex.Unlock()
	if isKnown {
		return verdict
	}
	ruled := j.rule(values, stop)
	if stop.Load() {
		return ruled.Verdict
	}
	j.mutex.Lock()
	defer j.mutex.Unlock()
	j.unsettled, j.excused = min(j.unsettled, ruled.unsettled), min(j.excused, ruled.excused)
	if ruled.IsFeasible {
		ruled.of = key
		j.latest = append(j.latest[max(0, len(j.latest)+1-keptPoints):], ruled)
	}
	if ruled.IsFeasible || len(j.verdicts) < mostVerdicts {
		j.verdicts[key] = reals.Verdict{IsFeasible: ruled.IsFeasible, Cost: ruled.Cost, Blamed: j.everyone, Work: int64(len(values))}
	}
	return ruled.Verdict
}

// pointFor returns the best reals for a solution of the portfolio, from their origins.
func (j *judge) pointFor(solution model.Assignment) []float64 {
	values := make([]model.Value, len(j.integers))
	for place, column := range j.integers {
		values[place] = solution[j.Columns[column].Integer]
	}
	key := digestOf(values)
	var point []float64
	j.mutex.Lock()
	if i := slices.IndexFunc(j.latest, func(r ruling) bool { return r.of == key }); i >= 0 {
		point = slices.Clone(j.latest[i].point)
	}
	j.mutex.Unlock()
	if point == nil {
		point = j.rule(values, new(atomic.Bool)).point
	}
	for column, v := range j.Columns {
		if point[column] -= v.origin; v.IsInteger {
			point[column] = float64(v.valueIn(solution))
		}
	}
	return point
}

// doubts returns the bounds on the cost in the leaves whose verdicts are not proved, and in those that rounding excuses.
func (j *judge) doubts() (unsettled, excused float64) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	return j.unsettled, j.excused
}

// rule solves one leaf. One that it cannot decide counts as infeasible, and as unsettled.
func (j *judge) rule(values []model.Value, stop *atomic.Bool) ruling {
	ruled := ruling{Verdict: reals.Verdict{Blamed: j.everyone}, unsettled: inf, excused: inf}
	own, round := *j.solver, j.round
	own.stop, round.solver = stop, &own
	own.Found = func(_ model.Assignment, point []float64, _ Progress) bool {
		ruled.point, ruled.IsFeasible = point, true
		return true
	}
	l := &leaf{round: &round, integers: make(model.Assignment, j.Integers.NumVars())}
	for place, column := range j.integers {
		l.integers[j.Columns[column].Integer] = values[place]
	}
	p := l.unbuiltProgram(nil, l.enter(), l.Cost, l.sign)
	p.rows, p.asleep = l.rows, make([]bool, len(l.rows))
	// The box is known, so the simplex need not feel its way out.
	for _, x := range j.tight {
		for x.Magnitude() > p.reach && p.reach < farthestBound/reachGrowth {
			p.reach *= reachGrowth
		}
	}
	p.build()
	verdict := p.solve(inf, true)
	isProved := verdict == refuted
	if verdict == solved {
		_, isProved = l.trySolutions(p, verdict)
	}
	if ruled.IsFeasible && l.minimises() {
		ruled.Cost = j.unitsOf(own.best)
	}
	switch {
	case isProved:
		ruled.Blamed = j.blame(p)
	case ruled.IsFeasible && !l.minimises(), !ruled.IsFeasible && !l.narrow(slices.Clone(p.base), l.rows):
	case verdict != solved || !l.minimises() || p.multipliers == nil:
		ruled.unsettled = -inf
	default:
		if least := p.lowerBound(-inf); least+p.unattainable(len(l.rows)) > own.ceiling || l.isLostInRounding(least) {
			ruled.excused = least
		} else {
			ruled.unsettled = least
		}
	}
	const workPerTerm, operationsPerWork = 40, 2
	ruled.Work = (p.work + p.lp.Work + own.exactWork) / operationsPerWork
	for _, row := range l.rows {
		ruled.Work += workPerTerm * int64(len(row.Terms))
	}
	return ruled
}

// blame returns the integers in the rows of a proof, and their guards.
func (j *judge) blame(p *program) (blamed []int32) {
	for _, m := range p.multipliers {
		row := p.rows[m.Index]
		if row.IsGuarded {
			blamed = append(blamed, j.place[j.columnOf[row.Guard.Var()]])
		}
		for _, t := range row.Terms {
			if j.Columns[t.Column].IsInteger {
				blamed = append(blamed, j.place[t.Column])
			}
		}
	}
	slices.Sort(blamed)
	return slices.Compact(blamed)
}
