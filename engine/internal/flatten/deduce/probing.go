package deduce

import (
	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/num"
)

// Prober tries values and propagates. A value that fails is removed; what all
// the values of a variable imply is kept; and a pair of values that turns out
// to be forbidden goes into ONES. It can be run in slices.
type Prober struct {
	*flatten.Problem
	vars []core.Int
	next int
	// quiet counts the variables probed since the last gain.
	quiet int
	// Gains counts the facts that probing has added at the root.
	Gains int64

	// common holds what every branch so far has implied.
	common    []core.Atom
	pairs     [][2]core.Lit
	pairsLeft int

	// waste counts the inferences of the far-reaching probes since the last gain.
	waste int
	// passedOver holds the variables that such probes moved once the waste was too much.
	passedOver map[core.Var]bool
}

const (
	// mostValues is the largest domain that is probed value by value.
	mostValues = 256
	// pairsPerValue caps the pairs that one probe records: they are implied, and
	// only worth their memory as shortcuts.
	pairsPerValue = 2
	// farReaching is the number of inferences from which a probe is taken to run through
	// a whole long sum or chain. To do that for each of its variables is quadratic.
	farReaching = 2048
	// mostWaste is what such probes may infer without a gain: about a tenth of a second.
	mostWaste = 2_000_000
)

// NewProber returns a prober for the given variables.
func NewProber(p *flatten.Problem, vars []core.Int) *Prober {
	return &Prober{Problem: p, vars: vars, pairsLeft: 4 * len(vars), passedOver: map[core.Var]bool{}}
}

// EnumerateSmall lets small domains lose inner values too, where search would be
// content with their bounds. It returns false if the problem is refuted.
func (p *Prober) EnumerateSmall() bool {
	literals := core.Value(1_000_000)
	for _, x := range p.vars {
		if size := p.Size(x); size > 2 && size <= min(mostValues, literals) && !p.IsEnumerated(x) {
			p.Enumerate(x)
			literals -= size
		}
	}
	return p.Propagate()
}

// AtFixpoint reports whether a whole pass has tried every variable and found nothing.
func (p *Prober) AtFixpoint() bool { return p.quiet >= len(p.vars) && len(p.passedOver) == 0 }

// Reopen makes the prober look again, after others have learnt something.
func (p *Prober) Reopen() {
	p.quiet, p.waste = 0, 0
	clear(p.passedOver)
}

// Run probes from the root's fixpoint until its own or the end of the budget. It
// returns false if the problem is refuted.
func (p *Prober) Run(budget int64) bool {
	limit := p.Work + budget
	return p.RunWhile(func() bool { return p.Work < limit })
}

// RunWhile is [Prober.Run] for as long as it is allowed.
func (p *Prober) RunWhile(allowed func() bool) bool {
	p.KeepPhases = true
	defer func() { p.KeepPhases = false }()
	for p.quiet < len(p.vars) && allowed() && !p.Stopped() && !p.Refuted() {
		x, gains := p.vars[p.next], p.Gains
		p.Work++
		switch {
		case p.Fixed(x) || p.passedOver[x.Var.Positive()]:
		case p.IsBool(x.Var) || p.IsEnumerated(x) && p.Size(x) <= mostValues:
			p.probeValues(x, allowed)
		default:
			p.shave(x, allowed)
			p.shave(x.Neg(), allowed)
		}
		p.quiet++
		if p.Gains > gains {
			p.Reopen()
		}
		p.next = (p.next + 1) % len(p.vars)
	}
	return !p.Refuted()
}

// try decides a and propagates. If that fails it removes a at the root, and
// learns why if that is cheap. Otherwise the caller must backtrack.
func (p *Prober) try(a core.Atom) bool {
	p.Decide(a)
	holds := p.Propagate()
	isFarReaching := p.Now()-p.LevelStart(1) >= farReaching
	switch {
	case holds && isFarReaching:
		p.noteWaste()
	case holds:
	case isFarReaching:
		// Analysis would read a long row once for each of its inferences.
		p.Gains++
		_ = p.Flip() && p.Propagate()
	default:
		p.Gains++
		if _, ok := p.Learn(0); ok && p.Propagate() {
			p.assert(a.Not())
		}
	}
	return holds
}

// noteWaste lets a far-reaching probe stand in for the variables that it moved, once there have been too many.
func (p *Prober) noteWaste() {
	p.waste += int(p.Now() - p.LevelStart(1))
	for at := p.LevelStart(1); at < p.Now() && p.waste > mostWaste; at++ {
		a, _ := p.Inference(at)
		p.passedOver[p.Owner(a.Var)] = true
	}
}

func (p *Prober) assert(a core.Atom) {
	if !p.Holds(a) && !p.Refuted() {
		p.Gains++
		_ = p.Set(a, core.Given) && p.Propagate()
	}
}

func (p *Prober) probeValues(x core.Int, allowed func() bool) {
	first := true
	for v := p.Lower(x); v <= p.Upper(x) && !p.Fixed(x) && !p.Refuted(); v++ {
		if p.Stopped() || p.Size(x) > 2 && !allowed() {
			return
		}
		v = p.ValueFrom(x, v)
		l, _ := p.ValueLit(x, v)
		if !p.try(p.AtomOf(l)) {
			continue
		}
		p.intersect(first)
		p.findPairs(l)
		p.Backtrack(0)
		first = false
		for _, pair := range p.pairs {
			p.AddClause(pair[:]...)
			p.Index.Learn(p.Solver, pair[0], pair[1])
		}
	}
	if !first && !p.Fixed(x) {
		for _, a := range p.common {
			p.assert(a)
		}
	}
}

// intersect weakens the common consequences to what the current branch implies too.
func (p *Prober) intersect(first bool) {
	if first {
		p.common = p.common[:0]
		for at := p.LevelStart(1); at < p.Now(); at++ {
			a, _ := p.Inference(at)
			p.common = append(p.common, a)
		}
		return
	}
	kept := p.common[:0]
	for _, a := range p.common {
		a.Min = min(a.Min, p.Min(a.Var))
		if a.Min > p.RootMin(a.Var) {
			kept = append(kept, a)
		}
	}
	p.common = kept
}

// findPairs lists values that the probed one removed by a chain of inferences.
// The last are taken, as they save the most.
func (p *Prober) findPairs(probed core.Lit) {
	p.pairs = p.pairs[:0]
	x, _, isValue := p.RankOfLit(probed)
	for at := p.Now() - 1; isValue && at > p.LevelStart(1) && len(p.pairs) < min(pairsPerValue, p.pairsLeft); at-- {
		a, _ := p.Inference(at)
		if y, rank, ok := p.RankOfLit(core.Lit(a.Var)); ok && y.ID() != x.ID() && !p.IsDirect(at) &&
			core.Lit(a.Var) != p.RankLit(y, rank) && !p.Index.Forbids(p.Solver, probed, p.RankLit(y, rank)) {
			p.pairs = append(p.pairs, [2]core.Lit{probed.Not(), core.Lit(a.Var)})
		}
	}
	p.pairsLeft -= len(p.pairs)
}

// shave takes slices off the low end of x: twice as thick after each that
// fails, and half as thick after each that does not.
func (p *Prober) shave(x core.Int, allowed func() bool) {
	for step := core.Value(1); step > 0 && !p.Fixed(x) && !p.Refuted() && !p.Stopped() && allowed(); {
		step = min(step, p.Upper(x)-p.Lower(x))
		if p.try(x.AtMost(p.Lower(x) + step - 1)) {
			p.Backtrack(0)
			step /= 2
		} else {
			step = min(step, num.MaxValue/2) * 2
		}
	}
}
