package portfolio

import (
	"github.com/croque-solver/croque/engine/internal/walk"
	"github.com/croque-solver/croque/engine/model"
)

// route is what the fingerprint advises.
type route struct {
	trivial    bool
	valueOrder string
	walk       *walk.Walk
}

// mostFingerprinted is the size of model up to which micro-walks cost next to nothing.
const mostFingerprinted = 200_000

// route classifies the model by a few micro-walks. A trivial one puts off probing.
// Where walks make headway, their values are worth following; on a plateau the
// index's own scores are all there is to go by.
func (w *worker) route(st *seat) route {
	if !w.Fingerprint || !st.isFirst || w.size > mostFingerprinted || w.census.Open == 0 || st.Optimising {
		return route{}
	}
	guide := walk.New(w.model, walk.Options{Seed: w.Seed, LearnValues: true}, w.stop.Load)
	if guide == nil {
		return route{}
	}
	shape := guide.Fingerprint(w.stop.Load)
	w.collect(guide.Run(0, nil))
	w.logf("fingerprint: %s", shape)
	switch shape {
	case walk.Trivial:
		return route{trivial: true}
	case walk.ExponentialDecay, walk.LinearDecay:
		return route{valueOrder: "learnt", walk: guide}
	default:
		return route{valueOrder: "vulnerability"}
	}
}

// collect reports the solution that a guiding walk came upon, if any. An
// enumeration will reach it by itself.
func (w *worker) collect(solution model.Assignment) {
	if solution != nil && !w.Enumerate {
		w.submit(solution, nil, FromWalk)
	}
}
