package sample

import "github.com/croque-solver/croque/engine/model"

// These models are spelt as OR-Tools' users write them: with a Boolean for each arc or alternative, which enforces what goes with it.

// Enforce adds a relation that must hold if a Boolean is true.
func (k *Maker) Enforce(on model.Var, r model.Relation) {
	k.Add(model.Constraint{Relation: r, Guard: on.True(), Mode: model.Implied})
}

// arcsFrom returns a Boolean for each value of a successor.
func (k *Maker) arcsFrom(next model.Var) (arcs []model.Var) {
	for to := range k.Domain(next).Values() {
		arcs = append(arcs, k.Is(next, to).Var())
	}
	return arcs
}

// IntervalSpelling says which variables an alternative of a task has to itself.
type IntervalSpelling uint8

// The spellings.
const (
	WithSharedEnds IntervalSpelling = iota
	WithOwnEnd
	WithOwnStartAndEnd
	NumIntervalSpellings
)

// alternative is a task on one machine.
type alternative struct{ start, end, length, on model.Var }

// FlexibleShop draws jobs of two tasks, each of which takes one of two machines. With setups, a circuit orders each machine.
func FlexibleShop(seed uint64, jobs int, spelling IntervalSpelling, hasSetups bool) *Shop {
	const machines = 3
	s := &Shop{Maker: NewMaker(seed), Horizon: model.Value(30 * jobs)}
	time := func() model.Var { return s.NewVar("", model.Range(0, s.Horizon)) }
	s.Makespan = time()
	s.SetObjective(model.Objective{Sense: model.Minimize, Var: s.Makespan})
	var ends []model.Var
	for range 2 * jobs {
		s.Starts, ends = append(s.Starts, time()), append(ends, time())
	}
	on := make([][]alternative, machines)
	for task, start := range s.Starts {
		next, one := s.Makespan, model.Linear{Is: model.Equal, RHS: 1}
		if task%2 == 0 {
			next = s.Starts[task+1]
		}
		s.Require(Compare(ends[task], next, model.AtMost, 0))
		for _, machine := range []int{task % machines, (task + 1) % machines} {
			length := 2 + model.Value(s.IntN(8))
			a := alternative{start, ends[task], s.NewHelper("", model.SetOf(0, length)), s.NewBool("")}
			if spelling >= WithOwnEnd {
				a.end = time()
				s.Enforce(a.on, Compare(a.end, ends[task], model.Equal, 0))
			}
			if spelling == WithOwnStartAndEnd {
				a.start = time()
				s.Enforce(a.on, Compare(a.start, start, model.Equal, 0))
			}
			s.Enforce(a.on, Compare(a.end, a.start, model.Equal, length))
			s.Require(model.Linear{Terms: []model.Term{{Coef: length, Var: a.on}, {Coef: -1, Var: a.length}}, Is: model.Equal})
			on[machine], one.Terms = append(on[machine], a), append(one.Terms, model.Term{Coef: 1, Var: a.on})
		}
		s.Require(one)
	}
	for _, tasks := range on {
		var machine model.Disjunctive
		for _, a := range tasks {
			machine.Spans = append(machine.Spans, model.Span{Start: a.start, Length: a.length})
		}
		s.Require(machine)
		if hasSetups {
			s.addOptionalRing(tasks)
		}
	}
	return s
}

func (s *Shop) addOptionalRing(tasks []alternative) {
	ring := model.Circuit{Partial: true}
	for range len(tasks) + 1 {
		ring.Next = append(ring.Next, s.NewHelper("", model.Range(0, model.Value(len(tasks)))))
	}
	for from, a := range tasks {
		isLoop := model.Linear{Terms: []model.Term{{Coef: 1, Var: ring.Next[from]}}, Is: model.Equal, RHS: model.Value(from)}
		s.Add(model.Constraint{Relation: isLoop, Guard: a.on.False(), Mode: model.Reified})
		for to, b := range tasks {
			if to != from {
				arc := s.Is(ring.Next[from], model.Value(to))
				s.Enforce(arc.Var(), Compare(a.end, b.start, model.AtMost, -SetupBetween(from, to)))
				s.Require(model.Clause{Lits: []model.Lit{arc.Not(), b.on.True()}})
			}
		}
	}
	s.Require(ring)
}

