package strategy

import (
	"errors"

	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/internal/flatten/deduce"
	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/search/witness"
	"github.com/croque-solver/croque/engine/model"
)

// Loading says how the solvers of one solve are built.
type Loading struct {
	Flatten flatten.Options
	// Tiers marks the deduction tiers that join each solver. Probing is a strategy instead.
	Tiers           [deduce.Probing]bool
	ForwardChecking bool
	// Counted are the variables whose removed values are counted.
	Counted []model.Var
	// Guide, if set, is an assignment to steer towards until there is a solution.
	Guide model.Assignment
	// Witness, if set, is a solution that all deductions must admit.
	Witness model.Assignment
}

// Loader builds solvers that number their variables alike, and share the
// model's matrices and tables.
type Loader struct {
	*Problem
	how     Loading
	cache   *flatten.Cache
	witness []core.Value
}

// NewLoader returns a loader, and its first solver at the fixpoint of the cheap
// deduction tiers. The solver is nil if the solve is over by then.
func NewLoader(p *Problem, how Loading, seed uint64) (*Loader, *Solver) {
	l := &Loader{Problem: p, how: how, cache: new(flatten.Cache)}
	if how.Witness != nil {
		var err error
		l.witness, err = witness.Flattened(p.Model, l.flattening(false), how.Witness, p.Stop)
		if l.failed(err) {
			return l, nil
		}
	}
	first := l.NewSolver(seed)
	flat := first.flatten()
	if flat == nil {
		return l, nil
	}
	p.Logf("flattened: %d integers, %d literals; %d constraints in the index, %d in clauses, %d in propagators",
		flat.NumInts(), flat.NumLiterals(), flat.Forms[flatten.InIndex], flat.Forms[flatten.InClauses], flat.Forms[flatten.InPropagators])
	p.Exchange.Record(func(s *exchange.Statistics) {
		s.IntVars, s.BoolVars, s.Forms = int64(flat.NumInts()), int64(flat.NumLiterals()), flat.Forms
	})
	census := deduce.NewCensus(p.Model, how.Counted)
	alive := l.deduce(flat, func(tier deduce.Tier) {
		removed := census.Removed(flat)
		p.Exchange.Record(func(s *exchange.Statistics) { s.Removed[tier] = removed })
		if removed > 0 {
			first.lastDeduction = exchange.Source(tier)
		}
	})
	if !alive {
		return l, nil
	}
	p.Exchange.Record(func(s *exchange.Statistics) { s.Propagators = int64(flat.NumFilters()) })
	first.isSettled = census.Open == 0
	first.start(flat)
	if p.opening != nil && p.Exchange.Best() != nil {
		p.loadedBytes = first.Footprint()
	}
	return l, first
}

// NewSolver returns a solver that is built when it is first needed.
func (l *Loader) NewSolver(seed uint64) *Solver { return &Solver{loader: l, seed: seed} }

func (l *Loader) flattening(relax bool) flatten.Options {
	opts := l.how.Flatten
	opts.Shape, opts.Cache, opts.Relax = l.Shape, l.cache, relax
	return opts
}

// failed ends the solve on an error.
func (l *Loader) failed(err error) bool {
	if err != nil && !errors.Is(err, flatten.ErrStopped) {
		l.Exchange.Fail(err)
	}
	return err != nil
}

// deduce applies the tiers, calls after for each that had work to do, and returns false if one refutes the model.
func (l *Loader) deduce(flat *flatten.Problem, after func(deduce.Tier)) bool {
	for tier := range deduce.Probing {
		if !l.how.Tiers[tier] {
			continue
		}
		l.Exchange.Record(func(s *exchange.Statistics) { s.Ran[tier] = true })
		if tier > deduce.Propagation && !flat.HasGroups() {
			continue
		}
		if !deduce.Apply(flat, tier) {
			l.Exchange.Prove(exchange.Source(tier))
			return false
		}
		after(tier)
	}
	return true
}

// flatten returns nil if the solve is over.
func (s *Solver) flatten() *flatten.Problem {
	l := s.loader
	flat, err := flatten.Build(l.Model, l.flattening(s.relaxed || l.HasReals), l.Stop)
	if l.failed(err) {
		return nil
	}
	s.subscriber, err = l.Exchange.Subscribe(flat.SharedCells, flat.Numbering())
	if err != nil {
		panic(err)
	}
	if l.witness != nil {
		flat.Audit(l.witness, func() bool { return s.loader.Exchange.WitnessStands() }) // it may move to a branch
	}
	flat.Index.ForwardOnly = l.how.ForwardChecking
	return flat
}
