package probe

import (
	"context"
	"math"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/flatten/deduce"
	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/portfolio/method"
	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/model"
)

// supports asks of each value, by a short search, whether a solution has it. A value that is refuted goes, and a
// solution answers for all of its own. The searches share their clauses, and are longer in each round.
type supports struct {
	*tiers
	// seen has the values of the solutions so far, of each of [search.Searcher.Primary].
	seen []model.Set
	// conflicts limits one search, and hasDoubts is set once one of this round has reached that.
	conflicts int64
	hasDoubts bool
	allowed   func() bool
	// At the work nextReview, the searches end unless they have lowered the freedom by a fair part.
	firstWork, nextReview int64
	freedom               float64
}

const (
	// optimisingShare is the part of the time that is left, and of [Work], for the portfolio's bound.
	optimisingShare = 0.8
	// patience is the work before the first review, about a quarter of a second. A later one comes after half the work so far, if that is more.
	patience, fairFall = 35_000_000, 0.03
	// A search may have firstConflicts in the first round, and conflictGrowth times as many in each further one.
	firstConflicts, conflictGrowth = 4, 5
)

func (t *tiers) searches() bool {
	return !t.opts.Searched && t.opts.Runs(deduce.Probing) && t.opts.Schedule.Methods.Has(method.Complete) && t.isTight()
}

func (t *tiers) search() bool {
	if !t.searches() {
		return true
	}
	s := &supports{tiers: t, seen: make([]model.Set, len(t.Primary)), conflicts: firstConflicts, hasDoubts: true}
	if t.err = s.optimise(); t.err != nil {
		return false
	}
	for _, term := range t.ViewsOf(t.Shape.Cost().Terms) {
		t.Lean(term.X)
	}
	if t.relaxation != nil {
		t.relaxation.Asleep = false
	}
	s.allowed, s.firstWork, s.nextReview, s.freedom = t.allow(1), t.Work, t.Work+patience, s.measureFreedom()
	for ; s.hasDoubts && s.goesOn(); s.conflicts *= conflictGrowth {
		s.hasDoubts = false
		for i := range t.Primary {
			s.tryAll(i)
		}
	}
	t.isCutShort = t.isCutShort || s.hasDoubts
	return t.report(attempt.TierSearch, !t.Refuted() && t.Restart())
}

// optimise has the portfolio bound the cost. It goes without the cutoff, as poor solutions lead it to good ones.
func (s *supports) optimise() error {
	m, ctx, opts := s.uncut, s.ctx, s.opts.Options
	if m.Objective().Sense == model.Satisfy || attempt.HasScript(m) || len(m.Objectives()) > 1 {
		return nil
	}
	if opts.Free = true; !s.isTimed() {
		opts.Schedule.WorkLimit = optimisingShare * Work
	}
	if deadline, hasDeadline := s.deadline(optimisingShare); hasDeadline {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, deadline)
		defer cancel()
	}
	sign := model.Value(1)
	if m.Objective().Sense == model.Maximize {
		sign = -1
	}
	result, err := attempt.Solve(ctx, m, opts, func(found attempt.Solution) bool {
		if sign*found.Objective <= s.Upper(s.Cost) {
			s.adopt(found.Values)
		}
		return true
	})
	switch {
	case attempt.IsFault(err):
		return err
	case err != nil: // a solve refuses some of the models that can be probed
	case result.Status == attempt.Unsatisfiable:
		s.Fail(core.Given)
	case result.HasBound && sign*result.Bound > s.Lower(s.Cost):
		s.ImportFact(s.Cost.AtLeast(min(sign*result.Bound, s.Upper(s.Cost)+1)))
	}
	return nil
}

// adopt takes a solution of the original as a support, and as the one to search around.
func (s *supports) adopt(solution model.Assignment) {
	values := make(model.Assignment, s.Model.NumVars())
	for x := range values {
		values[x] = s.Model.Domain(model.Var(x)).Min()
	}
	copy(values, solution)
	s.SetTarget(s.TargetOf(values))
	for i, x := range s.Primary {
		s.note(i, values[x.Model])
	}
}

func (s *supports) note(i int, v model.Value) {
	if !s.seen[i].Contains(v) {
		s.seen[i] = model.Union(append(model.SetOf(v), s.seen[i]...)...)
	}
}

func (s *supports) goesOn() bool {
	if s.Work >= s.nextReview && !s.Refuted() {
		if now := s.measureFreedom(); now < (1-fairFall)*s.freedom {
			s.freedom, s.nextReview = now, s.Work+max(patience, (s.Work-s.firstWork)/2)
		} else {
			s.allowed, s.nextReview = func() bool { return false }, math.MaxInt64
		}
	}
	goesOn := !s.Refuted() && s.allowed()
	s.hasDoubts = s.hasDoubts || !goesOn
	return goesOn
}

// measureFreedom returns the logarithm of the number of assignments that the domains leave.
func (s *supports) measureFreedom() (freedom float64) {
	for _, x := range s.Primary {
		freedom += math.Log(float64(max(1, s.Size(x.Int))))
	}
	return freedom
}

// tryAll asks of each value of a variable that has literals for them, and of both ends of any other.
func (s *supports) tryAll(i int) {
	x := s.Primary[i].Int
	if !s.IsBool(x.Var) && !s.IsEnumerated(x) {
		s.shave(x, func() model.Value { return s.seen[i].Min() }, i)
		s.shave(x.Neg(), func() model.Value { return -s.seen[i].Max() }, i)
		return
	}
	for v := s.Lower(x); v <= s.Upper(x) && !s.Fixed(x) && s.goesOn(); v++ {
		v = s.ValueFrom(x, v)
		if l, _ := s.ValueLit(x, v); !s.seen[i].Contains(v) {
			s.try(s.AtomOf(l))
		}
	}
}

// shave halves the values of x below the least that has been seen, until none is left or a search gives no answer.
func (s *supports) shave(x core.Int, leastSeen func() model.Value, i int) {
	for s.goesOn() {
		end := s.Upper(x)
		if !s.seen[i].IsEmpty() {
			end = min(end, leastSeen())
		}
		if end <= s.Lower(x) || !s.try(x.AtMost(s.Lower(x)+(end-1-s.Lower(x))/2)) {
			return
		}
	}
}

// try searches for a solution with an atom, goes back to the root, and reports whether it has an answer.
func (s *supports) try(a core.Atom) bool {
	outcome := s.Run(search.Episode{Brancher: s.ByActivity(), Assumptions: []core.Atom{a}, Conflicts: s.conflicts, Slice: patience})
	switch outcome {
	case search.Solved:
		s.SetTarget(s.Snapshot())
		for i, x := range s.Primary {
			s.note(i, s.Lower(x.Int))
		}
		s.Work += int64(s.SharedCells + len(s.Primary))
	case search.Blocked: // the solver has learnt the opposite
	default:
		s.hasDoubts = true
	}
	return !s.Refuted() && s.Restart() && (outcome == search.Solved || outcome == search.Blocked)
}
