package scheduler

import (
	"math"

	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/portfolio/strategy"
)

// shares are the parts of the work that a claimant may get. The main search's least is 1.
type shares struct {
	// least is for one that shows nothing, gaining for one that has just gained,
	// and promising is added to least for one whose promise is 1.
	least, gaining, promising float64
}

// claim is the one rule that shares out work: whoever is due first runs next,
// and is then put back by its work divided by its share (stride scheduling).
type claim struct {
	shares
	due     float64
	work    float64
	drought float64 // its work since it last gained
	// steps and gains are only for the log.
	steps int
	gains strategy.Gains
	// recentFall and recentWork fade from ratedAt, a total of work, on.
	recentFall, recentWork, ratedAt float64
	waiting                         bool // it was not ready when last asked
}

// patience is the work, about a tenth of a second, after which a drought begins to count.
const patience = 1.5e7

// newClaim puts off the first turn until the others have worked about as long as
// setting up will take. An easy problem is then over before that.
func newClaim(s shares, setUp int64) claim { return claim{shares: s, due: float64(setUp) / s.gaining} }

// step is what a claimant is charged for.
type step struct {
	strategy.Report
	// fall is by how much it lowered the best cost, and total the work of the whole solve by then.
	fall, total float64
	// markup raises the charge for the work by this fraction.
	markup float64
}

const (
	// rateMemory is the part of the solve's work so far that a rate speaks of. Costs fall ever more slowly, so it is short.
	rateMemory = 0.15
	// leaderShare goes to whoever lowers the cost fastest, whatever its row would give it.
	leaderShare = 4
	// laggardFactor is what remains of the share for gaining when others gain far more.
	laggardFactor = 0.35
)

// rate is the recent fall in cost for each unit of its own work.
func (c *claim) rate(total float64) float64 {
	fading := c.fading(total)
	return c.recentFall * fading / (c.recentWork*fading + patience/8)
}

func (c *claim) fading(total float64) float64 {
	return math.Exp((c.ratedAt - total) / (patience + rateMemory*total))
}

// share falls from gaining to least as the work since the last gain outgrows the work before it.
// lead is its rate as a fraction of the highest rate, or negative if there is nothing to compare.
func (c *claim) share(promise, lead float64) float64 {
	dryness := c.drought / (patience + (c.work-c.drought)/2)
	least := c.least + promise*c.promising
	gaining := c.gaining
	if lead >= 0 {
		gaining = max(gaining*(laggardFactor+(1-laggardFactor)*lead), leaderShare*lead*lead)
	}
	return least + max(0, gaining-least)/(1+dryness*dryness)
}

// markup takes work from the strategies that cannot prove, once the best solution has stood for so long that it is likely to be optimal.
type markup struct {
	// It rises from 0 to most as the solve's work grows from one multiple of that up to the best solution to another.
	from, to, most float64
	// headStart keeps a lucky early solution from looking stale at once.
	headStart int64
}

// Where a proof is near, the main search would soon find any better solution too.
var farMarkup, nearMarkup = markup{from: 2.5, to: 10, most: 3, headStart: 3 * patience}, markup{from: 1.2, to: 2.5, most: 8, headStart: patience}

func (m markup) at(staleness float64) float64 {
	return m.most * min(max((staleness-m.from)/(m.to-m.from), 0), 1)
}

// fruitlessMarkup is for a strategy that has yet to find a best solution, where a proof is near and others have found one.
const fruitlessMarkup = 2

func markupIn(e *exchange.Exchange, hasFound bool) float64 {
	near := nearMarkup.at(e.Staleness(nearMarkup.headStart))
	if !hasFound && e.Best() != nil {
		near = (1+near)*(1+fruitlessMarkup) - 1
	}
	return max(farMarkup.at(e.Staleness(farMarkup.headStart)), e.Outlook().Nearness()*near)
}

// charge puts the claimant back in the queue. bestRate is the highest among its rivals.
func (c *claim) charge(s step, bestRate float64) {
	work, fading := float64(s.Work), c.fading(s.total)
	c.work += work
	c.drought += work
	c.steps++
	c.gains.Add(s.Gains)
	if s.Gained {
		c.drought = 0
	}
	c.recentFall, c.recentWork, c.ratedAt = c.recentFall*fading+s.fall, c.recentWork*fading+work, s.total
	lead := -1.0
	if rate := c.rate(s.total); rate > 0 && bestRate > 0 {
		lead = rate / max(rate, bestRate)
	}
	c.due += (work + 1) * (1 + s.markup) / c.share(s.Promise, lead)
}

// contend notes whether the claimant is ready, and returns that. While it is not, due is kept relative to
// the clock, so that waiting earns it no turns. When it becomes ready, it is due within headStart.
func (c *claim) contend(ready bool, clock, headStart float64) bool {
	switch {
	case !ready && !c.waiting:
		c.due = min(max(0, c.due-clock), headStart)
	case ready && c.waiting:
		c.due += clock
	}
	c.waiting = !ready
	return ready
}
