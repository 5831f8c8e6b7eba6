package core

import (
	"math"
	"slices"
)

// Learnt clauses fall into three grades by glue (LBD). A reduction ranks them by
// their usage in recent conflicts, and a better grade counts as more of it. The
// bonuses are small, since each better solution leaves good clauses without a use.
const (
	lowGlue     = 3
	middleGlue  = 7
	lowBonus    = 20
	middleBonus = 6
	deleted     = -1 // in place of the glue
)

func (s *Solver) clauseUsage(c clauseRef) float32 {
	return math.Float32frombits(uint32(s.arena[c+headerUsage]))
}

func (s *Solver) setClauseUsage(c clauseRef, usage float32) {
	s.arena[c+headerUsage] = Lit(math.Float32bits(usage))
}

func (s *Solver) bumpClause(c clauseRef) {
	s.setClauseUsage(c, s.clauseUsage(c)+s.clauseIncrement)
}

func (s *Solver) decayClauses() {
	// growth halves a clause's usage in about as many conflicts as lie between two reductions.
	const growth, ceiling = 1.0005, 1e20
	s.clauseIncrement *= growth
	if s.clauseIncrement > ceiling {
		for _, c := range s.learnts {
			s.setClauseUsage(c, s.clauseUsage(c)/ceiling)
		}
		s.clauseIncrement /= ceiling
	}
}

// useClause credits a learnt clause that took part in a conflict, and promotes
// it if its literals now span fewer levels.
func (s *Solver) useClause(c clauseRef) {
	glue := s.arena[c+headerGlue]
	if glue == 0 {
		return
	}
	s.bumpClause(c)
	if glue <= lowGlue || glue > 4*middleGlue {
		return
	}
	s.stamp++
	count := Lit(1)
	for _, l := range s.literals(c)[1:] {
		if at := s.cells[l.Not()].since; at >= 0 && s.levelStamps[s.levels[at]] != s.stamp {
			s.levelStamps[s.levels[at]] = s.stamp
			count++
			if count >= glue {
				return
			}
		}
	}
	s.arena[c+headerGlue] = count
}

// LearntSize returns the number of learnt clauses that may be forgotten, and
// their total length.
func (s *Solver) LearntSize() (clauses, literals int) { return len(s.learnts), s.learntLits }

func (s *Solver) clauseWorth(c clauseRef) float64 {
	usage := float64(s.clauseUsage(c)) / float64(s.arena[c+headerSize])
	switch glue := s.arena[c+headerGlue]; {
	case glue <= lowGlue:
		return usage * lowBonus
	case glue <= middleGlue:
		return usage * middleBonus
	}
	return usage
}

// Forget deletes the least useful learnt clauses, keeping the given number and
// those that are reasons on the trail.
func (s *Solver) Forget(keep int) {
	if keep >= len(s.learnts) {
		return
	}
	// A key has a clause's worth above its place, so that plain integers sort.
	keys := s.rankKeys[:0]
	for _, c := range s.learnts {
		keys = append(keys, uint64(math.Float32bits(float32(s.clauseWorth(c))))<<32|uint64(c))
	}
	slices.Sort(keys)
	for _, key := range keys[:len(keys)-keep] {
		if c := clauseRef(uint32(key)); !s.isReason(c) {
			s.arena[c+headerGlue] = deleted
		}
	}
	s.rankKeys = keys
	s.compact(s.learnts[0])
}

// isReason reports whether the trail needs c. A true first literal does not show
// that: a clause may stay satisfied for as long as search keeps its first decisions.
func (s *Solver) isReason(c clauseRef) bool {
	implied := s.literals(c)[0]
	since := s.cells[implied].since
	return s.truth[implied] > 0 && since >= 0 && s.trail[since].why == Reason{fromClause, int32(c)}
}

// compact closes the gaps that deleted clauses leave, from the given one on.
func (s *Solver) compact(from clauseRef) {
	// The resume field holds each clause's new place until the move.
	to, unvivified := from, s.unvivified
	for c := from; int(c) < len(s.arena); c += headerLength + clauseRef(s.arena[c+headerSize]) {
		if s.arena[c+headerGlue] != deleted {
			s.arena[c+headerResume] = Lit(to)
			to += headerLength + clauseRef(s.arena[c+headerSize])
		}
		if c < unvivified {
			s.unvivified = to
		}
	}
	for l, list := range s.watches {
		kept := list[:0]
		for _, w := range list {
			if w.clause >= from {
				if s.arena[w.clause+headerGlue] == deleted {
					continue
				}
				w.clause = clauseRef(s.arena[w.clause+headerResume])
			}
			kept = append(kept, w)
		}
		if len(kept) < len(list) {
			s.watches[l] = kept
		}
		s.Work += int64(len(list)) + 1
	}
	for i := range s.trail {
		if why := &s.trail[i].why; why.source == fromClause && clauseRef(why.data) >= from {
			why.data = int32(s.arena[why.data+headerResume])
		}
	}
	s.learnts, s.learntLits = s.learnts[:0], 0
	var next clauseRef
	for c := from; int(c) < len(s.arena); c = next {
		next = c + headerLength + clauseRef(s.arena[c+headerSize])
		if glue := s.arena[c+headerGlue]; glue != deleted {
			moved := clauseRef(s.arena[c+headerResume])
			s.arena[c+headerResume] = 2
			copy(s.arena[moved:], s.arena[c:next])
			if glue > 0 {
				s.learnts = append(s.learnts, moved)
				s.learntLits += int(next-c) - headerLength
			}
		}
	}
	s.arena = s.arena[:to]
}

// NumFreeLiterals returns how many of the literals have been collected and await reuse.
func (s *Solver) NumFreeLiterals() int { return len(s.freeLits) }

// ForgetBounds collects, on any level, the bound literals of wide domains that
// are neither a reason nor in a long clause. A binary clause goes with them: it
// was learnt, since the model's own literals are pinned. Without this, a search
// that creeps through a wide domain would keep a literal and a clause for each step.
func (s *Solver) ForgetBounds() {
	held := make([]bool, len(s.cells)/2)
	for c := clauseRef(1); int(c) < len(s.arena); c += headerLength + clauseRef(s.arena[c+headerSize]) {
		for _, l := range s.literals(c) {
			held[l>>1] = true
		}
	}
	for _, e := range s.trail {
		if e.why.source == fromLit {
			held[e.why.data>>1] = true
		}
	}
	for _, l := range s.crossed {
		held[l>>1] = true
	}
	for l := Lit(0); int(l) < len(s.cells); l += 2 {
		if c := &s.cells[l]; c.kind == kindBound && !held[l>>1] && !c.pinned && s.isWide(c.owner) {
			s.freeBoundLit(l)
		}
	}
	for l, list := range s.watches {
		s.watches[l] = slices.DeleteFunc(list, func(w watch) bool { return w.clause == binaryClause && s.cells[w.blocker].kind == kindFree })
	}
	s.Work += s.SimplifyCost()
}

// isWide reports whether v has too many values to keep a literal for each.
func (s *Solver) isWide(v Var) bool { return -s.root[v^1]-s.root[v] > bumpWidth }
