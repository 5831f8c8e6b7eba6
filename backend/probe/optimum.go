package probe

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/croque-solver/croque/backend/internal/format"
	"github.com/croque-solver/croque/backend/internal/interrupt"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// KeepingOptimum is [KeepingAll] that keeps only one best solution. The instance must have been loaded with
// [format.LoadOptions.Goal] too. Where the engine cannot tell which solutions are best, all are kept.
func KeepingOptimum(ctx context.Context, inst format.Instance, opts engine.Options, omit []engine.Part) (*Probed, error) {
	start := time.Now()
	keptAll := "the model has parts that Croque cannot check"
	if inst.IsWhole() {
		reduced, err := interrupt.Await(ctx, interrupt.ResultGrace, func() (engine.Reduced, error) {
			return engine.ProbeOptimum(ctx, inst.Model(), opts, omit...)
		})
		switch {
		case err == nil:
			p := &Probed{instance: inst, Tightened: reduced.Tightened}
			if !reduced.Refuted {
				p.reduced = &reduced
			}
			p.elapsed = time.Since(start)
			return p, nil
		case errors.Is(err, ctx.Err()):
			keptAll = "the time ran out"
		case errors.Is(err, errors.ErrUnsupported):
			keptAll = err.Error()
		default:
			return nil, err
		}
	}
	p, err := KeepingAll(ctx, inst, opts)
	p.keptAll, p.elapsed = keptAll, time.Since(start)
	return p, err
}

// FitToFile leaves out what the instance's file cannot say, or a solver with 32-bit integers could not read.
// It needs [format.LoadOptions.Rewrite] and [format.LoadOptions.Trace].
func (p *Probed) FitToFile() {
	if p.reduced == nil {
		return
	}
	m, fitted := p.instance.Model(), *p.reduced
	if !fitted.Settled {
		fitted.Domains = p.portableDomains()
	}
	var vars []model.Var
	fitted.Entailed = slices.DeleteFunc(fitted.Entailed, func(i int) bool {
		vars = m.Constraints()[i].AppendVars(vars[:0])
		return slices.ContainsFunc(vars, func(x model.Var) bool { return !slices.Equal(fitted.Domains[x], p.Domains[x]) })
	})
	isLarge := func(v model.Value) bool { return max(v, -v) >= portableLimit }
	fitted.Lemmas = slices.DeleteFunc(fitted.Lemmas, func(lemma engine.Lemma) bool {
		return slices.ContainsFunc(lemma.AnyOf, func(c model.Linear) bool { return isLarge(c.RHS) })
	})
	fitted = p.instance.Statable(fitted)
	p.reduced = &fitted
}

// Incumbent returns the best solution that the probe has, as the outcome of a solve. Its Best may be nil.
func (p *Probed) Incumbent() format.Outcome {
	var o format.Outcome
	if p.reduced != nil && p.reduced.Best != nil {
		o.Status, o.Best = engine.Satisfiable, format.SolutionOf(p.instance, p.reduced.Best)
		if p.reduced.Settled && p.optimises() {
			o.Status = engine.Optimal
		}
	}
	return o
}

// DropsSolutions reports whether the tightened instance may lack solutions of the original.
func (p *Probed) DropsSolutions() bool { return p.reduced != nil || p.cutoff != nil }

// SeparateWarmStart returns the incumbent as text, if it is offered as a hint and the file has no place for one.
func (p *Probed) SeparateWarmStart() string {
	if p.reduced == nil || !p.reduced.WarmStart || p.instance.Format().HoldsWarmStart {
		return ""
	}
	return p.instance.SolutionText(p.reduced.Best.Values)
}

func (p *Probed) optimises() bool { return p.instance.Model().Objective().Sense != model.Satisfy }
