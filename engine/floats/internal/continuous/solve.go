package continuous

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/floats/internal/interval"
	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/model"
)

// Options steer a solve.
type Options struct {
	Seed uint64
	// Free sets the model's phases aside.
	Free bool
	// Enumerate lists solutions until each is within the tolerance of one that has been listed.
	Enumerate bool
	Flatten   flatten.Options
	// Tolerance is absolute. Only what [Rounding] needs comes on top of it.
	Tolerance float64
	// Gap returns by how much a solution must beat an objective to be of interest.
	Gap func(objective float64) float64
	// Check has the last word on a point. It may tidy its values in place.
	Check func(integers model.Assignment, point []float64) bool
	// Found is told of each new solution, and returns false to end the solve.
	Found func(integers model.Assignment, point []float64, progress Progress) bool
	// Portfolio, if set, searches a system without curves. Rose is then told whenever the bound rises.
	Portfolio Portfolio
	Rose      func(Progress)
	// Log is needed only with a portfolio.
	Log func(line string)
	// Witness, if set, has every deduction audited. One that cuts it off raises an audit.Error.
	Witness *Witness
}

// Progress is how a solve stands.
type Progress struct {
	Nodes, Failures int64
	// Bound is a proved limit on the objective. It may be infinite.
	Bound float64
	// Delegated is what the portfolio has done besides, and Strategy its finder of the solution at hand, if any.
	Delegated engine.Stats
	Strategy  string
}

// Ending is why a solve ended.
type Ending uint8

// The endings.
const (
	Stopped   Ending = iota
	Complete         // nothing of interest is left
	Unbounded        // some solution can be improved without end
	Clipped          // some integers were searched only within a range
	Doubtful         // some box could be neither solved nor refuted
)

// Result is the outcome of a solve.
type Result struct {
	Ending
	Progress
	// Clipped lists the integers that were searched only within ±ClippedAt.
	Clipped     []model.Var
	ClippedAt   model.Value
	OutOfMemory bool
}

// solver is what lasts from round to round.
type solver struct {
	*System
	Options
	Nodes, Failures int64
	stop            *atomic.Bool
	current         *round
	effort          effort
	// closesReals is set if the open ends of reals are worth a program each.
	closesReals bool
	// exactWork is what rationals have cost.
	exactWork int64
	// tooManyEquations, once an elimination has given up, is the size from which none is tried.
	tooManyEquations int

	// whole is the declared box.
	whole box
	// plain has the system's rows without a guard, and required those and then the integer model's.
	plain, required []*Row
	// guarded has the rows that each column guards.
	guarded map[Column][]*Row
	// linked has the integer columns that the reals depend on, other than as guards.
	integerColumns, linked []Column

	// The cost is sign times the objective, and sign is 0 without one. Only costs up
	// to the ceiling are of interest, and none of those is below the bound.
	sign, best, ceiling, bound float64
	// conceded bounds the cost in the boxes that only rounding kept from being closed.
	conceded                   float64
	witness                    *witnessed
	bestInteger                model.Value
	listed                     map[string]*[][]float64
	isUnbounded, hasTriedHints bool
	// isAlone is set once the portfolio has had its turn.
	isAlone   bool
	delegated engine.Stats
	strategy  string
}

// A leaf gets firstBudget boxes, so that a hard one does not keep the others waiting.
// If that leaves some unsettled, the search is repeated with budgetGrowth times as many.
const firstBudget, budgetGrowth = 500, 3

// Solve searches the system until it is decided or stop is set. It takes over the system, and may set stop itself.
func Solve(system *System, opts Options, stop *atomic.Bool) (Result, error) {
	return prepare(system, opts, stop).run()
}

func prepare(system *System, opts Options, stop *atomic.Bool) *solver {
	if opts.Witness != nil {
		system.detachCurves()
	}
	s := newSolver(system, opts, stop)
	s.Found = func(integers model.Assignment, point []float64, progress Progress) bool {
		return opts.Found(integers, point, progress) && (s.sign != 0 || s.Enumerate)
	}
	s.recentre()
	if opts.Witness != nil {
		s.admit(opts.Witness)
	}
	return s
}

