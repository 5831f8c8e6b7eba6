package engine

import (
	"context"
	"errors"

	"github.com/croque-solver/croque/engine/internal/attempt/probe"
	"github.com/croque-solver/croque/engine/model"
)

// Tightened is what [Probe] proved.
type Tightened struct {
	// Domains has a subset of each variable's domain that keeps every solution.
	// It is nil if the model is Refuted.
	Domains []model.Set
	Refuted bool
	// Complete is false if the context or the work budget ended first.
	Complete bool
	// Removed has one entry for each tier that ran, in their order. It counts the values of the [Decisions].
	Removed []TierCount
}

// Probe tightens the domains of m, and keeps every solution that is as good as [Options.Cutoff]. Under a
// cutoff, or a limit on the cost that m itself states, it also removes the values that cost too much.
// When ctx ends it returns what is proved so far.
func Probe(ctx context.Context, m *model.Model, opts Options) (Tightened, error) {
	settings, err := opts.probing(m)
	if err != nil {
		return Tightened{}, err
	}
	if m, err = opts.Hinted(m); err != nil {
		return Tightened{}, err
	}
	tightened, err := probe.Run(ctx, m, settings)
	return tightenedOf(tightened), err
}

// Decisions returns the variables whose values a probe counts: the modeller's own that have several, apart
// from the objectives and those that a constraint computes, unless the model's search branches on them.
func Decisions(m *model.Model) []model.Var { return probe.Decisions(m) }

// probing validates the options, and returns them as a probe takes them.
func (o Options) probing(m *model.Model) (probe.Options, error) {
	cutoff, objective := o.Cutoff, m.Objective()
	o.Cutoff = nil
	switch err := o.validateFor(m); {
	case err != nil:
		return probe.Options{}, err
	case o.Deterministic:
		return probe.Options{}, errors.New("a probe cannot be deterministic on several threads; on one and without a deadline it is")
	case cutoff != nil && len(m.Objectives()) != 1:
		return probe.Options{}, errors.New("a cutoff needs a model with one objective")
	case cutoff != nil && o.Witness != nil && objective.Sense.Prefers(*cutoff, o.Witness[objective.Var]):
		return probe.Options{}, errors.New("the witness is worse than the cutoff")
	}
	return probe.Options{Options: o.settings(), Cutoff: cutoff}, nil
}

func tightenedOf(t probe.Tightened) Tightened {
	return Tightened{Domains: t.Domains, Refuted: t.Refuted, Complete: t.Complete, Removed: each(t.Removed, tierCountOf)}
}
