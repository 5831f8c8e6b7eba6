package shape

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// Chain is an order in which the variables follow from some given ones.
type Chain struct {
	// Order has the open variables, the given ones first.
	Order []model.Var
	// Source has, by variable, the constraint that computes it from earlier ones, or [None] if nothing does.
	Source []int32
}

// chaining works forwards from the given variables, so that it cannot run in a circle.
type chaining struct {
	*Shape
	Chain
	known    []bool
	unknowns []int32 // by constraint: occurrences of variables that are not yet known
	followed int     // how much of Order has been passed on
	results  []model.Var
}

// ChainFrom takes time linear in the model. Where it stalls it takes one more
// variable as given, first among those that nothing defines.
func (s *Shape) ChainFrom(given []model.Var) Chain {
	n := s.NumVars()
	ch := &chaining{Shape: s, known: make([]bool, n), unknowns: make([]int32, len(s.Constraints()))}
	ch.Source = slices.Repeat([]int32{None}, n)
	for c := range ch.unknowns {
		ch.unknowns[c] = int32(len(s.Scope(c)))
	}
	for _, x := range given {
		ch.learn(x, None)
	}
	ch.follow()
	ch.followTies()
	for _, takesDefined := range [2]bool{false, true} {
		for x := range model.Var(n) {
			if takesDefined || s.Definer(x) == None && !s.isObjective(x) {
				ch.learn(x, None)
				ch.follow()
			}
		}
	}
	return ch.Chain
}

func (ch *chaining) isUnknown(x model.Var) bool { return !ch.known[x] && !ch.isFixed(x) }

func (ch *chaining) learn(x model.Var, source int32) {
	if ch.isUnknown(x) {
		ch.known[x], ch.Source[x], ch.Order = true, source, append(ch.Order, x)
	}
}

// follow goes breadth first, so that each variable is computed by a shortest way.
func (ch *chaining) follow() {
	for ; ch.followed < len(ch.Order); ch.followed++ {
		for _, c := range ch.Uses(ch.Order[ch.followed]) {
			ch.unknowns[c]--
			for _, x := range ch.computable(c) {
				ch.learn(x, c)
			}
		}
	}
}

// followTies takes the variables that an equation ties to a known one under a known guard, nearest first.
func (ch *chaining) followTies() {
	for i := 0; i < len(ch.Order); i++ {
		for _, c := range ch.Uses(ch.Order[i]) {
			if ch.unknowns[c] != 1 || ch.Constraints()[c].Mode != model.Implied {
				continue
			}
			if t, isTie := ch.tieOf(ch.Constraints()[c], ch.Order[i]); isTie && t.to != None && ch.Definer(t.to) == None {
				ch.learn(t.to, None)
				ch.follow()
			}
		}
	}
}

// computable returns variables among which are all the unknowns of a constraint, if it can compute them now.
func (ch *chaining) computable(c int32) []model.Var {
	constraint, unknowns := ch.Constraints()[c], int(ch.unknowns[c])
	if unknowns == 0 {
		return nil
	}
	isDetermined := false
	switch r := constraint.Relation.(type) {
	case model.Linear:
		isDetermined = unknowns == 1 && r.Is == model.Equal && constraint.Mode == model.Required
	case model.Table:
		isDetermined = unknowns == 1 && constraint.Mode == model.Required
	case model.Inverse:
		isDetermined = unknowns <= len(r.G) && (!slices.ContainsFunc(r.F, ch.isUnknown) || !slices.ContainsFunc(r.G, ch.isUnknown))
	}
	if isDetermined {
		return ch.Scope(int(c))
	}
	if unknowns > mostResults(constraint) {
		return nil
	}
	ch.results = slices.DeleteFunc(AppendResults(ch.results[:0], constraint), ch.isFixed)
	if unknowns != len(ch.results) || slices.ContainsFunc(ch.results, func(x model.Var) bool { return ch.known[x] }) {
		return nil
	}
	return ch.results
}

// mostResults spares a long constraint the listing of its results at each of its variables.
func mostResults(c model.Constraint) int {
	switch r := c.Relation.(type) {
	case model.Cardinality:
		return len(r.Counts)
	case model.BinPacking:
		return len(r.Loads)
	case model.Knapsack:
		return 2
	}
	return 1
}
