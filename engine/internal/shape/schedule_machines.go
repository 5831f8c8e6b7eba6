package shape

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// mode is an event under one option of its choice, or under all if the choice is nil.
type mode struct {
	event  model.Var
	choice *Choice
	option int
}

type draftUse struct {
	mode
	shift, length, demand model.Value
}

type draftMachine struct {
	constraint int
	capacity   model.Value
	uses       []draftUse
	setups     [][]model.Value
}

// readMachines reads the global constraints. Pairwise ones follow in readLogic.
func (r *scheduleReader) readMachines() {
	var tasks []Task
	for _, resource := range r.Resources() {
		capacity := r.RangeOf(resource.Capacity)
		m := draftMachine{constraint: resource.Constraint, capacity: capacity.Lo}
		isRead := capacity.Lo == capacity.Hi && capacity.Lo <= LargestAmount
		for _, t := range resource.Tasks {
			length, hasLength := r.amount(t.Written.Length)
			demand, hasDemand := r.amount(t.Written.Demand)
			isRead = isRead && hasLength && hasDemand && r.addUses(&m, t.Start, length, demand)
		}
		if isRead {
			r.machines, tasks = append(r.machines, m), append(tasks, resource.Tasks...)
		}
	}
	r.noteCopies(tasks)
	for i, c := range r.Constraints() {
		if boxes, isPacking := c.Relation.(model.NoOverlap); isPacking && len(boxes.Boxes) > 1 && len(boxes.Boxes[0]) == 2 {
			_ = r.readRows(i, boxes.Boxes, 1) || r.readRows(i, boxes.Boxes, 0)
		}
	}
}

// amount reads a length or a demand as a function of a choice with few options.
func (r *scheduleReader) amount(x model.Var) (Function, bool) {
	if x == None {
		return constant(1), true
	}
	if f, ok := r.operand(x); !ok || f.Choice != nil && f.Choice.Size > mostCompared {
		return f, false
	}
	return r.decide(x)
}

// addUses adds a use for each option at which a task takes something.
func (r *scheduleReader) addUses(m *draftMachine, start Amount, length, demand Function) bool {
	choice := length.Choice
	if choice == nil {
		choice = demand.Choice
	}
	if f, isFunction := r.function(start.Var); isFunction && f.Choice != nil || !r.isModest(start.Var) || demand.Choice != nil && demand.Choice != choice {
		return false
	}
	for option := range choice.options() {
		if u := (draftUse{mode{start.Var, choice, option}, start.Offset, length.At(option), demand.At(option)}); u.length > 0 && u.demand > 0 {
			m.uses = append(m.uses, u)
		}
	}
	return true
}

// readRows reads rectangles that are all 1 high along an axis as a machine for each row.
func (r *scheduleReader) readRows(constraint int, boxes [][]model.Span, axis int) bool {
	isUnfit := func(box []model.Span) bool {
		return r.rangeOf(box[axis].Length) != model.Interval{Lo: 1, Hi: 1} || r.Domain(box[axis].Start).Size() > mostCompared
	}
	if slices.ContainsFunc(boxes, isUnfit) {
		return false
	}
	var machines []draftMachine
	places := map[model.Value]int{}
	for _, box := range boxes {
		row, hasRow := r.amount(box[axis].Start)
		length, hasLength := r.amount(box[1-axis].Length)
		if !hasRow || !hasLength {
			return false
		}
		for option := range row.Choice.options() {
			if _, known := places[row.At(option)]; !known {
				places[row.At(option)], machines = len(machines), append(machines, draftMachine{constraint: constraint, capacity: 1})
			}
			demand := constant(1)
			if row.Choice != nil {
				demand = test(row.Choice, option, 1, 0)
			}
			if !r.addUses(&machines[places[row.At(option)]], Amount{Var: box[1-axis].Start}, length, demand) {
				return false
			}
		}
	}
	r.machines = append(r.machines, machines...)
	return true
}

// placeUses restates the uses over events. A machine is dropped if another choice than its own moves a use.
func (r *scheduleReader) placeUses() {
	r.machines = slices.DeleteFunc(r.machines, func(m draftMachine) bool {
		for i := range m.uses {
			u := &m.uses[i]
			at := r.momentOf(u.event)
			offset, isFunction := at.offset.function()
			if !isFunction || offset.Choice != nil && offset.Choice != u.choice {
				return true
			}
			u.event, u.shift = at.event, u.shift+offset.At(u.option)
		}
		return false
	})
	for i := range r.machines {
		m := &r.machines[i]
		m.scale()
		r.accounted[m.constraint] = true
		for _, u := range m.uses {
			if u.choice != nil {
				r.owners[u.event] = u.choice
			}
			if u.demand > m.capacity && u.choice != nil {
				u.choice.bar(u.option)
			}
		}
	}
}

// scale gives a capacity of 1 to a machine on which no two uses fit together.
func (m *draftMachine) scale() {
	least := [2]model.Value{LargestAmount, LargestAmount}
	for _, u := range m.uses {
		least = [2]model.Value{min(least[0], u.demand), min(least[1], max(least[0], u.demand))}
		if u.demand > m.capacity {
			return
		}
	}
	if least[0]+least[1] > m.capacity {
		m.capacity = 1
		for i := range m.uses {
			m.uses[i].demand = 1
		}
	}
}
