package lns

import "math/rand/v2"

// record is how well one choice has paid. Its sums decay, so that it follows
// the phases of a search.
type record struct{ calls, gain, work float64 }

const (
	memory      = 0.98
	exploration = 0.25
)

func (r *record) charge(work int64) {
	r.calls++
	r.gain, r.work = r.gain*memory, r.work*memory+float64(work)
}

func (r *record) rate() float64 { return (r.gain + 0.05) / (r.work + 1) }

func (r *record) untried() bool { return r.calls < 2 }

type arm interface {
	rate() float64
	untried() bool
}

// pick is a bandit: mostly in proportion to the gain for the work, and at times at random.
func pick[A arm](rng *rand.Rand, arms []A) A {
	var total float64
	for _, a := range arms {
		if a.untried() {
			return a
		}
		total += a.rate()
	}
	if rng.Float64() > exploration {
		draw := rng.Float64() * total
		for _, a := range arms {
			if draw -= a.rate(); draw < 0 {
				return a
			}
		}
	}
	return arms[rng.IntN(len(arms))]
}
