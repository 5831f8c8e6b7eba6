package shape

import (
	"cmp"
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/model"
)

// line is a constraint that takes exactly one of some arcs.
type line struct {
	constraint int
	lits       []model.Lit
}

// readArcBooleans reads a Boolean for each arc, with one out of each node and one into it. A depot that is left
// and entered many times has neither. The model is taken to have written the nodes of both sides in the same order.
func (s *Shape) readArcBooleans() *Tour {
	outs, ins := s.crossingLines()
	if len(outs) != len(ins) || len(outs) < fewestNodes {
		return nil
	}
	r := s.tourReaderOf(s.newReaderOf(slices.All([]model.Constraint(nil))))
	depot, heads := model.Value(len(ins)), map[model.Lit]model.Value{}
	for to, in := range ins {
		for _, l := range in.lits {
			heads[l] = model.Value(to)
		}
		r.accounted[in.constraint] = true
	}
	var successors []Pointer
	var returns []model.Lit
	for _, out := range outs {
		r.addRow([2]int{out.constraint, None}, out.lits)
		f, _ := r.literal(out.lits[0])
		if r.rows != len(successors)+1 || f.Choice == nil {
			return nil
		}
		nodes := make([]model.Value, len(out.lits))
		for option, l := range out.lits {
			to, isHead := heads[l]
			if !isHead {
				to, returns = depot, append(returns, l)
			}
			nodes[option] = to
			delete(heads, l)
		}
		successors = append(successors, newPointer(tabulated(f.Choice, nodes), len(outs)+1))
	}
	copies := 0
	if len(heads) > 0 || len(returns) > 0 {
		departure, ok := r.readDepartures(ins, heads)
		if !ok || len(returns) == 0 {
			return nil
		}
		copies = r.readFleet(departure.Choice, returns)
		successors = append(successors, newPointer(departure, len(outs)+1))
	}
	if !r.readSuccessors(successors) || len(r.Quantities) == 0 {
		return nil
	}
	t := r.finish()
	if t.departures != nil {
		t.copyDepot(copies)
	}
	return t
}

// crossingLines returns the largest set of lines that share their Booleans, if it falls into two sides that share none within.
func (s *Shape) crossingLines() (outs, ins []line) {
	var lines []line
	through := map[model.Lit][]int{}
	for i, c := range s.Constraints() {
		if lits, isOneHot := s.OneHotOf(s.countAsSum(c)); isOneHot {
			for k, l := range lits {
				lits[k] = s.original(l)
				through[lits[k]] = append(through[lits[k]], len(lines))
			}
			lines = append(lines, line{i, lits})
		}
	}
	var largest []int
	sides := make([]int, len(lines))
	for first := range lines {
		if sides[first] != 0 {
			continue
		}
		sides[first] = 1
		reached, areTwo := []int{first}, true
		for i := 0; i < len(reached); i++ {
			own := reached[i]
			for _, l := range lines[own].lits {
				areTwo = areTwo && len(through[l]) <= 2
				for _, other := range through[l][:min(len(through[l]), 2)] {
					if sides[other] == 0 {
						sides[other], reached = -sides[own], append(reached, other)
					}
					areTwo = areTwo && (other == own || sides[other] != sides[own])
				}
			}
		}
		if areTwo && len(reached) > len(largest) {
			largest = reached
		}
	}
	slices.Sort(largest)
	for _, i := range largest {
		if sides[i] > 0 {
			outs = append(outs, lines[i])
		} else {
			ins = append(ins, lines[i])
		}
	}
	return outs, ins
}

// countAsSum restates a fixed count of the variables that are 1 as their sum, which it is if they are Booleans.
func (s *Shape) countAsSum(c model.Constraint) model.Constraint {
	count, _ := c.Relation.(model.Count)
	if len(count.Targets) != 1 || s.rangeOf(count.Targets[0]) != (model.Interval{Lo: 1, Hi: 1}) || !s.isFixed(count.Result) {
		return c
	}
	sum := model.Linear{Is: model.Equal, RHS: s.Domain(count.Result).Min()}
	for _, x := range count.Vars {
		if s.Domain(x).Contains(1) {
			sum.Terms = append(sum.Terms, model.Term{Coef: 1, Var: x})
		}
	}
	c.Relation = sum
	return c
}

// readDepartures makes one choice of the arcs out of the depot, as one vehicle sees them. Its last option is to stay there.
func (r *tourReader) readDepartures(ins []line, heads map[model.Lit]model.Value) (Function, bool) {
	choice := &Choice{Var: None, Size: len(heads) + 1, rows: [2]int{None, None}}
	var nodes []model.Value
	r.departures = slices.Repeat([]model.Lit{None}, len(ins))
	for to, in := range ins {
		for _, l := range in.lits {
			if _, isLeft := heads[l]; !isLeft {
				continue
			} else if r.departures[to] != None || r.Definer(l.Var()) != None || slices.Contains(choice.Lits, l) {
				return Function{}, false
			}
			r.note(l.Var(), false, test(choice, len(nodes), truth(!l.Negated()), truth(l.Negated())), true)
			r.departures[to], choice.Lits, nodes = l, append(choice.Lits, l), append(nodes, model.Value(to))
		}
	}
	return tabulated(choice, append(nodes, model.Value(len(ins)))), len(nodes) > 0
}

