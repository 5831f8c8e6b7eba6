// Package hint looks over the values that a user suggests, and makes the models that
// complete them, or repair them with the fewest changes.
package hint

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/internal/shape/completion"
	"github.com/croque-solver/croque/engine/model"
)

// Hint is a model's warm start, sorted by what each value is worth.
type Hint struct {
	// Decisions has the values that nothing computes. Consequences has the rest, which go stale when the data changes.
	Decisions, Consequences []model.Hint
	// Outside has the values that are not in their domains.
	Outside []model.Hint
	// Open counts the modeller's variables that nothing computes, and that have no value.
	Open int

	shape *shape.Shape
}

// Of sorts the values that are suggested for m, whose domains are not empty. The first for a variable counts.
func Of(m *model.Model, values []model.Hint) *Hint {
	h := &Hint{shape: shape.Of(m)}
	isComputed, isHinted := h.computed(), make([]bool, m.NumVars())
	for _, v := range values {
		switch domain := m.Domain(v.Var); {
		case isHinted[v.Var]:
		case !domain.Contains(v.Value):
			h.Outside = append(h.Outside, v)
		case domain.IsSingleton():
		case isComputed[v.Var]:
			h.Consequences = append(h.Consequences, v)
		default:
			h.Decisions = append(h.Decisions, v)
		}
		isHinted[v.Var] = true
	}
	for x := range model.Var(m.NumVars()) {
		if !isHinted[x] && !isComputed[x] && !m.IsHelper(x) && !m.Domain(x).IsSingleton() {
			h.Open++
		}
	}
	return h
}

// computed marks the objectives too, which follow from the decisions even where no equation says so.
func (h *Hint) computed() []bool {
	s := h.shape
	isComputed := make([]bool, s.NumVars())
	for x := range isComputed {
		isComputed[x] = s.Definer(model.Var(x)) != shape.None
	}
	var results []model.Var
	for _, c := range s.Constraints() {
		if _, hasOne := shape.Result(c); !hasOne && c.Mode == model.Required {
			results = shape.AppendResults(results, c)
		}
	}
	for _, goal := range s.Objectives() {
		results = append(results, goal.Var)
	}
	for _, x := range results {
		isComputed[x] = true
	}
	return isComputed
}

// All returns the values that are in their domains, the decisions first.
func (h *Hint) All() []model.Hint { return slices.Concat(h.Decisions, h.Consequences) }

// Essence returns the values that a search should keep if it can. Yesterday's objective is never among them.
func (h *Hint) Essence() []model.Hint {
	if len(h.Decisions) > h.Open {
		return h.Decisions
	}
	return slices.DeleteFunc(h.All(), func(v model.Hint) bool {
		return slices.ContainsFunc(h.shape.Objectives(), func(goal model.Objective) bool { return goal.Var == v.Var })
	})
}

// Verdict is what some values come to without search.
type Verdict struct {
	// Solution is set if all else follows from them, and nothing is broken.
	Solution model.Assignment
	// Broken indexes the constraints that they break, whatever the other variables are.
	Broken []int32
}

// Judge works out what follows from values.
func (h *Hint) Judge(values []model.Hint) Verdict {
	s := h.shape
	followed := completion.Follow(s, values)
	v := Verdict{Broken: followed.Strays}
	for i, c := range s.Constraints() {
		if !slices.ContainsFunc(s.Scope(i), func(x model.Var) bool { return !followed.IsKnown[x] }) && !c.Holds(followed.Values) {
			v.Broken = append(v.Broken, int32(i))
		}
	}
	if v.Broken == nil && !slices.Contains(followed.IsKnown, false) {
		v.Solution = followed.Values
	}
	return v
}

// Behind returns up to a number of the decisions that a constraint rests on, the nearest first.
func (h *Hint) Behind(constraint int32, most int) (behind []model.Hint) {
	s, decisions := h.shape, map[model.Var]model.Value{}
	for _, v := range h.Decisions {
		decisions[v.Var] = v.Value
	}
	queue, seen := slices.Clone(s.Scope(int(constraint))), map[model.Var]bool{}
	for ; len(queue) > 0 && len(behind) < most; queue = queue[1:] {
		x := queue[0]
		switch value, isDecision := decisions[x]; {
		case seen[x]:
		case isDecision:
			behind = append(behind, model.Hint{Var: x, Value: value})
		case s.Definer(x) != shape.None:
			queue = append(queue, s.Scope(s.Definer(x))...)
		}
		seen[x] = true
	}
	return behind
}

// Shape is that of the model.
func (h *Hint) Shape() *shape.Shape { return h.shape }