func (s *solver) run() (Result, error) {
	for budget, byBreadth := firstBudget, false; ; {
		r := &round{solver: s, budget: budget, byBreadth: byBreadth, postponed: inf, doubted: inf}
		s.current = r
		before, wasAlone := s.ceiling, s.isAlone
		err := r.search()
		s.current = nil
		if err != nil {
			return Result{}, err
		}
		isLeft := func(bound float64) bool { return bound < inf && bound <= s.ceiling }
		result := Result{Ending: Complete}
		switch {
		case s.isUnbounded:
			result.Ending = Unbounded
		case s.stop.Load():
			result.Ending = Stopped
		case r.ended != nil:
			result.Ending, result.OutOfMemory = Stopped, r.ended.OutOfMemory
			result.Clipped, result.ClippedAt = r.ended.Clipped, r.ended.ClippedAt
		case s.isAlone && !wasAlone && isLeft(r.doubted):
			s.Log("rounding has left the portfolio in doubt, so the floats are searched again on one thread")
			continue
		case r.isCutShort || r.isClipped && s.ceiling < before:
			continue
		case isLeft(r.postponed):
			budget, byBreadth = budget*budgetGrowth, !byBreadth
			if !r.isClipped {
				s.bound = max(s.bound, min(r.postponed, r.doubted))
			}
			continue
		case r.isClipped:
			result.Ending, result.ClippedAt = Clipped, r.presolved.ClippedAt
			for _, cut := range r.presolved.Clipped {
				result.Clipped = append(result.Clipped, cut.Var)
			}
		case isLeft(r.doubted):
			result.Ending, s.bound = Doubtful, max(s.bound, r.doubted)
		default:
			s.bound = inf
		}
		s.auditClaim()
		result.Progress = s.progress()
		return result, nil
	}
}

func newSolver(system *System, opts Options, stop *atomic.Bool) *solver {
	s := &solver{
		System: system, Options: opts, stop: stop, effort: fullEffort, guarded: map[Column][]*Row{}, listed: map[string]*[][]float64{},
		sign: map[model.Sense]float64{model.Minimize: 1, model.Maximize: -1}[system.Sense], best: inf, ceiling: inf, bound: -inf, conceded: inf,
	}
	isLinked := map[Column]bool{s.Cost: s.sign != 0}
	for i := range s.Rows {
		r := &s.Rows[i]
		for _, t := range r.Terms {
			isLinked[t.Column] = true
		}
		if r.IsGuarded {
			guard := s.ColumnOf(r.Guard.Var())
			s.guarded[guard] = append(s.guarded[guard], r)
		} else {
			s.plain = append(s.plain, r)
		}
	}
	for _, c := range s.Curves {
		isLinked[c.X], isLinked[c.Y], isLinked[c.Z] = true, true, true
	}
	for _, j := range s.Shown {
		isLinked[j] = true
	}
	s.required = slices.Concat(s.plain, s.integerRows())
	for j, v := range s.Columns {
		if v.IsInteger {
			s.integerColumns = append(s.integerColumns, Column(j))
		}
		if v.IsInteger && isLinked[Column(j)] {
			s.linked = append(s.linked, Column(j))
		}
	}
	s.whole = s.declared()
	// Bounds on reals serve only the proofs of a search, and one program is none.
	s.closesReals = len(s.integerColumns)+len(s.Curves) > 0 || s.Enumerate
	return s
}

func (s *solver) progress() Progress {
	p := Progress{Nodes: s.Nodes, Failures: s.Failures, Delegated: s.delegated, Strategy: s.strategy}
	if s.sign != 0 {
		least := min(s.bound, s.ceiling, s.conceded)
		if origin := s.Columns[s.Cost].origin; origin != 0 && math.Abs(least) < inf {
			least = interval.Point(least).Add(interval.Point(s.sign * origin)).Lo
		}
		p.Bound = s.sign * least
	}
	if r := s.current; r != nil && r.core != nil {
		p.Nodes, p.Failures = p.Nodes+r.core.Decisions, p.Failures+r.core.Conflicts
	}
	return p
}

// improve lowers the ceiling for a solution, or returns false if that is no better than the best.
func (s *solver) improve(integers model.Assignment, point []float64) bool {
	cost := s.sign * point[s.Cost]
	v := s.Columns[s.Cost]
	objective := v.origin + point[s.Cost]
	if v.IsInteger {
		// Floats cannot tell the largest integers apart.
		value := model.Value(s.sign) * v.valueIn(integers)
		if s.best < inf && value >= s.bestInteger {
			return false
		}
		s.best, s.bestInteger = cost, value
		s.ceiling = interval.OfInt(int64(value-1)).Hi - math.Floor(s.Gap(objective))
		return true
	}
	if cost >= s.best {
		return false
	}
	s.best, s.ceiling = cost, min(s.ceiling, cost-s.Gap(objective))
	return true
}

func (s *solver) report(integers model.Assignment, point []float64) {
	if !s.Found(integers, s.stated(point), s.progress()) {
		s.stop.Store(true)
	}
}
