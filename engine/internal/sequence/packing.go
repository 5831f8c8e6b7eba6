package sequence

import (
	"cmp"
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// repack makes a new trial by the rule for packing: what is hard to fit goes first, and the rest fills the holes.
func (s *serial) repack() {
	s.rankByBulk()
	if s.rand.IntN(2) == 0 {
		s.fillForwards()
	}
}

// rankByBulk weighs the time that must follow an event against its share of the machines, by a balance that is drawn.
func (s *serial) rankByBulk() {
	// At mostPower the share all but decides. The noise breaks ties, and swaps events that differ by a tenth.
	const mostPower, noise = 20, 0.1
	power, latest := math.Pow(mostPower, s.rand.Float64()), s.urgencies()
	end := slices.Max(latest)
	for e := range s.trial {
		length, share := max(1, end-latest[e]), 0.0
		for _, u := range s.uses.Of(e) {
			if s.isActive(&u) {
				length = max(length, float64(u.end-u.begin))
				share += float64(u.demand) / float64(max(1, s.Machines[u.machine].Capacity))
			}
		}
		s.trial[e] = math.Inf(-1)
		if share > 0 {
			s.trial[e] = -math.Log(length) - power*math.Log(share) - noise*s.rand.Float64()
		}
	}
	s.work += int64(20 * len(s.trial))
}

// room is what a machine has free from some time on, until its load changes.
type room struct{ free, until model.Value }

func (s *serial) roomAt(machine int32, t model.Value) room {
	f, m := &s.profiles[machine], &s.Machines[machine]
	if i := f.partAt(t); m.Setups == nil && i+1 < len(f.parts) {
		return room{m.Capacity - f.parts[i].load, f.parts[i+1].begin}
	}
	return room{model.Infinity, model.Infinity}
}

// fillForwards goes from one time to the next, and starts all events that fit in the order
// of the trial. Their times become the trial. That is the parallel scheme (Kolisch, 1996).
func (s *serial) fillForwards() {
	s.clear(false)
	rooms := make([]room, len(s.Machines))
	var waiting, entered []node
	enter := func(e node) { s.times[e], entered = s.ready(e), append(entered, e) }
	s.ranking.begin(&s.before, &s.after, enter)
	for now := -model.Infinity; len(waiting)+len(entered) > 0 && !s.stop(); {
		for _, e := range entered {
			place, _ := slices.BinarySearchFunc(waiting, e, func(a, b node) int { return cmp.Compare(s.trial[a], s.trial[b]) })
			waiting = slices.Insert(waiting, place, e)
		}
		entered = entered[:0]
		for k := range rooms {
			rooms[k] = s.roomAt(int32(k), now)
		}
		s.work += int64(len(waiting) + 4*len(rooms))
		next := model.Infinity
		waiting = slices.DeleteFunc(waiting, func(e node) bool {
			if t := s.soonest(e, now, rooms); t > now {
				next = min(next, t)
				return false
			}
			s.times[e] = s.place(e, now, false)
			s.trial[e] = float64(now)
			for _, u := range s.active {
				rooms[u.machine] = s.roomAt(u.machine, now)
			}
			s.ranking.finish(e, enter)
			return true
		})
		if len(entered) == 0 {
			now = next
		}
	}
}

// soonest returns now if an event can start then, and else a later time before which it cannot.
func (s *serial) soonest(e node, now model.Value, rooms []room) model.Value {
	if s.times[e] > now {
		return s.times[e]
	}
	uses := s.uses.Of(int(e))
	for i := range uses {
		if u := &uses[i]; u.demand > rooms[u.machine].free && u.begin == 0 && s.isActive(u) {
			return rooms[u.machine].until
		}
	}
	s.times[e] = s.fit(e, now, false)
	return s.times[e]
}
