package continuous

import (
	"container/heap"
	"slices"

	"github.com/croque-solver/croque/engine/floats/internal/interval"
	"github.com/croque-solver/croque/engine/model"
)

// leaf is the search of the reals for one solution of the core.
type leaf struct {
	*round
	integers model.Assignment
	// rows are those whose guards are true.
	rows []*Row
	open nodes
	made int
	// listed has, in an enumeration, the points that have been reported with these outputs of the integers.
	listed *[][]float64
	// isSolved is set once a solution has been found, and isDone if that is all that is wanted here.
	isSolved, isDone bool
}

// node is a box that is yet to be searched.
type node struct {
	box box
	// bound is proved of the cost within it. The node of least rank is next.
	bound, rank float64
	depth       int
}

type nodes []node

func (n nodes) Len() int           { return len(n) }
func (n nodes) Less(i, k int) bool { return n[i].rank < n[k].rank }
func (n nodes) Swap(i, k int)      { n[i], n[k] = n[k], n[i] }
func (n *nodes) Push(x any)        { *n = append(*n, x.(node)) }

func (n *nodes) Pop() any {
	last := (*n)[len(*n)-1]
	*n = (*n)[:len(*n)-1]
	return last
}

// searchLeaf settles the reals, or notes what it has had to leave. It reports whether it found a
// solution, or may have passed one over because it was listed with the same outputs.
func (r *round) searchLeaf(integers model.Assignment) bool {
	l := &leaf{round: r, integers: integers, listed: r.listedWith(integers)}
	if len(*l.listed) > 0 && len(r.Shown) == 0 {
		return true
	}
	l.open = nodes{{box: l.enter(), bound: -inf}}
	for visited := 0; len(l.open) > 0 && !l.isDone && !r.stop.Load(); visited++ {
		n := heap.Pop(&l.open).(node)
		switch {
		case n.bound > r.ceiling:
		case visited >= r.budget:
			r.postponed = min(r.postponed, n.bound)
		default:
			r.Nodes++
			l.visit(n)
		}
	}
	return l.isSolved || len(*l.listed) > 0
}

// enter gathers the rows that apply, and returns the box in which the integers are fixed.
func (l *leaf) enter() box {
	for i := range l.Rows {
		if row := &l.Rows[i]; !row.IsGuarded || l.integers.Satisfies(row.Guard) {
			l.rows = append(l.rows, row)
		}
	}
	start := slices.Clone(l.outer)
	for j, v := range l.Columns {
		if v.IsInteger {
			start[j] = interval.OfInt(int64(v.valueIn(l.integers)))
		}
	}
	return start
}

// minimises reports whether the cost is a real, so that one solution does not settle the leaf.
func (l *leaf) minimises() bool { return l.hasRealCost() }

func (l *leaf) visit(n node) {
	tight := slices.Clone(n.box)
	if !l.narrow(tight, l.rows) || l.isCovered(tight) {
		return
	}
	// Narrowing rounds, and a linear program does better with the bounds as they were stated.
	if len(l.Curves) > 0 {
		n.box = tight
	}
	weight := 0.0
	if l.minimises() {
		weight = l.sign
	}
	p := l.newProgram(l.appendEnvelopes(slices.Clip(l.rows), n.box), n.box, l.Cost, weight)
	verdict := p.solve(l.ceiling, true)
	if verdict == refuted {
		return
	}
	if j, cut, upperFirst := l.annotatedCut(tight); j >= 0 {
		l.split(n, j, cut, upperFirst)
		return
	}
	if verdict == unsolved {
		for j, x := range tight {
			p.point[j] = cutOf(x)
		}
	}
	found, isClosed := l.trySolutions(p, verdict)
	if isClosed || l.isDone || found != nil && l.isCovered(tight) {
		return
	}
	if l.minimises() {
		n.bound, n.rank = max(n.bound, tight[l.Cost].Scale(l.sign).Lo), l.sign*p.point[l.Cost]
		if verdict == solved {
			n.bound = max(n.bound, p.lowerBound(n.bound))
		}
		if verdict == solved && n.bound+p.unattainable(len(l.rows)) > l.ceiling {
			l.conceded = min(l.conceded, n.bound)
			return
		}
	}
	j, cut := l.cutAround(found, tight)
	if j < 0 {
		j, cut = l.cutOfCurve(p.point, tight, n.depth)
	}
	switch {
	case j >= 0:
		l.split(n, j, cut, p.point[j] > cut)
	case l.minimises() && l.isLostInRounding(n.bound):
		l.conceded = min(l.conceded, n.bound)
	default:
		l.doubted = min(l.doubted, n.bound)
	}
}

