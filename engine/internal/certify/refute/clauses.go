package refute

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/croque-solver/croque/engine/internal/certify/proof"
)

// clause has at most one literal on each view. Its first two are watched.
type clause struct {
	lits []lit
	step proof.Step
	// glue is the number of levels in a learnt clause, and 0 in a given one.
	glue int32
	// resume is where the last search for a literal to watch ended.
	resume int32
	// lastUse is the reduction before which it was last a reason in a conflict.
	lastUse int32
	dropped bool
}

// watch asks for a visit when its view reaches threshold, unless the blocker is true by then.
type watch struct {
	threshold, blockerMin value
	blocker               view
	clause                int32 // its complement, if the blocker is the only other literal
}

// ladder cuts the range of a view into buckets of watches, of 2^shift values each.
type ladder struct {
	base         value
	first, shift int32
}

func (l *ladder) bucket(threshold value) int32 { return l.first + int32((threshold-l.base)>>l.shift) }

type clauses struct {
	clauses    []clause
	unused     []int32
	ladders    []ladder
	buckets    [][]watch
	reductions int32
}

// fewestBuckets are for the bounds that learning will name, on a wide variable that has few to begin with.
const fewestBuckets = 32

func (s *Solver) layOutWatches() {
	named := make([]uint64, s.system.NumVars())
	for _, l := range s.system.Thresholds {
		named[l.X.Var()]++
	}
	s.ladders = make([]ladder, len(s.lower))
	var count int32
	for x := range view(len(s.lower)) {
		span := uint64(max(s.upper(x)-s.lower[x]-1, 0))
		shift := bits.Len64(span / max(2*named[x.Var()], fewestBuckets))
		s.ladders[x] = ladder{s.lower[x] + 1, count, int32(shift)}
		count += int32(span>>shift) + 1
	}
	s.buckets = make([][]watch, count)
}

// addClause adds a clause at the root, without what is false there.
func (s *Solver) addClause(given []lit, step proof.Step, glue int32) {
	if s.contradiction != 0 || slices.ContainsFunc(given, s.isTrue) {
		return
	}
	lits := slices.DeleteFunc(slices.Clone(given), s.isFalse)
	slices.SortFunc(lits, func(a, b lit) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Min, b.Min)) })
	lits = slices.CompactFunc(lits, func(a, b lit) bool { return a.X == b.X })
	if len(lits) < len(given) {
		var hints []proof.Hint
		for _, l := range given {
			if s.isFalse(l) {
				hints = s.appendUnit(hints, l.Not())
			}
		}
		step = s.log.Nogood(negations(lits), append(hints, s.failing(step)))
	}
	switch len(lits) {
	case 0:
		s.contradiction = step
	case 1:
		s.assign(lits[0], reason{byStep, int32(step)})
	default:
		s.attachClause(lits, step, glue)
	}
}

func negations(lits []lit) []lit {
	negated := make([]lit, len(lits))
	for i, l := range lits {
		negated[i] = l.Not()
	}
	return negated
}

func (s *Solver) attachClause(lits []lit, step proof.Step, glue int32) int32 {
	c := int32(len(s.clauses.clauses))
	if last := len(s.unused) - 1; last >= 0 {
		c, s.unused = s.unused[last], s.unused[:last]
	} else {
		s.clauses.clauses = append(s.clauses.clauses, clause{})
	}
	s.clauses.clauses[c] = clause{lits: lits, step: step, glue: glue, resume: 2, lastUse: s.reductions}
	tag := c
	if len(lits) == 2 {
		tag = ^c
	}
	s.watch(lits[0], lits[1], tag)
	s.watch(lits[1], lits[0], tag)
	return c
}

func (s *Solver) watch(l, blocker lit, tag int32) {
	l = l.Not()
	bucket := &s.buckets[s.ladders[l.X].bucket(l.Min)]
	*bucket = append(*bucket, watch{l.Min, blocker.Min, blocker.X, tag})
}

