package walk

// moveKind is one of the annealer's ways to leave an assignment.
type moveKind int

const (
	// reassign gives one variable another value. In a circuit that is 2-opt or or-opt.
	reassign moveKind = iota
	// reassignAndMend then mends some of the constraints that this breaks.
	reassignAndMend
	swap
	// reverse is 2-opt on a sequence, and rotate is or-opt.
	reverse
	rotate
	// transfer moves some values to another padded row, and crossTails exchanges the ends of two.
	transfer
	crossTails
	numMoveKinds
)

// longestMove bounds how many positions of a sequence one move spans.
const longestMove = 100

// propose puts a random move of a kind on trial, and reports whether there was one.
func (a *annealer) propose(kind moveKind) bool {
	x := pick(&a.rng, a.moved)
	if kind == reassign || kind == reassignAndMend {
		return a.reassign(x, kind == reassignAndMend)
	}
	if len(a.memberOf[x]) == 0 || !a.rearrange(kind, pick(&a.rng, a.memberOf[x])) {
		return false
	}
	for _, c := range a.move {
		a.set(c.x, c.v)
	}
	a.settle()
	return len(a.move) > 0
}

func (a *annealer) reassign(x variable, mends bool) bool {
	v := anyOther
	if a.rng.oneIn(4) {
		v = a.nearby(x)
	}
	a.reorders = false
	vacated := a.values[x]
	if !a.extend(x, v) {
		return false
	}
	for depth := 0; mends && depth < chainDepth && a.delta > noise; depth++ {
		a.mendBroken(vacated)
	}
	return true
}

// rearrange plans a move within one sequence.
func (a *annealer) rearrange(kind moveKind, at membership) bool {
	s, i := at.sequence, at.position
	if a.at(s, i) == s.filler && (kind >= transfer || a.rng.oneIn(2)) {
		i = a.choose(len(s.vars), func(k int) bool { return a.at(s, k) != s.filler })
	}
	if i < 0 {
		return false
	}
	switch kind {
	case swap:
		j := a.partner(s, i)
		return a.put(s, i, a.at(s, j)) && a.put(s, j, a.at(s, i))
	case reverse:
		return a.reverse(s, a.stretch(s, i))
	case rotate:
		return a.rotate(s, a.stretch(s, i))
	case transfer:
		return s.filler != anyOther && a.transfer(s, i, a.opening(s))
	default:
		return s.filler != anyOther && a.crossTails(s, i, a.opening(s))
	}
}

// partner draws a position whose value differs from that at i, if that is quick.
func (a *annealer) partner(s *sequence, i int) (j int) {
	const tries = 4
	avoidsFiller := a.rng.oneIn(2)
	for range tries {
		j = a.rng.below(len(s.vars))
		if v := a.at(s, j); v != a.at(s, i) && (v != s.filler || !avoidsFiller) {
			break
		}
	}
	return j
}

// span is the positions from start to before end.
type span struct{ start, end int }

// stretch draws a span with i at one end. Short ones are the likelier, and the cheaper to try.
func (a *annealer) stretch(s *sequence, i int) span {
	reach := 1 + a.rng.below(1+a.rng.below(min(len(s.vars), longestMove)))
	if s.filler != anyOther && a.rng.oneIn(2) {
		return span{i, i + 1 + a.rng.below(max(1, a.runEnd(s, i)-i))}
	}
	if a.rng.oneIn(2) {
		return span{max(i-reach, 0), i + 1}
	}
	return span{i, min(i+1+reach, len(s.vars))}
}

// opening draws a position that holds a value or ends a run, or else at times any.
func (a *annealer) opening(s *sequence) int {
	const anyEvery = 8
	if a.rng.oneIn(anyEvery) {
		return a.rng.below(len(s.vars))
	}
	return max(0, a.choose(len(s.vars), func(k int) bool { return a.at(s, k) != s.filler || a.at(s, k-1) != s.filler }))
}

func (a *annealer) reverse(s *sequence, over span) bool {
	for i := over.start; i < over.end; i++ {
		if !a.put(s, i, a.at(s, over.start+over.end-1-i)) {
			return false
		}
	}
	return true
}

// shortRun draws the length of a run to move, which is mostly one.
func (a *annealer) shortRun() int {
	const longest = 3
	return 1 + a.rng.below(1+a.rng.below(longest))
}

// rotate takes a short run from one end of a span to the other.
func (a *annealer) rotate(s *sequence, over span) bool {
	middle := min(over.start+a.shortRun(), over.end)
	if a.rng.oneIn(2) {
		middle = over.start + over.end - middle
	}
	return a.copyRun(s, over.start, middle, over.end) && a.copyRun(s, over.start+over.end-middle, over.start, middle)
}

// transfer takes a short run at from out of its row, and puts it in at to. Both rows stay packed.
func (a *annealer) transfer(s *sequence, from, to int) bool {
	fromEnd, toEnd := a.runEnd(s, from), a.runEnd(s, to)
	length := min(a.shortRun(), fromEnd-from)
	if from < toEnd+length && to < fromEnd || a.at(s, toEnd+length-1) != s.filler {
		return false
	}
	return a.copyRun(s, from, from+length, fromEnd) && a.copyRun(s, fromEnd-length, toEnd, toEnd+length) &&
		a.copyRun(s, to, from, from+length) && a.copyRun(s, to+length, to, toEnd)
}

// crossTails is 2-opt* (Potvin and Rousseau, 1995).
func (a *annealer) crossTails(s *sequence, i, j int) bool {
	length := max(a.runEnd(s, i)-i, a.runEnd(s, j)-j)
	return max(i-j, j-i) >= length && a.copyRun(s, i, j, j+length) && a.copyRun(s, j, i, i+length)
}
