package probe

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"time"

	"github.com/croque-solver/croque/backend/internal/format"
	"github.com/croque-solver/croque/backend/internal/interrupt"
	"github.com/croque-solver/croque/backend/internal/report"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// Probed is an instance with what probing proved of it.
type Probed struct {
	instance format.Instance
	engine.Tightened
	elapsed time.Duration
	// reduced is nil if every solution is kept. keptAll then says why, if one optimum was asked for.
	reduced *engine.Reduced
	keptAll string
	// cutoff is nil if there is none.
	cutoff *cutoff
	// hintNote says what was wrong with the hint, if anything.
	hintNote string
	// Why, if set, is added to the report.
	Why *report.Explanation
}

// KeepingAll tightens an instance that was loaded with [format.LoadOptions.Relax].
func KeepingAll(ctx context.Context, inst format.Instance, opts engine.Options) (*Probed, error) {
	start := time.Now()
	m := inst.Model()
	tightened, err := interrupt.Await(ctx, interrupt.ResultGrace, func() (engine.Tightened, error) { return engine.Probe(ctx, m, opts) })
	if err != nil && errors.Is(err, ctx.Err()) {
		tightened, err = engine.Tightened{Domains: make([]model.Set, m.NumVars())}, nil
		for x := range tightened.Domains {
			tightened.Domains[x] = m.Domain(model.Var(x))
		}
		tightened.Refuted = slices.ContainsFunc(tightened.Domains, model.Set.IsEmpty)
	}
	return &Probed{instance: inst, Tightened: tightened, elapsed: time.Since(start)}, err
}

// portableLimit is the largest integer that Gecode reads.
const portableLimit = math.MaxInt32 - 1

// portableDomains leaves an open end of a domain open where the proved bound is
// too large for solvers with 32-bit integers, which would refuse the file. The end that a cutoff makes stays.
func (p *Probed) portableDomains() []model.Set {
	if p.Refuted {
		return nil
	}
	domains := make([]model.Set, len(p.Domains))
	for x, domain := range p.Domains {
		declared := p.instance.Model().Domain(model.Var(x))
		isCut := func(sense model.Sense) bool {
			return p.cutoff != nil && p.instance.Model().Objective() == model.Objective{Sense: sense, Var: model.Var(x)}
		}
		if declared.Min() == -model.Infinity && domain.Min() < -portableLimit && !isCut(model.Maximize) {
			domain = model.Union(append(model.Range(-model.Infinity, domain.Min()), domain...)...).Intersect(declared)
		}
		if declared.Max() == model.Infinity && domain.Max() > portableLimit && !isCut(model.Minimize) {
			domain = model.Union(append(model.Range(domain.Max(), model.Infinity), domain...)...).Intersect(declared)
		}
		domains[x] = domain
	}
	return domains
}

// WriteInstance writes the tightened instance, which needs [format.LoadOptions.Rewrite] and [Probed.FitToFile].
func (p *Probed) WriteInstance(w io.Writer) error {
	if p.reduced != nil {
		return p.instance.WriteReduced(w, *p.reduced)
	}
	return p.instance.WriteTightened(w, p.portableDomains())
}
