package probe

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/croque-solver/croque/backend/internal/format"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// cutoff is the worst objective that is kept, as a value of the model's variable and as the user knows it.
type cutoff struct {
	worst model.Value
	shown any
}

// Tighten probes an instance that was loaded with [Options.Loading]. Of the options
// it reads KeepOptimum, Omit, Cutoff and Engine, whose Hint is a cutoff too.
func Tighten(ctx context.Context, inst format.Instance, opts Options) (p *Probed, err error) {
	start, objective := time.Now(), inst.Model().Objective()
	needsObjective := opts.Cutoff != nil || opts.Engine.Hint != nil && !opts.KeepOptimum
	if needsObjective && objective.Sense == model.Satisfy || (opts.Cutoff != nil || opts.Engine.Hint != nil) && len(inst.Senses()) > 1 {
		return nil, fmt.Errorf("%w: a cutoff or a hint needs a model with one objective, which is an integer", errors.ErrUnsupported)
	}
	hint, err := solveHint(ctx, inst, opts.Engine)
	if err != nil {
		return nil, err
	}
	limit := hint.cutoff
	if opts.Cutoff != nil {
		if worst, shown := opts.Cutoff.Worst(inst); limit == nil || objective.Sense.Prefers(worst, limit.worst) {
			limit, hint.solution = &cutoff{worst, shown}, nil
		}
	}
	if limit != nil {
		opts.Engine.Cutoff = &limit.worst
	}
	if hint.solution != nil {
		opts.Engine.Hint = nil
		for x, v := range hint.solution.Values {
			opts.Engine.Hint = append(opts.Engine.Hint, model.Hint{Var: model.Var(x), Value: v})
		}
	}
	if opts.KeepOptimum {
		p, err = KeepingOptimum(ctx, inst, opts.Engine, opts.Omit)
	} else {
		p, err = KeepingAll(ctx, inst, opts.Engine)
	}
	if err != nil {
		return nil, err
	}
	p.cutoff, p.hintNote, p.elapsed = limit, hint.note, time.Since(start)
	if limit != nil && p.reduced == nil && !p.Refuted {
		p.reduced = &engine.Reduced{Tightened: p.Tightened, Best: hint.solution, WarmStart: hint.solution != nil && inst.Format().HoldsWarmStart}
	}
	return p, nil
}

// Loading says how [Tighten] needs an instance to be loaded.
func (o Options) Loading() format.LoadOptions {
	return format.LoadOptions{Relax: true, Goal: o.KeepOptimum, Objective: true}
}

// beyondCutoff says what a refutation has shown.
func (p *Probed) beyondCutoff() string {
	if p.instance.Model().Objective().Sense == model.Maximize {
		return fmt.Sprintf("no solution has an objective of %v or more", p.cutoff.shown)
	}
	return fmt.Sprintf("no solution has an objective of %v or less", p.cutoff.shown)
}
