package exchange

import (
	"cmp"
	"maps"
	"slices"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
)

// Learnt is the root bounds and the best clauses of a solve, for a later one of the very same model.
type Learnt struct {
	// Cells and Numbering are as the solvers have subscribed with.
	Cells     int
	Numbering uint64
	Lemmas
}

// archivedAtoms, a few megabytes, takes a solver some hundredths of a second to take up.
const archivedAtoms = 200_000

// archive keeps lemmas for longer than the solvers are offered them.
type archive struct {
	// inherited is from an earlier solve, and is offered to every solver.
	inherited Lemmas
	bounds    map[core.Var]core.Value
	// clauses has the latest last.
	clauses [][]core.Atom
	atoms   int
}

func (a *archive) add(proved Lemmas) {
	for _, fact := range proved.Facts {
		if bound, known := a.bounds[fact.Var]; !known || fact.Min > bound {
			a.bounds[fact.Var] = fact.Min
		}
	}
	start := int32(0)
	for _, end := range proved.Ends {
		a.clauses, a.atoms, start = append(a.clauses, slices.Clone(proved.Atoms[start:end])), a.atoms+int(end-start), end
	}
	if a.atoms > 2*archivedAtoms {
		a.trim()
	}
}

// trim keeps the shortest clauses, and of one length the latest.
func (a *archive) trim() {
	slices.SortStableFunc(a.clauses, func(x, y []core.Atom) int { return cmp.Compare(len(y), len(x)) })
	dropped := 0
	for ; a.atoms > archivedAtoms; dropped++ {
		a.atoms -= len(a.clauses[dropped])
	}
	a.clauses = slices.Delete(a.clauses, 0, dropped)
}

// Learnt returns what is archived, or nil before a solver has subscribed. It holds for every
// solution that beats the best one which [Exchange.Best] returns afterwards.
func (e *Exchange) Learnt() *Learnt {
	l := &e.lemmas
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.archive == nil {
		return nil
	}
	l.archive.trim()
	learnt := &Learnt{Cells: l.cells, Numbering: l.numbering}
	for _, v := range slices.Sorted(maps.Keys(l.archive.bounds)) {
		learnt.Facts = append(learnt.Facts, core.Atom{Var: v, Min: l.archive.bounds[v]})
	}
	for _, clause := range l.archive.clauses {
		learnt.Atoms = append(learnt.Atoms, clause...)
		learnt.Ends = append(learnt.Ends, int32(len(learnt.Atoms)))
	}
	return learnt
}

// newArchive inherits lemmas only from solvers that numbered their variables alike.
func newArchive(inherited *Learnt, cells int, numbering uint64) *archive {
	a := &archive{bounds: map[core.Var]core.Value{}}
	if inherited != nil && inherited.Cells == cells && inherited.Numbering == numbering {
		a.inherited = inherited.Lemmas
		a.add(a.inherited)
	}
	return a
}