// visitWatches propagates the clauses in which an entry makes a watched literal false. It returns one that fails, or none.
func (s *Solver) visitWatches(e *entry) int32 {
	ladder := &s.ladders[e.x]
	for b, last := ladder.bucket(e.before+1), ladder.bucket(e.min); b <= last; b++ {
		watches, kept := s.buckets[b], 0
		s.work += int64(len(watches)) + 1
		for i, w := range watches {
			if s.lower[w.blocker] < w.blockerMin && w.threshold > e.before && w.threshold <= e.min {
				c, other := ^w.clause, lit{X: w.blocker, Min: w.blockerMin}
				if c < 0 {
					var moved bool
					c = w.clause
					other, moved = s.moveWatch(c, e.x.Negated())
					if moved {
						continue
					}
					w.blocker, w.blockerMin = other.X, other.Min
				}
				if s.isFalse(other) {
					s.buckets[b] = append(watches[:kept], watches[i:]...)
					return c
				} else if !s.isTrue(other) {
					s.assign(other, reason{byClause, c})
				}
			}
			watches[kept] = w
			kept++
		}
		s.buckets[b] = watches[:kept]
	}
	return none
}

// moveWatch looks for a literal to watch in place of the false one on x. It returns the other watched literal.
func (s *Solver) moveWatch(index int32, x view) (other lit, moved bool) {
	c := &s.clauses.clauses[index]
	lits := c.lits
	if lits[0].X == x {
		lits[0], lits[1] = lits[1], lits[0]
	}
	if s.isTrue(lits[0]) {
		return lits[0], false
	}
	s.work += 4
	i := int(c.resume)
	for range len(lits) - 2 {
		if !s.isFalse(lits[i]) {
			lits[1], lits[i], c.resume = lits[i], lits[1], int32(i)
			s.watch(lits[1], lits[0], index)
			return lits[0], true
		}
		i++
		if i == len(lits) {
			i = 2
		}
	}
	return lits[0], false
}

const (
	// A clause of so little glue is kept for good, and one of modest glue for as long as it is used now and then.
	lastingGlue, modestGlue = 2, 6
	modestPatience          = 3
)

// reduceClauses drops, at the root, the less useful half of the learnt clauses.
func (s *Solver) reduceClauses() {
	var candidates []*clause
	for i := range s.clauses.clauses {
		c := &s.clauses.clauses[i]
		if !c.dropped && c.glue > lastingGlue && (c.glue > modestGlue || s.reductions-c.lastUse >= modestPatience) {
			candidates = append(candidates, c)
		}
	}
	slices.SortStableFunc(candidates, func(a, b *clause) int {
		return cmp.Or(cmp.Compare(a.lastUse, b.lastUse), cmp.Compare(b.glue, a.glue), cmp.Compare(len(b.lits), len(a.lits)))
	})
	for _, c := range candidates[:len(candidates)/2] {
		c.dropped = true
	}
	s.reductions++
	s.sweepClauses()
}

// simplifyClauses takes out of the clauses what the root has settled.
func (s *Solver) simplifyClauses() {
	for i := range len(s.clauses.clauses) {
		c := &s.clauses.clauses[i]
		if !c.dropped && slices.ContainsFunc(c.lits, func(l lit) bool { return s.isTrue(l) || s.isFalse(l) }) {
			c.dropped = true
			s.addClause(c.lits, c.step, c.glue)
		}
	}
	s.sweepClauses()
}

// sweepClauses forgets the dropped clauses, except those that the root may still need as reasons.
func (s *Solver) sweepClauses() {
	all := s.clauses.clauses
	for b, watches := range s.buckets {
		s.buckets[b] = slices.DeleteFunc(watches, func(w watch) bool { return all[max(w.clause, ^w.clause)].dropped })
	}
	isReason := make([]bool, len(all))
	for i, e := range s.trail {
		if e.reason.cause == byClause && s.units[i] == 0 {
			isReason[e.reason.index] = true
		}
	}
	for i := range all {
		if all[i].dropped && all[i].lits != nil && !isReason[i] {
			all[i].lits, s.unused = nil, append(s.unused, int32(i))
		}
	}
}
