package sequence

// change is a way of changing the priorities or the options of a serial schedule.
type change uint8

const (
	shifting change = iota
	draggingNear
	draggingFar
	repacking
	choosing
	numChanges
)

// record is how much a kind of change has lately gained, and in how many tries.
type record struct{ gain, tries float64 }

func (r *record) note(gain float64) {
	const memory = 0.998
	r.gain, r.tries = memory*r.gain+gain, memory*r.tries+1
}

// drawKind favours the kinds that gain, and keeps each in use.
func (s *serial) drawKind() change {
	const blindShare = 0.2
	kinds := numChanges
	if len(s.choices) == 0 {
		kinds = choosing
	}
	var rates [numChanges]float64
	var total float64
	for kind := range kinds {
		rates[kind] = s.records[kind].gain / (s.records[kind].tries + 1)
		total += rates[kind]
	}
	if s.rand.Float64() >= blindShare {
		draw := s.rand.Float64() * total
		for kind := range kinds {
			draw -= rates[kind]
			if draw < 0 {
				return kind
			}
		}
	}
	return change(s.rand.IntN(int(kinds)))
}

// change alters the trial, and returns the choice that it has changed, if any, with its old option.
func (s *serial) change(kind change) (changed, was int32) {
	// A drag goes about so many lengths of a task. mostShifts lets a move get past the passes, which undo most single shifts.
	const near, far, mostShifts = 2, 12, 3
	event := func() node { return node(s.rand.IntN(len(s.Events))) }
	switch kind {
	case draggingNear:
		s.drag(event(), near*s.length*s.rand.NormFloat64())
	case draggingFar:
		s.drag(event(), far*s.length*s.rand.NormFloat64())
	case repacking:
		s.repack()
	case choosing:
		changed = int32(s.rand.IntN(len(s.choices)))
		c := &s.choices[changed]
		was = c.option
		s.take(changed, c.allowed[s.rand.IntN(len(c.allowed))])
		return changed, was
	default:
		for range 1 + s.rand.IntN(mostShifts) {
			s.shift(event())
		}
	}
	return none, 0
}

// shift gives an event a random priority between those of the events that its arcs put before and after it.
func (s *serial) shift(e node) {
	lo, hi := min(float64(s.release[e]), s.keys[e]), s.keys[s.rand.IntN(len(s.keys))]
	if after := s.after.Of(int(e)); len(after) > 0 {
		hi = s.keys[after[0].other]
		for _, a := range after {
			hi = min(hi, s.keys[a.other])
		}
	}
	for _, a := range s.before.Of(int(e)) {
		lo = max(lo, s.keys[a.other])
	}
	s.trial[e] = lo - 1 + s.rand.Float64()*(hi-lo+2)
}

// drag moves the priority of an event, together with all that it waits for if that is earlier, or all that wait for it if later.
func (s *serial) drag(e node, by float64) {
	tied := &s.after
	if by < 0 {
		tied = &s.before
	}
	for s.pending = append(s.pending[:0], e); len(s.pending) > 0; s.work += 2 {
		last := len(s.pending) - 1
		e, s.pending = s.pending[last], s.pending[:last]
		if moved := s.keys[e] + by; s.trial[e] != moved {
			s.trial[e] = moved
			for _, a := range tied.Of(int(e)) {
				s.pending = append(s.pending, a.other)
			}
		}
	}
}
