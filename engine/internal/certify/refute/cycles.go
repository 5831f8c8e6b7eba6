package refute

import (
	"github.com/croque-solver/croque/engine/internal/certify/encode"
	"github.com/croque-solver/croque/engine/internal/certify/proof"
	"github.com/croque-solver/croque/engine/internal/num"
)

const (
	// creepingTrail is how many entries one propagation may add, beyond one for each view, before a cycle is looked for.
	creepingTrail = 1000
	// longestCycle is the most rows that are added up.
	longestCycle = 1000
)

// breakCycle adds up the rows that have led to the latest bound, back to an earlier rise of the same view. Bounds would creep
// round such a cycle a step at a time, while its sum fails at once or jumps to the end.
func (s *Solver) breakCycle() (failure reason, failed bool) {
	at := s.latestByRow(int32(len(s.trail)), func(view) bool { return true })
	if at == none {
		return reason{}, false
	}
	start, sum := s.trail[at].x, s.reasonOf(at)
	for range longestCycle {
		at = s.latestByRow(at, func(x view) bool { return coefOf(sum.terms, x) > 0 })
		if at == none {
			break
		}
		x, next := s.trail[at].x, s.reasonOf(at)
		a, b := coefOf(next.terms, x.Negated()), coefOf(sum.terms, x)
		if x == start || a == 0 {
			break
		}
		common := num.GCD(a, b)
		a, b = a/common, b/common
		if float64(a)*sum.magnitude+float64(b)*next.magnitude > float64(encode.Largest) {
			break
		}
		s.sum.addAll(a, &sum)
		s.sum.addAll(b, &next)
		step := s.log.Sum([]proof.Part{{Step: sum.step, Factor: a}, {Step: next.step, Factor: b}}, 1)
		sum = s.take()
		sum.step = step
		sum = s.reduced(sum)
	}
	return s.applyOnce(sum, func() proof.Step { return sum.step })
}

func (s *Solver) reasonOf(at int32) inequality {
	return s.reduced(s.linearRow(&s.rows.rows[s.trail[at].reason.index]))
}

func coefOf(terms []term, x view) value {
	for _, t := range terms {
		if t.X == x {
			return t.Coef
		}
	}
	return 0
}

// latestByRow returns the last entry before another in which a row has raised a wide view that is wanted.
func (s *Solver) latestByRow(before int32, wanted func(view) bool) int32 {
	for at := before - 1; at >= max(before-creepingTrail, 0); at-- {
		e := &s.trail[at]
		if e.reason.cause == byRow && s.wide[e.x.Var()] && wanted(e.x) {
			if r := &s.rows.rows[e.reason.index]; s.isLinear(r) && s.rootExcess(r) > 0 {
				return at
			}
		}
	}
	return none
}
