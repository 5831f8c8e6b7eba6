// Package checkpoint keeps what the solves of a model have found, in a form that outlasts the process.
//
// It trusts three kinds of knowledge to three degrees. A solution is checked again, so any build may use it.
// A bound or a refutation is a claim about the user's model, which the same build may use under any options.
// Root facts and clauses hold only for the model that the portfolio searched, after presolve, dominance, clipping
// and symmetry breaking, and only for solutions that beat the best. They are filed under the digest of that model
// and of the way it was flattened, and are saved only with a solution that is as good as any they rest on.
package checkpoint

import (
	"cmp"
	"errors"
	"slices"
	"sync"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/model"
)

const (
	// mostSolutions is as many as a portfolio has use for.
	mostSolutions = 6
	// mostSearches has room for an annotation's lead and the search after it, under two sets of options.
	mostSearches = 4
)

// Keeper is a checkpoint in memory. It is safe for concurrent use.
type Keeper struct {
	build, source string

	// reading orders the readings of a search, and guards search.
	reading sync.Mutex
	search  func() Finds
	// isSpoilt is set once that search has had a solution that fails its check. The solve then fails, and any lemma may rest on it.
	isSpoilt bool

	mutex sync.Mutex
	saved saved
	model *model.Model // nil until it is opened
}

// Finds is what a search has by now. The lemmas must be read before the solutions.
type Finds struct {
	// Solutions are of the keeper's model, the best first, and not yet checked.
	Solutions []model.Assignment
	// Searched is the digest under which Learnt, unless it is nil, is filed.
	Searched Digest
	Learnt   *exchange.Learnt
}

// NewKeeper returns an empty checkpoint.
func NewKeeper(build, source string) *Keeper { return &Keeper{build: build, source: source} }

// Unmarshal replaces the content.
func (k *Keeper) Unmarshal(data []byte) error {
	s, err := decode(data)
	if err != nil {
		return err
	}
	k.mutex.Lock()
	defer k.mutex.Unlock()
	k.saved, k.model = s, nil
	return nil
}

// Marshal returns the content, with the finds of the search that it follows.
func (k *Keeper) Marshal() ([]byte, error) {
	k.reading.Lock()
	k.read()
	k.reading.Unlock()
	return encode(k.content())
}

func (k *Keeper) content() saved {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	return k.saved
}

// Follow reads a search whenever the checkpoint is marshalled, and a last time when the returned function is called.
func (k *Keeper) Follow(search func() Finds) (leave func()) {
	k.reading.Lock()
	defer k.reading.Unlock()
	k.search, k.isSpoilt = search, false
	return func() {
		k.reading.Lock()
		defer k.reading.Unlock()
		k.read()
		k.search = nil
	}
}

func (k *Keeper) read() {
	if k.search == nil {
		return
	}
	finds := k.search()
	for _, solution := range finds.Solutions {
		if k.model.Check(solution) == nil {
			k.Offer(solution)
		} else {
			k.isSpoilt = true
		}
	}
	if finds.Learnt == nil || k.isSpoilt {
		return
	}
	latest := flat(finds.Searched, finds.Learnt)
	k.mutex.Lock()
	defer k.mutex.Unlock()
	others := slices.DeleteFunc(slices.Clone(k.saved.Proved.Learnt), func(l learnt) bool { return l.Searched == latest.Searched })
	k.saved.Proved.Learnt = append([]learnt{latest}, others[:min(len(others), mostSearches-1)]...)
}

// Offer takes a solution that has passed its check.
func (k *Keeper) Offer(values model.Assignment) {
	solution := convert[int64](values)
	k.mutex.Lock()
	defer k.mutex.Unlock()
	k.saved.Solutions = withSolution(k.model, k.saved.Solutions, solution)
}

// withSolution puts a solution behind those that are as good, so that a resumed solve answers as the last one did.
func withSolution(m *model.Model, pool [][]int64, solution []int64) [][]int64 {
	if slices.ContainsFunc(pool, func(known []int64) bool { return slices.Equal(known, solution) }) {
		return pool
	}
	pool = append(slices.Clip(pool), solution)
	slices.SortStableFunc(pool, func(a, b []int64) int {
		for _, goal := range m.Objectives() {
			if order := cmp.Compare(a[goal.Var], b[goal.Var]); order != 0 && goal.Sense == model.Maximize {
				return -order
			} else if order != 0 {
				return order
			}
		}
		return 0
	})
	return pool[:min(len(pool), mostSolutions)]
}

// Start is what a solve can go on from.
type Start struct {
	// Solutions has the best first.
	Solutions []model.Assignment
	// Refuted says that the model has no solution, and Bound that none has a better first objective.
	Refuted, HasBound bool
	Bound             model.Value
	// Runs counts the solves before this one.
	Runs uint64
}

// Start needs an open checkpoint.
func (k *Keeper) Start() Start {
	s := k.content()
	start := Start{Refuted: s.Proved.Refuted, HasBound: s.Proved.HasBound, Bound: model.Value(s.Proved.Bound), Runs: s.Runs - 1}
	for _, solution := range s.Solutions {
		start.Solutions = append(start.Solutions, convert[model.Value](solution))
	}
	return start
}

// Bound takes a better bound on the first objective, which rests on no assumption.
func (k *Keeper) Bound(bound model.Value) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	k.saved.Proved.Bound, k.saved.Proved.HasBound = int64(bound), true
}

// Settle notes that the model, or its first objective, is decided. Its lemmas are then of no more use.
func (k *Keeper) Settle(isRefuted bool) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	k.saved.Proved.Refuted, k.saved.Proved.Learnt = isRefuted, nil
}

// Learnt returns the lemmas that are filed under a digest, or nil. Whoever uses them must have the best solution.
func (k *Keeper) Learnt(searched Digest) *exchange.Learnt {
	filed := k.content().Proved.Learnt
	i := slices.IndexFunc(filed, func(l learnt) bool { return l.Searched == searched })
	if i < 0 {
		return nil
	}
	l := filed[i]
	atoms := make([]core.Atom, len(l.Vars))
	for i, v := range l.Vars {
		atoms[i] = core.Atom{Var: core.Var(v), Min: core.Value(l.Least[i])}
	}
	return &exchange.Learnt{Cells: l.Cells, Numbering: l.Numbering, Lemmas: exchange.Lemmas{Facts: atoms[:l.Facts], Atoms: atoms[l.Facts:], Ends: l.Ends}}
}

func flat(searched Digest, from *exchange.Learnt) learnt {
	l := learnt{Searched: searched, Cells: from.Cells, Numbering: from.Numbering, Facts: len(from.Facts), Ends: from.Ends}
	for _, a := range slices.Concat(from.Facts, from.Atoms) {
		l.Vars, l.Least = append(l.Vars, int32(a.Var)), append(l.Least, int64(a.Min))
	}
	return l
}

// ErrOtherModel is the cause when a checkpoint is refused.
var ErrOtherModel = errors.New("the checkpoint is of another model, or of other data")
