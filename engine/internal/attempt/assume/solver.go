// Package assume decides one model under many sets of assumed literals, and keeps what it
// learns. Between two calls the model may grow.
package assume

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/model"
)

// Solver searches on one thread, and takes no notice of the model's objective or a witness. It is not safe for concurrent use.
type Solver struct {
	model *model.Model
	opts  attempt.Options
	// facts are assumed in every call.
	facts []model.Lit
	// kept is nil before the first call, and after one that failed or had to be broken off.
	kept *learner
	// recent has the latest solutions, the last first. One of them often answers the next question.
	recent []model.Assignment
	// stopGrace is how long the learner has to stop by itself once a context ends.
	stopGrace time.Duration
}

// usualStopGrace is many slices of search, so that only loading or a very long propagation is broken off.
const usualStopGrace = 50 * time.Millisecond

// Verdict is the outcome of a call.
type Verdict struct {
	// Status is Satisfiable, Unsatisfiable or Unknown; but see [Solver.Improve].
	Status attempt.Status
	// Values is a solution that meets the assumptions, if there is one.
	Values model.Assignment
	// Core has, for Unsatisfiable, some of the assumptions that already leave no
	// solution. It need not be minimal. If it is empty, the model has none at all.
	Core []model.Lit
	// Stats counts the work of this call alone.
	Stats attempt.Stats
}

// New returns a solver for m, which it loads at the first call.
func New(m *model.Model, opts attempt.Options) *Solver {
	opts.Enumerate, opts.Witness = false, nil
	return &Solver{model: m, opts: opts, stopGrace: usualStopGrace}
}

// Model returns the model as it stands.
func (s *Solver) Model() *model.Model { return s.model }

// Extend replaces the model by m, which must begin with its variables and constraints, and may have narrower domains.
func (s *Solver) Extend(m *model.Model) {
	if m != s.model {
		s.model, s.recent = m, nil
	}
}

func isBoolean(domain model.Set) bool {
	return domain.IsEmpty() || domain.Min() >= 0 && domain.Max() <= 1
}

// CheckAssumptions names the first literal that the model does not have.
func (s *Solver) CheckAssumptions(assumptions []model.Lit) error {
	for _, l := range assumptions {
		if x := l.Var(); x < 0 || int(x) >= s.model.NumVars() || !isBoolean(s.model.Domain(x)) {
			return fmt.Errorf("variable %d is assumed, but is not a Boolean of this model", x)
		}
	}
	return nil
}

// Solve looks for a solution in which all the assumptions are true. The end of ctx is no error: the verdict is Unknown.
func (s *Solver) Solve(ctx context.Context, assumptions ...model.Lit) (Verdict, error) {
	return s.SolveWithin(ctx, assumptions, Patience{Conflicts: math.MaxInt64, Work: math.MaxInt64})
}

// Patience is how long a call may search. The conflicts are looked at only when it restarts.
type Patience struct{ Conflicts, Work int64 }

// ErrImpatient ends a call that has used up its patience.
var ErrImpatient = errors.New("the search that was allowed is used up")

// SolveWithin is [Solver.Solve] that may end with [ErrImpatient].
func (s *Solver) SolveWithin(ctx context.Context, assumptions []model.Lit, patience Patience) (Verdict, error) {
	if err := s.CheckAssumptions(assumptions); err != nil {
		return Verdict{}, err
	}
	if i := slices.IndexFunc(s.recent, func(a model.Assignment) bool { return meets(a, assumptions) }); i >= 0 && ctx.Err() == nil {
		return Verdict{Status: attempt.Satisfiable, Values: slices.Clone(s.recent[i]), Stats: attempt.Stats{Solutions: 1}}, nil
	}
	isRelaxed := false
	verdict, err := s.withLearner(ctx, func(l *learner, _ func() attempt.Stats) (Verdict, error) {
		isRelaxed = l.isRelaxed
		return l.decide(ctx, assumptions, &patience)
	})
	if verdict.Status != attempt.Satisfiable {
		return verdict, err
	}
	if err := s.check(verdict.Values, assumptions); err != nil && isRelaxed {
		return s.solveAfresh(ctx, assumptions)
	} else if err != nil {
		return Verdict{}, err
	}
	s.remember(verdict.Values)
	verdict.Stats.Solutions = 1
	return verdict, nil
}

