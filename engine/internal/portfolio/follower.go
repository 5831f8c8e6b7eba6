package portfolio

import (
	"math"

	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/model"
)

// follower searches exactly as the model's annotations say.
type follower struct {
	*worker
	started  bool
	restarts int64
	// left is how many conflicts remain until the next restart.
	left int64
	// floor is the level up to which relax_and_reconstruct has kept values.
	floor int
}

func (f *follower) ready() bool { return true }

// sliceConflicts is how often a search without restarts looks up from its work.
const sliceConflicts = 2000

func (f *follower) step() (int64, bool) {
	st := f.main
	start := st.Work
	if !f.started {
		f.started = true
		return 0, st.warmStart()
	}
	if f.left <= 0 || f.best.Load() != st.seen {
		if !st.sync() {
			return 0, false
		}
		f.left = restartLimit(f.model.Strategy().Restart, f.restarts)
		if f.chosenBacktracking() != search.Learning {
			f.left += f.restarts // a restart forgets, so only growing runs are sure to finish
		}
		f.restarts++
		f.relax()
	}
	conflicts := st.Conflicts
	outcome := st.Run(search.Episode{
		Brancher: st.ByAnnotation(), Backtracking: f.chosenBacktracking(), Floor: f.floor, Conflicts: min(f.left, sliceConflicts),
	})
	if f.left -= st.Conflicts - conflicts; outcome != search.Paused {
		f.left = 0
	}
	return st.Work - start, st.conclude(outcome, f.sourceOf(st))
}

// relax keeps each annotated variable at its incumbent value with the given probability.
func (f *follower) relax() {
	st, relax := f.main, f.model.Strategy().Relax
	f.floor = 0
	if st.seen == nil || len(relax.Vars) == 0 {
		return
	}
	// Every so often nothing is kept, which leaves the search able to finish.
	if f.left = min(f.left, sliceConflicts); f.restarts%16 == 0 {
		return
	}
	for _, x := range relax.Vars {
		if view, _ := st.View(x); st.Rand.IntN(100) < relax.KeepPercent {
			st.SuggestValue(view, st.seen.values[x])
		}
	}
	if f.chosenBacktracking() == search.Learning {
		f.floor = st.Level()
	} else {
		st.Backtrack(0)
	}
}

// restartLimit returns the failures allowed before restart n+1.
func restartLimit(r model.Restart, n int64) int64 {
	scale := float64(max(r.Scale, 1))
	switch r.Kind {
	case model.RestartConstant:
	case model.RestartLinear:
		scale *= float64(n + 1)
	case model.RestartLuby:
		scale *= float64(search.Luby(n))
	case model.RestartGeometric:
		scale *= math.Pow(max(r.Base, 1), float64(n))
	default:
		scale = math.Inf(1)
	}
	return int64(min(scale, 1<<62))
}
