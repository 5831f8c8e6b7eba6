package shape

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// Schedule is a model read as events in time, which are held apart by arcs and by machines.
// Once the choices and the order on each machine are fixed, the earliest times follow.
type Schedule struct {
	Events []Event
	// Arcs form no cycle. Leashes are the arcs that would: each holds a later event near an earlier, by a negative lag.
	Arcs, Leashes []Arc
	Machines      []Machine
	Rings         []Ring
	Choices       []*Choice
	// Price is the part of the cost that the choices decide. The events' weights are another.
	Price Sum
	Residue
}

// Event is a variable that is a time, together with those at a set distance from it.
type Event struct {
	Var    model.Var
	Domain model.Set
	// Weight is the cost of each unit of its time.
	Weight model.Value
}

// Arc says that an event comes at least Lag after another. [None] stands for the time 0.
type Arc struct {
	From, To int
	Lag      Sum
}

// Machine has room for Capacity at any time. Where no two uses fit together, that and each demand are 1.
type Machine struct {
	Capacity model.Value
	Uses     []Use
	// Setups, unless it is nil, has the time that must pass between the end of one use and the start of a later one.
	Setups [][]model.Value
}

// Use takes a machine from Shift after an event, if Choice is nil or takes that option.
type Use struct {
	Event                 int
	Choice                *Choice
	Option                int
	Shift, Length, Demand model.Value
	// Gaps has times that the event may not have with this use.
	Gaps model.Set
}

// Schedule returns nil if the model has no machine that can be read.
func (s *Shape) Schedule() *Schedule { return s.schedule.get(s.readSchedule) }

// scheduleReader names an event by its variable until it knows which variables are events.
type scheduleReader struct {
	*reader
	accounted ledger
	// links are the comparisons that always hold, and guarded those that hold unless some option is taken.
	links   []link
	guarded []guardedLink
	// linked marks the constraints of links, and postponed has the other rows, which wait until the events are known.
	linked    ledger
	postponed []int
	// unowned has the pairs that wait until it is known which event each choice belongs to.
	unowned []pairRule
	// anchors has the place in time of each variable that is at a set distance from another.
	anchors map[model.Var]moment
	// copies are the starts and ends that only repeat what another start says. onCopies has the links of those, which hold only under an option.
	copies   map[model.Var]standIn
	onCopies []link
	// owners has the choice that says how an event uses machines.
	owners   map[model.Var]*Choice
	machines []draftMachine
	clashes  clashGraph
	gaps     map[mode][]gap
	rings    []draftRing
	seats    map[*Choice]seat
	// settled has constraints that are accounted for if their choice is part of the schedule.
	settled []settledChoice
}

// link is a comparison of a constraint.
type link struct {
	comparison
	constraint int
}

type guardedLink struct {
	comparison
	unless     []Function
	constraint int
}

type settledChoice struct {
	choice     *Choice
	constraint int
}

// moment is a time, as the variable of an event plus an offset.
type moment struct {
	event  model.Var
	offset Sum
}

// mayKeepApart reports whether a constraint could be a machine, or part of one.
func (s *Shape) mayKeepApart(c model.Constraint) bool {
	switch r := c.Relation.(type) {
	case model.Disjunctive, model.Cumulative, model.NoOverlap:
		return true
	case model.Linear:
		hasWide := func(coef model.Value) bool {
			return slices.ContainsFunc(r.Terms, func(t model.Term) bool { return t.Coef == coef && s.Domain(t.Var).Size() > 2 })
		}
		isSwitched := c.Mode != model.Required || len(r.Terms) > 2 && len(r.Terms) <= longestRule
		return isSwitched && (r.Is == model.AtMost || r.Is == model.AtLeast) && hasWide(1) && hasWide(-1)
	}
	return false
}

func (s *Shape) readSchedule() *Schedule {
	if !slices.ContainsFunc(s.Constraints(), s.mayKeepApart) {
		return nil
	}
	r := &scheduleReader{
		reader: s.newReader(), accounted: make(ledger, len(s.Constraints())), linked: make(ledger, len(s.Constraints())),
		anchors: map[model.Var]moment{}, copies: map[model.Var]standIn{}, owners: map[model.Var]*Choice{},
		gaps: map[mode][]gap{}, seats: map[*Choice]seat{},
	}
	r.findRings()
	r.readMachines()
	r.readLinks()
	r.linkByCases()
	r.anchorEvents()
	r.placeUses()
	r.readLogic()
	machines := r.clashes.machines(r.machines, r.precedenceTest())
	if len(machines) == 0 {
		return nil
	}
	return r.assemble(machines)
}

