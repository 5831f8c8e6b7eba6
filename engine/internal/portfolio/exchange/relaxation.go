package exchange

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/croque-solver/croque/engine/internal/kernel/linear"
	"github.com/croque-solver/croque/engine/internal/shape/reals"
)

// LPSolution is a solution of the relaxation. It only suggests.
type LPSolution struct {
	// Values has one for each variable of the model, or NaN for one that the relaxation leaves out.
	Values []float64
	// Bound is its cost, and Floor the bound that propagation alone gives.
	Bound, Floor float64
	// Work is what the first solve of the relaxation took.
	Work int64
	// RealCuts are the cuts that bind there, if the model has reals.
	RealCuts []reals.Row
}

// mostCuts bounds the shared cuts. The first ones are the root's strongest.
const mostCuts = 2000

type relaxationStore struct {
	latest atomic.Pointer[LPSolution]
	mutex  sync.Mutex
	cuts   []linear.Inequality
}

// PublishLPSolution makes a solution, which the exchange keeps, the latest.
func (e *Exchange) PublishLPSolution(solution *LPSolution) { e.relaxation.latest.Store(solution) }

// LPSolution returns the latest one, or nil.
func (e *Exchange) LPSolution() *LPSolution { return e.relaxation.latest.Load() }

// PublishCuts offers inequalities over the variables that all solvers share.
func (e *Exchange) PublishCuts(cuts []linear.Inequality) {
	r := &e.relaxation
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.cuts = append(r.cuts, cuts[:min(len(cuts), mostCuts-len(r.cuts))]...)
}

// Cuts returns every published cut, oldest first. The caller may not change them.
func (e *Exchange) Cuts() []linear.Inequality {
	r := &e.relaxation
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return slices.Clip(r.cuts)
}
