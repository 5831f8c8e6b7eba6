package propagators

import "github.com/croque-solver/croque/engine/internal/core"

type product struct{ x, y, z core.Int }

// Product adds x * y = z on the bounds of variables that are not negative.
func Product(s *core.Solver, x, y, z core.Int) {
	id := s.Register(&product{x, y, z}, core.Cheap)
	for _, v := range [3]core.Int{x, y, z} {
		s.WatchBounds(v, id, core.NoTag)
	}
}

func (p *product) Propagate(s *core.Solver) bool {
	x, y, z := p.x, p.y, p.z
	if a, b := s.Lower(x), s.Lower(y); !imply(s, z.AtLeast(core.Product(a, b)), x.AtLeast(a), y.AtLeast(b)) {
		return false
	}
	a, b := s.Upper(x), s.Upper(y)
	if a == 0 {
		b = s.RootUpper(y)
	} else if b == 0 {
		a = s.RootUpper(x)
	}
	return imply(s, z.AtMost(core.Product(a, b)), x.AtMost(a), y.AtMost(b)) && p.factor(s, x, y) && p.factor(s, y, x)
}

// factor bounds x by dividing z by y. The premise on z is the weakest that gives the same bound.
func (p *product) factor(s *core.Solver, x, y core.Int) bool {
	if b := s.Upper(y); b > 0 {
		least := core.CeilDiv(s.Lower(p.z), b)
		if !imply(s, x.AtLeast(least), p.z.AtLeast((least-1)*b+1), y.AtMost(b)) {
			return false
		}
	}
	if b := s.Lower(y); b > 0 {
		most := s.Upper(p.z) / b
		return imply(s, x.AtMost(most), p.z.AtMost((most+1)*b-1), y.AtLeast(b))
	}
	return true
}

// imply infers a conclusion from premises, which are stored only if it is news.
func imply(s *core.Solver, conclusion core.Atom, premises ...core.Atom) bool {
	return s.Holds(conclusion) || s.Set(conclusion, s.Because(premises...))
}
