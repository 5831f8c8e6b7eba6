// Package presolve simplifies a model before it is flattened.
//
// The result numbers its variables as the original does, and may add constants. A variable that is
// merged into another leaves the constraints, and [Result.Restore] gives it its
// value back. Presolve also makes every domain finite: it infers what bounds it
// can, and clips what is left.
package presolve

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// Level says how far presolve may go.
type Level uint8

// The levels.
const (
	// BoundsOnly leaves a model alone unless it has domains that must be made finite.
	BoundsOnly Level = iota
	// KeepSolutions simplifies without losing any solution.
	KeepSolutions
	// KeepOptimum may also drop solutions that others dominate.
	KeepOptimum
)

// Options steer presolve.
type Options struct {
	Level Level
	// WidestClip clips as wide as machine arithmetic allows, rather than near the model's numbers.
	WidestClip bool
	// Relax leaves out what cannot be bounded instead of clipping it. The result
	// then has every solution of the original, and maybe more.
	Relax bool
	// Stop ends the optional work early when it returns true.
	Stop func() bool
}

// Result is a simplified model.
type Result struct {
	// Model is nil if presolve found that there is no solution.
	Model *model.Model
	// Clipped lists the variables whose domains were cut without proof, and
	// ClippedAt the narrowest such cut.
	Clipped   []model.Var
	ClippedAt model.Value
	// LeftOut lists the variables that [Options.Relax] left out, with their constraints.
	LeftOut []model.Var

	representatives []model.Var
}

// Representative returns the variable that stands for x in the simplified model.
func (r *Result) Representative(x model.Var) model.Var {
	if r.representatives == nil {
		return x
	}
	return r.representatives[x]
}

// Restore completes a solution of the simplified model, in place.
func (r *Result) Restore(values model.Assignment) {
	for x, representative := range r.representatives {
		values[x] = values[representative]
	}
}

// state is a model being rewritten. A dropped constraint has a nil relation.
type state struct {
	Options
	source      *model.Model
	domains     []model.Set
	parents     []model.Var // a forest of variables that are equal
	constraints []model.Constraint
	infeasible  bool

	// A constraint is looked at again only if one of its variables has changed
	// since the start of the round before.
	round     int32
	changedIn []int32
	changes   int
	opened    int // domains that have gone from infinite to finite
	vars      []model.Var
	rooms     []model.Value
	columns   map[columnKey]model.Set
}

// Run simplifies m.
func Run(m *model.Model, opts Options) (*Result, error) {
	p := &state{Options: opts, source: m, domains: make([]model.Set, m.NumVars()), columns: map[columnKey]model.Set{}}
	for x := range p.domains {
		p.domains[x] = m.Domain(model.Var(x))
	}
	if slices.ContainsFunc(p.domains, model.Set.IsEmpty) {
		return &Result{}, nil
	}
	if opts.Level == BoundsOnly && !slices.ContainsFunc(p.domains, outOfRange) {
		return &Result{Model: m}, nil
	}
	p.constraints, p.changedIn = slices.Clone(m.Constraints()), make([]int32, m.NumVars())
	p.parents = make([]model.Var, m.NumVars())
	for x := range p.parents {
		p.parents[x] = model.Var(x)
	}
	p.simplifyAll()
	result := &Result{}
	if err := p.clip(result); err != nil {
		return nil, err
	}
	var passes []func()
	switch opts.Level {
	case KeepOptimum:
		passes = []func(){p.mergeDuplicates, p.gatherDisjunctions, p.dropDominated, p.gatherDifferences, p.gatherAtMostOnes}
	case KeepSolutions:
		passes = []func(){p.mergeDuplicates, p.gatherDisjunctions, p.gatherDifferences, p.gatherAtMostOnes}
	default:
	}
	for _, pass := range passes {
		if p.infeasible || p.Stop() {
			break
		}
		p.changes = 0
		if pass(); p.changes > 0 {
			p.simplifyAll()
		}
	}
	if p.infeasible {
		return result, nil
	}
	return result, p.finish(result)
}

// usualRounds is enough for most of the gain; the solver's own propagation does
// the rest faster. Rounds go on beyond it while they make domains finite.
const usualRounds = 3

func (p *state) simplifyAll() {
	for rounds := 1; !p.infeasible && !p.Stop(); rounds++ {
		p.round++
		p.changes, p.opened = 0, 0
		for i := range p.constraints {
			if c := &p.constraints[i]; c.Relation != nil && !p.infeasible && p.refresh(c) {
				p.simplify(c)
			}
		}
		if p.changes == 0 || rounds >= usualRounds && p.opened == 0 {
			return
		}
	}
}

