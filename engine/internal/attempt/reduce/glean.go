package reduce

import (
	"context"
	"fmt"
	"slices"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/attempt/probe"
	"github.com/croque-solver/croque/engine/internal/rewrite/symmetry"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// This file runs the search of a reduction, and brings its results back to the original model.

// search solves the model for a while, and keeps the claims of the result, none of which rests on a range.
// It goes without the cutoff, as poor solutions lead it to good ones.
func (r *reducer) search(ctx context.Context) error {
	m, opts := r.original, r.opts.Options
	if _, limited := ctx.Deadline(); !limited {
		opts.Schedule.WorkLimit = r.untimedWork
	}
	opts.Free, opts.Enumerate, opts.Symmetry = true, false, opts.Symmetry && r.uses(PartSymmetry)
	result, harvest, err := attempt.SolveAndHarvest(ctx, m, opts, attempt.HarvestOptions{
		WithoutDominance: !r.uses(PartDominance), WithoutIncumbent: !r.uses(PartIncumbent) || !r.uses(PartCutoff),
	})
	if err != nil {
		return err
	}
	r.harvest, r.decisions = harvest, probe.Decisions(m)
	r.Domains = make([]model.Set, m.NumVars())
	for x := range r.Domains {
		r.Domains[x] = m.Domain(model.Var(x))
	}
	r.Refuted = result.Status == attempt.Unsatisfiable || slices.ContainsFunc(r.Domains, model.Set.IsEmpty)
	if r.opts.Cutoff != nil && result.HasBound && m.Objective().Sense.Prefers(*r.opts.Cutoff, result.Bound) {
		r.Refuted = true
	}
	r.Unbounded = result.Status == attempt.Unbounded
	if r.uses(PartBound) {
		r.Bound, r.HasBound = result.Bound, result.HasBound
	}
	if r.uses(PartIncumbent) && result.Best != nil && r.meetsCutoff(result.Best.Values) {
		r.Best, r.Settled = result.Best, result.Status == attempt.Optimal || m.Objective().Sense == model.Satisfy
	}
	if r.Settled {
		r.Complete = true
		for x, v := range r.Best.Values {
			r.restrict(model.Var(x), model.SetOf(v))
		}
	}
	return nil
}

// glean narrows the domains and gathers lemmas, from what the search has left.
func (r *reducer) glean() {
	if r.harvest != nil {
		generators := r.harvest.Breaking.Generators()
		r.adoptLeader(generators)
		nameable := r.nameable()
		r.gleanDomains(nameable)
		if r.uses(PartEqualities) {
			r.gleanEqualities(nameable)
		}
		for _, g := range generators {
			r.propose(PartSymmetry, nameable, g.Clauses(r.harvest.Model, lexPositions)...)
		}
		if r.uses(PartLearnt) {
			r.propose(PartLearnt, nameable, r.harvest.Learnt.Clauses(func(x model.Var) bool { return int(x) < len(nameable) && nameable[x] })...)
		}
	}
	r.boundObjective()
}

// lexPositions is how many variables of a symmetry are written out. The clauses grow with the square, and the later ones seldom prune.
const lexPositions = 8

// adoptLeader replaces the incumbent by the image of it that symmetry breaking spares.
// Local search knows of no symmetry, and may have found any.
func (r *reducer) adoptLeader(generators []symmetry.Generator) {
	if !r.uses(PartIncumbent) || r.harvest.Learnt.Best == nil {
		return
	}
	image, _ := symmetry.Leader(generators, r.harvest.Learnt.Best)
	values := slices.Clip(r.harvest.Restore(image)[:r.original.NumVars()])
	if err := r.original.Check(values); err != nil {
		panic(fmt.Errorf("the image of a solution failed its check: %w", err))
	}
	if !r.meetsCutoff(values) {
		return
	}
	leader := attempt.Solution{Values: values, Objective: values[r.original.Objective().Var]}
	if r.Best != nil {
		leader.Stats = r.Best.Stats
	}
	r.Best = &leader
}

// nameable marks the variables of the original that keep the solver's values when a solution is restored.
func (r *reducer) nameable() []bool {
	p := r.harvest
	nameable := make([]bool, r.original.NumVars())
	for x := range model.Var(len(nameable)) {
		nameable[x] = p.Presolved.Representative(x) == x
	}
	for _, x := range p.Tabulated() {
		if int(x) < len(nameable) {
			nameable[x] = false
		}
	}
	return nameable
}

func (r *reducer) gleanDomains(nameable []bool) {
	p, learnt, objective := r.harvest, r.harvest.Learnt.Domains, r.original.Objective()
	for x := range model.Var(r.original.NumVars()) {
		representative := p.Presolved.Representative(x)
		r.restrict(x, p.Presolved.Model.Domain(representative))
		// The solver's domain of the objective is the proved bound over again.
		isObjective := objective.Sense != model.Satisfy && representative == p.Presolved.Representative(objective.Var)
		if learnt != nil && r.uses(PartLearnt) && !isObjective && int(representative) < len(nameable) && nameable[representative] {
			r.restrict(x, learnt[representative])
		}
	}
}

func (r *reducer) boundObjective() {
	objective := r.original.Objective()
	if objective.Sense == model.Satisfy {
		return
	}
	if r.opts.Cutoff != nil {
		r.restrict(objective.Var, probe.AsGoodAs(objective.Sense, *r.opts.Cutoff))
	}
	best, worst := -model.Infinity, model.Infinity
	if objective.Sense == model.Maximize {
		best, worst = worst, best
	}
	if r.HasBound {
		best = r.Bound
	}
	if r.Best != nil && r.uses(PartCutoff) {
		worst = r.Best.Objective
	}
	r.restrict(objective.Var, model.Range(min(best, worst), max(best, worst)))
}

// gleanEqualities proposes the links between variables that presolve found, and the model does not state.
func (r *reducer) gleanEqualities(nameable []bool) {
	leader := make([]model.Var, r.original.NumVars())
	for x := range leader {
		leader[x] = model.Var(x)
	}
	find := func(x model.Var) model.Var {
		for ; leader[x] != x; x = leader[x] {
			leader[x] = leader[leader[x]]
		}
		return x
	}
	// joins reports whether a link is news.
	joins := func(link model.Linear) bool {
		x, y := find(link.Terms[0].Var), find(link.Terms[1].Var)
		leader[x] = y
		return x != y
	}
	for _, c := range r.original.Constraints() {
		if link, isLink := linkOf(c); isLink {
			joins(link)
		}
	}
	p := r.harvest
	for x := range model.Var(len(leader)) {
		y := p.Presolved.Representative(x)
		link := model.Linear{Terms: []model.Term{{Coef: 1, Var: x}, {Coef: -1, Var: y}}, Is: model.Equal}
		if int(y) < len(leader) && joins(link) {
			r.propose(PartEqualities, nil, []model.Linear{link})
		}
	}
	for _, c := range p.Presolved.Model.Constraints() {
		if link, isLink := linkOf(c); isLink && isOver(link, nameable) && joins(link) {
			r.propose(PartEqualities, nil, []model.Linear{link})
		}
	}
}

// linkOf reads a constraint as ±x ± y = c.
func linkOf(c model.Constraint) (model.Linear, bool) {
	row, _ := shape.Equation(c)
	_, isLink := shape.UnitLinkOf(c)
	return row, isLink
}

func isOver(comparison model.Linear, marked []bool) bool {
	return !slices.ContainsFunc(comparison.Terms, func(t model.Term) bool { return int(t.Var) >= len(marked) || !marked[t.Var] })
}

// propose keeps the clauses that the incumbent meets, and whose variables are all
// marked, unless marked is nil. One about a single variable goes into its domain.
func (r *reducer) propose(part Part, marked []bool, clauses ...[]model.Linear) {
	for _, clause := range clauses {
		switch {
		case marked != nil && slices.ContainsFunc(clause, func(c model.Linear) bool { return !isOver(c, marked) }):
		case len(clause) == 1 && len(clause[0].Terms) == 1:
			r.restrict(clause[0].Terms[0].Var, clause[0].Is.Against(clause[0].RHS))
		case r.Best == nil || slices.ContainsFunc(clause, func(c model.Linear) bool { return c.Holds(r.Best.Values) }):
			r.Lemmas = append(r.Lemmas, Lemma{part, clause})
		}
	}
}
