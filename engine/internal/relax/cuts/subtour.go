package cuts

// Arc is a way from one node to another, with an expression that is 1 if it is taken and else 0.
type Arc struct {
	From, To int32
	Taken    Affine
}

// Circuit says that one arc leaves and one enters each node, and that those
// that are not loops form at most one cycle.
type Circuit struct {
	Nodes int
	Arcs  []Arc
	Loads []Load
	// HasDepot lets the last node have any number of arcs, and a cycle for each. Other nodes may then have none.
	HasDepot bool
}

// Subtours finds sets of nodes that the point leaves less often than a circuit must, by minimum cuts.
func (s *Separator) Subtours(c *Circuit) {
	g := newNetwork(c.Nodes)
	loops := make([]Affine, c.Nodes)
	for _, arc := range c.Arcs {
		if arc.From == arc.To {
			loops[arc.From] = arc.Taken
		} else {
			g.connect(arc.From, arc.To, arc.Taken.At(s.Point))
		}
	}
	depot := 0
	for node, loop := range loops {
		if loop.At(s.Point) < loops[depot].At(s.Point) {
			depot = node
		}
	}
	if c.HasDepot {
		depot = c.Nodes - 1
	}
	done := make([]bool, c.Nodes)
	for node := range loops {
		const leastShortfall = 0.02
		need := 1 - loops[node].At(s.Point) - loops[depot].At(s.Point) - leastShortfall
		if node == depot || done[node] || g.carries(int32(node), int32(depot), need) {
			continue
		}
		for other, edge := range g.through {
			done[other] = done[other] || edge != unreached
		}
		s.offerSubtour(c, g.through, loops[node], loops[depot])
	}
	s.Work += g.work + 2*int64(len(c.Arcs))
}

// offerSubtour says that the circuit leaves the reached nodes, unless it skips a
// given one of them or a given other. Since one arc leaves each node, the arcs
// that leave a set are its size less those within, and that form is shorter for a small set.
func (s *Separator) offerSubtour(c *Circuit, through []int32, innerLoop, outerLoop Affine) {
	reached := 0
	for _, edge := range through {
		if edge != unreached {
			reached++
		}
	}
	// The side that has a depot may have any number of arcs within.
	usesReached, size := c.HasDepot || 2*reached <= c.Nodes, reached
	if !usesReached {
		size = c.Nodes - reached
	}
	isWithin := func(node int32) bool { return (through[node] != unreached) == usesReached }
	for _, arc := range c.Arcs {
		if isWithin(arc.From) && isWithin(arc.To) {
			s.draft.Add(1, arc.Taken)
		}
	}
	s.draft.Add(1, Constant(Value(1-size))).Add(-1, innerLoop).Add(-1, outerLoop)
	s.Work += int64(len(c.Arcs))
	s.offer(Subtour)
}
