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
	switch kind {
	case swap:
		j := a.partner(s, i)
		return a.put(s, i, a.at(s, j)) && a.put(s, j, a.at(s, i))
	case reverse:
		return a.reverse(s, a.stretch(s, i))
	default:
		return a.rotate(s, a.stretch(s, i))
	}
}

// partner draws a position whose value differs from that at i, if that is quick.
func (a *annealer) partner(s *sequence, i int) (j int) {
	const tries = 4
	for range tries {
		j = a.rng.below(len(s.vars))
		if a.at(s, j) != a.at(s, i) {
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
	if a.rng.oneIn(2) {
		return span{max(i-reach, 0), i + 1}
	}
	return span{i, min(i+1+reach, len(s.vars))}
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
