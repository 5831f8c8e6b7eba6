package attempt

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/portfolio"
	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/rewrite"
	"github.com/croque-solver/croque/engine/internal/rewrite/hint"
	"github.com/croque-solver/croque/engine/internal/rewrite/symmetry"
	"github.com/croque-solver/croque/engine/model"
)

// head is what a run has before it searches.
type head struct {
	// hints are for the original's variables, and starts are solutions of it, the best first.
	hints  []model.Hint
	starts []model.Assignment
	// isRepair is set for the solves that are made for a hint, which take theirs as it is, and may be given a solution.
	isRepair bool
	given    *Solution
	// relabelling has taken them to where the symmetry breaking of the piece in hand admits them.
	relabelling symmetry.Path
}

// begin reports the solutions that need no search, those of the checkpoint and the hint, and says if that ends the solve.
func (r *run) begin(m *model.Model) (result Result, isOver bool, err error) {
	firsts, isRefuted := r.resume()
	plain, hinted, err := r.takeHint(m, len(firsts) > 0 || isRefuted)
	if err != nil {
		return Result{}, true, err
	}
	r.Rewritten = &rewrite.Rewritten{Original: plain}
	goal := m.Objective()
	if hinted != nil && (firsts == nil || goal.Sense != model.Satisfy && goal.Sense.Prefers(hinted.Values[goal.Var], firsts[0].Values[goal.Var])) {
		firsts = slices.Insert(firsts, 0, hinted)
	} else if firsts != nil && goal.Sense != model.Satisfy {
		r.hints = hintsFrom(plain, firsts[0].Values)
	}
	for _, first := range firsts {
		r.starts = append(r.starts, first.Values)
	}
	// A bound goes ahead of every solution.
	goesOn := r.advance(leastCost(plain)) && (firsts == nil || r.report(*firsts[0], exchange.Progress{}) && r.advance(0, false))
	isComplete := isRefuted || r.best != nil && r.proved.HasBound && r.proved.Bound == r.best.Objective
	if goesOn && !isComplete && (r.best == nil || r.opts.Enumerate || goal.Sense != model.Satisfy) {
		return Result{}, false, nil
	}
	r.earlier = r.stats(exchange.Progress{})
	return r.conclude(exchange.Progress{Source: exchange.FromSearch, Complete: isComplete}), true, r.err
}

// leastCost returns the bound that the objective's domain gives.
func leastCost(m *model.Model) (cost model.Value, isBound bool) {
	switch goal := m.Objective(); {
	case goal.Sense == model.Satisfy || m.Domain(goal.Var).IsEmpty():
		return 0, false
	case goal.Sense == model.Maximize:
		return -m.Domain(goal.Var).Max(), true
	default:
		return m.Domain(goal.Var).Min(), true
	}
}

// adds reports whether a solution is news to the caller. The portfolio need not know of those that came before it.
func (r *run) adds(s Solution) bool {
	if r.opts.Enumerate {
		isStart := func(start model.Assignment) bool { return haveSameOutputs(r.Original, start, s.Values) }
		return (r.best == nil || !slices.ContainsFunc(r.starts, isStart)) && !r.isRepeat(s.Values)
	}
	return r.best == nil || r.Original.Objective().Sense.Prefers(s.Objective, r.best.Objective)
}

// start returns those of the solutions so far that the rewritten model admits.
func (r *run) start() (start portfolio.Start) {
	if start.HasBound, start.Bound = r.proved.HasBound, r.proved.Bound; r.Model.Objective().Sense == model.Maximize {
		start.Bound = -start.Bound
	}
	if len(r.starts) == 0 || r.Model.Objective().Sense == model.Satisfy {
		return start
	}
	start.Pool = slices.DeleteFunc(r.Images(r.starts), func(image model.Assignment) bool { return image == nil })
	return start
}

// prepare gives a piece the hints and the solutions so far, as its symmetry breaking admits them.
// LNS finds little around a solution that is forbidden, and a solver would refuse such a hint.
func (r *run) prepare(p piece, whole portfolio.Start) (hinted piece, own portfolio.Start, err error) {
	own = portfolio.Start{Bound: whole.Bound, HasBound: whole.HasBound}
	r.relabelling, hinted = nil, p
	if len(r.hints)+len(whole.Pool) == 0 {
		return p, own, nil
	}
	generators := p.breaking.Generators()
	for _, solution := range whole.Pool {
		leader, path := symmetry.Leader(generators, p.Project(solution))
		if own.Pool = append(own.Pool, leader); len(own.Pool) == 1 && len(r.hints) > 0 {
			r.relabelling = path
		}
	}
	if len(r.hints) == 0 {
		return p, own, nil
	}
	restated := r.Hints(r.hints)
	values := slices.Repeat(model.Assignment{symmetry.Open}, r.Model.NumVars())
	for _, v := range restated {
		values[v.Var] = v.Value
	}
	values = p.Project(values)
	if len(whole.Pool) == 0 {
		_, r.relabelling = symmetry.Leader(generators, values)
	}
	restated = hintsAmong(r.relabelling.Apply(values), restated, p)
	if r.harvesting != nil {
		r.relabelling = nil // the best solution must be one that the harvest's symmetry breaking admits
	}
	hinted.Model, err = hint.WithWarmStart(p.Model, restated)
	if hinted.broken = hinted.Model; err == nil && p.broken != p.Model {
		hinted.broken, err = hint.WithWarmStart(p.broken, restated)
	}
	return hinted, own, err
}

// hintsAmong lists the values of a piece that are not open. A whole model keeps the order in which they were given.
func hintsAmong(values model.Assignment, given []model.Hint, p piece) (hints []model.Hint) {
	take := func(x model.Var) {
		if values[x] != symmetry.Open {
			hints, values[x] = append(hints, model.Hint{Var: x, Value: values[x]}), symmetry.Open
		}
	}
	for i := 0; i < len(given) && p.Original == nil; i++ {
		take(given[i].Var)
	}
	for x := range values {
		take(model.Var(x))
	}
	return hints
}