// trySolutions projects the program's point, with ever smaller margins if those are what keeps it
// from the bound. It returns the last solution, and whether nothing of interest is left in the box.
func (l *leaf) trySolutions(p *program, verdict verdict) (found []float64, isClosed bool) {
	for margin := firstMargin; margin > lastMargin; margin /= marginShrinkage {
		for _, point := range l.starts(p) {
			if p.project(point, l.rows, margin) && l.accepts(l.integers, point) {
				found = point
				l.take(point)
				break
			}
		}
		if verdict == solved && l.minimises() && p.lowerBound(l.ceiling) > l.ceiling {
			return found, true
		}
		if found != nil && !l.minimises() || l.isDone || verdict != solved || !p.setMargin(min(p.margin, margin/marginShrinkage)) {
			break
		}
		switch p.solve(l.ceiling, true) {
		case refuted:
			return found, true
		case unsolved:
			// The point is gone, and so are the multipliers.
			p.multipliers = nil
			return found, false
		case solved:
		}
	}
	return found, false
}

// starts returns the points to project from. The simplex leaves an unbounded
// column as far out as it can see, where a value near 0 would do as well.
func (l *leaf) starts(p *program) [][]float64 {
	far, near := slices.Clone(p.point), slices.Clone(p.point)
	for j, x := range p.box {
		if isOpen(x) {
			near[j] = x.Clamp(0)
		}
	}
	if l.minimises() || slices.Equal(near, far) {
		return [][]float64{far}
	}
	return [][]float64{near, far}
}

// take reports a checked point, unless it is no news.
func (l *leaf) take(point []float64) {
	l.isSolved = true
	l.isDone = !l.minimises() && (!l.Enumerate || len(l.Shown) == 0)
	switch {
	case l.Enumerate && slices.ContainsFunc(*l.listed, func(other []float64) bool { return l.areAlike(point, other) }):
	case l.Enumerate:
		*l.listed = append(*l.listed, point)
		l.report(l.integers, point)
	case l.sign == 0 || l.improve(l.integers, point):
		l.report(l.integers, point)
	}
	if l.sign != 0 && l.hasRay(l.rows) {
		l.isUnbounded = true
		l.stop.Store(true)
	}
}

// mostHeld is how many intervals the open nodes may hold, 128 MB, before the search turns to depth first.
const mostHeld = 1 << 23

func (l *leaf) split(n node, j Column, cut float64, upperFirst bool) {
	halves := []interval.Interval{{Lo: cut, Hi: n.box[j].Hi}, {Lo: n.box[j].Lo, Hi: cut}}
	if upperFirst {
		slices.Reverse(halves)
	}
	for _, half := range halves {
		child := node{slices.Clone(n.box), n.bound, n.rank, n.depth + 1}
		child.box[j] = half
		l.made++
		switch isCrowded := len(l.open)*len(n.box) > mostHeld; {
		case l.byBreadth && !isCrowded && !l.followsPhases():
			child.rank = float64(child.depth)
		case l.minimises() && !isCrowded:
		case l.minimises():
			child.rank = min(n.rank, l.open[0].rank) - 1
		default:
			child.rank = -float64(l.made)
		}
		heap.Push(&l.open, child)
	}
}