// The recent solutions are few enough to look through at each call, and take 8 MB at most, unless one alone is larger.
const mostRecent, mostRecentValues = 64, 1 << 20

func (s *Solver) remember(values model.Assignment) {
	older := min(len(s.recent), mostRecent-1, max(mostRecentValues/(len(values)+1)-1, 0))
	s.recent = slices.Insert(s.recent[:older], 0, slices.Clone(values))
}

func meets(values model.Assignment, lits []model.Lit) bool {
	return !slices.ContainsFunc(lits, func(l model.Lit) bool { return !values.Satisfies(l) })
}

// withLearner brings the learner up to date, and asks it a question, which can read the statistics so far.
func (s *Solver) withLearner(ctx context.Context, ask func(*learner, func() attempt.Stats) (Verdict, error)) (verdict Verdict, err error) {
	if ctx.Err() != nil {
		return Verdict{}, nil //nolint:nilerr // the end of ctx is no error
	}
	defer attempt.ContainPanic(&err)
	l, start := cmp.Or(s.kept, &learner{}), time.Now()
	s.kept = nil
	settle := l.stopAfter(ctx, s.stopGrace)
	defer settle()
	if err := l.catchUp(s.model, s.opts); err != nil || l.stop.Load() {
		return Verdict{}, err
	}
	l.assert(s.facts)
	ready, before := time.Now(), l.statsSince(exchange.Counters{}).Counters
	stats := func() attempt.Stats {
		now := l.statsSince(before)
		now.InitTime, now.SolveTime = ready.Sub(start), time.Since(ready)
		return now
	}
	verdict, err = ask(l, stats)
	verdict.Stats = stats()
	settle()
	if !l.stop.Load() {
		s.kept = l
	}
	return verdict, err
}

func (s *Solver) check(values model.Assignment, assumptions []model.Lit) error {
	if err := s.model.Check(values); err != nil {
		return fmt.Errorf("%w: a solution failed its check: %w", attempt.ErrInternal, err)
	}
	if !meets(values, assumptions) {
		return fmt.Errorf("%w: a solution breaks an assumption", attempt.ErrInternal)
	}
	return nil
}

// solveAfresh decides what depends on unbounded variables. The kept solver
// leaves them out, so that none of its cores rests on an assumed range.
func (s *Solver) solveAfresh(ctx context.Context, assumptions []model.Lit) (Verdict, error) {
	b := withoutGoal(s.model)
	for _, l := range slices.Concat(s.facts, assumptions) {
		b.Require(model.Clause{Lits: []model.Lit{l}})
	}
	return s.DecideAlone(ctx, b, assumptions)
}

// DecideAlone gives the verdict of an ordinary solve, of a model that has the assumptions built in.
func (s *Solver) DecideAlone(ctx context.Context, b *model.Builder, assumptions []model.Lit) (Verdict, error) {
	m, err := b.Build()
	if err != nil {
		return Verdict{}, err
	}
	opts := s.opts
	opts.Free = true
	switch result, err := attempt.Solve(ctx, m, opts, nil); {
	case err != nil:
		return Verdict{}, err
	case result.Best != nil:
		return Verdict{Status: attempt.Satisfiable, Values: result.Best.Values, Stats: result.Stats}, nil
	case result.Status == attempt.Unsatisfiable:
		return Verdict{Status: attempt.Unsatisfiable, Core: slices.Clone(assumptions), Stats: result.Stats}, nil
	}
	return Verdict{}, nil
}

// Assert makes a literal true in all later calls.
func (s *Solver) Assert(fact model.Lit) { s.facts, s.recent = append(s.facts, fact), nil }

// SortByActivity puts first the literals that recent conflicts have had least to do with.
func (s *Solver) SortByActivity(lits []model.Lit) {
	if l := s.kept; l != nil && l.model == s.model && !l.isRefuted() {
		activity := func(lit model.Lit) float64 { return l.searcher.Activity(l.atomOf(lit).Var) }
		slices.SortStableFunc(lits, func(a, b model.Lit) int { return cmp.Compare(activity(a), activity(b)) })
	}
}
