package format

import (
	"io"

	json "github.com/go-json-experiment/json/v1"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// Answer is the JSON form of a solve, for the service and for JSON files.
type Answer struct {
	Status      string          `json:"status" enum:"SAT,UNSAT,OPTIMAL,UNKNOWN" doc:"UNKNOWN means that a limit came before a solution was found."`
	Solution    any             `json:"solution" doc:"The first solution, or the best of an optimisation; null if there is none."`
	Solutions   []any           `json:"solutions,omitempty" doc:"The solutions found, if more than one was asked for; or one for each point of a Pareto front."`
	Exhausted   bool            `json:"exhausted,omitempty" doc:"Whether solutions holds every solution, or every optimal one."`
	Unbounded   bool            `json:"unbounded,omitempty" doc:"Whether the objective is proved to improve without end."`
	Objective   *model.Value    `json:"objective,omitempty" doc:"The objective's value in solution."`
	Costs       []model.Value   `json:"costs,omitempty" doc:"In place of objective and bound, the value in solution of each of several objectives."`
	Front       [][]model.Value `json:"front,omitempty" doc:"For Pareto objectives, the costs of each of solutions. The front is complete if the status is OPTIMAL."`
	Bound       *model.Value    `json:"bound,omitempty" doc:"A proved limit: no solution is better."`
	ClippedAt   model.Value     `json:"clipped_at,omitempty" doc:"If set, unbounded variables were searched only this far from 0, which is why nothing is proved."`
	OutOfMemory bool            `json:"out_of_memory,omitempty" doc:"Whether the search stopped at the memory limit."`
	EarlyEnd    engine.EarlyEnd `json:"early_end,omitempty" enum:"within_gap,script_complete,script_stuck,stalled,reached_target,enough_improvements,work_done,no_other_solution" doc:"Why the search chose to stop without a proof."`
	Tier        engine.Tier     `json:"tier,omitempty" doc:"The tier that found the last solution or completed the proof."`

	FloatObjective *float64 `json:"float_objective,omitempty" doc:"In place of objective, if that is a float."`
	FloatBound     *float64 `json:"float_bound,omitempty" doc:"In place of bound, if the objective is a float."`
	Doubt          string   `json:"doubt,omitempty" doc:"Why a search of floats has ended without a proof."`

	Certificate string `json:"certificate,omitempty" hidden:"true" doc:"What --proof has certified."`

	Statistics statistics `json:"statistics"`
}

type statistics struct {
	Solutions    int64                 `json:"solutions"`
	Nodes        int64                 `json:"nodes"`
	Failures     int64                 `json:"failures"`
	Restarts     int64                 `json:"restarts"`
	Propagations int64                 `json:"propagations"`
	Nogoods      int64                 `json:"nogoods"`
	Removed      map[engine.Tier]int64 `json:"removed" doc:"The number of values that each deduction tier removed."`
	Milliseconds *float64              `json:"time_ms,omitempty" doc:"Wall-clock time, reading included. A deterministic run leaves it out."`
}

var statusWords = map[engine.Status]string{
	engine.Unknown:       "UNKNOWN",
	engine.Satisfiable:   "SAT",
	engine.Unbounded:     "SAT",
	engine.Exhausted:     "SAT",
	engine.Unsatisfiable: "UNSAT",
	engine.Optimal:       "OPTIMAL",
}

// StatusWord returns a status as [Answer] has it.
func StatusWord(status engine.Status) string { return statusWords[status] }

func newStatistics(o Outcome) statistics {
	removed := map[engine.Tier]int64{}
	for _, count := range o.Stats.Removed {
		removed[count.Tier] = count.Removed
	}
	var milliseconds *float64
	if !o.Deterministic {
		milliseconds = new(float64(o.Elapsed.Microseconds()) / 1000)
	}
	return statistics{
		Solutions:    o.Stats.Solutions,
		Nodes:        o.Stats.Nodes,
		Failures:     o.Stats.Failures,
		Restarts:     o.Stats.Restarts,
		Propagations: o.Stats.Propagations,
		Nogoods:      o.Stats.Nogoods,
		Removed:      removed,
		Milliseconds: milliseconds,
	}
}

// AnswerBuilder gathers a solve into an [Answer].
type AnswerBuilder struct {
	Subject Subject
	// Lists keeps every solution, rather than the best.
	Lists     bool
	Solutions []any
	front     [][]model.Value
}

// Solution takes a solution as it is found.
func (b *AnswerBuilder) Solution(s Solution) {
	if b.Lists {
		b.Solutions = append(b.Solutions, b.Subject.Named(s.Values))
	}
	if b.Subject.Model().Combination() == model.Pareto {
		b.front = append(b.front, b.wholeCosts(s))
	}
}

// Answer ends the solve.
func (b *AnswerBuilder) Answer(o Outcome) *Answer {
	a := &Answer{
		Status:      statusWords[o.Status],
		Solutions:   b.Solutions,
		Exhausted:   b.Lists && o.Status == engine.Exhausted,
		Unbounded:   o.Status == engine.Unbounded,
		OutOfMemory: o.OutOfMemory,
		Doubt:       o.Doubt,
		Certificate: o.Certificate,
		Front:       b.front,
		EarlyEnd:    o.EarlyEnd,
		Tier:        o.DecidedBy,
		Statistics:  newStatistics(o),
	}
	if len(b.Solutions) > 0 {
		a.Solution = b.Solutions[0]
	} else if o.Best != nil {
		a.Solution = b.Subject.Named(o.Best.Values)
	}
	if b.Subject != nil && b.Subject.Model().Objective().Sense != model.Satisfy {
		b.addObjectives(a, o)
	}
	if len(o.Clipped) > 0 {
		a.ClippedAt = o.ClippedAt
	}
	return a
}

func (b *AnswerBuilder) addObjectives(a *Answer, o Outcome) {
	if o.Status == engine.Exhausted {
		a.Status = statusWords[engine.Optimal]
	}
	several := len(b.Subject.Senses()) > 1 && !hasFloatGoals(b.Subject)
	switch {
	case len(b.front) > 0:
		a.Costs = b.front[0]
	case o.Best != nil && several:
		a.Costs = b.wholeCosts(*o.Best)
	case o.Best != nil:
		a.Objective, a.FloatObjective = o.Best.Objective.fields()
	}
	if o.Bound != nil && !several {
		a.Bound, a.FloatBound = o.Bound.fields()
	}
}

// hasFloatGoals reports whether any objective is a float. Only the first objective is then reported.
func hasFloatGoals(s Subject) bool {
	return s.HasFloatObjective() || s.Floats() != nil && len(s.Floats().LaterGoals) > 0
}

// wholeCosts is for several objectives that are all reported, so none is a float.
func (b *AnswerBuilder) wholeCosts(s Solution) (costs []model.Value) {
	for _, cost := range b.Subject.Costs(s.Values) {
		costs = append(costs, cost.whole)
	}
	return costs
}

// WriteJSON leaves <, > and & as they are: the output is for programs, not for a page.
func WriteJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
