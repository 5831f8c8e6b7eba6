package shape

import (
	"fmt"
	"math"
	"strings"

	"github.com/croque-solver/croque/engine/model"
)

// NumOrdered counts the tasks and the nodes that the model seems to have, without reading it through.
func (s *Shape) NumOrdered() (count int) {
	pairs, places := 0, 0
	for _, c := range s.Constraints() {
		switch r := c.Relation.(type) {
		case model.Circuit:
			count += len(r.Next)
		case model.Disjunctive:
			count += len(r.Spans)
		case model.Cumulative:
			count += len(r.Tasks)
		case model.AllDifferent:
			if s.Objective().Sense != model.Satisfy {
				places = max(places, len(r.Vars))
			}
		case model.NoOverlap:
			count += len(r.Boxes)
		default:
			pairs += int(truth(c.Mode != model.Required && s.mayKeepApart(c)))
		}
	}
	return max(count, places) + int(math.Sqrt(float64(pairs))) + s.numLevels()
}

// Structures describes to a user each tour, schedule and flow that the model has.
func (s *Shape) Structures() (found []string) {
	if t := s.Tour(); t != nil {
		found = append(found, t.String())
	}
	if schedule := s.Schedule(); schedule != nil {
		found = append(found, schedule.String())
	}
	if f := s.Flow(); f != nil {
		found = append(found, f.String())
	}
	return found
}

// String describes the schedule to a user.
func (s *Schedule) String() string {
	var shared, setUp int
	for _, m := range s.Machines {
		shared, setUp = shared+int(truth(m.Capacity != 1)), setUp+int(truth(m.Setups != nil))
	}
	return describe("a schedule", s.Residue, Part{len(s.Events), "event"}, Part{len(s.Arcs), "precedence"}, Part{len(s.Leashes), "maximum lag"}, Part{len(s.Machines) - shared, "machine"},
		Part{setUp, "setup table"}, Part{shared, "shared resource"}, Part{len(s.Choices), "choice"})
}

// String describes the tour to a user.
func (t *Tour) String() string {
	levels, capacities := 0, 0
	for i, q := range t.Quantities {
		levels += int(truth(i == 0 || &t.Quantities[i-1].Levels[0] != &q.Levels[0]))
	}
	for _, l := range t.Labels {
		capacities += len(l.Capacities)
	}
	return describe("a tour", t.Residue, Part{t.Nodes, "node"}, Part{levels, "running total"}, Part{len(t.Labels), "route label"}, Part{capacities, "route limit"})
}

// String describes the flow to a user.
func (f *Flow) String() string {
	n := len(f.Stages)
	return describe("a flow", f.Residue, Part{n, "item"}, Part{len(f.Stages[n/2].Gauges), "level"})
}

// Part is so many of a thing, in a description.
type Part struct {
	count int
	noun  string
}

// Counted returns a part.
func Counted(count int, noun string) Part { return Part{count, noun} }

func describe(what string, left Residue, parts ...Part) string {
	text := what + " of " + Enumerate(parts...)
	if left.Size() > 0 {
		text += ", beside " + Enumerate(Part{len(left.Left), "other constraint"}, Part{len(left.Unpriced), "other cost term"})
	}
	return text
}

// Enumerate lists the parts of which there are any.
func Enumerate(parts ...Part) string {
	var phrases []string
	for _, p := range parts {
		if p.count > 0 {
			phrases = append(phrases, fmt.Sprintf("%d %s%s", p.count, p.noun, strings.Repeat("s", min(p.count-1, 1))))
		}
	}
	if last := len(phrases) - 1; last > 0 {
		return strings.Join(phrases[:last], ", ") + " and " + phrases[last]
	}
	return strings.Join(phrases, "")
}
