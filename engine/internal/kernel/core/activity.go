package core

// score is the branching record of one variable or literal.
type score struct {
	activity float64
	saved    Value // the value it last had
	slot     int32 // its place in the heap, or one of the constants below
	bumped   int32 // the conflict that last bumped it
}

const (
	notInHeap int32 = -1 // never bumped, or not a literal
	leftHeap  int32 = -2 // popped while assigned; returns on backtracking
	parked    int32 = -3 // passed over by MostActiveChoice; returns with the next MostActive
)

const (
	// activityDecay is the factor by which each conflict ages the earlier ones.
	activityDecay = 0.97
	// bumpWidth is the widest domain whose bounds get literals, and so activity,
	// even when they only pass through analysis. Beyond it, each move of a bound would pass too many.
	bumpWidth = 100
)

// activity is VSIDS: literals that took part in recent conflicts come first.
type activity struct {
	// KeepPhases stops backtracking from saving phases, for the sake of lookahead.
	KeepPhases bool

	scores    []score // by Var or Lit, halved
	heap      []int32
	parked    []int32
	increment float64
}

func (s *Solver) bump(l Lit) {
	sc := &s.scores[l>>1]
	if sc.bumped == int32(s.Conflicts) {
		return
	}
	sc.bumped = int32(s.Conflicts)
	sc.activity += s.increment
	switch {
	case sc.slot >= 0:
		s.siftUp(sc.slot, int32(l>>1))
	case sc.slot == parked:
	case s.truth[l] == 0:
		s.enterHeap(int32(l >> 1))
	default:
		sc.slot = leftHeap
	}
}

func (s *Solver) bumpInt(v Var) {
	if sc := &s.scores[v>>1]; sc.bumped != int32(s.Conflicts) {
		sc.bumped = int32(s.Conflicts)
		sc.activity += s.increment
	}
}

func (s *Solver) decayActivity() {
	const ceiling = 1e100
	s.increment /= activityDecay
	if s.increment > ceiling {
		for i := range s.scores {
			s.scores[i].activity /= ceiling
		}
		s.increment /= ceiling
	}
	s.decayClauses()
}

// Activity returns how much v took part in recent conflicts. The latest counts 1.
func (s *Solver) Activity(v Var) float64 { return s.scores[v>>1].activity / s.increment }

// MostActive returns the open literal with the highest activity, in its
// positive form, or false if no literal that was ever in a conflict is open.
func (s *Solver) MostActive() (Lit, bool) {
	for _, item := range s.parked {
		s.enterHeap(item)
	}
	s.parked = s.parked[:0]
	return s.topOpen()
}

// MostActiveChoice is MostActive among the model's own literals: it passes over the bounds that learning has named.
func (s *Solver) MostActiveChoice() (Lit, bool) {
	for {
		l, ok := s.topOpen()
		if c := &s.cells[l]; !ok || c.kind != kindBound || c.pinned {
			return l, ok
		}
		s.parked = append(s.parked, s.popTop(parked))
	}
}

func (s *Solver) topOpen() (Lit, bool) {
	for len(s.heap) > 0 {
		if top := Lit(2 * s.heap[0]); s.truth[top] == 0 {
			return top, true
		}
		s.popTop(leftHeap)
	}
	return False, false
}

func (s *Solver) popTop(slot int32) (item int32) {
	item, last := s.heap[0], s.heap[len(s.heap)-1]
	s.scores[item].slot, s.heap = slot, s.heap[:len(s.heap)-1]
	if len(s.heap) > 0 {
		s.siftDown(last)
	}
	s.Work += 10
	return item
}

// Saved returns the value that x last had: its phase.
func (s *Solver) Saved(x Int) Value {
	if x.Var&1 == 1 {
		return x.Offset - s.scores[x.Var>>1].saved
	}
	return x.Offset + s.scores[x.Var>>1].saved
}

// SavedLit returns whichever of l and its negation was last true.
func (s *Solver) SavedLit(l Lit) Lit { return l&^1 | Lit(1-s.scores[l>>1].saved) }

// Save sets the phase of x.
func (s *Solver) Save(x Int, v Value) {
	v -= x.Offset
	if x.Var&1 == 1 {
		v = -v
	}
	if s.IsBool(x.Var) {
		v = min(max(v, 0), 1)
	}
	s.scores[x.Var>>1].saved = v
}

func (s *Solver) enterHeap(item int32) {
	s.heap = append(s.heap, item)
	s.siftUp(int32(len(s.heap)-1), item)
	s.Work += 4
}

func (s *Solver) siftUp(slot, item int32) {
	heap, scores := s.heap, s.scores
	for key := scores[item].activity; slot > 0; {
		parent := (slot - 1) >> 1
		above := &scores[heap[parent]]
		if above.activity >= key {
			break
		}
		heap[slot], above.slot = heap[parent], slot
		slot = parent
	}
	heap[slot], scores[item].slot = item, slot
}

// siftDown puts item in place of the top.
func (s *Solver) siftDown(item int32) {
	heap, scores := s.heap, s.scores
	slot, key := 0, scores[item].activity
	for child := 1; child < len(heap); child = 2*slot + 1 {
		if child+1 < len(heap) && scores[heap[child+1]].activity > scores[heap[child]].activity {
			child++
		}
		below := &scores[heap[child]]
		if below.activity <= key {
			break
		}
		heap[slot], below.slot = heap[child], int32(slot)
		slot = child
	}
	heap[slot], scores[item].slot = item, int32(slot)
}
