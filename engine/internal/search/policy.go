package search

import (
	"math"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
)

// storePolicy keeps the clause store bounded. The bound grows with the root of
// the number of conflicts, which keeps search complete.
type storePolicy struct {
	lastSimplify int64 // work
	literalsKept int   // by the last collection of bound literals
	shed         uint  // how many times memory pressure has halved the bound
}

const (
	fewestClauses      = 3000
	clausesPerRoot     = 20
	mostLearntLiterals = 6_000_000
	// literalsPerClause is how many literals may be made between two collections,
	// for each clause that the store may hold.
	literalsPerClause = 8
	// simplifyShare is how much more work search does than Simplify.
	simplifyShare = 15
)

func (p *storePolicy) trim(s *core.Solver) {
	clauses, literals := s.LearntSize()
	limit := fewestClauses + int(clausesPerRoot*math.Sqrt(float64(s.Conflicts))) + s.NumCells()/64
	if clauses > limit>>p.shed || literals > mostLearntLiterals>>p.shed {
		s.Forget(clauses / 2)
	}
	if s.NumLiterals()-s.NumFreeLiterals() > p.literalsKept+literalsPerClause*limit>>p.shed {
		// The first time, this only takes the measure of the model's own.
		if p.literalsKept > 0 {
			s.ForgetBounds()
		}
		p.literalsKept = s.NumLiterals() - s.NumFreeLiterals()
	}
}

func (p *storePolicy) simplify(s *core.Solver) {
	if s.Work-p.lastSimplify > simplifyShare*s.SimplifyCost() && !s.Stopped() {
		s.Simplify()
		p.lastSimplify = s.Work
	}
}

// Shed answers memory pressure: it halves the clause store and its bound.
func (s *Searcher) Shed() {
	s.store.shed = min(s.store.shed+1, 4)
	clauses, _ := s.LearntSize()
	s.Forget(clauses / 2)
}
