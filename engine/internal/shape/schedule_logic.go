package shape

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// readLogic reads the disjunctions, and the comparisons that hold under some options.
func (r *scheduleReader) readLogic() {
	r.eachRule(func(c model.Constraint) bool { return !isLink(c) && !isExtremum(c) }, r.readRules)
	for _, constraint := range r.postponed {
		if rules, ok := r.rulesOf(constraint, nil); ok {
			r.readRules(constraint, rules)
		}
	}
	for _, l := range r.onCopies {
		r.accounted[l.constraint] = r.readRuleOnCopies(l.constraint, rule{either: []comparison{l.comparison}})
	}
	r.readRings()
	r.pairHalves()
	r.inferOwners()
	for _, p := range r.unowned {
		r.addClashes(p)
	}
}

func isExtremum(c model.Constraint) bool {
	_, is := c.Relation.(model.Extremum)
	return is
}

// readRules accounts for a constraint at first, and takes that back if one of its rules is not used.
func (r *scheduleReader) readRules(constraint int, rules []rule) {
	if r.linked[constraint] {
		return
	}
	r.accounted[constraint] = true
	for _, rule := range rules {
		if !r.readRule(constraint, rule) {
			r.accounted[constraint] = false
		}
	}
}

func (r *scheduleReader) readRule(constraint int, whole rule) bool {
	if slices.ContainsFunc(whole.either, r.hasCopy) {
		return r.readRuleOnCopies(constraint, whole)
	}
	var room [2]comparison
	timed, excuses := room[:0], []comparison(nil)
	for _, c := range whole.either {
		// A variable that something is looked up by is a choice.
		isChoice := slices.ContainsFunc([]*Choice{r.integers[c.early], r.integers[c.late]}, func(own *Choice) bool { return own != nil && own.Size <= mostCompared })
		if c.is == model.AtMost && !isChoice && r.isTime(c.early) && r.isTime(c.late) && (c.early != None || c.late != None) {
			timed = append(timed, r.betweenEvents(c))
		} else if excuse, ok := r.asCondition(c); ok {
			excuses = append(excuses, excuse)
		} else {
			return false
		}
	}
	switch {
	case len(timed) == 0:
		unless, ok := asConditions(whole.unless, excuses)
		return ok && r.holdsOfEveryRing(unless) || r.barOptions(constraint, whole.unless, excuses)
	case len(timed) == 1:
		unless, ok := asConditions(whole.unless, excuses)
		if ok {
			r.guarded = append(r.guarded, guardedLink{timed[0], unless, constraint})
		}
		return ok
	case len(timed) != 2:
		return false
	}
	return r.addPair(pairRule{[2]int{constraint, constraint}, timed[0], timed[1], whole.unless, excuses})
}

// asConditions adds the comparisons that each depend on one choice to some conditions.
func asConditions(unless []Function, excuses []comparison) ([]Function, bool) {
	for _, c := range excuses {
		if len(c.lag.Terms) != 1 {
			return nil, false
		}
		table := make([]model.Value, c.lag.Terms[0].Choice.Size)
		for option := range table {
			table[option] = truth(c.holdsAt(func(*Choice) int { return option }))
		}
		unless = append(slices.Clip(unless), tabulated(c.lag.Terms[0].Choice, table))
	}
	return unless, true
}

// isTime tells a variable that may be an event from one that something else computes.
func (r *scheduleReader) isTime(x model.Var) bool {
	return x == None || r.Definer(x) == None || r.linked[r.Definer(x)]
}

// choicesOf returns those that conditions and comparisons depend on.
func choicesOf(choices []*Choice, conditions []Function, comparisons ...comparison) []*Choice {
	add := func(functions []Function) {
		for i := range functions {
			if c := functions[i].Choice; c != nil && !slices.Contains(choices, c) {
				choices = append(choices, c)
			}
		}
	}
	add(conditions)
	for _, c := range comparisons {
		add(c.lag.Terms)
	}
	return choices
}

func isExcused(unless []Function, excuses []comparison, taken func(*Choice) int) bool {
	for i := range unless {
		if unless[i].At(taken(unless[i].Choice)) != 0 {
			return true
		}
	}
	return slices.ContainsFunc(excuses, func(c comparison) bool { return c.holdsAt(taken) })
}

// barOptions reads a rule about one choice alone.
func (r *scheduleReader) barOptions(constraint int, unless []Function, excuses []comparison) bool {
	choices := choicesOf(nil, unless, excuses...)
	if len(choices) != 1 || choices[0].Size > mostCompared {
		return len(choices) == 0
	}
	for option := range choices[0].options() {
		if !isExcused(unless, excuses, func(*Choice) int { return option }) {
			choices[0].bar(option)
		}
	}
	r.settled = append(r.settled, settledChoice{choices[0], constraint})
	return true
}
