package report

import (
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// ProbeReport is the JSON form of what probing proved.
type ProbeReport struct {
	Status        string                `json:"status" enum:"UNSAT,UNKNOWN,SAT,OPTIMAL" doc:"UNSAT if no solution is left: none at all, or none as good as the cutoff. Only a hint and keep=optimum give SAT, and only the latter OPTIMAL."`
	Complete      bool                  `json:"complete" doc:"False if a limit ended probing before its fixpoint."`
	Domains       map[string][]any      `json:"domains" doc:"The values left to each variable of a /csp body, and to a symbolic variable. For any other, ranges [low, high], with null for an open end. Empty if refuted."`
	Removed       map[engine.Tier]int64 `json:"removed" doc:"The values of the decisions that each tier removed."`
	Skipped       map[string]int        `json:"skipped,omitempty" doc:"Constraints that deduced nothing, by predicate."`
	Before        float64               `json:"values_before" doc:"Values of the bounded decision variables before probing."`
	After         float64               `json:"values_after" doc:"Values of the same variables afterwards."`
	DerivedBefore float64               `json:"derived_before" doc:"Values of the objective and the other computed variables that are bounded, before probing."`
	DerivedAfter  float64               `json:"derived_after" doc:"Values of the same variables afterwards."`
	Cutoff        any                   `json:"cutoff,omitempty" doc:"The worst objective that is kept."`
	HintNote      string                `json:"hint_note,omitempty" doc:"What became of a hint that is no solution."`
	Seconds       float64               `json:"seconds"`
	Why           *Explanation          `json:"why,omitempty"`
	OptimumReport
}

// OptimumReport is what a probe that keeps one optimum adds to [ProbeReport].
type OptimumReport struct {
	Solution  any                      `json:"solution,omitempty" doc:"The incumbent, which survives."`
	Settled   bool                     `json:"settled,omitempty" doc:"Whether the incumbent is proved optimal, or solves a satisfaction problem."`
	Objective *model.Value             `json:"objective,omitempty" doc:"The objective's value in the incumbent."`
	Bound     *model.Value             `json:"bound,omitempty" doc:"A proved limit: no solution is better."`
	Unbounded bool                     `json:"unbounded,omitempty" doc:"Whether the objective is proved to improve without end."`
	Lemmas    map[engine.Part][]string `json:"lemmas,omitempty" doc:"The constraints that may be added, by part."`
	Entailed  int                      `json:"entailed,omitempty" doc:"The number of constraints that the domains make needless."`
	KeptAll   string                   `json:"kept_all,omitempty" doc:"Why every solution was kept instead, if so."`
}
