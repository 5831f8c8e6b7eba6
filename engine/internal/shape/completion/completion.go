// Package completion works out the rest of an assignment from some given variables,
// without search, and says how far that is from meeting some constraints.
//
// A variable that a constraint computes gets that value. Any other takes the best value
// that the constraints on it and on earlier variables allow. After a change, only what
// depends on it is worked out again.
package completion

import (
	"math/bits"
	"slices"

	"github.com/croque-solver/croque/engine/internal/ragged"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// Completion holds one assignment. It is not safe for concurrent use.
type Completion struct {
	// Values is up to date, for the variables that were asked for, after [Completion.Update].
	Values model.Assignment
	// Work counts the variables that were read.
	Work int64

	shape *shape.Shape
	// steps has those that give variables their values, in order, and then those that judge a constraint.
	steps     []step
	readers   ragged.Lists[int32] // by variable
	stale     []uint64            // by step
	violation int64
	// stepOf has the step of each variable that is one of several results.
	stepOf map[model.Var]*step
	before []model.Value
	others []model.Var
}

type step struct {
	// results is empty if the step only judges its constraint.
	results []model.Var
	// constraint is None if the one result is settled among its limits.
	constraint    int32
	limits        []limit
	prefersHigher bool
	// hasSeveral is [hasSeveralResults] of the constraint.
	hasSeveral bool
	degree     int64
}

// Whole returns a completion of every variable, which judges only their domains.
func Whole(s *shape.Shape, given []model.Var) *Completion {
	return build(s, plan(s, given))
}

// Part returns a completion of just the wanted variables and those in the judged constraints.
func Part(s *shape.Shape, given []model.Var, judged []int32, wanted []model.Var) *Completion {
	isNeeded := make([]bool, s.NumVars())
	need := func(x model.Var) { isNeeded[x] = true }
	for _, x := range wanted {
		need(x)
	}
	steps := plan(s, given)
	for _, c := range judged {
		steps = append(steps, step{constraint: c})
	}
	var kept []step
	for _, st := range slices.Backward(steps) {
		if len(st.results) == 0 || slices.ContainsFunc(st.results, func(x model.Var) bool { return isNeeded[x] }) {
			kept = append(kept, st)
			st.eachInput(s, need)
		}
	}
	slices.Reverse(kept)
	return build(s, kept)
}

func build(s *shape.Shape, steps []step) *Completion {
	c := &Completion{Values: s.LeastValues(), shape: s, steps: steps, stale: make([]uint64, (len(steps)+63)/64), stepOf: map[model.Var]*step{}}
	c.readers = ragged.Gather(s.NumVars(), func(add func(int, int32)) {
		for i := range steps {
			steps[i].eachInput(s, func(x model.Var) { add(int(x), int32(i)) })
		}
	})
	for i := range steps {
		c.stale[i>>6] |= 1 << (i & 63)
		if st := &steps[i]; st.constraint != shape.None && hasSeveralResults(s.Constraints()[st.constraint]) {
			st.hasSeveral = true
			for _, x := range st.results {
				c.stepOf[x] = st
			}
		}
	}
	c.Work = int64(s.NumOccurrences() + len(c.readers.Items))
	return c
}

func (st *step) eachInput(s *shape.Shape, visit func(model.Var)) {
	visitScope := func(constraint int32, skipped model.Var) {
		for _, x := range s.Scope(int(constraint)) {
			if x != skipped && (len(st.results) != 1 || x != st.results[0]) {
				visit(x)
			}
		}
	}
	if st.constraint != shape.None {
		visitScope(st.constraint, shape.None)
	}
	for _, l := range st.limits {
		visitScope(l.constraint, l.openGuard)
		for _, excuse := range l.unless {
			visit(excuse.Var())
		}
	}
}

// Reads reports whether anything depends on x.
func (c *Completion) Reads(x model.Var) bool { return len(c.readers.Of(int(x))) > 0 }

// Set changes a given variable.
func (c *Completion) Set(x model.Var, v model.Value) {
	if c.Values[x] != v {
		c.Values[x] = v
		c.wake(x)
	}
}

func (c *Completion) wake(x model.Var) {
	readers := c.readers.Of(int(x))
	for _, i := range readers {
		c.stale[i>>6] |= 1 << (i & 63)
	}
	c.Work += int64(len(readers))
}

// Update works out what has changed, and returns how far the values are from their domains and the judged constraints.
func (c *Completion) Update() (violation int64) {
	for word := range c.stale {
		for c.stale[word] != 0 {
			bit := bits.TrailingZeros64(c.stale[word])
			st := &c.steps[word<<6+bit]
			degree := min(c.run(st), largestDegree)
			c.violation, st.degree = c.violation+degree-st.degree, degree
			c.stale[word] &^= 1 << bit
		}
	}
	c.Work += int64(len(c.stale) / 4)
	return c.violation
}

// largestDegree keeps the sum of all degrees far from overflow.
const largestDegree = 1 << 32

func (c *Completion) run(st *step) (degree int64) {
	const perStep = 6
	c.Work += perStep
	c.before = c.before[:0]
	for _, x := range st.results {
		c.before = append(c.before, c.Values[x])
	}
	if st.constraint == shape.None {
		c.settle(st)
	} else {
		constraint := c.shape.Constraints()[st.constraint]
		c.Work += int64(len(c.shape.Scope(int(st.constraint))) / 2)
		if len(st.results) == 0 {
			return c.degreeOf(constraint)
		}
		degree = c.compute(constraint, st)
	}
	for i, x := range st.results {
		v := c.Values[x]
		c.Values[x] = nearest(c.shape.Domain(x), v)
		degree += distance(v, c.Values[x])
		if c.Values[x] != c.before[i] {
			c.wake(x)
		}
	}
	return degree
}

// compute lets a constraint with several results change no variable but the step's: the others are fixed or given.
func (c *Completion) compute(constraint model.Constraint, st *step) (degree int64) {
	if !st.hasSeveral {
		shape.Compute(constraint, st.results[0], c.Values)
		return 0
	}
	c.others = slices.DeleteFunc(constraint.AppendVars(c.others[:0]), func(x model.Var) bool { return c.stepOf[x] == st })
	for _, x := range c.others {
		c.before = append(c.before, c.Values[x])
	}
	shape.Compute(constraint, st.results[0], c.Values)
	for i, x := range c.others {
		was := c.before[len(st.results)+i]
		degree, c.Values[x] = degree+distance(was, c.Values[x]), was
	}
	return degree
}

func hasSeveralResults(c model.Constraint) bool {
	_, hasOne := shape.Result(c)
	_, isEquation := shape.Equation(c)
	return !hasOne && !isEquation
}

// degreeOf measures an inequality or an equation by its excess, and counts any other broken constraint as 1.
func (c *Completion) degreeOf(constraint model.Constraint) int64 {
	row, isLinear := constraint.Relation.(model.Linear)
	if !isLinear || constraint.Mode != model.Required || row.Is == model.NotEqual {
		if constraint.Holds(c.Values) {
			return 0
		}
		return 1
	}
	_, sum := shape.Split(row, shape.None, c.Values)
	if row.Is == model.AtMost && sum <= row.RHS || row.Is == model.AtLeast && sum >= row.RHS {
		return 0
	}
	return distance(sum, row.RHS)
}

func distance(a, b model.Value) int64 {
	return int64(min(uint64(max(a, b))-uint64(min(a, b)), largestDegree))
}

// nearest returns the least value of a domain that is at least v, or else its greatest.
func nearest(domain model.Set, v model.Value) model.Value {
	for _, part := range domain {
		if v <= part.Hi {
			return max(v, part.Lo)
		}
	}
	return domain.Max()
}