// isLink reports whether a constraint can only have rules without conditions of its own.
func isLink(c model.Constraint) bool {
	switch r := c.Relation.(type) {
	case model.Linear:
		return c.Mode == model.Required && r.Is != model.NotEqual
	case model.Extremum:
		return !r.Least
	}
	return false
}

func (r *scheduleReader) readLinks() {
	r.eachRule(isLink, func(constraint int, rules []rule) {
		for _, rule := range rules {
			if c := rule.either[0]; len(rule.unless) > 0 || c.early == None && c.late == None {
				r.postponed = append(r.postponed, constraint)
				return
			}
		}
		r.linked[constraint] = true
		for _, rule := range rules {
			if l := (link{rule.either[0], constraint}); r.hasCopy(l.comparison) && l.is == model.AtMost {
				r.onCopies = append(r.onCopies, l)
			} else {
				r.links = append(r.links, l)
			}
		}
	})
	r.links = slices.DeleteFunc(r.links, func(l link) bool { return !r.isTime(l.early) || !r.isTime(l.late) })
}

// anchorEvents makes one event of the variables that equations tie together. It is named
// after a start if it has one, and otherwise after the variable that seems to come first.
func (r *scheduleReader) anchorEvents() {
	equals := map[model.Var][]link{}
	var starts, others []model.Var
	for _, m := range r.machines {
		for _, u := range m.uses {
			starts = append(starts, u.event)
		}
	}
	for _, l := range r.links {
		if l.is != model.Equal || l.early == None || l.late == None {
			continue
		}
		if _, longest := l.lag.Range(); longest < 0 {
			l.comparison = l.mirrored()
		}
		equals[l.early], equals[l.late] = append(equals[l.early], l), append(equals[l.late], link{l.mirrored(), l.constraint})
		others = append(others, l.early)
	}
	for _, first := range slices.Concat(starts, others) {
		if _, isAnchored := r.anchors[first]; isAnchored || equals[first] == nil {
			continue
		}
		r.anchors[first] = moment{event: first}
		for reached := []model.Var{first}; len(reached) > 0; reached = reached[1:] {
			for _, l := range equals[reached[0]] {
				if _, isAnchored := r.anchors[l.late]; !isAnchored {
					r.anchors[l.late] = moment{first, r.anchors[l.early].offset.plus(l.lag)}
					reached = append(reached, l.late)
				}
			}
		}
	}
}

func (r *scheduleReader) momentOf(x model.Var) moment {
	if m, isAnchored := r.anchors[x]; isAnchored {
		return m
	}
	return moment{event: x}
}

// betweenEvents restates a comparison over the variables of events.
func (r *scheduleReader) betweenEvents(c comparison) comparison {
	early, late := r.momentOf(c.early), r.momentOf(c.late)
	return comparison{early.event, late.event, c.lag.plus(early.offset).plus(late.offset.negated()), c.is}
}

// precedenceTest returns a test of how far the links alone put one event before another.
func (r *scheduleReader) precedenceTest() orderTest {
	// mostVisits bounds one test. It is asked about two tasks of a job, which has few.
	const mostVisits = 256
	var after map[model.Var][]comparison
	return func(early, late model.Var) (model.Value, bool) {
		if after == nil {
			after = map[model.Var][]comparison{}
			for _, l := range r.links {
				if c := r.betweenEvents(l.comparison); c.is == model.AtMost && c.early != None {
					after[c.early] = append(after[c.early], c)
				}
			}
		}
		distances := map[model.Var]model.Value{early: 0}
		for reached := []model.Var{early}; len(reached) > 0 && len(distances) < mostVisits; reached = reached[1:] {
			for _, c := range after[reached[0]] {
				if _, seen := distances[c.late]; !seen {
					least, _ := c.lag.Range()
					distances[c.late], reached = distances[c.early]+least, append(reached, c.late)
				}
			}
		}
		distance, isReached := distances[late]
		return distance, isReached
	}
}
