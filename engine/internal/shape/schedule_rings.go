package shape

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/model"
)

// Ring is a circuit that spells the order on one machine. Its nodes are tasks, and one depot that begins and ends the order.
type Ring struct {
	Successors []Pointer
	// Tasks is by node. Only the event and the option of each count, and the depot's event is [None].
	Tasks []Use
}

// draftRing is a circuit, with the comparisons that hold when its arcs are taken.
type draftRing struct {
	constraint int
	successors []Pointer
	modes      []mode
	arcs       []ringArc
}

type ringArc struct {
	from, to int
	guarded  int
}

// seat is a node of a ring.
type seat struct{ ring, node int }

// findRings takes the successors of every circuit for choices, before any rule is read.
func (r *scheduleReader) findRings() {
	for i, c := range r.Constraints() {
		circuit, isCircuit := c.Relation.(model.Circuit)
		ring := draftRing{constraint: i, modes: slices.Repeat([]mode{{event: None}}, len(circuit.Next))}
		for _, x := range circuit.Next {
			if f, ok := r.decide(x); ok && num.Abs(circuit.Base) <= LargestAmount {
				ring.successors = append(ring.successors, newPointer(f.plus(-circuit.Base), len(circuit.Next)))
			}
		}
		if !isCircuit || len(ring.successors) < len(circuit.Next) {
			continue
		}
		for node, p := range ring.successors {
			if p.Choice != nil {
				r.seats[p.Choice] = seat{len(r.rings), node}
			}
			if circuit.Partial {
				r.findPresence(&ring.modes[node], &ring.successors[node], node)
			}
		}
		r.rings = append(r.rings, ring)
	}
}

// readRings turns the lags on the arcs of each ring into clashes, which is right if no detour is shorter than an arc.
func (r *scheduleReader) readRings() {
	for i, g := range r.guarded {
		if at, to, isArc := r.arcOf(g.unless); isArc {
			r.rings[at.ring].arcs = append(r.rings[at.ring].arcs, ringArc{at.node, to, i})
		}
	}
	isUsed := make([]bool, len(r.guarded))
	r.rings = slices.DeleteFunc(r.rings, func(ring draftRing) bool {
		if !r.findModes(&ring) {
			return true
		}
		r.addRingClashes(ring, isUsed)
		r.accounted[ring.constraint] = true
		return false
	})
	r.dropGuarded(isUsed)
}

// arcOf reads conditions that excuse all but one arc of a ring.
func (r *scheduleReader) arcOf(unless []Function) (from seat, to int, isArc bool) {
	if len(unless) != 1 {
		return from, 0, false
	}
	f := &unless[0]
	from, isSuccessor := r.seats[f.Choice]
	if !isSuccessor {
		return from, 0, false
	}
	option := f.tested
	if !f.isTest() || f.At(option) != 0 {
		option, isSuccessor = f.optionFor(0)
	}
	ring := &r.rings[from.ring]
	to = int(ring.successors[from.node].node.At(option))
	return from, to, isSuccessor && to >= 0 && to < len(ring.modes)
}

// findModes gives each node but one the event that its arcs agree on. One that may be left out needs an option under which it is visited.
func (r *scheduleReader) findModes(ring *draftRing) bool {
	for _, a := range ring.arcs {
		g := r.guarded[a.guarded]
		if g.early == None || g.late == None {
			continue
		}
		for side, node := range [2]int{a.from, a.to} {
			event := [2]model.Var{g.early, g.late}[side]
			if known := ring.modes[node].event; known != None && known != event {
				return false
			}
			ring.modes[node].event = event
		}
	}
	depots := 0
	for node := range ring.modes {
		m, successor := &ring.modes[node], &ring.successors[node]
		if m.event == None {
			depots, m.choice = depots+1, nil
		} else if successor.Option(node) != None && r.Constraints()[ring.constraint].Relation.(model.Circuit).Partial && m.choice == nil {
			return false
		}
	}
	return depots == 1
}

// findPresence finds the option of another choice that is taken exactly when a node is not its own successor.
func (r *scheduleReader) findPresence(m *mode, successor *Pointer, node int) {
	if successor.Choice == nil || successor.Choice.Var == None || successor.Option(node) == None {
		return
	}
	own := successor.Choice.domain.Min() + model.Value(successor.Option(node))
	for _, i := range r.Uses(successor.Choice.Var) {
		c := r.Constraints()[i]
		t, isTie := r.tieOf(c, successor.Choice.Var)
		if !isTie || t.to != None || t.offset != own || c.Mode != model.Reified {
			continue
		}
		if isAbsent, ok := r.literal(t.when); ok && isAbsent.Choice != nil && isAbsent.Choice != successor.Choice {
			if m.option, ok = isAbsent.optionFor(0); ok {
				m.choice, r.accounted[i] = isAbsent.Choice, true
			}
			return
		}
	}
}

func (r *scheduleReader) addRingClashes(ring draftRing, isUsed []bool) {
	lags := squareOf(len(ring.modes), noLag)
	for _, a := range ring.arcs {
		g, from, to := &r.guarded[a.guarded], ring.modes[a.from], ring.modes[a.to]
		isForeign := func(f Function) bool { return f.Choice != from.choice && f.Choice != to.choice }
		switch {
		case slices.ContainsFunc(g.lag.Terms, isForeign):
		case from.event != None && to.event != None && g.early != None && g.late != None:
			lags[a.from][a.to], isUsed[a.guarded] = max(lags[a.from][a.to], g.lag.At(takenIn(from, to))), true
		case from.event == None:
			// What holds of the first task holds of all, as does what holds of the last.
			g.unless = to.absence()
		case to.event == None:
			g.unless = from.absence()
		}
	}
	for a, row := range lags {
		for b := range a {
			if row[b] != noLag && lags[b][a] != noLag {
				r.clashes.add(ring.modes[a], ring.modes[b], row[b], lags[b][a])
			}
		}
	}
}

// absence returns the conditions that excuse a comparison from all but this mode.
func (m mode) absence() []Function {
	if m.choice == nil {
		return nil
	}
	return []Function{test(m.choice, m.option, 0, 1)}
}

// holdsOfEveryRing reports whether a rule of two conditions is met by every order that is written. It then says that an arc
// joins only tasks that are present. Or it is about a node that is its own successor, and says that only an empty machine leaves its depot out.
func (r *scheduleReader) holdsOfEveryRing(unless []Function) bool {
	holds := func(side int) bool {
		at, to, isArc := r.arcOf(unless[side : side+1])
		isPresence := func(node int) bool {
			m, other := r.rings[at.ring].modes[node], &unless[1-side]
			return m.choice != nil && m.choice == other.Choice && other.At(m.option) != 0
		}
		return isArc && (to == at.node || isPresence(at.node) || isPresence(to))
	}
	return len(unless) == 2 && (holds(0) || holds(1))
}

func (a *assembly) addRings() {
	for _, draft := range a.rings {
		ring := Ring{Successors: draft.successors}
		for _, m := range draft.modes {
			if m.event != None {
				a.event(m.event)
			}
			a.choose(m.choice)
			ring.Tasks = append(ring.Tasks, Use{Event: a.numbers[m.event], Choice: m.choice, Option: m.option})
		}
		a.Rings = append(a.Rings, ring)
	}
}
