package exchange

import (
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/internal/search"
)

// branch makes an exchange a private copy of another, its trunk. A strategy that works on it sees the trunk as
// of the last [Exchange.Update] and its own news, whatever other threads do meanwhile. [Exchange.Merge] passes those on.
type branch struct {
	trunk *Exchange
	// The following are what was copied, to tell the news by.
	pool    []*Solution
	lp      *LPSolution
	cuts    int
	work    int64
	outlook *search.Outlook

	found   []*Solution
	shared  []batch
	readers []*Subscriber
}

// Branch returns a private copy. Only one thread may use it at a time, and none while that of the trunk updates or merges it.
func (e *Exchange) Branch() *Exchange {
	b := &branch{trunk: e}
	copied := New(Options{
		Objective: e.opts.Objective, Witness: e.opts.Witness, Interrupt: func() {},
		Found: func(found *Solution, _ Progress) bool {
			b.found = append(b.found, found)
			return true
		},
	})
	copied.branch = b
	copied.Update()
	return copied
}

// Update makes a branch that has no news the same as its trunk, apart from lemmas. On a trunk it does nothing.
func (e *Exchange) Update() {
	b := e.branch
	if b == nil {
		return
	}
	t := b.trunk
	b.pool, b.lp, b.cuts, b.work, b.outlook = t.Pool(), t.relaxation.latest.Load(), len(t.Cuts()), t.Work(), t.outlook.Load()
	e.pool, e.history, e.relaxation.cuts, e.delivery.last = b.pool, t.History(), t.Cuts(), t.Best()
	e.best.Store(t.Best())
	e.bound.Store(t.bound.Load())
	e.improvedAt.Store(t.improvedAt.Load())
	e.work.Store(b.work)
	e.outlook.Store(b.outlook)
	e.relaxation.latest.Store(b.lp)
}

// UpdateLemmas is the rest of [Exchange.Update], which is needed only before a step.
func (e *Exchange) UpdateLemmas() {
	if b := e.branch; b != nil {
		for _, reader := range b.readers {
			// One that has stopped reading must not pile them up.
			if reader.waiting == nil {
				reader.waiting = b.trunk.Fetch(reader, nil)
			}
		}
	}
}

func (b *branch) fetch(reader *Subscriber, news []Lemmas) []Lemmas {
	if !slices.Contains(b.readers, reader) {
		b.readers = append(b.readers, reader)
	}
	news, reader.waiting = append(news, reader.waiting...), nil
	return news
}

// Merge gives the trunk a branch's news. On a trunk it does nothing.
func (e *Exchange) Merge() {
	b := e.branch
	if b == nil {
		return
	}
	t := b.trunk
	t.AddWork(e.Work() - b.work)
	t.Record(func(total *Statistics) { total.add(e.progress.Statistics) })
	// Solutions go first, since all else holds only for those that beat them.
	for _, found := range b.found {
		t.Publish(found)
	}
	for _, found := range e.pool {
		if !slices.Contains(b.pool, found) && !slices.Contains(b.found, found) {
			t.Publish(found)
		}
	}
	// A trunk that has ended may have refused a solution on which the lemmas and the bound rest.
	if t.Ended() {
		b.shared = nil
	}
	for _, lemmas := range b.shared {
		t.Share(lemmas.author, lemmas.Lemmas)
	}
	t.PublishCuts(e.Cuts()[b.cuts:])
	if lp := e.relaxation.latest.Load(); lp != b.lp {
		t.PublishLPSolution(lp)
	}
	if e.outlook.Load() != b.outlook {
		t.SetOutlook(e.Outlook())
	}
	switch {
	case e.err != nil:
		t.Fail(e.err)
	case t.Ended():
	case e.progress.Complete:
		t.Prove(e.progress.Source)
	case e.Ended():
		t.End()
	case e.Bound() > t.Bound():
		t.RaiseBound(e.Bound())
	}
	e.progress.Statistics, b.found, b.shared = Statistics{}, nil, nil
	e.Update()
}

// add counts what strategies have done.
func (s *Statistics) add(more Statistics) {
	s.Add(more.Counters)
	for tier, removed := range more.Removed {
		s.Removed[tier] += min(removed, math.MaxInt64-s.Removed[tier])
		s.Ran[tier] = s.Ran[tier] || more.Ran[tier]
	}
}
