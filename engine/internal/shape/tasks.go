package shape

import (
	"cmp"
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/model"
)

// A model has no optional tasks as such. It gives a task a length or a demand
// that a Boolean switches off, and ties its start to another under that Boolean.

// Amount is Offset plus a variable, or Offset alone if Var is [None].
type Amount struct {
	Var    model.Var
	Offset model.Value
}

// Task is one use of a resource.
type Task struct {
	// Switch is positive exactly when the task is present. It is [None] if the task always is.
	Switch model.Var
	// Start, Length and Demand are the task's when it is present. The start is the one that
	// its alternatives share, so its bounds mean something before the task is chosen.
	Start, Length, Demand Amount
	// Written is the task as the model has it. The demand of a machine's task is None.
	Written model.Task
}

// Resource is a cumulative or a disjunctive constraint.
type Resource struct {
	Constraint int
	// Capacity is 1 for a disjunctive.
	Capacity Amount
	// Tasks leaves out those that cannot use any of it.
	Tasks []Task
	// Exclusive is the largest set of them of which no two fit together, by falling demand.
	Exclusive []Task
}

// Resources returns them in the order of the constraints.
func (s *Shape) Resources() []Resource { return s.resources.get(s.readResources) }

func (s *Shape) readResources() (resources []Resource) {
	for i, c := range s.Constraints() {
		resource := Resource{Constraint: i, Capacity: Amount{None, 1}}
		switch r := c.Relation.(type) {
		case model.Cumulative:
			resource.Capacity = Amount{Var: r.Capacity}
			for _, t := range r.Tasks {
				resource.Tasks = append(resource.Tasks, s.taskOf(t, true))
			}
			resource.Tasks = slices.DeleteFunc(resource.Tasks, s.isIdle)
			resource.Exclusive = s.exclusive(resource.Tasks, s.Domain(r.Capacity).Max())
		case model.Disjunctive:
			// In a strict one, a task of length 0 is still there.
			for _, span := range r.Spans {
				resource.Tasks = append(resource.Tasks, s.taskOf(model.Task{Span: span, Demand: None}, !r.Strict))
			}
			resource.Tasks = slices.DeleteFunc(resource.Tasks, func(t Task) bool { return !r.Strict && s.isIdle(t) })
			resource.Exclusive = resource.Tasks
		default:
			continue
		}
		resources = append(resources, resource)
	}
	return resources
}

// ResourceAt returns the resource that a cumulative or a disjunctive constraint is.
func (s *Shape) ResourceAt(constraint int) Resource {
	resources := s.Resources()
	i, _ := slices.BinarySearchFunc(resources, constraint, func(r Resource, c int) int { return r.Constraint - c })
	return resources[i]
}

func (s *Shape) isIdle(t Task) bool {
	return s.RangeOf(t.Length).Hi <= 0 || s.RangeOf(t.Demand).Hi <= 0
}

func (s *Shape) exclusive(tasks []Task, capacity model.Value) []Task {
	demand := func(t Task) model.Value { return min(max(s.RangeOf(t.Demand).Lo, 0), num.MaxValue) }
	sorted := slices.Clone(tasks)
	slices.SortStableFunc(sorted, func(t, u Task) int { return cmp.Compare(demand(u), demand(t)) })
	n := min(1, len(sorted))
	for n < len(sorted) && demand(sorted[n-1])+demand(sorted[n]) > capacity {
		n++
	}
	return slices.Clone(sorted[:n])
}

// RangeOf returns the least and the greatest value of an amount.
func (s *Shape) RangeOf(a Amount) model.Interval {
	r := s.rangeOf(a.Var)
	return model.Interval{Lo: r.Lo + a.Offset, Hi: r.Hi + a.Offset}
}

func (s *Shape) taskOf(written model.Task, mayBeAbsent bool) Task {
	t := Task{
		Switch: None, Start: Amount{Var: written.Start}, Length: Amount{Var: written.Length},
		Demand: Amount{written.Demand, truth(written.Demand == None)}, Written: written,
	}
	for _, amount := range [2]*Amount{&t.Demand, &t.Length} {
		if on, value, isSwitched := s.switchOf(amount.Var); isSwitched && mayBeAbsent {
			t.Switch, *amount = on, value
			t.Start = s.masterOf(written.Start, on)
			break
		}
	}
	return t
}

// switchOf reads an amount that is 0 unless a Boolean is true, or that has only one other value.
func (s *Shape) switchOf(amount model.Var) (on model.Var, value Amount, ok bool) {
	if amount == None || s.Domain(amount).Min() > 0 || s.isFixed(amount) {
		return None, value, false
	}
	for _, i := range s.Uses(amount) {
		c := s.Constraints()[i]
		if product, _ := c.Relation.(model.Arithmetic); product.Op == model.OpMul && product.Result == amount {
			for _, factors := range [2][2]model.Var{{product.Y, product.X}, {product.X, product.Y}} {
				if s.isBoolean(factors[0]) && s.Domain(factors[1]).Min() >= 0 {
					return factors[0], Amount{Var: factors[1]}, true
				}
			}
		}
		links, count := LinksOf(c)
		for _, l := range links[:count] {
			if c.Mode == model.Required && l.X == amount && l.Y != amount && l.Offset == 0 && l.Scale > 0 && l.Scale <= LargestAmount && s.isBoolean(l.Y) {
				return l.Y, Amount{None, l.Scale}, true
			}
		}
	}
	domain := s.Domain(amount)
	return amount, Amount{None, domain.Max()}, domain.Min() == 0 && domain.Size() == 2
}

// masterOf returns what a start equals when its task is present, if more tasks are tied to that.
func (s *Shape) masterOf(start, on model.Var) Amount {
	if !s.isBoolean(on) {
		return Amount{Var: start}
	}
	for _, t := range s.ties(start) {
		if t.when == s.original(on.True()) && t.to != None && s.isModest(t.to) && s.countTies(t.to) > s.countTies(start) {
			return Amount{t.to, t.offset}
		}
	}
	return Amount{Var: start}
}

// countTies counts the guards under which x equals another variable.
func (s *Shape) countTies(x model.Var) int {
	var guards []model.Lit
	for _, i := range s.Uses(x) {
		if t, isTie := s.tieOf(s.Constraints()[i], x); isTie && t.to != None {
			guards = append(guards, t.when)
		}
	}
	slices.Sort(guards)
	return len(slices.Compact(guards))
}
