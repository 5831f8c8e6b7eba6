package completion

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// Partial is an assignment of which only a part is known. The other variables have their least values.
type Partial struct {
	Values  model.Assignment
	IsKnown []bool
	// Strays has the constraints that have computed a value outside its domain, which is then not known.
	Strays []int32
}

// Follow works out what the constraints compute from the hinted values alone, and guesses nothing.
// It passes over a value outside its domain.
func Follow(s *shape.Shape, hints []model.Hint) Partial {
	p := Partial{Values: s.LeastValues(), IsKnown: make([]bool, s.NumVars())}
	for x := range p.IsKnown {
		p.IsKnown[x] = s.Domain(model.Var(x)).IsSingleton()
	}
	var given, results []model.Var
	for _, h := range hints {
		if !p.IsKnown[h.Var] && s.Domain(h.Var).Contains(h.Value) {
			p.Values[h.Var], p.IsKnown[h.Var], given = h.Value, true, append(given, h.Var)
		}
	}
	chain, trial := s.ChainFrom(given), slices.Clone(p.Values)
	for _, x := range chain.Order {
		source := chain.Source[x]
		if source == shape.None || p.IsKnown[x] || !isComputed(s.Constraints()[source], x) {
			continue
		}
		scope := s.Scope(int(source))
		results = results[:0]
		for _, y := range scope {
			if !p.IsKnown[y] {
				results = append(results, y)
			}
		}
		if slices.ContainsFunc(results, func(y model.Var) bool { return chain.Source[y] != source }) {
			continue
		}
		shape.Compute(s.Constraints()[source], x, trial)
		if slices.ContainsFunc(results, func(y model.Var) bool { return !s.Domain(y).Contains(trial[y]) }) {
			p.Strays, results = append(p.Strays, source), nil
		}
		for _, y := range results {
			p.Values[y], p.IsKnown[y] = trial[y], true
		}
		// A constraint with several results overwrites those that were given.
		for _, y := range scope {
			trial[y] = p.Values[y]
		}
	}
	p.Strays = slices.Compact(p.Strays)
	return p
}
