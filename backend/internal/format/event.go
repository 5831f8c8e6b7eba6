package format

import (
	"github.com/croque-solver/croque/engine/model"
)

// Event is a line of a streamed answer: a solution, or a better bound.
type Event struct {
	Event          string       `json:"event"`
	Objective      *model.Value `json:"objective,omitempty"`
	Bound          *model.Value `json:"bound,omitempty"`
	FloatObjective *float64     `json:"float_objective,omitempty"`
	FloatBound     *float64     `json:"float_bound,omitempty"`
	Milliseconds   *int64       `json:"time_ms,omitempty"`
	Solution       any          `json:"solution,omitempty"`
}

// SolutionEvent tells of a solution of s.
func SolutionEvent(s Subject, found Solution) Event {
	e := Event{}
	if found.Bound != nil {
		e = BoundEvent(*found.Bound)
	}
	e.Event, e.Solution = "solution", s.Named(found.Values)
	if costs := s.Costs(found.Values); len(costs) > 0 {
		e.Objective, e.FloatObjective = costs[0].fields()
	}
	return e
}

// BoundEvent tells of a better bound.
func BoundEvent(bound Cost) Event {
	e := Event{Event: "bound"}
	e.Bound, e.FloatBound = bound.fields()
	return e
}
