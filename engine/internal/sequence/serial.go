package sequence

import (
	"cmp"
	"slices"

	"github.com/croque-solver/croque/engine/internal/ragged"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// serial searches any schedule by a priority list. Each event in turn takes the earliest time at which
// its machines have room (Kelley, 1963), and the times of one schedule are the priorities of the next.
// A makespan is shortened by a pass backwards and another forwards (Valls, Ballestín and Quintanilla, 2005).
type serial struct {
	*plant
	ranking  ranking
	profiles []profile
	// keys are the priorities of the present state, and trial those of the move.
	keys, trial []float64
	// mirrored has the times of a backward pass, negated.
	mirrored   []model.Value
	present    score
	cooling    cooling
	penalty    penalty
	dispatches int
	records    [numChanges]record
	length     float64 // the mean of a task
	active     []use
	// leashes is by their later events. While there are any, placed has the events
	// of this pass in order, and pending those that have been taken back, the next one last.
	leashes         ragged.Lists[int32]
	placed, pending []node
	retries         int
}

func newSerial(p *plant) *serial {
	n := len(p.Events)
	leashes := ragged.Gather(n, func(add func(int, int32)) {
		for i, leash := range p.Leashes {
			add(leash.From, int32(i))
		}
	})
	return &serial{plant: p, leashes: leashes, profiles: make([]profile, len(p.Machines)), trial: make([]float64, n), mirrored: make([]model.Value, n)}
}

func (s *serial) start() {
	s.meetJudge()
	s.length = s.meanLength()
	if s.keys == nil {
		s.takeLightest()
		s.keys = s.urgencies()
	}
	began := s.work
	s.resume()
	const hotPart, coldPart, firstMoves = 0.15, 0.01, 300
	s.cooling = cooling{hot: hotPart * s.meanCost(), cold: coldPart * s.meanCost(), began: s.work, length: firstMoves * float64(s.work-began)}
	s.penalty = newPenalty(s.meanCost())
}

// takeLightest starts each choice at the option that takes the least of the machines, beside what the others have taken.
func (s *serial) takeLightest() {
	loads := make([]float64, len(s.Machines))
	for i := range s.choices {
		c := &s.choices[i]
		energies := make([]float64, c.Size)
		eachUse := func(visit func(u use, energy float64)) {
			for _, e := range c.events {
				for _, u := range s.uses.Of(int(e)) {
					if u.choice == int32(i) {
						visit(u, float64(u.end-u.begin)*float64(u.demand)/float64(max(1, s.Machines[u.machine].Capacity)))
					}
				}
			}
		}
		eachUse(func(u use, energy float64) {
			energies[u.option] += energy * (1 + loads[u.machine]/s.meanLength()/float64(len(s.choices)))
		})
		s.take(int32(i), slices.MinFunc(c.allowed, func(a, b int32) int { return cmp.Compare(energies[a], energies[b]) }))
		eachUse(func(u use, energy float64) {
			if u.option == c.option {
				loads[u.machine] += energy
			}
		})
	}
}

func (s *serial) resume() {
	copy(s.trial, s.keys)
	s.present = s.build()
	s.accept()
}

func (s *serial) accept() {
	for e, t := range s.times {
		s.keys[e] = float64(t)
	}
	s.offer(s.present)
}

func (s *serial) adopt(solution model.Assignment) {
	s.read(solution)
	s.resumeAtTimes()
}

func (s *serial) resumeAtTimes() {
	for e, t := range s.times {
		s.keys[e] = float64(t)
	}
	s.resume()
}

// mostDispatched is the size up to which the waiting events can be tried again at each turn.
const mostDispatched = 2000

// construct tries a schedule that is built by a rule, and goes on from it if it is better.
func (s *serial) construct(patience float64) {
	switch {
	case len(s.Events) <= mostDispatched && slices.ContainsFunc(s.Machines, func(m shape.Machine) bool { return m.Setups != nil }):
		s.dispatch(patience)
	case s.dispatches > 0:
		s.repack()
	default:
		s.trial = s.urgencies()
		s.fillForwards()
	}
	if tried := s.build(); s.penalty.rise(s.present, tried) < 0 {
		s.present = tried
		s.accept()
	}
}

// dispatch makes a trial forwards in time, as [lines.dispatch] does.
func (s *serial) dispatch(patience float64) {
	urgencies := s.urgencies()
	s.clear(false)
	s.ranking.eachSoonest(&s.before, &s.after, s.stop, func(e node) float64 {
		s.times[e] = s.fit(e, s.ready(e), false)
		return float64(s.times[e]) + patience*urgencies[e]
	}, func(e node) { s.trial[e] = float64(s.place(e, s.times[e], false)) })
}

func (s *serial) step() {
	if s.dispatches < len(patiences) {
		s.construct(patiences[s.dispatches])
		s.dispatches++
		return
	}
	if s.cooling.restarts(s.search) && s.bestTimes != nil {
		copy(s.times, s.bestTimes)
		s.takeAll(s.bestOptions)
		s.resumeAtTimes()
	}
	copy(s.trial, s.keys)
	kind := s.drawKind()
	changed, was := s.change(kind)
	tried := s.build()
	rise := s.penalty.rise(s.present, tried)
	s.records[kind].note(max(0, -rise))
	if rise <= s.cooling.allowance(s.search) {
		s.present = tried
		s.accept()
	} else if changed != none {
		s.take(changed, was)
	}
	s.penalty.observe(s.present)
}

// build makes the schedule of the trial's priorities.
func (s *serial) build() score {
	s.forwards()
	own := s.ownScore()
	if len(s.minded)+len(s.Leashes) == 0 && (s.sink != none || len(s.weighted) == 0) {
		s.backwards()
		s.forwards()
		own = s.ownScore()
	}
	return own.plus(s.residueScore())
}

func (s *serial) forwards() {
	s.clear(false)
	s.placed, s.retries = s.placed[:0], retriesPerEvent*len(s.Events)
	for _, leash := range s.Leashes {
		s.bound(node(leash.To))
	}
	s.ranking.each(&s.before, &s.after, func(e node) float64 { return s.trial[e] }, func(e node) {
		for s.pending = append(s.pending[:0], e); len(s.pending) > 0; {
			last := len(s.pending) - 1
			e, s.pending = s.pending[last], s.pending[:last]
			s.times[e] = s.place(e, s.ready(e), false)
			if len(s.Leashes) > 0 {
				s.placed = append(s.placed, e)
				s.pullLeashes(e)
			}
		}
	})
}

// retriesPerEvent bounds the events that leashes may have placed again in one pass.
const retriesPerEvent = 8

// pullLeashes delays each event that has been left too far before this one, and takes it back
// with all that follow it by arcs (Franck, Neumann and Schwindt, 2001).
func (s *serial) pullLeashes(e node) {
	for _, i := range s.leashes.Of(int(e)) {
		leash := &s.Leashes[i]
		earlier := node(leash.To)
		s.release[earlier] = max(s.release[earlier], s.times[e]+leash.Lag.At(s.taken))
		first := len(s.placed) - 1
		for s.times[earlier] < s.release[earlier] && first >= 0 && s.placed[first] != earlier {
			first--
		}
		s.work += int64(4 + (len(s.placed)-first)/4)
		if s.times[earlier] < s.release[earlier] && first >= 0 && s.retries > 0 {
			s.takeBack(first)
			return
		}
	}
}

func (s *serial) takeBack(first int) {
	taken := len(s.pending)
	isTaken := func(a arc) bool { return slices.Contains(s.pending[taken:], a.other) }
	kept := s.placed[:first]
	for i, e := range s.placed[first:] {
		if i > 0 && !slices.ContainsFunc(s.before.Of(int(e)), isTaken) {
			kept = append(kept, e)
			continue
		}
		s.pending, s.retries = append(s.pending, e), s.retries-1
		for _, u := range s.uses.Of(int(e)) {
			if s.isActive(&u) {
				s.vacate(u, s.times[e])
			}
		}
	}
	s.work += int64(len(s.placed) - first)
	s.placed = kept
	slices.Reverse(s.pending[taken:])
}

// backwards packs the schedule against its end, the last to end first, and leaves those times as the priorities.
func (s *serial) backwards() {
	s.clear(true)
	horizon := slices.Max(s.times)
	lastEnd := func(e node) float64 {
		end := s.times[e]
		for _, u := range s.uses.Of(int(e)) {
			if s.isActive(&u) {
				end = max(end, s.times[e]+u.end)
			}
		}
		return s.rand.Float64()/2 - float64(end)
	}
	s.ranking.each(&s.after, &s.before, lastEnd, func(e node) {
		t := -min(horizon, max(s.deadline[e], s.times[e]))
		for _, a := range s.after.Of(int(e)) {
			t = max(t, s.mirrored[a.other]+a.lag)
		}
		s.mirrored[e] = s.place(e, t, true)
		s.trial[e] = s.rand.Float64()/2 - float64(s.mirrored[e])
	})
}

func (s *serial) clear(isMirrored bool) {
	for k := range s.profiles {
		f := &s.profiles[k]
		f.parts = f.parts[:0]
		if s.Machines[k].Setups == nil {
			f.parts = append(f.parts, part{begin: -model.Infinity})
		}
		for _, u := range s.closures[k] {
			s.occupy(mirrorIf(isMirrored, u), 0)
		}
	}
	s.work += int64(len(s.profiles) + 10*len(s.Events))
}

func mirrorIf(isMirrored bool, u use) use {
	if isMirrored {
		u.begin, u.end = -u.end, -u.begin
	}
	return u
}

// place returns the first time from t on at which all uses of an event fit, and takes their room.
func (s *serial) place(e node, t model.Value, isMirrored bool) model.Value {
	t = s.fit(e, t, isMirrored)
	for _, u := range s.active {
		s.occupy(u, t)
	}
	return t
}

// fit leaves the uses of the event in active.
func (s *serial) fit(e node, t model.Value, isMirrored bool) model.Value {
	s.active = s.active[:0]
	for _, u := range s.uses.Of(int(e)) {
		if s.isActive(&u) {
			s.active = append(s.active, mirrorIf(isMirrored, u))
		}
	}
	for agreed, i := 0, 0; agreed <= len(s.active); i = (i + 1) % (len(s.active) + 1) {
		later := t
		if i < len(s.active) {
			later = s.firstFit(s.active[i], t, isMirrored)
		} else if !isMirrored {
			later = s.inDomain(e, t)
			for k := range s.active {
				later = s.active[k].afterGap(later)
			}
		}
		switch {
		case later == t:
			agreed++
		case i < len(s.active):
			t, agreed = later, 1
		default:
			t, agreed = later, 0
		}
	}
	return t
}
