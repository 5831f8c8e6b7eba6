package presolve

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/shape"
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
	// Clip is the least distance from 0 at which an open end is clipped.
	Clip model.Value
	// Objective, if set, has the only values of the objective that are of interest.
	Objective model.Set
	// Witness, if set, is a solution that every step must keep, or raise a [audit.Error].
	Witness model.Assignment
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
	// Clipped lists the domains that were narrowed without proof; [Review] says whether that matters.
	Clipped []ClippedRange
	// ClippedAt is the narrowest clip, and WordSafeClip the widest that keeps every sum in a machine word.
	ClippedAt, WordSafeClip model.Value
	// Objective is what was proved of the objective's domain before any clipping.
	Objective model.Set
	// Witness is the options' as a solution of Model, or nil if clipping excludes it.
	Witness model.Assignment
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
	shape       *shape.Shape // of source
	domains     []model.Set
	parents     []model.Var // a forest of variables that are equal
	constraints []model.Constraint
	infeasible  bool
	step        string // what is being done, for the audit

	// While inTrial, the constraints stay as they are and trial has what the domains were.
	inTrial bool
	trial   []savedDomain

	// A constraint is looked at again only if one of its variables has changed
	// since the start of the round before.
	round     int32
	changedIn []int32
	changes   int
	closed    []model.Var // the variables that have lost an open end in this round
	vars      []model.Var
	rooms     []model.Value
	columns   map[columnKey]model.Set
	// renamed has what each list of items has become, so that a list that was shared stays so.
	renamed map[shape.ListKey[model.Var]][]model.Var
}

func newState(m *model.Model, opts Options) *state {
	p := &state{
		shape: shape.Of(m), renamed: map[shape.ListKey[model.Var]][]model.Var{},
		Options: opts, source: m, columns: map[columnKey]model.Set{}, constraints: slices.Clone(m.Constraints()),
		domains: make([]model.Set, m.NumVars()), parents: make([]model.Var, m.NumVars()), changedIn: make([]int32, m.NumVars()),
	}
	p.Witness = slices.Clone(opts.Witness)
	for x := range model.Var(m.NumVars()) {
		p.domains[x], p.parents[x] = m.Domain(x), x
	}
	return p
}

// inferBounds proves what it can of the domains.
func (p *state) inferBounds() {
	if p.Objective != nil {
		p.assume(p.source.Objective().Var, p.Objective)
	}
	p.simplifyAll()
	p.boundByCases()
}

// Run simplifies m.
func Run(m *model.Model, opts Options) (*Result, error) {
	inRange := true
	for x := range model.Var(m.NumVars()) {
		if m.Domain(x).IsEmpty() {
			return &Result{}, nil
		}
		inRange = inRange && !outOfRange(m.Domain(x))
	}
	if opts.Level == BoundsOnly && inRange {
		return &Result{Model: m, Witness: opts.Witness}, nil
	}
	p, result := newState(m, opts), &Result{}
	p.inferBounds()
	if objective := m.Objective(); objective.Sense != model.Satisfy {
		result.Objective = p.domains[p.find(objective.Var)]
	}
	if err := p.clip(result); err != nil {
		return nil, err
	}
	for _, pass := range passes {
		// Dominance may rightly drop a witness, and has no image to offer for it.
		if p.infeasible || p.Stop() || opts.Level < pass.level || pass.level == KeepOptimum && opts.Witness != nil {
			continue
		}
		p.changes, p.step = 0, pass.name
		pass.run(p)
		p.auditAll()
		if p.changes > 0 {
			p.simplifyAll()
		}
	}
	if p.infeasible {
		return result, nil
	}
	return result, p.finish(result)
}

// passes are the steps after the bounds, in order, each with the least level that allows it.
var passes = []struct {
	name  string
	level Level
	run   func(*state)
}{
	{"bounding of totals", KeepSolutions, (*state).boundTotals},
	{"merging of duplicates", KeepSolutions, (*state).mergeDuplicates},
	{"gathering of conditionals", KeepSolutions, (*state).gatherConditionals},
	{"composition of lookups", KeepSolutions, (*state).composeLookups},
	{"gathering of disjunctions", KeepSolutions, (*state).gatherDisjunctions},
	{"dominance", KeepOptimum, (*state).dropDominated},
	{"gathering of differences", KeepSolutions, (*state).gatherDifferences},
	{"gathering of at-most-ones", KeepSolutions, (*state).gatherAtMostOnes},
}

