// Package reduce tightens a model with all that a search can find out. It promises only that one best solution survives.
package reduce

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/attempt/probe"
	"github.com/croque-solver/croque/engine/internal/audit"
	"github.com/croque-solver/croque/engine/model"
)

// Part is one of the things that a reduction adds to a probe. It is also the label of its lemmas.
type Part string

// The parts, which package engine describes.
const (
	PartBound      Part = "bound"
	PartIncumbent  Part = "incumbent"
	PartCutoff     Part = "cutoff"
	PartWarmStart  Part = "warm-start"
	PartDominance  Part = "dominance"
	PartSymmetry   Part = "symmetry"
	PartEqualities Part = "equalities"
	PartEntailed   Part = "entailed"
	PartLearnt     Part = "learnt"
)

// Parts lists them all.
var Parts = []Part{PartBound, PartIncumbent, PartCutoff, PartWarmStart, PartDominance, PartSymmetry, PartEqualities, PartEntailed, PartLearnt}

// Lemma holds if one of its comparisons does. Each is of one variable, or of a sum or difference of two.
type Lemma struct {
	Part  Part
	AnyOf []model.Linear
}

// Reduced has the fields that the type of this name in package engine explains.
type Reduced struct {
	probe.Tightened
	Model                         *model.Model
	Lemmas                        []Lemma
	Entailed                      []int
	Best                          *attempt.Solution
	WarmStart, Settled, Unbounded bool
	Bound                         model.Value
	HasBound                      bool
}

// The shares of the time by which the search, and then the deduction from its results, must end.
const (
	searchShare    = 0.85
	deductionShare = 0.97
)

// Run tightens m, apart from the parts to omit. It divides the time until ctx's deadline
// between its stages; without one, it does some seconds of counted work.
func Run(ctx context.Context, m *model.Model, opts probe.Options, omit []Part) (Reduced, error) {
	return (&reducer{original: m, omitted: omit, opts: opts, untimedWork: probe.Work}).reduce(ctx)
}

func (r *reducer) reduce(ctx context.Context) (result Reduced, err error) {
	if len(r.original.Objectives()) > 1 || attempt.HasScript(r.original) {
		return Reduced{}, fmt.Errorf("the model has several objectives or a script of restarts (%w)", errors.ErrUnsupported)
	}
	defer attempt.ContainPanic(&err)
	searching, stopSearch := attempt.PartOfTime(ctx, searchShare)
	defer stopSearch()
	deducing, stopDeduction := attempt.PartOfTime(ctx, deductionShare)
	defer stopDeduction()

	if err := r.search(searching); err != nil {
		return Reduced{}, err
	}
	if !r.Refuted && !r.Settled {
		r.glean()
		if err := r.deduce(deducing); err != nil {
			return Reduced{}, err
		}
	}
	r.Removed = append(r.Removed, attempt.TierCount{Tier: attempt.TierSearch, Removed: r.removedBySearch})
	if r.Refuted {
		r.audit()
		return Reduced{Tightened: probe.Tightened{Refuted: true, Complete: true, Removed: r.Removed}}, nil
	}
	r.chooseLemmas()
	if r.uses(PartEntailed) {
		r.findEntailed(ctx)
	}
	err = r.build()
	return r.Reduced, err
}

// narrowed returns a builder of the original with the domains so far.
func (r *reducer) narrowed() *model.Builder {
	b := r.original.Edit()
	for x, domain := range r.Domains {
		b.Restrict(model.Var(x), domain)
	}
	return b
}

// deduce removes each value that the bounds and domains so far rule out.
func (r *reducer) deduce(ctx context.Context) error {
	if r.Refuted {
		return nil
	}
	m, err := r.narrowed().Build()
	if err != nil {
		return err
	}
	opts := r.opts
	opts.Searched = true
	if !r.witnessStands() || m.Check(opts.Witness) != nil {
		opts.Witness = nil // the audit at the end tells which
	}
	r.Tightened, err = probe.Run(ctx, m, opts)
	if err == nil && r.Refuted && r.Best != nil {
		return fmt.Errorf("%w: probing refuted a model that has a solution", attempt.ErrInternal)
	}
	return err
}

// build makes the model, and holds it to the solutions that must have survived.
func (r *reducer) build() (err error) {
	b := r.narrowed()
	constraints := slices.Clone(r.original.Constraints())
	for _, i := range r.Entailed {
		constraints[i].Relation = nil
	}
	b.SetConstraints(slices.DeleteFunc(constraints, func(c model.Constraint) bool { return c.Relation == nil }))
	for _, lemma := range r.Lemmas {
		b.Add(model.Constraint{Relation: lemma.relation(), Origin: model.Origin{Label: string(lemma.Part)}})
	}
	r.WarmStart = r.Best != nil && !r.Settled && r.uses(PartWarmStart)
	if r.WarmStart {
		strategy := r.original.Strategy()
		strategy.WarmStart = nil
		for x, v := range r.Best.Values {
			if !r.Domains[x].IsSingleton() {
				strategy.WarmStart = append(strategy.WarmStart, model.Hint{Var: model.Var(x), Value: v})
			}
		}
		b.SetStrategy(strategy)
	}
	r.Model, err = b.Build()
	if err == nil && r.Best != nil {
		err = r.Model.Check(r.Best.Values)
	}
	if err != nil {
		return fmt.Errorf("%w: the reduced model fails its check: %w", attempt.ErrInternal, err)
	}
	r.audit()
	return nil
}

// witnessStands reports whether there is a witness that no solution at hand equals or beats.
func (r *reducer) witnessStands() bool {
	objective := r.original.Objective()
	return r.opts.Witness != nil &&
		(r.Best == nil || objective.Sense != model.Satisfy && objective.Sense.Prefers(r.opts.Witness[objective.Var], r.Best.Objective))
}

func (r *reducer) audit() {
	if r.witnessStands() && (r.Refuted || r.Model.Check(r.opts.Witness) != nil) {
		audit.Fail("what the probe hands over")
	}
}
