package probe

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/internal/flatten/deduce"
	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/portfolio/method"
	"github.com/croque-solver/croque/engine/internal/relax"
	"github.com/croque-solver/croque/engine/internal/rewrite"
	"github.com/croque-solver/croque/engine/internal/rewrite/presolve"
	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/internal/search/witness"
	"github.com/croque-solver/croque/engine/model"
)

// Observer is given the domains that a tier leaves, or nil if it refutes the model. It returns true to go on.
type Observer func(attempt.Tier, func(model.Var) model.Set) bool

// tiers is one call of [InTiers].
type tiers struct {
	ctx   context.Context
	stop  atomic.Bool
	opts  Options
	after Observer

	// uncut is the model without the cutoff.
	uncut     *model.Model
	rewritten *rewrite.Rewritten
	// leftOut has what could not be bounded, and so keeps the domain that it came with.
	leftOut map[model.Var]bool
	*search.Searcher
	// relaxation is nil unless it is worth its cost at each node.
	relaxation *relax.Relaxation

	// isCutShort is set once a tier has stopped before its fixpoint.
	isCutShort bool
	err        error
}

// InTiers runs the tiers for as long as after asks for more, and reports whether each reached its fixpoint.
func InTiers(ctx context.Context, m *model.Model, opts Options, after Observer) (bool, error) {
	t := &tiers{ctx: ctx, opts: opts, after: after, uncut: m, leftOut: map[model.Var]bool{}}
	t.stop.Store(ctx.Err() != nil)
	defer context.AfterFunc(ctx, func() { t.stop.Store(true) })()
	finished := t.presolve() && t.propagate() && t.boundCost() && t.probe() && t.search()
	if errors.Is(t.err, flatten.ErrStopped) {
		return false, nil
	}
	return finished && !t.isCutShort, t.err
}

// Each of the stages above returns false if no other is to follow.

func (t *tiers) presolve() bool {
	var m *model.Model
	if m, t.err = t.withLimit(); t.err != nil {
		return false
	}
	how := t.opts.Options
	how.Enumerate = true
	p, err := rewrite.Run(m, how.Rewriting(presolve.Options{Level: presolve.KeepSolutions, Relax: true, Stop: t.stop.Load}))
	if t.rewritten, t.err = p, err; err != nil || t.stop.Load() {
		return false
	}
	if p.Model != nil {
		for _, x := range p.Presolved.LeftOut {
			t.leftOut[x] = true
		}
	}
	return t.report(attempt.TierPresolve, p.Model != nil)
}

func (t *tiers) report(tier attempt.Tier, alive bool) bool {
	if !alive {
		t.after(tier, nil)
		return false
	}
	return t.after(tier, t.domain) && !t.stop.Load()
}

func (t *tiers) domain(x model.Var) model.Set {
	switch representative := t.rewritten.Presolved.Representative(x); {
	case t.leftOut[representative]:
		return t.rewritten.Original.Domain(x)
	case t.Searcher == nil:
		return t.rewritten.Model.Domain(representative)
	default:
		return t.Domain(representative)
	}
}

// propagate builds a solver, and gives it the cheap tiers.
func (t *tiers) propagate() bool {
	p, how := t.rewritten, t.opts.Loading.Flatten
	var known []core.Value
	if p.Witness != nil {
		if known, t.err = witness.Flattened(p.Model, how, p.Witness, &t.stop); t.err != nil {
			return false
		}
	}
	how.Relax = t.opts.Schedule.Methods.Has(method.LP) && t.hasBudget()
	problem, err := flatten.Build(p.Model, how, &t.stop)
	if t.err = err; err != nil {
		return false
	}
	if known != nil {
		problem.Audit(known, func() bool { return true })
	}
	t.Searcher = search.New(problem, t.opts.Schedule.Seed)
	for tier := range deduce.Probing {
		if t.opts.Runs(tier) && !t.report(attempt.TierOf(tier), deduce.Apply(problem, tier)) {
			return false
		}
	}
	return true
}

func (t *tiers) probe() bool {
	if !t.opts.Runs(deduce.Probing) {
		return true
	}
	// Search will remove all that probing could, so it must be left the time.
	const shareBeforeSearch = 0.08
	share := 1.0
	if t.searches() {
		share = shareBeforeSearch
	}
	prober := deduce.NewProber(t.Problem, t.Views())
	alive := prober.EnumerateSmall() && prober.RunWhile(t.allow(share))
	t.isCutShort = t.isCutShort || !prober.AtFixpoint()
	return t.report(attempt.TierProbing, alive)
}

// allow returns a test of whether a tier may go on. It may use a share of the time that is left, and of [Work].
func (t *tiers) allow(share float64) func() bool {
	lastWork, isTimed := t.Work+int64(share*Work), t.isTimed()
	deadline, hasDeadline := t.deadline(share)
	return func() bool {
		return (isTimed || t.Work < lastWork) && !t.stop.Load() && (!hasDeadline || time.Now().Before(deadline))
	}
}

// isTimed reports whether [Work] is no limit: who gives both a cutoff and a time wants that time used.
func (t *tiers) isTimed() bool {
	_, hasDeadline := t.ctx.Deadline()
	return hasDeadline && t.opts.Cutoff != nil
}

// deadline is when a share of the time that is left will have passed.
func (t *tiers) deadline(share float64) (time.Time, bool) {
	last, hasDeadline := t.ctx.Deadline()
	return time.Now().Add(time.Duration(share * float64(time.Until(last)))), hasDeadline
}
