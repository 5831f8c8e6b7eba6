package propagators

import (
	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/kernel/linear"
	"github.com/croque-solver/croque/engine/internal/num"
)

type product struct {
	x, y, z core.Int
	rows    *linear.System
}

// Product adds x * y = z on the bounds of variables that are not negative. It
// tells rows of its inferences, so that they can find the cycles that it is on.
func Product(s *core.Solver, rows *linear.System, x, y, z core.Int) {
	id := s.Register(&product{x, y, z, rows}, core.Cheap)
	rows.Expect(x, y, z)
	for _, v := range [3]core.Int{x, y, z} {
		s.WatchBounds(v, id, core.NoTag)
	}
}

func (p *product) Propagate(s *core.Solver) bool {
	x, y, z := p.x, p.y, p.z
	if a, b := s.Lower(x), s.Lower(y); num.Product(a, b) > s.Lower(z) {
		moving, steady := byLastMove(s, x, y)
		if !s.SetLower(z, num.Product(a, b), s.Because(x.AtLeast(a), y.AtLeast(b))) || !p.noteAtLeast(s, moving, steady, true) {
			return false
		}
	}
	a, b := s.Upper(x), s.Upper(y)
	if a == 0 {
		b = s.RootUpper(y)
	} else if b == 0 {
		a = s.RootUpper(x)
	}
	if num.Product(a, b) < s.Upper(z) {
		moving, steady := byLastMove(s, x.Neg(), y.Neg())
		if !s.SetUpper(z, num.Product(a, b), s.Because(x.AtMost(a), y.AtMost(b))) || !p.noteAtMost(s, moving.Neg(), steady.Neg(), true) {
			return false
		}
	}
	if !p.factor(s, x, y) || !p.factor(s, y, x) {
		return false
	} else if s.Upper(x) > s.Upper(y) {
		x = y
	}
	return p.leapToDivisor(s, x, 1) && p.leapToDivisor(s, x.Neg(), -1)
}

// leapToDivisor moves the lower bound of a factor, times a sign, to a value that has a multiple in the range of z.
// Where that is narrow, the two factors would otherwise push each other there a step at a time.
func (p *product) leapToDivisor(s *core.Solver, x core.Int, sign core.Value) bool {
	const longestLeap = 1 << 12
	lo, hi, start := s.Lower(p.z), s.Upper(p.z), s.Lower(x)
	v := start
	for end := min(s.Upper(x), start+longestLeap); v <= end && sign*v > hi-lo && hi%(sign*v) > hi-lo; v++ {
		s.Work += 2
	}
	return v == start || s.SetLower(x, v, s.Because(p.z.AtLeast(lo), p.z.AtMost(hi), x.AtLeast(start)))
}

// byLastMove puts first the one whose lower bound rose last, or at the root the wider.
// That factor is the one that may be on a cycle.
func byLastMove(s *core.Solver, x, y core.Int) (moving, steady core.Int) {
	if later := s.Since(x.Var) - s.Since(y.Var); later > 0 || later == 0 && s.Upper(x)-s.Lower(x) > s.Upper(y)-s.Lower(y) {
		return x, y
	}
	return y, x
}

// noteAtLeast notes that z, or else x, was pushed because z is at least x times the least y.
func (p *product) noteAtLeast(s *core.Solver, x, y core.Int, pushedZ bool) bool {
	return p.note(s, linear.Term{Coef: s.Lower(y), X: x}, p.z.Neg(), y.AtLeast(s.Lower(y)), pushedZ)
}

// noteAtMost notes that z, or else x, was pushed because z is at most x times the greatest y.
func (p *product) noteAtMost(s *core.Solver, x, y core.Int, pushedZ bool) bool {
	return p.note(s, linear.Term{Coef: s.Upper(y), X: x.Neg()}, p.z, y.AtMost(s.Upper(y)), pushedZ)
}

func (p *product) note(s *core.Solver, scaled linear.Term, z core.Int, premise core.Atom, pushedZ bool) bool {
	switch unit := (linear.Term{Coef: 1, X: z}); {
	case scaled.Coef == 0:
		return true
	case pushedZ:
		return p.rows.NoteRatio(s, unit, scaled, premise)
	default:
		return p.rows.NoteRatio(s, scaled, unit, premise)
	}
}

// factor bounds x by dividing z by y. The premise on z is the weakest that gives the same bound.
func (p *product) factor(s *core.Solver, x, y core.Int) bool {
	if b := s.Upper(y); b > 0 {
		least := num.CeilDiv(s.Lower(p.z), b)
		if least > s.Lower(x) && (!s.SetLower(x, least, s.Because(p.z.AtLeast((least-1)*b+1), y.AtMost(b))) || !p.noteAtMost(s, x, y, false)) {
			return false
		}
	}
	if b := s.Lower(y); b > 0 {
		most := s.Upper(p.z) / b
		return most >= s.Upper(x) || s.SetUpper(x, most, s.Because(p.z.AtMost((most+1)*b-1), y.AtLeast(b))) && p.noteAtLeast(s, x, y, false)
	}
	return true
}

// imply infers a conclusion from premises, which are stored only if it is news.
func imply(s *core.Solver, conclusion core.Atom, premises ...core.Atom) bool {
	return s.Holds(conclusion) || s.Set(conclusion, s.Because(premises...))
}
