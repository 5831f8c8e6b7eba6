package symmetry

import (
	"maps"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// Renaming permutes values. Those that it does not list stay.
type Renaming map[model.Value]model.Value

// Of returns the new name of v.
func (r Renaming) Of(v model.Value) model.Value {
	if renamed, moves := r[v]; moves {
		return renamed
	}
	return v
}

// before returns the value that has the new name v. It is one at most, among those of the move's source.
func (r Renaming) before(v model.Value) model.Value {
	for old, renamed := range r {
		if renamed == v {
			return old
		}
	}
	return v
}

// touches reports whether r renames any of the values.
func (r Renaming) touches(values model.Set) bool {
	for v := range r {
		if values.Contains(v) {
			return true
		}
	}
	return false
}

// Move says that in the image of a solution, Var has the renamed value of Source.
type Move struct {
	Var, Source model.Var
	Renaming    Renaming
	// Descending is set if the greater values of Var come first in the order.
	Descending bool
}

// Precedes reports whether v comes before w as a value of Var.
func (m Move) Precedes(v, w model.Value) bool { return v != w && v < w != m.Descending }

// undoes reports whether m is tied whenever other is.
func (m Move) undoes(other Move) bool {
	if m.Source != other.Var || m.Var != other.Source || len(m.Renaming) != len(other.Renaming) {
		return false
	}
	for v, renamed := range m.Renaming {
		if other.Renaming.Of(renamed) != v {
			return false
		}
	}
	return true
}

// Generator maps each solution to one of the same objective. It lists the variables that it changes, in the order.
type Generator []Move

// Deciding returns the first moves, up to a limit, at which a solution can first differ from its image.
func (g Generator) Deciding(limit int) []Move {
	var deciding []Move
	for _, move := range g {
		if len(deciding) == limit {
			break
		}
		if !slices.ContainsFunc(deciding, move.undoes) {
			deciding = append(deciding, move)
		}
	}
	return deciding
}

// improves reports whether the image of a comes before a.
func (g Generator) improves(a model.Assignment) bool {
	for _, move := range g {
		if image := move.Renaming.Of(a[move.Source]); image != a[move.Var] {
			return a[move.Var] == Open || image != Open && move.Precedes(image, a[move.Var])
		}
	}
	return false
}

// leaderWork, some milliseconds, is the most moves that [Leader] makes.
const leaderWork = 2_000_000

// Open stands for no value in an assignment that [Leader] is given. It comes after every value.
const Open = model.Infinity

// Path is some generators, applied one after another.
type Path []Generator

// Leader returns an image of an assignment that no generator improves, unless that takes too long to reach, and the way there.
func Leader(generators []Generator, values model.Assignment) (leader model.Assignment, path Path) {
	leader = slices.Clone(values)
	var scratch []model.Value
	for work, improved := 0, true; improved && work < leaderWork; {
		improved, work = false, work+len(generators)
		for _, g := range generators {
			if g.improves(leader) {
				scratch = g.apply(leader, scratch)
				path, improved, work = append(path, g), true, work+len(g)
			}
		}
	}
	return leader, path
}

func (g Generator) apply(a model.Assignment, scratch []model.Value) []model.Value {
	image := scratch[:0]
	for _, move := range g {
		image = append(image, move.Renaming.Of(a[move.Source]))
	}
	for i, move := range g {
		a[move.Var] = image[i]
	}
	return image
}

// Apply returns the image of an assignment at the end of the path.
func (p Path) Apply(values model.Assignment) model.Assignment {
	a := slices.Clone(values)
	var scratch []model.Value
	for _, g := range p {
		scratch = g.apply(a, scratch)
	}
	return a
}

// Undo returns the assignment whose image is given.
func (p Path) Undo(image model.Assignment) model.Assignment {
	if len(p) == 0 {
		return image
	}
	a := slices.Clone(image)
	var sources []model.Value
	for _, g := range slices.Backward(p) {
		sources = sources[:0]
		for _, move := range g {
			sources = append(sources, move.Renaming.before(a[move.Var]))
		}
		for i, move := range g {
			a[move.Source] = sources[i]
		}
	}
	return a
}

// Clauses says, over the first few variables that g moves, that a solution does
// not come after its image. Each clause holds if one of its comparisons does.
func (g Generator) Clauses(m *model.Model, positions int) (clauses [][]model.Linear) {
	var decided []model.Linear // an earlier variable comes before its image
	add := func(rest ...model.Linear) { clauses = append(clauses, slices.Concat(decided, rest)) }
	for _, move := range g.Deciding(positions) {
		x, y, notAfter := move.Var, move.Source, model.AtMost
		if move.Descending {
			notAfter = model.AtLeast
		}
		switch {
		case x == y:
			var before []model.Linear
			for _, v := range slices.Sorted(maps.Keys(move.Renaming)) {
				if !m.Domain(x).Contains(v) {
					continue
				}
				if move.Precedes(v, move.Renaming[v]) {
					before = append(before, valueTest(x, model.Equal, v))
				} else {
					add(valueTest(x, model.NotEqual, v))
				}
			}
			decided = append(decided, before...)
		case len(move.Renaming) == 0:
			add(comparison(x, notAfter, y))
			decided = append(decided, comparison(x, model.NotEqual, y))
		default:
			// No one comparison says that such a pair is tied, so it is the last.
			for v := range m.Domain(y).Values() {
				add(valueTest(y, model.NotEqual, v), valueTest(x, notAfter, move.Renaming.Of(v)))
			}
			return clauses
		}
	}
	return clauses
}

func valueTest(x model.Var, is model.Comparison, v model.Value) model.Linear {
	return model.Linear{Terms: []model.Term{{Coef: 1, Var: x}}, Is: is, RHS: v}
}

func comparison(x model.Var, is model.Comparison, y model.Var) model.Linear {
	return model.Linear{Terms: []model.Term{{Coef: 1, Var: x}, {Coef: -1, Var: y}}, Is: is}
}
