package sequence

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// routing removes strings of neighbouring visits and puts each back at its cheapest place,
// under simulated annealing (Christiaens and Vanden Berghe, 2020).
type routing struct {
	*routes
	// guide prices a place. It is the costs, with the rises of a quantity if the residue prices that. into is its transpose.
	guide, into matrix
	cooling     cooling
	penalty     penalty
	present     score
	best        []node
	bestOrigin  node
	// loose has the routes that may exchange their last depots.
	loose []int32
	// isFree says that no place can be wrong for a visit.
	isFree bool
	// reverses says that a part of the tour costs the same in both directions.
	reverses bool
	// reversed is the part of the journal that a reversal has written before the ruin.
	reversed int
	// out has the visits to put back.
	out  []node
	keys []float64
	// misses counts how often each visit has had no place.
	misses []float64
	// The judge has not seen the nodes in stale, and mindsLevels says that it asks for more than their arcs.
	stale       []node
	mindsLevels bool
	// removals has a record for each kind of move.
	removals [len(remakes)]struct{ tried, taken float64 }
}

func newRouting(s *search, t *shape.Tour) *routing {
	r := &routing{routes: newRoutes(s, newNetwork(s.Shape, t)), keys: make([]float64, t.Nodes), misses: make([]float64, t.Nodes)}
	s.work += int64(t.Nodes * t.Nodes * (3 + len(t.Quantities)))
	return r
}

func (r *routing) items() int { return len(r.visits) }

func (r *routing) start() {
	r.followed = slices.DeleteFunc(slices.Clone(r.gauges), func(g *gauge) bool { return !g.mayBind && !slices.ContainsFunc(g.Levels, r.judge.minds) })
	r.mindsLevels = r.HasVehicles() || slices.ContainsFunc(r.gauges, func(g *gauge) bool { return slices.ContainsFunc(g.Levels, r.judge.minds) }) ||
		slices.ContainsFunc(r.Labels, func(l shape.Label) bool { return slices.ContainsFunc(l.Levels, r.judge.minds) })
	if r.near != nil {
		r.resume(r.next)
		return
	}
	r.guide = r.chooseGuide()
	r.into = r.guide.transposed()
	r.reverses = &r.into.cells[0] == &r.guide.cells[0] && len(r.depots) == 1 && len(r.followed)+len(r.Labels) == 0
	r.findNear(r.guide)
	r.load(r.emptyTour())
	r.loose, r.isFree = r.looseRoutes(), r.placesAreFree()
	r.out = slices.Clone(r.visits)
	r.recreate(byRemoteness, 0)
	r.resume(r.next)
	r.tryPatching()
	// The first cooling gives each visit some tens of moves.
	const hotPart, coldPart, workPerVisit = 0.3, 0.006, 20_000
	scale := r.meanArc()
	r.cooling = cooling{hot: hotPart * scale, cold: coldPart * scale, began: r.work, length: workPerVisit * float64(r.Nodes)}
	if r.reverses {
		r.cooling.hot *= reversalHeat
	}
	r.penalty = newPenalty(scale)
}

// chooseGuide adds the rises of the quantities that the residue's cost seems to rest on, or that bind where nothing costs.
func (r *routing) chooseGuide() matrix {
	isFree := !slices.ContainsFunc(r.costs.cells, func(cost model.Value) bool { return cost != 0 && cost != r.barred })
	i := slices.IndexFunc(r.followed, func(g *gauge) bool {
		return g.out == nil && slices.Max(g.rises.cells) > 0 && (isFree || r.judge.prices() && slices.ContainsFunc(g.Levels, r.judge.minds))
	})
	if i < 0 {
		return r.costs
	}
	return newMatrix(r.Nodes, func(from, to int) model.Value {
		cost := r.costs.at(node(from), node(to))
		if cost == r.barred || from == to {
			return cost
		}
		return cost + min(max(r.followed[i].rise(node(from), node(to)), 0), largestArcCost)
	})
}