// usualRounds is enough for most of the gain; the solver's own propagation does
// the rest faster. Rounds go on beyond it while they make domains finite.
const usualRounds = 3

func (p *state) simplifyAll() {
	p.step = "simplification"
	for rounds := 1; !p.infeasible && !p.Stop(); rounds++ {
		p.round++
		p.changes, p.closed = 0, p.closed[:0]
		for i := range p.constraints {
			if c := &p.constraints[i]; c.Relation != nil && !p.infeasible && p.refresh(c) && !p.Stop() {
				p.simplify(c)
				p.auditRewrite(*c)
			}
		}
		if p.changes == 0 || rounds >= usualRounds && len(p.closed) == 0 {
			return
		}
		if rounds >= usualRounds {
			p.spreadBounds()
		}
	}
}

// spreadBounds passes each new finite bound straight on to the neighbours, where a round
// may move it by one link of a chain only. Long constraints wait for the next round.
func (p *state) spreadBounds() {
	s := &splitter{state: p}
	s.index()
	for k := 0; k < len(p.closed) && !p.Stop(); k++ {
		for _, i := range s.uses.Of(int(p.closed[k])) {
			if c := &p.constraints[i]; c.Relation != nil && !p.infeasible && s.sizes[i] <= longestTried {
				p.refresh(c)
				p.simplify(c)
				p.auditRewrite(*c)
			}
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
		p.rename(c)
	}
	return changed || merged
}

func (p *state) rename(c *model.Constraint) {
	switch r := c.Relation.(type) {
	case model.Element:
		r.Items, r.Index, r.Result = p.renameList(r.Items), p.find(r.Index), p.find(r.Result)
		c.Relation = r
	case model.MatrixElement:
		r.Items, r.Row, r.Column, r.Result = p.renameList(r.Items), p.find(r.Row), p.find(r.Column), p.find(r.Result)
		c.Relation = r
	default:
		*c = c.MapVars(p.find)
	}
}

func (p *state) renameList(items []model.Var) []model.Var {
	key := shape.KeyOf(items)
	if known, ok := p.renamed[key]; ok {
		items = known
	}
	if slices.ContainsFunc(items, func(x model.Var) bool { return p.parents[x] != x }) {
		items = slices.Clone(items)
		for i, x := range items {
			items[i] = p.find(x)
		}
		p.renamed[key] = items
	}
	return items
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
	x, y = p.find(x), p.find(y)
	if x == y {
		return
	}
	if p.inTrial {
		p.restrict(x, p.domains[y])
		p.restrict(y, p.domains[x])
		return
	}
	if p.Witness != nil {
		p.auditDomain(x, model.SetOf(p.Witness[y]))
	}
	if helperX, helperY := p.isHelper(x), p.isHelper(y); helperX && !helperY || helperX == helperY && y < x {
		x, y = y, x
	}
	p.restrict(x, p.domains[y])
	p.parents[y], p.changedIn[x] = x, p.round
	p.changes++
}

func (p *state) restrict(x model.Var, allowed model.Set) {
	old := p.domains[x]
	narrowed := old.Intersect(allowed)
	p.auditDomain(x, narrowed)
	switch {
	case narrowed.IsEmpty():
		p.infeasible = true
	case slices.Equal(narrowed, old):
	case p.inTrial:
		p.domains[x], p.trial = narrowed, append(p.trial, savedDomain{x, old})
	default:
		if openEnds(narrowed) < openEnds(old) {
			p.closed = append(p.closed, x)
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

// newHelper adds a variable, which has the given value in the witness if there is one.
func (p *state) newHelper(domain model.Set, witnessed model.Value) model.Var {
	x := model.Var(len(p.domains))
	p.domains, p.parents = append(p.domains, domain), append(p.parents, x)
	p.changedIn = append(p.changedIn, 0)
	if p.Witness != nil {
		p.Witness = append(p.Witness, witnessed)
	}
	return x
}

func (p *state) constant(v model.Value) model.Var { return p.newHelper(model.Range(v, v), v) }

func (p *state) isHelper(x model.Var) bool {
	return int(x) >= p.source.NumVars() || p.source.IsHelper(x)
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
	if err == nil {
		result.Witness = p.image(result.Model, result.LeftOut)
	}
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