// refresh replaces merged variables in c, and reports whether it needs another look.
func (p *state) refresh(c *model.Constraint) bool {
	p.vars = c.AppendVars(p.vars[:0])
	changed, merged := p.round == 1, false
	for _, x := range p.vars {
		changed = changed || p.changedIn[x] >= p.round-1
		merged = merged || p.parents[x] != x
	}
	if merged {
		*c = c.MapVars(p.find)
	}
	return changed || merged
}

func (p *state) find(x model.Var) model.Var {
	for p.parents[x] != x {
		p.parents[x] = p.parents[p.parents[x]]
		x = p.parents[x]
	}
	return x
}

// merge makes two variables one. The modeller's own, or else the older, stands for both.
func (p *state) merge(x, y model.Var) {
	if x, y = p.find(x), p.find(y); x == y {
		return
	}
	if helperX, helperY := p.source.IsHelper(x), p.source.IsHelper(y); helperX && !helperY || helperX == helperY && y < x {
		x, y = y, x
	}
	p.restrict(x, p.domains[y])
	p.parents[y], p.changedIn[x] = x, p.round
	p.changes++
}

func (p *state) restrict(x model.Var, allowed model.Set) {
	old := p.domains[x]
	narrowed := old.Intersect(allowed)
	switch {
	case narrowed.IsEmpty():
		p.infeasible = true
	case !slices.Equal(narrowed, old):
		if openEnds(narrowed) < openEnds(old) {
			p.opened++
		}
		p.domains[x], p.changedIn[x] = narrowed, p.round
		p.changes++
	}
}

func (p *state) confine(x model.Var, lo, hi model.Value) {
	if d := p.domains[x]; lo > d.Min() || hi < d.Max() {
		p.restrict(x, model.Range(lo, hi))
	}
}

func (p *state) fix(l model.Lit) {
	if l.Negated() {
		p.confine(l.Var(), 0, 0)
	} else {
		p.confine(l.Var(), 1, 1)
	}
}

func (p *state) isTrue(l model.Lit) bool {
	d := p.domains[l.Var()]
	return d.IsSingleton() && (d.Min() == 0) == l.Negated()
}

func (p *state) add(r model.Relation, origin model.Origin) {
	p.constraints = append(p.constraints, model.Constraint{Relation: r, Origin: origin})
}

func (p *state) finish(result *Result) error {
	kept := p.constraints[:0]
	for _, c := range p.constraints {
		if c.Relation != nil {
			p.refresh(&c)
			kept = append(kept, c)
		}
	}
	b := p.source.Edit()
	b.SetConstraints(kept)
	for _, domain := range p.domains[p.source.NumVars():] {
		b.NewHelper("", domain)
	}
	for x := range p.parents {
		p.parents[x] = p.find(model.Var(x))
		if domain := p.domains[p.parents[x]]; p.parents[x] == model.Var(x) {
			b.Restrict(model.Var(x), domain)
		} else {
			b.Restrict(model.Var(x), model.Range(domain.Min(), domain.Min()))
		}
	}
	p.renameGoals(b)
	var err error
	result.Model, err = b.Build()
	result.representatives = p.parents
	return err
}

// renameGoals points the outputs, the objective and the strategy at representatives.
func (p *state) renameGoals(b *model.Builder) {
	renamed := func(vars []model.Var) []model.Var {
		vars = slices.Clone(vars)
		for i, x := range vars {
			vars[i] = p.parents[x]
		}
		return vars
	}
	b.SetOutputs(renamed(p.source.Outputs()))
	if objective := p.source.Objective(); objective.Sense != model.Satisfy {
		b.SetObjective(model.Objective{Sense: objective.Sense, Var: p.parents[objective.Var]})
	}
	strategy := p.source.Strategy()
	strategy.Phases, strategy.WarmStart = slices.Clone(strategy.Phases), slices.Clone(strategy.WarmStart)
	for i, phase := range strategy.Phases {
		strategy.Phases[i].Vars = renamed(phase.Vars)
	}
	for i, hint := range strategy.WarmStart {
		strategy.WarmStart[i].Var = p.parents[hint.Var]
	}
	strategy.Relax.Vars = renamed(strategy.Relax.Vars)
	b.SetStrategy(strategy)
}