// meanArc is the scale of the temperatures.
func (r *routing) meanArc() float64 {
	total, count := 1.0, 1.0
	for _, at := range r.visits {
		if cost := r.guide.at(at, r.next[at]); cost < r.barred {
			total, count = total+float64(num.Abs(cost)), count+1
		}
	}
	return total / count
}

// resume goes on from the given successors.
func (r *routing) resume(next []node) {
	r.jump(next)
	r.accept()
}

// jump loads and scores the given successors.
func (r *routing) jump(next []node) {
	r.load(next)
	r.out, r.stale = r.out[:0], r.stale[:0]
	for at := range node(r.Nodes) {
		r.stale = append(r.stale, at)
	}
	for k := range r.routes.routes {
		r.routes.routes[k].isUnwritten = true
	}
	r.present = r.ownScore().plus(r.residueScore())
}

// ownScore counts a broken route as a barred arc.
func (r *routing) ownScore() score {
	return score{cost: r.Offset + r.total + model.Value(r.broken)*r.barred}
}

func (r *routing) isWhole() bool { return r.broken == 0 && r.total < r.barred/2 }

func (r *routing) residueScore() score {
	if r.judge == nil {
		r.stale = r.stale[:0]
		if r.isFree {
			return score{}
		}
		return score{violation: r.writeRows(false, func(model.Var, model.Value) {})}
	}
	misplaced := r.writeRows(false, r.judge.Set)
	r.markStale()
	for _, at := range r.stale {
		r.writeNode(at, r.followed, r.judge.Set)
	}
	r.work += int64(len(r.stale) * (3 + len(r.followed)))
	// What the move on trial has changed is stale again if it is undone.
	r.stale = r.stale[:0]
	r.markStale()
	return r.judge.verdict().plus(score{violation: misplaced})
}

func (r *routing) markStale() {
	for _, s := range r.journal {
		r.stale = append(r.stale, s.at)
	}
	for i := 0; i < len(r.touched) && r.mindsLevels; i++ {
		rt := &r.routes.routes[r.touched[i]]
		r.stale = append(r.stale, rt.first, rt.last)
		for at := r.next[rt.first]; at != rt.last; at = r.next[at] {
			r.stale = append(r.stale, at)
		}
	}
}

func (r *routing) accept() {
	r.keep()
	if r.isWhole() && r.present.violation == 0 {
		r.record(r.present.cost)
	}
}

func (r *routing) step() {
	r.work += 40
	if len(r.visits) == 0 {
		return
	}
	if r.cooling.restarts(r.search) && r.best != nil {
		r.origin = r.bestOrigin
		r.resume(r.best)
	}
	// A move of the depots takes a pass over the tour, so it is drawn that much more rarely.
	if allowance := r.cooling.allowance(r.search); r.rand.IntN(r.Nodes) > 0 {
		r.tryRuin(allowance)
	} else {
		r.tryDepots(allowance)
	}
	r.penalty.observe(r.present)
}

func (r *routing) tryRuin(allowance float64) {
	kind := r.drawRemake()
	wasMissed := r.countMisses()
	r.reversed = 0
	if r.reverses && r.rand.Float64() < reversalShare {
		r.ruinByReversal()
	} else {
		r.ruin(remakes[kind].removed, r.seed())
	}
	r.recreate(reinsertionOrders[r.rand.IntN(len(reinsertionOrders))], remakes[kind].blink)
	if r.reverses && r.judge == nil && r.isFree {
		r.untangle()
	}
	tried := r.ownScore()
	// While visits lack a place, it counts first which they are: those that have often had none must get one.
	var missedMore float64
	if wasMissed > 0 && r.broken == 0 {
		missedMore = r.missed() - wasMissed
	}
	// A residue that only constrains cannot rescue a move from a solution.
	isHopeless := !r.judge.prices() && r.present.violation == 0 && float64(tried.cost-r.present.cost) > allowance
	r.removals[kind].tried++
	if missedMore > 0 || missedMore == 0 && isHopeless {
		r.undo()
		return
	}
	tried = tried.plus(r.residueScore())
	r.noteMiss(tried)
	if missedMore == 0 && r.penalty.rise(r.present, tried) > allowance {
		r.undo()
		return
	}
	if tried != r.present {
		r.removals[kind].taken++
	}
	r.present = tried
	r.accept()
}

