// Package cluster cuts an instance into parts for a job array, and merges what
// the solver printed for them. Scheduling is left to Slurm or GNU parallel.
package cluster

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/croque-solver/croque/backend/internal/interrupt"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

const (
	// candidatesPerCut is how many variables the lookahead tries for one cut.
	candidatesPerCut = 8
	// shortlistLength is how many variables a part remembers, so that its size does not grow with the model's.
	// That is enough for the 14 cuts or so that lead to one of [MaxParts], should the lookahead's time be up at once.
	shortlistLength = 64
)

// Part is a region of a model's search space.
type Part struct {
	cuts *trail
	// The other fields only guide: the regions follow from cuts alone, so they
	// tile the space whatever the lookahead believes.

	// believed has the cuts, and the halves that were left where lookahead refuted the other.
	believed *trail
	// shortlist has what lookahead leaves of the divisible domains that are best to cut, the best first.
	shortlist []cut
	// bits is the logarithm of the number of assignments that it leaves, the estimate of difficulty.
	bits    float64
	refuted bool
}

// difficulty is least for a part that cannot be cut.
func (p *Part) difficulty() float64 {
	if len(p.shortlist) == 0 {
		return 0
	}
	return p.bits
}

// trail is a list of cuts whose earlier ones it shares with other parts.
type trail struct {
	cut
	earlier *trail
}

// cut keeps a variable on one side of a pivot.
type cut struct {
	x    model.Var
	side model.Set
}

// Domains returns the domains of m within the part.
func (p *Part) Domains(m *model.Model) []model.Set {
	domains := make([]model.Set, m.NumVars())
	for x := range domains {
		domains[x] = m.Domain(model.Var(x))
	}
	for c := p.cuts; c != nil; c = c.earlier {
		domains[c.x] = domains[c.x].Intersect(c.side)
	}
	return domains
}

type cutter struct {
	m      *model.Model
	vars   []model.Var // the cuttable variables
	degree []int       // by variable
}

// Cut divides m into n disjoint parts that cover it, by halving the hardest
// part again and again. It returns fewer if deduction leaves nothing to cut.
// Once lookahead has used its time, the remaining cuts are made without it.
func Cut(ctx context.Context, m *model.Model, n int, lookahead time.Duration) ([]*Part, error) {
	deadline := time.Now().Add(lookahead)
	looking, release := context.WithDeadline(ctx, deadline)
	defer release()
	c := newCutter(m)
	root := new(Part)
	c.survey(root, m.Domain)
	if err := c.tighten(looking, root); err != nil {
		return nil, err
	}
	parts := []*Part{root}
	for len(parts) < n && ctx.Err() == nil {
		hardest := slices.MaxFunc(parts, func(a, b *Part) int { return cmp.Compare(a.difficulty(), b.difficulty()) })
		if len(hardest.shortlist) == 0 {
			break
		}
		halves, err := c.halve(looking, hardest, time.Until(deadline)/time.Duration(n-len(parts)))
		if err != nil {
			return nil, err
		}
		if halves != nil {
			i := slices.Index(parts, hardest)
			parts = slices.Replace(parts, i, i+1, halves...)
		}
	}
	return parts, ctx.Err()
}

// newCutter cuts on the outputs, so that two parts never print one solution.
// An optimisation lists no solutions, and may cut on any decision variable.
func newCutter(m *model.Model) *cutter {
	c := &cutter{m: m, degree: make([]int, m.NumVars())}
	cuttable := make([]bool, m.NumVars())
	for _, x := range m.Outputs() {
		cuttable[x] = true
	}
	objective := m.Objective()
	for x := range model.Var(m.NumVars()) {
		if objective.Sense != model.Satisfy {
			cuttable[x] = x != objective.Var && (cuttable[x] || !m.IsHelper(x))
		}
		if cuttable[x] && m.Domain(x).Size() > 1 {
			c.vars = append(c.vars, x)
		}
	}
	var scope []model.Var
	for _, constraint := range m.Constraints() {
		scope = constraint.AppendVars(scope[:0])
		for _, x := range scope {
			c.degree[x]++
		}
	}
	return c
}

