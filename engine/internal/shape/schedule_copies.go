package shape

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// An alternative of a task may have a start and an end of its own, which mean nothing unless it is chosen.

// standIn says that such a copy is at a set distance from the task's start, if a Boolean is true.
type standIn struct {
	Amount
	when model.Var
}

// noteCopies finds the copies of the tasks on some resources.
func (r *scheduleReader) noteCopies(tasks []Task) {
	isStart := map[model.Var]bool{}
	for _, t := range tasks {
		isStart[t.Start.Var] = true
	}
	for _, t := range tasks {
		if t.Switch == None || !r.isBoolean(t.Switch) {
			continue
		} else if !isStart[t.Written.Start] {
			r.copies[t.Written.Start] = standIn{t.Start, t.Switch}
		}
		for _, end := range r.ties(t.Written.Start) {
			if end.when == r.original(t.Switch.True()) && end.to != None && !isStart[end.to] && r.Definer(end.to) == None && r.countTies(end.to) == 1 {
				r.copies[end.to] = standIn{Amount{t.Start.Var, t.Start.Offset - end.offset}, t.Switch}
			}
		}
	}
}

func (r *scheduleReader) hasCopy(c comparison) bool {
	_, isEarly := r.copies[c.early]
	_, isLate := r.copies[c.late]
	return isEarly || isLate
}

// withoutCopies restates a comparison over the starts of tasks, and returns the conditions under which it says nothing of them.
func (r *scheduleReader) withoutCopies(c comparison) (restated comparison, absences []Function) {
	for sign, x := range [2]*model.Var{&c.early, &c.late} {
		if own, isCopy := r.copies[*x]; isCopy {
			absence, _ := r.literal(own.when.False())
			*x, c.lag.Constant, absences = own.Var, c.lag.Constant+model.Value(1-2*sign)*own.Offset, append(absences, absence)
		}
	}
	return c, absences
}

// readRuleOnCopies keeps a precedence that holds when its alternatives are chosen. Any other rule on a copy is taken to tie it to its task.
func (r *scheduleReader) readRuleOnCopies(constraint int, whole rule) bool {
	if len(whole.either) != 1 || whole.either[0].is != model.AtMost {
		return true
	}
	c, absences := r.withoutCopies(whole.either[0])
	if c.early == c.late || slices.ContainsFunc(absences, func(absence Function) bool { return excusesPresence(whole.unless, absence) }) {
		return true
	}
	// An arc of a ring is only taken between tasks that are present.
	if _, _, isArc := r.arcOf(whole.unless); !isArc {
		absences = slices.DeleteFunc(absences, func(absence Function) bool { return slices.ContainsFunc(whole.unless, absence.isSameTest) })
		whole.unless = slices.Concat(whole.unless, absences)
	}
	return r.readRule(constraint, rule{whole.unless, []comparison{c}})
}

// excusesPresence reports whether one of some conditions holds whenever a task is present.
func excusesPresence(unless []Function, absence Function) bool {
	return slices.ContainsFunc(unless, absence.times(-1).plus(1).isSameTest)
}

func (f Function) isSameTest(g Function) bool {
	return f.isTest() && g.isTest() && f.Choice == g.Choice && f.tested == g.tested && f.offset == g.offset && f.scale == g.scale
}

// distanceCases collects how far a variable is from the start of a task, under each option of a choice.
type distanceCases struct {
	cases
	start       model.Var
	constraints []int
}

// linkByCases makes a link of the equations that each alternative of a task has between its start and its end.
func (r *scheduleReader) linkByCases() {
	isStart := map[model.Var]bool{}
	for _, m := range r.machines {
		for _, u := range m.uses {
			isStart[u.event] = isStart[u.event] || u.choice != nil
		}
	}
	var all []*distanceCases
	byEnds := map[[2]model.Var]*distanceCases{}
	for i, constraint := range r.Constraints() {
		row, _ := constraint.Relation.(model.Linear)
		if constraint.Mode != model.Implied || row.Is != model.Equal || len(row.Terms) != 2 {
			continue
		}
		c, isComparison := r.comparisonOf(row)
		if c, _ = r.withoutCopies(c); !isStart[c.early] {
			c = c.mirrored()
		}
		when, isFunction := r.literal(constraint.Guard)
		if !isComparison || !isFunction || !isStart[c.early] || c.late == None || c.late == c.early || len(c.lag.Terms) > 0 || !r.isTime(c.late) {
			continue
		}
		ends := [2]model.Var{c.early, c.late}
		if byEnds[ends] == nil {
			byEnds[ends] = &distanceCases{cases: cases{x: c.late}, start: c.early}
			all = append(all, byEnds[ends])
		}
		if d := byEnds[ends]; d.add(when, c.lag.Constant) {
			d.constraints = append(d.constraints, i)
		}
	}
	for _, d := range all {
		if distance, isWhole := d.function(); isWhole {
			r.links = append(r.links, link{comparison{d.start, d.x, newSum(0, []Function{distance}), model.Equal}, d.constraints[0]})
			for _, i := range d.constraints {
				r.linked[i], r.accounted[i] = true, true
			}
		}
	}
}
