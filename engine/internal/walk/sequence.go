package walk

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// sequence is a list of moved variables whose values are worth rearranging: the
// scope of a constraint that counts values, or else an array.
type sequence struct {
	vars []variable
}

// membership is a variable's position in a sequence.
type membership struct {
	*sequence
	position int
}

func (a *annealer) findSequences() {
	a.memberOf = make([][]membership, len(a.values))
	for _, c := range a.m.Constraints() {
		switch r := c.Relation.(type) {
		case model.AllDifferent:
			a.addSequence(r.Vars)
		case model.Cardinality:
			a.addSequence(r.Vars)
		case model.Inverse:
			a.addSequence(r.F)
		}
	}
	rest := slices.DeleteFunc(slices.Clone(a.moved), func(x variable) bool { return len(a.memberOf[x]) > 0 || a.isSuccessor(x) })
	for len(rest) > 0 {
		length := 1
		for length < len(rest) && a.areAlike(rest[length-1], rest[length]) {
			length++
		}
		a.addSequence(rest[:length])
		rest = rest[length:]
	}
}

func (a *annealer) isSuccessor(x variable) bool {
	return a.seats[x].group != nil && a.seats[x].group.tour != nil
}

// areAlike reports whether two ranges share more than half of what they cover.
func (a *annealer) areAlike(x, y variable) bool {
	shared := min(a.hi[x], a.hi[y]) - max(a.lo[x], a.lo[y])
	return shared > (max(a.hi[x], a.hi[y])-min(a.lo[x], a.lo[y]))/2
}

func (a *annealer) addSequence(vars []variable) {
	s := &sequence{vars: slices.DeleteFunc(slices.Clone(vars), func(x variable) bool {
		return a.fixed(x) || a.definer[x] != noNode || a.isSuccessor(x)
	})}
	if len(s.vars) < 2 {
		return
	}
	for position, x := range s.vars {
		a.memberOf[x] = append(a.memberOf[x], membership{s, position})
	}
	a.work += int64(4 * len(vars))
}

func (a *annealer) at(s *sequence, position int) value { return a.values[s.vars[position]] }

// put plans a value for a position, and reports whether it may have it.
func (a *annealer) put(s *sequence, position int, v value) bool {
	if !a.contains(s.vars[position], v) {
		return false
	}
	if v != a.at(s, position) {
		a.move = append(a.move, change{s.vars[position], v})
	}
	return true
}

// copyRun plans the values of the positions from start to before end for those from to on.
func (a *annealer) copyRun(s *sequence, to, start, end int) bool {
	for i := start; i < end; i++ {
		if !a.put(s, to+i-start, a.at(s, i)) {
			return false
		}
	}
	return true
}