// halve returns the two halves of p whose harder one is easiest. If lookahead
// refutes a half, it narrows p instead and returns nil.
func (c *cutter) halve(ctx context.Context, p *Part, share time.Duration) ([]*Part, error) {
	var best []*Part
	harder := func(halves []*Part) float64 { return max(halves[0].bits, halves[1].bits) }
	start := time.Now()
	for _, candidate := range p.shortlist[:min(len(p.shortlist), candidatesPerCut)] {
		if best != nil && time.Since(start) > share {
			break
		}
		pivot := lowerMedian(candidate.side)
		halves := []*Part{
			c.within(p, cut{candidate.x, model.Range(-model.Infinity, pivot)}),
			c.within(p, cut{candidate.x, model.Range(pivot+1, model.Infinity)}),
		}
		for _, half := range halves {
			if err := c.tighten(ctx, half); err != nil {
				return nil, err
			}
		}
		if refuted := slices.IndexFunc(halves, func(half *Part) bool { return half.refuted }); refuted >= 0 {
			left := halves[1-refuted]
			p.believed, p.shortlist, p.bits = left.believed, left.shortlist, left.bits
			return nil, nil
		}
		if best == nil || harder(halves) < harder(best) {
			best = halves
		}
	}
	return best, nil
}

// survey estimates p from the domains of all cuttable variables.
func (c *cutter) survey(p *Part, domain func(model.Var) model.Set) {
	p.shortlist, p.bits = nil, 0
	for _, x := range c.vars {
		p.bits += bits(domain(x))
		c.consider(p, cut{x, domain(x)})
	}
}

// consider puts a variable in its place on the shortlist, which starts with the fewest values for each constraint.
func (c *cutter) consider(p *Part, open cut) {
	slack := func(o cut) float64 { return float64(o.side.Size()) / float64(1+c.degree[o.x]) }
	place, _ := slices.BinarySearchFunc(p.shortlist, open, func(a, b cut) int { return cmp.Or(cmp.Compare(slack(a), slack(b)), cmp.Compare(a.x, b.x)) })
	if divisible(open.side) && place < shortlistLength {
		p.shortlist = slices.Insert(p.shortlist[:min(len(p.shortlist), shortlistLength-1)], place, open)
	}
}

// within returns the half of p that a cut of a variable on its shortlist leaves.
func (c *cutter) within(p *Part, kept cut) *Part {
	place := slices.IndexFunc(p.shortlist, func(open cut) bool { return open.x == kept.x })
	before := p.shortlist[place].side
	after := before.Intersect(kept.side)
	half := &Part{
		cuts: &trail{kept, p.cuts}, believed: &trail{kept, p.believed},
		shortlist: slices.Concat(p.shortlist[:place], p.shortlist[place+1:]), bits: p.bits - bits(before) + bits(after),
	}
	c.consider(half, cut{kept.x, after})
	return half
}

func bits(domain model.Set) float64 {
	if !divisible(domain) {
		return 0
	}
	return math.Log2(float64(domain.Size()))
}

// tighten estimates p anew by deduction, if there is time.
func (c *cutter) tighten(ctx context.Context, p *Part) error {
	if ctx.Err() != nil {
		return nil //nolint:nilerr // the cuts go on without lookahead
	}
	switch tightened, err := c.probe(ctx, p); {
	case err != nil && errors.Is(err, ctx.Err()):
	case err != nil:
		return err
	case tightened.Refuted:
		p.refuted, p.shortlist, p.bits = true, nil, 0
	default:
		c.survey(p, func(x model.Var) model.Set { return tightened.Domains[x] })
	}
	return nil
}

func (c *cutter) probe(ctx context.Context, p *Part) (engine.Tightened, error) {
	region := c.m.Edit()
	for known := p.believed; known != nil; known = known.earlier {
		region.Restrict(known.x, known.side)
	}
	for _, open := range p.shortlist {
		region.Restrict(open.x, open.side)
	}
	m, err := region.Build()
	if err != nil {
		return engine.Tightened{}, err
	}
	// Trying the halves is itself the probing tier, for a few chosen variables.
	return interrupt.Await(ctx, 0, func() (engine.Tightened, error) {
		return engine.Probe(ctx, m, engine.Options{Without: []engine.Method{engine.MethodProbing, engine.MethodRelaxation, engine.MethodCostTables}})
	})
}

// divisible reports whether a domain has two halves. An unbounded one has none.
func divisible(domain model.Set) bool {
	return domain.Size() > 1 && domain.Size() < math.MaxInt64 && domain.IsBounded()
}

// lowerMedian returns the last value of the lower half of a divisible domain.
func lowerMedian(domain model.Set) model.Value {
	rank := model.Value(domain.Size()/2 - 1)
	for rank > domain[0].Hi-domain[0].Lo {
		rank, domain = rank-(domain[0].Hi-domain[0].Lo+1), domain[1:]
	}
	return domain[0].Lo + rank
}
