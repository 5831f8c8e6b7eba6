package scheduler

import (
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"sync/atomic"

	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/portfolio/strategy"
)

// MemoryWatch keeps a solve within its memory limit. It is safe for concurrent use.
type MemoryWatch struct {
	problem *strategy.Problem
	limit   float64
	work    atomic.Int64
}

// NewMemoryWatch watches a limit in bytes, or nothing if that is 0.
func NewMemoryWatch(p *strategy.Problem, limit int64) *MemoryWatch {
	return &MemoryWatch{problem: p, limit: float64(limit)}
}

const (
	// workBetweenLooks is under a tenth of a second, in which search allocates little.
	workBetweenLooks = 10_000_000
	// From reliefShare of the limit on, memory is given back. What remains above
	// stopShare ends the solve, which leaves room to print the answer.
	reliefShare, stopShare = 0.8, 0.92
)

// Check counts work, and now and then looks at the memory. Near the limit it calls
// relieve, which gives some back and reports whether it could give more another time.
func (m *MemoryWatch) Check(work int64, relieve func() bool) {
	if m.limit == 0 || m.work.Add(work) < workBetweenLooks {
		return
	}
	m.work.Store(0)
	if memoryInUse() < reliefShare*m.limit {
		return
	}
	for more := true; more; {
		more = relieve()
		debug.FreeOSMemory()
		if memoryInUse() <= stopShare*m.limit {
			return
		}
	}
	m.problem.Logf("stopping near the memory limit")
	m.problem.Exchange.Record(func(s *exchange.Statistics) { s.OutOfMemory = true })
	m.problem.Exchange.End()
}

func memoryInUse() float64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return float64(samples[0].Value.Uint64() - samples[1].Value.Uint64())
}

// relieve has every solver shed clauses, and retires the last lane of the table that is
// not running. The first lane always stays. It reports whether it retired one.
func (s *Scheduler) relieve() bool {
	retired := s.retire()
	if retired != nil {
		s.problem.Logf("near the memory limit: retiring %s", retired.name)
	}
	return retired != nil
}

func (s *Scheduler) retire() *lane {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, l := range s.lanes {
		if l.solver != nil {
			l.solver.shed = true
		}
	}
	for _, l := range slices.Backward(s.lanes[1:]) {
		// The LP on the main search's own solver holds the reals, and would give back nothing.
		if l.running || l.members == nil || l.kind == strategy.LP && l.solver == s.lanes[0].solver {
			continue
		}
		if l.solver != nil && l.solver.holder == l {
			l.solver.holder = nil
		}
		l.members, l.unfinished, l.solver = nil, nil, nil
		if l.work > 0 {
			return l
		}
	}
	return nil
}
