package regroup

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/shape/grouping"
)

// lines is one direction of a grid. In a roster, its lines may be the people and the places along them the days.
type lines struct {
	items  [][]int32
	lineOf []int32
	// placeOf has each item's position in its line, crossOf its line in the other direction, and cells the item at each crossing, or none.
	placeOf, crossOf, cells []int32
	crossings               int
}

func newLines(grid *grouping.Grid, direction int) *lines {
	l := &lines{items: grid.Lines[direction], lineOf: grid.LineOf[direction], crossOf: grid.LineOf[1-direction], crossings: len(grid.Lines[1-direction])}
	l.placeOf, l.cells = make([]int32, len(l.lineOf)), slices.Repeat([]int32{none}, len(l.items)*l.crossings)
	for line, items := range l.items {
		for place, item := range items {
			if l.placeOf[item] = int32(place); l.crossOf[item] != none {
				l.cells[line*l.crossings+int(l.crossOf[item])] = item
			}
		}
	}
	return l
}

// usualBlock is the length that few blocks exceed: about a week.
const usualBlock = 7

// block draws a stretch of a line around a place.
func (s *Search) block(line []int32, place int) []int32 {
	length := 1 + s.below(1+s.below(usualBlock))
	if s.below(2*usualBlock) == 0 {
		length = 1 + s.below(len(line))
	}
	start := max(0, place-s.below(length))
	return line[start:min(start+length, len(line))]
}

// planExchange exchanges a block or two between two lines, which leaves the counts across them as they are.
func (l *lines) planExchange(s *Search, first shift) bool {
	own, other := l.lineOf[first.item], s.below(len(l.items))
	if own == none || int(own) == other {
		return false
	}
	exchange := func(block []int32) {
		for _, item := range block {
			if l.crossOf[item] == none {
				continue
			}
			if partner := l.cells[other*l.crossings+int(l.crossOf[item])]; partner != none && s.send(item, s.items[partner].group) {
				s.send(partner, s.items[item].group)
			}
		}
		s.work += int64(len(block))
	}
	line := l.items[own]
	exchange(s.block(line, int(l.placeOf[first.item])))
	if len(s.move) > 0 && s.below(2) == 0 {
		exchange(s.block(line, s.below(len(line))))
	}
	return len(s.move) > 0
}

// planRewrite gives a block one group, or turns it by one place, or exchanges it with another block of its line.
func (l *lines) planRewrite(s *Search, first shift) bool {
	if l.lineOf[first.item] == none {
		return false
	}
	line := l.items[l.lineOf[first.item]]
	block := s.block(line, int(l.placeOf[first.item]))
	switch way := s.below(4); way {
	case 0:
		for _, item := range block {
			s.send(item, s.groupOf(first))
		}
	case 1:
		for i, partner := range line[s.below(len(line)-len(block)+1):][:len(block)] {
			if s.send(block[i], s.items[partner].group) {
				s.send(partner, s.items[block[i]].group)
			}
		}
	default:
		turn := [2]int{1, len(block) - 1}[way&1]
		for i, item := range block {
			s.send(item, s.items[block[(i+turn)%len(block)]].group)
		}
	}
	s.work += int64(len(block))
	return len(s.move) > 0
}