// AddCircuits gives each vehicle a circuit of all the nodes, whose node 0 is a depot of its own, and a limit on its visits' demands.
// If it is timed, each vehicle has its own time at each node too. If visits are optional, one that is left out has a price.
func (m *Map) AddCircuits(vehicles int, capacity model.Value, isTimed, areOptional bool) *Map {
	n := len(m.Distances)
	rows := make([]model.Linear, n)
	for k := range model.Value(vehicles) {
		circuit := model.Circuit{Next: m.vars(n, model.Range(0, model.Value(n-1))), Partial: true}
		times, load := m.vars(n, model.Range(0, 2*longestArc)), model.Linear{RHS: capacity + k}
		var isUsed model.Lit
		for from, next := range circuit.Next {
			for to, arc := range m.arcsFrom(next) {
				distance := m.Distances[from][to]
				if from == 0 || to == 0 {
					distance -= k
				}
				if to != from {
					m.terms = append(m.terms, model.Term{Coef: distance, Var: arc})
				}
				if to != from && to > 0 && isTimed {
					m.Enforce(arc, Compare(times[from], times[to], model.AtMost, -distance))
				}
				if to == from && from == 0 {
					isUsed = arc.False()
				} else if to == from {
					m.Require(model.Clause{Lits: []model.Lit{arc.True(), isUsed}})
					load.Terms, load.RHS = append(load.Terms, model.Term{Coef: -Demand(from), Var: arc}), load.RHS-Demand(from)
					rows[from].Terms = append(rows[from].Terms, model.Term{Coef: -1, Var: arc})
				}
			}
		}
		m.Require(circuit)
		m.Require(load)
	}
	for _, row := range rows[1:] {
		if row.Is, row.RHS = model.Equal, model.Value(1-vehicles); areOptional {
			isLeftOut := m.NewBool("")
			row.Terms, m.terms = append(row.Terms, model.Term{Coef: 1, Var: isLeftOut}), append(m.terms, model.Term{Coef: longestArc - model.Value(m.IntN(8)), Var: isLeftOut})
		}
		m.Require(row)
	}
	return m
}

// AddPaths has any number of routes from node 0, as the paths of an acyclic graph with nothing else to rule out subtours.
// Without a capacity, each visit may be left out, for a price, by a loop that the graph does not list.
func (m *Map) AddPaths(capacity model.Value) *Map {
	n := len(m.Distances)
	graph, outs, ins := model.Acyclic{Nodes: n + 1}, make([]model.Linear, n), make([]model.Linear, n)
	var loads []model.Var
	for node := 0; node < n && capacity > 0; node++ {
		loads = append(loads, m.NewVar("", model.Range(Demand(node), capacity)))
	}
	for from, row := range m.Distances {
		for to, distance := range row {
			if from == to && (from == 0 || capacity > 0) {
				continue
			}
			arc := model.Term{Coef: 1, Var: m.NewBool("")}
			outs[from].Terms, ins[to].Terms = append(outs[from].Terms, arc), append(ins[to].Terms, arc)
			if to != from {
				graph.Arcs, distance = append(graph.Arcs, model.Arc{From: from, To: (to+n-1)%n + 1, Chosen: arc.Var.True()}), distance*3/4
			}
			if from > 0 && to > 0 && capacity > 0 {
				m.Enforce(arc.Var, Compare(loads[to], loads[from], model.AtLeast, Demand(to)))
			}
			m.terms = append(m.terms, model.Term{Coef: distance, Var: arc.Var})
		}
	}
	for node := 1; node < n; node++ {
		m.Require(model.Linear{Terms: outs[node].Terms, Is: model.Equal, RHS: 1})
		m.Require(model.Linear{Terms: ins[node].Terms, Is: model.Equal, RHS: 1})
	}
	m.Require(graph)
	return m
}
