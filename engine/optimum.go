package engine

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/croque-solver/croque/engine/internal/attempt/reduce"
	"github.com/croque-solver/croque/engine/model"
)

// Part is one of the things that [ProbeOptimum] adds to [Probe].
type Part string

// The parts.
const (
	PartBound      Part = "bound"      // the proved bound on the objective
	PartIncumbent  Part = "incumbent"  // the best solution, its bound, and whatever rests on either
	PartCutoff     Part = "cutoff"     // only its bound and what rests on that, unless the problem is settled
	PartWarmStart  Part = "warm-start" // that solution as a hint
	PartDominance  Part = "dominance"  // moving variables in directions that nothing minds
	PartSymmetry   Part = "symmetry"   // symmetry breaking
	PartEqualities Part = "equalities" // equalities between variables
	PartEntailed   Part = "entailed"   // removing the constraints that the domains satisfy
	PartLearnt     Part = "learnt"     // the bounds, pairs and short clauses that search has learnt
)

var allParts = []Part{PartBound, PartIncumbent, PartCutoff, PartWarmStart, PartDominance, PartSymmetry, PartEqualities, PartEntailed, PartLearnt}

// Validate refuses a name that is not one of the parts.
func (p Part) Validate() error {
	if slices.Contains(allParts, p) {
		return nil
	}
	return fmt.Errorf("unknown part %q: choose from %s", p, strings.ReplaceAll(strings.Trim(fmt.Sprint(allParts), "[]"), " ", ", "))
}

// Lemma is a constraint that [ProbeOptimum] adds. It holds if one of its
// comparisons does. Each is of one variable, or of a sum or difference of two.
type Lemma struct {
	Part  Part
	AnyOf []model.Linear
}

// Vars returns each occurrence of a variable.
func (l Lemma) Vars() (vars []model.Var) {
	for _, c := range l.AnyOf {
		vars = model.Constraint{Relation: c}.AppendVars(vars)
	}
	return vars
}

// Reduced is what [ProbeOptimum] proved. Its Domains and any choice of its Lemmas
// keep a best solution of the model, and keep Best.
type Reduced struct {
	Tightened
	// Model is the original with those domains and lemmas, without the entailed constraints, and with
	// the warm start. It numbers its variables as the original does. It is nil if that is Refuted.
	Model  *model.Model
	Lemmas []Lemma
	// Entailed indexes the constraints of the original that every choice from Domains satisfies.
	Entailed []int
	// Best is the incumbent, or nil. WarmStart is set if it is offered as a hint.
	Best      *Solution
	WarmStart bool
	// Settled is set if Best is proved optimal, or solves a satisfaction problem. Domains then has only its values.
	Settled bool
	// Unbounded is set if the objective is proved to improve without end. It still does in Model.
	Unbounded bool
	// Bound is a proved limit on the objective, if HasBound is set: no solution is better.
	Bound    model.Value
	HasBound bool
}

// ProbeOptimum tightens m with all that a search can find out, apart from the
// parts to omit. Unlike [Probe] it promises only that one best solution survives,
// or one solution of a satisfaction problem. It divides the time until ctx's
// deadline between its stages; without one, it does some seconds of counted work.
// When ctx ends it returns what is proved so far. A model with several objectives
// or a script is refused with [errors.ErrUnsupported].
func ProbeOptimum(ctx context.Context, m *model.Model, opts Options, omit ...Part) (Reduced, error) {
	for _, part := range omit {
		if err := part.Validate(); err != nil {
			return Reduced{}, err
		}
	}
	settings, err := opts.probing(m)
	if err != nil {
		return Reduced{}, err
	}
	if m, err = opts.Hinted(m); err != nil {
		return Reduced{}, err
	}
	r, err := reduce.Run(ctx, m, settings, each(omit, func(p Part) reduce.Part { return reduce.Part(p) }))
	return Reduced{
		Tightened: tightenedOf(r.Tightened), Model: r.Model, Entailed: r.Entailed,
		Lemmas: each(r.Lemmas, func(l reduce.Lemma) Lemma { return Lemma{Part(l.Part), l.AnyOf} }),
		Best:   bestOf(r.Best), WarmStart: r.WarmStart, Settled: r.Settled, Unbounded: r.Unbounded, Bound: r.Bound, HasBound: r.HasBound,
	}, err
}
