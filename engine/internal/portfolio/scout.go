package portfolio

import "github.com/croque-solver/croque/engine/model"

// scout is a walk that never takes the incumbent. A walk needs long undisturbed
// runs, and one that is handed every solution stays in the basin that search
// happened on. Being on its own also makes it a fair measure of how well walking
// suits the model.
type scout struct {
	walker
	// milestones holds each incumbent's cost, with the other agents' work by then.
	milestones []milestone
	reached    int // how many of them the scout has matched by itself
	work       int64
	improvedAt int64 // the other agents' work when it last did better
}

type milestone struct {
	cost model.Value
	work int64
}

func (a *scout) ready() bool {
	if best, n := a.best.Load(), len(a.milestones); best != nil && (n == 0 || best.cost < a.milestones[n-1].cost) {
		a.milestones = append(a.milestones, milestone{best.cost, a.spent - a.work})
	}
	return a.walker.ready()
}

func (a *scout) step() (int64, bool) {
	before := a.solutions
	work, paid := a.walker.step()
	if a.work += work; a.solutions > before {
		a.improvedAt = a.spent + work - a.work
	}
	return work, paid
}

// deserves compares the scout's work with what the others needed to do better.
// Its claim lapses once they have doubled their work since its last gain.
func (a *scout) deserves() float64 {
	const token, whenLevel, most = 0.03, 0.3, 2.5
	if a.solutions == 0 {
		return token
	}
	for a.reached < len(a.milestones) && a.milestones[a.reached].cost >= a.own {
		a.reached++
	}
	theirs := min(a.spent-a.work, 2*a.improvedAt)
	if a.reached < len(a.milestones) {
		theirs = min(theirs, a.milestones[a.reached].work)
	}
	lead := float64(theirs) / float64(a.work)
	return min(token+whenLevel*lead*lead, most)
}