// tryDepots changes the order of the depots, or the node that an order of visits begins with.
func (r *routing) tryDepots(allowance float64) {
	rotates := r.Rows != nil && r.Depots == 0 && (r.judge != nil || r.present.violation > 0)
	if !rotates && r.loose == nil {
		return
	}
	was, next, origin := r.present, slices.Clone(r.next), r.origin
	if rotates {
		r.origin = node(r.rand.IntN(r.Nodes))
		r.jump(next)
	} else {
		r.rand.Shuffle(len(r.loose), func(i, j int) { r.loose[i], r.loose[j] = r.loose[j], r.loose[i] })
		r.jump(r.withEndsExchanged([fewestExchanged]int32(r.loose)))
	}
	if r.penalty.rise(was, r.present) > allowance {
		r.origin = origin
		r.jump(next)
	}
	r.accept()
}

// eachMissed yields the visits that are left out and may not be.
func (r *routing) eachMissed(yield func(node) bool) {
	if r.total < r.barred/2 {
		return
	}
	r.work += int64(len(r.visits) / 4)
	for _, at := range r.visits {
		if r.routeOf[at] == none && !r.allows(at, at) && !yield(at) {
			return
		}
	}
}

// countMisses counts one more for each visit that lacks a place, and returns their weight.
func (r *routing) countMisses() (weight float64) {
	for at := range r.eachMissed {
		r.misses[at]++
		weight += 1 + r.misses[at]
	}
	return weight
}

// missed weighs the visits that lack a place.
func (r *routing) missed() (weight float64) {
	for at := range r.eachMissed {
		weight += 1 + r.misses[at]
	}
	return weight
}

// remake is a kind of ruin and recreation.
type remake struct {
	// removed is the mean number of visits that it takes out, and blink the chance that it passes over a place.
	removed, blink float64
}

// remakes has the usual one first. Small and careless ones serve where the residue
// rejects the cheapest places, or where a tour is so small that those are always the same.
var remakes = [...]remake{{10, 0.01}, {2, 0.01}, {2, 0.4}}

// drawRemake favours the kinds that have often been taken.
func (r *routing) drawRemake() int {
	if r.judge == nil && r.present.violation == 0 && len(r.visits) > 2*longestString {
		return 0
	}
	var rates [len(remakes)]float64
	var total float64
	for kind, record := range r.removals {
		rates[kind] = (record.taken + 1) / (record.tried + 1)
		total += rates[kind]
	}
	// evenShare is the part of the draws that ignores the records.
	const evenShare = 0.4
	drawn := r.rand.Float64()
	for kind, rate := range rates {
		drawn -= evenShare/float64(len(remakes)) + (1-evenShare)*rate/total
		if drawn < 0 {
			return kind
		}
	}
	return 0
}

func (r *routing) keepBest() {
	r.best, r.bestOrigin = append(r.best[:0], r.next...), r.origin
	r.work += int64(r.Nodes / 16)
}

func (r *routing) writeBest(set setter) { r.write(r.best, r.bestOrigin, set) }

// write gives the values of some tour, and returns to the present one.
func (r *routing) write(next []node, first node, set setter) {
	present, origin, followed := slices.Clone(r.next), r.origin, r.followed
	r.origin, r.followed = first, r.gauges
	r.load(next)
	r.writeRows(true, set)
	for at := range node(r.Nodes) {
		r.writeNode(at, r.gauges, set)
	}
	r.origin, r.followed = origin, followed
	r.jump(present)
}

// adopt keeps the order of the depots too, if the search can change that.
func (r *routing) adopt(solution model.Assignment) {
	next := make([]node, r.Nodes)
	for at, to := range r.Taken(solution) {
		next[at] = node(to)
	}
	if r.Rows != nil && r.Depots == 0 {
		r.origin = node(r.Rows[0][0].Taken(solution))
	}
	if r.loose == nil || slices.ContainsFunc(r.depots, func(at node) bool { return next[at] == at }) {
		r.orderDepots(next)
	}
	r.resume(next)
}
