package sample

import "github.com/croque-solver/croque/engine/model"

// Labelling minimises the widest, or maximises the narrowest, of ten random edges. Half of them go
// round a ring. The worst edge is spelt as one extremum, a chain of them, or a row for each edge.
func Labelling(seed uint64) *model.Model {
	const size = 7
	k := NewMaker(seed)
	labels, isLeast := k.Vars(size, size), seed%2 == 1
	k.Restrict(labels[0], model.SetOf(0, 2, 3))
	k.Require(model.AllDifferent{Vars: labels})
	newWidth := func() model.Var { return k.NewHelper("", model.Range(0, size)) }
	var widths []model.Var
	for range 10 {
		ends, gap, width := k.Perm(size), k.NewHelper("", model.Range(-2*size, 2*size)), newWidth()
		k.Require(model.Linear{Is: model.Equal, Terms: []model.Term{{Coef: 1, Var: labels[ends[0]]}, {Coef: -1, Var: labels[ends[1]]}, {Coef: -1, Var: gap}}})
		k.Require(model.Abs{X: gap, Result: width})
		if k.IntN(2) == 0 {
			round, shorter := newWidth(), newWidth()
			k.Require(model.Lookup{Items: []model.Value{7, 6, 5, 4, 3, 2, 1}, Index: width, Result: round})
			k.Require(model.Extremum{Vars: []model.Var{width, round}, Result: shorter, Least: true})
			width = shorter
		}
		widths = append(widths, width)
	}
	worst := newWidth()
	switch seed / 2 % 3 {
	case 0:
		k.Require(model.Extremum{Vars: widths, Result: worst, Least: isLeast})
	case 1:
		worst = widths[0]
		for _, width := range widths[1:] {
			next := newWidth()
			k.Require(model.Extremum{Vars: []model.Var{worst, width}, Result: next, Least: isLeast})
			worst = next
		}
	default:
		for _, width := range widths {
			k.Require(Compare(worst, width, map[bool]model.Comparison{false: model.AtLeast, true: model.AtMost}[isLeast], 0))
		}
	}
	k.SetObjective(model.Objective{Sense: map[bool]model.Sense{false: model.Minimize, true: model.Maximize}[isLeast], Var: worst})
	return Must(&k.Builder)
}
