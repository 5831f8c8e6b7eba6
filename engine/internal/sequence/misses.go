package sequence

import (
	"hash/maphash"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// misses looks after the tours that would be the best so far but for the residue. The judge only sees their
// least levels, and a wait may be all that is lacking, as for a dock that is taken. The engine can find that out.
type misses struct {
	// next and origin are the tour that is to be proposed, if isWaiting is set.
	next      []node
	origin    node
	score     score
	isWaiting bool
	// proposed has a hash of each that has been, and failures counts those since the last that was completed.
	proposed map[uint64]bool
	failures int64
	dueAt    int64
}

// noteMiss keeps the tour on trial if it is nearer to a solution than the one that waits.
func (r *routing) noteMiss(tried score) {
	m := &r.nearMisses
	if !r.mindsLevels || tried.violation == 0 || tried.cost >= r.solvedCost || !r.isWhole() || m.isWaiting && r.penalty.rise(m.score, tried) >= 0 {
		return
	}
	r.work += int64(r.Nodes / 2)
	if !m.proposed[hashOf(r.next)] {
		m.next, m.origin, m.score, m.isWaiting = append(m.next[:0], r.next...), r.origin, tried, true
	}
}

func hashOf(next []node) (hash uint64) {
	for _, at := range next {
		hash = maphash.Comparable(hashSeed, [2]uint64{hash, uint64(at)})
	}
	return hash
}

var hashSeed = maphash.MakeSeed()

func (q *Search) missIsDue() bool { return q.nearMisses.isWaiting && q.work >= q.nearMisses.dueAt }

// proposeMiss gives the order alone.
func (q *Search) proposeMiss() *Proposal {
	m, r := &q.nearMisses, q.mover.(*routing)
	if m.proposed == nil {
		m.proposed = map[uint64]bool{}
	}
	m.isWaiting, m.proposed[hashOf(m.next)] = false, true
	p := &Proposal{Values: slices.Clone(q.judge.Values), Given: r.Vars(), IsMiss: true}
	r.write(m.next, m.origin, func(x model.Var, v model.Value) { p.Values[x] = v })
	q.work += int64(len(p.Values) / 4)
	return p
}

// Completed tells how the engine has fared with a miss. Misses get half of the work, and ever less while they fail.
func (q *Search) Completed(isSolved bool, work int64) {
	const failuresPerStep = 64
	m := &q.nearMisses
	m.failures++
	if isSolved {
		m.failures = 0
	}
	m.dueAt = q.work + work*(1+m.failures/failuresPerStep)
}
