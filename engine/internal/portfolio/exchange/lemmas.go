package exchange

import (
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
)

// Lemmas are what one solver has proved since it last published, over the
// variables that all solvers share.
type Lemmas struct {
	// Facts are root bounds.
	Facts []core.Atom
	// Atoms holds the clauses one after another; clause i ends at Ends[i].
	Atoms []core.Atom
	Ends  []int32
}

// Subscriber is one solver's place in the stream of lemmas.
type Subscriber struct {
	facts, batches int
	hasInherited   bool
	// waiting has been fetched for it by a branch.
	waiting []Lemmas
}

type batch struct {
	Lemmas
	author *Subscriber
}

const (
	// keptBatches is how many publications of clauses stay on offer. A solver that lags further misses the rest.
	keptBatches = 512
	// factsPerCell is how far the log of root bounds may outgrow the number of variables before it is compacted.
	factsPerCell = 4
)

type lemmaStore struct {
	subscribers atomic.Int32

	mutex     sync.Mutex
	numbering uint64
	cells     int
	// facts logs the rises of root bounds from number firstFact on, and bounds has the latest of each variable.
	facts     []core.Atom
	firstFact int
	bounds    map[core.Var]core.Value
	batches   [keptBatches]batch
	published int
	archive   *archive // nil unless the options ask for one
}

// ErrNumbering says that two solvers of one model differ in what their variables stand for.
var ErrNumbering = errors.New("two solvers number their variables differently, so they cannot share what they learn")

// Subscribe admits a solver, if it was built with the same cells and [core.Solver.Numbering] as those before.
func (e *Exchange) Subscribe(cells int, numbering uint64) (*Subscriber, error) {
	if e.branch != nil {
		return e.branch.trunk.Subscribe(cells, numbering)
	}
	l := &e.lemmas
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.subscribers.Add(1) == 1 {
		l.cells, l.numbering, l.bounds = cells, numbering, map[core.Var]core.Value{}
		if e.opts.Archives != nil {
			l.archive = newArchive(e.opts.Inherited, cells, numbering)
		}
	}
	if cells != l.cells || numbering != l.numbering {
		return nil, ErrNumbering
	}
	return &Subscriber{}, nil
}

// HasAudience reports whether more than one solver has subscribed, or lemmas are archived. A branch cannot know, and takes it that they are.
func (e *Exchange) HasAudience() bool {
	return e.branch != nil || e.lemmas.subscribers.Load() > 1 || e.opts.Archives != nil
}

// Share publishes lemmas, whose clauses the exchange keeps.
func (e *Exchange) Share(author *Subscriber, proved Lemmas) {
	if len(proved.Facts)+len(proved.Ends) == 0 {
		return
	}
	if e.branch != nil {
		proved.Facts = slices.Clone(proved.Facts)
		e.branch.shared = append(e.branch.shared, batch{proved, author})
		return
	}
	l := &e.lemmas
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.archive != nil && e.opts.Archives() {
		l.archive.add(proved)
	}
	for _, fact := range proved.Facts {
		if bound, known := l.bounds[fact.Var]; !known || fact.Min > bound {
			l.bounds[fact.Var], l.facts = fact.Min, append(l.facts, fact)
		}
	}
	if len(l.facts) > factsPerCell*l.cells {
		l.compactFacts()
	}
	if len(proved.Ends) > 0 {
		l.batches[l.published%keptBatches] = batch{Lemmas{Atoms: proved.Atoms, Ends: proved.Ends}, author}
		l.published++
	}
}

// compactFacts keeps the latest bound of each variable, under new numbers, so every subscriber reads them again.
func (l *lemmaStore) compactFacts() {
	var latest []core.Atom
	for _, fact := range l.facts {
		if l.bounds[fact.Var] == fact.Min {
			latest = append(latest, fact)
		}
	}
	l.facts, l.firstFact = latest, l.firstFact+len(l.facts)
}

// Fetch appends the lemmas that reader has not yet seen. It may not change them.
func (e *Exchange) Fetch(reader *Subscriber, news []Lemmas) []Lemmas {
	if e.branch != nil {
		return e.branch.fetch(reader, news)
	}
	l := &e.lemmas
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.archive != nil && !reader.hasInherited {
		news, reader.hasInherited = append(news, l.archive.inherited), true
	}
	news = append(news, Lemmas{Facts: l.facts[max(0, reader.facts-l.firstFact):]})
	for i := max(reader.batches, l.published-keptBatches); i < l.published; i++ {
		if b := l.batches[i%keptBatches]; b.author != reader {
			news = append(news, b.Lemmas)
		}
	}
	reader.facts, reader.batches = l.firstFact+len(l.facts), l.published
	return news
}
