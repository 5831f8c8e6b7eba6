package strategy

import (
	"math"

	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
)

// race says how fast one strategy and all the others have lately lowered the cost, up to the solve's work of countedTo.
type race struct {
	own, others pace
	countedTo   int64
}

// pace is a fall in cost, and the work that it took.
type pace struct{ fall, work float64 }

func (p pace) rate() float64 { return p.fall / (p.work + 1) }

// note adds the fall from one best solution to the next. There may have been none before.
func (p *pace) note(before, after *exchange.Solution) {
	if before != nil && after.Cost < before.Cost {
		p.fall += float64(before.Cost) - float64(after.Cost)
	}
}

// fade keeps a promise while a drought is short beside a strategy's patience, and takes it away soon after.
func fade(promise float64, drought int64, patience float64) float64 {
	dryness := float64(drought) / patience
	return promise / (1 + dryness*dryness*dryness*dryness)
}

// lead is the strategy's rate as a part of the others', or 1 if it is the faster.
func (r *race) lead() float64 {
	if r.others.rate() > r.own.rate() {
		return r.own.rate() / r.others.rate()
	}
	return 1
}

// account adds a step of its own, and the others' work since the last. What was done at half the present work counts for a sixteenth.
func (r *race) account(e *exchange.Exchange, work int64) {
	const forgetting = 4
	now := e.Work() + work
	fading := math.Pow(float64(r.countedTo)/float64(now+1), forgetting)
	r.own = pace{r.own.fall * fading, r.own.work*fading + float64(work)}
	r.others = pace{r.others.fall * fading, r.others.work*fading + float64(max(0, now-work-r.countedTo))}
	r.countedTo = now
}
