package shape

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/model"
)

// Load is the total weight of the items that go into one group.
type Load struct {
	Constraint int
	Members    []Member
	// Limits is what the constraint allows of the total. If IsWhole is set, it says no more than that.
	Limits  model.Interval
	IsWhole bool
}

// Member is an item, which is in the group if its choice takes that option.
type Member struct {
	Choice *Choice
	Option int
	Weight model.Value
}

// Loads returns the loads of all groups, from packings, cardinalities, counts and sums of tests alike.
// The members that are sure to be in a group are taken off its limits.
func (s *Shape) Loads() []Load {
	return s.loads.get(func() []Load { return s.newReader().readLoads() })
}

// mostMembers bounds the members of all loads together.
const mostMembers = 4_000_000

type loadReader struct {
	*reader
	loads   []Load
	members int
}

func (r *reader) readLoads() []Load {
	l := loadReader{reader: r}
	for i, c := range r.Constraints() {
		switch relation := c.Relation.(type) {
		case model.BinPacking:
			for bin, total := range relation.Loads {
				l.addCount(i, relation.Bins, relation.Weights, relation.Base+model.Value(bin), total)
			}
		case model.Cardinality:
			for k, total := range relation.Counts {
				l.addCount(i, relation.Vars, nil, relation.Values[k], total)
			}
		case model.Count:
			if len(relation.Targets) == 1 && r.isFixed(relation.Targets[0]) {
				l.addCount(i, relation.Vars, nil, r.Domain(relation.Targets[0]).Min(), relation.Result)
			}
		case model.Linear:
			if c.Mode == model.Required && relation.Is != model.NotEqual && num.Abs(relation.RHS) <= LargestAmount {
				l.addRow(i, relation)
			}
		}
	}
	return l.loads
}

// addCount reads the total weight of the items that take a value. Without weights each has 1.
func (l *loadReader) addCount(constraint int, items []model.Var, weights []model.Value, value model.Value, total model.Var) {
	l.members += len(items)
	if !l.Fits(l.members, mostMembers, "reading some of its loads") || !l.isModest(total) {
		return
	}
	load := Load{Constraint: constraint, Limits: l.rangeOf(total), IsWhole: len(l.Domain(total)) == 1}
	for i, x := range items {
		weight := model.Value(1)
		if weights != nil {
			weight = weights[i]
		}
		f, ok := l.operand(x)
		switch {
		case weight == 0 || !l.Domain(x).Contains(value):
		case !ok || weight < 0 || weight > LargestAmount:
			return
		case f.Choice == nil:
			load.Limits = shifted(load.Limits, -weight*truth(f.offset == value))
		default:
			option, isSole := f.optionFor(value)
			if !isSole {
				return
			}
			load.Members = append(load.Members, Member{f.Choice, option, weight})
		}
	}
	l.loads = append(l.loads, load)
}

// ofOtherGroup restates "at least so much is in one of two groups" as a limit on the other.
func (l Load) ofOtherGroup() Load {
	var total model.Value
	for i, m := range l.Members {
		total, l.Members[i].Option = total+m.Weight, 1-m.Option
	}
	l.Limits = model.Interval{Hi: total - l.Limits.Lo}
	return l
}

func shifted(i model.Interval, by model.Value) model.Interval {
	return model.Interval{Lo: i.Lo + by, Hi: i.Hi + by}
}

// optionFor returns the option at which f has a value, if there is exactly one.
func (f *Function) optionFor(v model.Value) (found int, isSole bool) {
	if f.table == nil && f.tested == identity && f.scale == 1 {
		return int(v - f.lo), f.lo <= v && v <= f.hi
	}
	count := 0
	for option := range f.Choice.Size {
		if f.At(option) == v && f.Choice.Allows(option) {
			found, count = option, count+1
		}
	}
	return found, count == 1
}

// addRow reads a sum of tests of different choices, beside at most one other term: a total or a capacity.
func (l *loadReader) addRow(constraint int, row model.Linear) {
	var sides [2][]Member // by the sign of their weights
	var others []model.Term
	rest := row.RHS
	for _, t := range row.Terms {
		f, isFunction := l.function(t.Var)
		f = f.times(t.Coef)
		switch {
		case !isFunction || !f.isModest() || f.Choice != nil && !f.isTest() || l.Definer(t.Var) == constraint:
			others = append(others, t)
			if len(others) > 1 {
				return
			}
		case f.Choice == nil:
			rest -= f.offset
		default:
			side := truth(f.scale < 0)
			sides[side], rest = append(sides[side], Member{f.Choice, f.tested, num.Abs(f.scale)}), rest-f.offset
		}
	}
	// The members add up to rest, less the other terms.
	sign := model.Value(1)
	if len(sides[1]) > len(sides[0]) {
		sides[0], sides[1], sign = sides[1], sides[0], -1
	}
	members := sides[0]
	if len(members) < 2 || len(others)+len(sides[1]) > 1 || slices.ContainsFunc(members[1:], func(m Member) bool { return m.Choice == members[0].Choice }) {
		return
	}
	load := Load{Constraint: constraint, Members: members, Limits: model.Interval{Lo: sign * rest, Hi: sign * rest}, IsWhole: len(sides[1]) == 0}
	for _, opening := range sides[1] {
		load.Limits.Hi += opening.Weight
	}
	for _, t := range others {
		a, b := num.Product(-sign*t.Coef, l.Domain(t.Var).Min()), num.Product(-sign*t.Coef, l.Domain(t.Var).Max())
		load.Limits = model.Interval{Lo: load.Limits.Lo + min(a, b), Hi: load.Limits.Hi + max(a, b)}
		load.IsWhole = l.Definer(t.Var) == constraint && len(l.Domain(t.Var)) == 1
	}
	if row.Is != model.Equal && (row.Is == model.AtMost) == (sign > 0) {
		load.Limits.Lo = 0
	} else if row.Is != model.Equal {
		load.Limits.Hi = num.Beyond
		if !slices.ContainsFunc(members, func(m Member) bool { return m.Choice.Size > 2 }) {
			load = load.ofOtherGroup()
		}
	}
	l.loads = append(l.loads, load)
}