// readFleet returns the most routes that the sums of the departures and of the returns allow.
func (r *tourReader) readFleet(departure *Choice, returns []model.Lit) int {
	fleet := model.Interval{Hi: model.Value(min(len(departure.Lits), len(returns)))}
	var sums []int
	for _, arcs := range [2][]model.Lit{departure.Lits, returns} {
		isArc := map[model.Lit]bool{}
		for _, l := range arcs {
			isArc[l] = true
		}
		for i, c := range r.Constraints() {
			if row, _ := c.Relation.(model.Linear); c.Mode == model.Required && len(row.Terms) >= len(arcs) && len(row.Terms) <= len(arcs)+1 {
				if limits, ok := r.limitsOnCount(row, isArc); ok {
					fleet = model.Interval{Lo: max(fleet.Lo, limits.Lo), Hi: min(fleet.Hi, limits.Hi)}
					sums = append(sums, i)
				}
			}
		}
	}
	fleet.Hi = max(fleet.Hi, 1)
	if fleet.Lo >= fleet.Hi {
		departure.bar(departure.Size - 1)
	}
	for _, i := range sums {
		r.accounted[i] = (fleet.Lo <= 1 || fleet.Lo >= fleet.Hi) && len(r.Scope(i)) <= max(len(departure.Lits), len(returns))
	}
	return int(fleet.Hi)
}

// limitsOnCount returns what a row allows of the number of some literals that are true, if it has them all and at most one other term.
func (s *Shape) limitsOnCount(row model.Linear, isCounted map[model.Lit]bool) (model.Interval, bool) {
	var sign model.Value
	var others []model.Term
	for _, t := range row.Terms {
		if !s.isBoolean(t.Var) || !isCounted[s.original(t.Var.True())] {
			others = append(others, t)
		} else if sign = cmp.Or(sign, t.Coef); t.Coef != sign {
			return model.Interval{}, false
		}
	}
	limits, ok := s.limitsOnRest(row, sign, others)
	return limits, ok && num.Abs(sign) == 1 && len(row.Terms)-len(others) == len(isCounted)
}

// limitsOnRest returns what a row allows of sign times the sum of its terms, without some others.
func (s *Shape) limitsOnRest(row model.Linear, sign model.Value, others []model.Term) (model.Interval, bool) {
	if row.Is == model.NotEqual || num.Abs(row.RHS) > LargestAmount || slices.ContainsFunc(others, func(t model.Term) bool { return !s.isModestTerm(t) }) {
		return model.Interval{}, false
	}
	limits := model.Interval{Lo: sign * row.RHS, Hi: sign * row.RHS}
	for _, t := range others {
		r := s.signedRange(-sign*t.Coef, t.Var)
		limits = model.Interval{Lo: limits.Lo + r.Lo, Hi: limits.Hi + r.Hi}
	}
	if row.Is != model.Equal && (row.Is == model.AtMost) == (sign > 0) {
		limits.Lo = -LargestAmount
	} else if row.Is != model.Equal {
		limits.Hi = LargestAmount
	}
	return limits, true
}

// copyDepot makes so many of the last node.
func (t *Tour) copyDepot(copies int) {
	depot := t.Nodes - 1
	t.Nodes, t.Depots = depot+copies, copies
	// Each arc counts for what it adds to the cost of a fleet that stays at the depot.
	stays := t.outCosts[depot].At(t.Successors[depot].Choice.Size - 1)
	t.Offset, t.outCosts[depot] = t.Offset+stays, t.outCosts[depot].plus(-stays)
	t.Successors, t.outCosts, t.inCosts = extended(t.Successors, t.Nodes), extended(t.outCosts, t.Nodes), extended(t.inCosts, t.Nodes)
	for i := range t.Quantities {
		q := &t.Quantities[i]
		q.Levels, q.Steps, q.Limits = extended(q.Levels, t.Nodes), extended(q.Steps, t.Nodes), extended(q.Limits, t.Nodes)
		if i > 0 && slices.Equal(q.Levels, t.Quantities[i-1].Levels) {
			q.Levels = t.Quantities[i-1].Levels
		}
	}
	for i := range t.Labels {
		l := &t.Labels[i]
		l.Levels, l.Values, l.Carries = extended(l.Levels, t.Nodes), extended(l.Values, t.Nodes), extended(l.Carries, t.Nodes)
		for k := range l.Capacities {
			l.Capacities[k].Weights = extended(l.Capacities[k].Weights, t.Nodes)
		}
	}
}

// extended repeats the last item.
func extended[T any](items []T, size int) []T {
	return slices.Concat(items, slices.Repeat(items[len(items)-1:], size-len(items)))
}
