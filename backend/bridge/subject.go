package bridge

import (
	"slices"

	"github.com/croque-solver/croque/backend/internal/cpsat"
	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// subject relates the model of a solver to the CP-SAT model that it was made of, perhaps in several parts.
type subject struct {
	file *message.Model
	// vars has the solver's variable for each of the file.
	vars []model.Var
	// goal is the part that brought the objective.
	goal part
	// assumed has the solver's literal for each of the file's assumptions.
	assumed []model.Lit
}

// part is a lowered model, with the solver's variable for each of its own.
type part struct {
	*cpsat.Instance
	places []model.Var
}

func (p part) place(x model.Var) model.Var { return p.places[x] }

// own returns the values of the part's variables in a solution of the solver.
func (p part) own(values model.Assignment) model.Assignment {
	own := make(model.Assignment, len(p.places))
	for i, x := range p.places {
		own[i] = values[x]
	}
	return own
}

func (s *subject) optimises() bool { return s.goal.Model().Objective().Sense != model.Satisfy }

func (s *subject) solutionOf(values model.Assignment) []int64 {
	solution := make([]int64, len(s.vars))
	for i, x := range s.vars {
		solution[i] = int64(values[x])
	}
	return solution
}

// isHinted reports whether the hint has the value of every variable that has several.
func (s *subject) isHinted(values model.Assignment) bool {
	hint := s.file.Hint
	if hint == nil {
		return false
	}
	agrees := make([]bool, len(s.vars))
	for i, x := range s.file.Variables {
		agrees[i] = x.Domain[0] == x.Domain[len(x.Domain)-1]
	}
	for i, x := range hint.Vars {
		agrees[x] = int64(values[s.vars[x]]) == hint.Values[i]
	}
	return !slices.Contains(agrees, false)
}

func (s *subject) objectiveOf(values model.Assignment) float64 {
	if !s.optimises() {
		return 0
	}
	return s.goal.Objective(s.goal.own(values))
}

// boundOf falls back on the objective's domain, since a response has no way to say that there is no bound.
func (s *subject) boundOf(r engine.Result) float64 {
	switch m := s.goal.Model(); {
	case !s.optimises():
		return 0
	case r.HasBound:
		return s.goal.Bound(r.Bound)
	case m.Objective().Sense == model.Minimize:
		return s.goal.Bound(m.Domain(m.Objective().Var).Min())
	default:
		return s.goal.Bound(m.Domain(m.Objective().Var).Max())
	}
}

// domainsOf returns the ends of the intervals of each of the file's variables.
func (s *subject) domainsOf(domains []model.Set) [][]int64 {
	ends := make([][]int64, len(s.vars))
	for i, x := range s.vars {
		for _, interval := range domains[x] {
			ends[i] = append(ends[i], int64(interval.Lo), int64(interval.Hi))
		}
	}
	return ends
}

// referencesOf returns some of the assumptions as the file has them, each once.
func (s *subject) referencesOf(core []model.Lit) (references []int32) {
	isBlamed := make(map[model.Lit]bool, len(core))
	for _, l := range core {
		isBlamed[l] = true
	}
	for i, l := range s.assumed {
		if isBlamed[l] {
			references, isBlamed[l] = append(references, s.file.Assumptions[i]), false
		}
	}
	return references
}
