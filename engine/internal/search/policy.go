package search

import (
	"math"

	"github.com/croque-solver/croque/engine/internal/core"
)

// storePolicy keeps the clause store bounded. The bound grows with the root of
// the number of conflicts, which keeps search complete.
type storePolicy struct {
	lastSimplify int64 // work
	shed         uint  // how many times memory pressure has halved the bound
}

const (
	fewestClauses      = 4000
	clausesPerRoot     = 30
	mostLearntLiterals = 6_000_000
	// simplifyShare is how much more work search does than Simplify.
	simplifyShare = 50
)

func (p *storePolicy) trim(s *core.Solver) {
	clauses, literals := s.LearntSize()
	limit := fewestClauses + int(clausesPerRoot*math.Sqrt(float64(s.Conflicts))) + s.NumCells()/64
	if clauses > limit>>p.shed || literals > mostLearntLiterals>>p.shed {
		s.Forget(clauses / 2)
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

// fewestConflicts is the least that an impatient episode lasts.
const fewestConflicts = 25

// glueAverages are moving averages over learnt clauses (Biere and Fröhlich, 2015).
type glueAverages struct {
	fast, slow float64
	// depth is the slow average of the level of conflicts.
	depth float64
	count float64
}

func (g *glueAverages) add(glue, depth int) {
	g.count++
	slowly := 1 / min(g.count, 4096)
	g.fast += (float64(glue) - g.fast) / min(g.count, 32)
	g.slow += (float64(glue) - g.slow) * slowly
	g.depth += (float64(depth) - g.depth) * slowly
}

func (g *glueAverages) worsening() bool { return g.fast > 1.1*g.slow }

// Futility returns the share of the decisions that a learnt clause involves, on
// average. Near 1, a clause cuts off little more than the branch that failed.
func (s *Searcher) Futility() float64 {
	const sample = 300
	if s.glue.count < sample {
		return 0
	}
	return s.glue.slow / s.glue.depth
}

// Luby returns term i, counted from 0, of 1 1 2 1 1 2 4 1 1 2 ...
func Luby(i int64) int64 {
	for i++; ; {
		size := int64(1)
		for size < i {
			size = 2*size + 1
		}
		if size == i {
			return (size + 1) / 2
		}
		i -= size / 2
	}
}
