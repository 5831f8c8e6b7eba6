package regroup

import (
	"math"

	"github.com/croque-solver/croque/engine/internal/shape/grouping"
	"github.com/croque-solver/croque/engine/model"
)

// keep makes a move that has just been priced.
func (b *board) keep(move []shift) {
	for level := int32(0); level <= b.deepest; level++ {
		b.keepLevel(level)
	}
	b.keepLevel(int32(len(b.touched) - 1))
	b.cost += b.costRise
	for _, s := range move {
		b.put(s)
	}
}

func (b *board) keepLevel(level int32) {
	for _, node := range b.touched[level] {
		if g := &b.gauges[node]; g.rise != 0 {
			g.excess += g.rise
			b.strain += b.weights[node] * float64(g.rise)
			b.broken.mark(node, g.excess > 0)
		}
	}
	b.work += int64(len(b.touched[level]) / 2)
	b.touched[level] = b.touched[level][:0]
}

// force makes a move whatever its price, and returns that.
func (b *board) force(move ...shift) float64 {
	ceiling := b.ceiling
	b.ceiling = model.Infinity
	rise := b.price(move, math.Inf(1))
	b.keep(move)
	b.ceiling = ceiling
	return rise
}

// put moves an item in the lists of members, and in the table of its neighbours.
func (b *board) put(s shift) {
	it, read := &b.items[s.item], &b.Items[s.item]
	if it.at < it.size {
		members := b.members[it.group]
		last := members[len(members)-1]
		members[it.place], b.items[last].place = last, it.place
		b.members[it.group], b.cost = members[:len(members)-1], b.cost-read.Costs[it.at]
	}
	links, steps := b.links.Of(int(s.item)), 0
	for i := range links {
		l := &links[i]
		other, weight := &b.items[l.other], b.weights[l.pair]
		was, is := &l.cells[it.at*l.width+other.at], &l.cells[s.option*l.width+other.at]
		b.cost += model.Value(l.weight) * model.Value(is.cost-was.cost)
		if was.clash != is.clash {
			b.broken.mark(l.pair, is.clash > 0)
		}
		row := b.table[other.slot:]
		steps += l.addRow(row, it.at, -l.weight, -weight) + l.addRow(row, s.option, l.weight, weight)
	}
	it.at, it.target, it.group = s.option, s.option, read.Groups[s.option]
	it.place, b.members[it.group] = int32(len(b.members[it.group])), append(b.members[it.group], s.item)
	b.cost += read.Costs[s.option]
	b.work += int64(3 + 2*len(links) + steps/5)
}

// addRow adds what an option means for each option of the other item, and returns how many cells that changes.
func (r *relation) addRow(table []cell, option int32, costWeight, clashWeight float64) int {
	departures := r.departures.Of(int(option))
	for i := range departures {
		d := &departures[i]
		c := &table[d.column]
		c.cost, c.clash = c.cost+costWeight*d.cost, c.clash+clashWeight*d.clash
	}
	return len(departures)
}

// weigh changes the weight of a node or a pair.
func (b *board) weigh(id int32, weight float64) {
	change := weight - b.weights[id]
	b.weights[id] = weight
	b.work++
	if int(id) < len(b.gauges) {
		b.strain += change * float64(b.gauges[id].excess)
		return
	}
	pair := &b.Pairs[int(id)-len(b.gauges)]
	for _, side := range [2][2]int32{{pair.A, pair.B}, {pair.B, pair.A}} {
		b.work += int64(b.linkBetween(side[0], side[1]).addRow(b.table[b.items[side[1]].slot:], b.items[side[0]].at, 0, change) / 5)
	}
}

// recount works out the table and the excesses afresh, after the weights or the peak have changed. That also clears rounding errors.
func (b *board) recount() {
	b.strain = 0
	for node := range b.gauges {
		g, v := &b.gauges[node], b.values[node]
		g.excess = grouping.Excess(v, g.within)
		for _, e := range b.edges.Of(node) {
			switch e.role {
			case exceeds:
				g.excess += e.curve.At(v)
			case peaks:
				g.excess += max(0, e.offset+e.scale*e.curve.At(v)-b.peak)
			default:
			}
		}
		b.strain += b.weights[node] * float64(g.excess)
		b.broken.mark(int32(node), g.excess > 0)
	}
	b.work += int64(len(b.gauges) + len(b.edges.Items))
	if len(b.Pairs) > 0 {
		b.fillTable()
	}
}

func (b *board) fillTable() {
	steps := len(b.table)
	for i, it := range b.items {
		for option, cost := range b.Items[i].Costs {
			b.table[int(it.slot)+option] = cell{cost: float64(cost)}
		}
	}
	for i, it := range b.items {
		for _, l := range b.links.Of(i) {
			steps += 5 + l.addRow(b.table[b.items[l.other].slot:], it.at, l.weight, b.weights[l.pair])
		}
	}
	b.work += int64(steps / 5)
}

// load gives every item an option.
func (b *board) load(options []int32) {
	for i, option := range options {
		if b.items[i].at != option {
			b.force(shift{int32(i), option})
		}
	}
}

// optionIn returns the option that puts an item in a group, or none.
func (b *board) optionIn(item, group int32) int32 {
	return int32(b.options[int(item)*b.NumGroups+int(group)])
}

// set is a set of small integers that can be drawn from.
type set struct {
	members []int32
	places  []int32 // one more than the position in members, or 0
}

func (s *set) mark(id int32, isMember bool) {
	switch place := s.places[id]; {
	case isMember && place == 0:
		s.members = append(s.members, id)
		s.places[id] = int32(len(s.members))
	case !isMember && place != 0:
		last := s.members[len(s.members)-1]
		s.members[place-1], s.places[last] = last, place
		s.members, s.places[id] = s.members[:len(s.members)-1], 0
	}
}
