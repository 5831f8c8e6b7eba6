package lns

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/croque-solver/croque/engine/internal/ragged"
	"github.com/croque-solver/croque/engine/internal/shape/reals"
	"github.com/croque-solver/croque/engine/model"
)

// Repair is a way to search a reduced model.
type Repair uint8

// The repairs.
const (
	BySearch Repair = iota
	ByLP
	ByCores
)

type repairRecord struct {
	Repair
	record
}

// Menu is the neighbourhoods of one model, with their sizes and records. All its reducers share it.
type Menu struct {
	layout    *Layout
	followers ragged.Lists[model.Var]

	mutex sync.Mutex
	// A neighbourhood has a size for each repair, as they differ in what they can finish.
	neighbourhoods map[Repair][]*neighbourhood
	repairs        []*repairRecord
	gains          gains
	// usualShare follows the sizes of them all, so that a neighbourhood need not find its own from nothing.
	usualShare float64
}

// The first neighbourhoods of a menu take their chooser from the [Request].
const (
	byCrossover = iota
	byLPSolution
	numRequested
)

// NewMenu takes time linear in the model.
func NewMenu(layout *Layout, repairs []Repair) *Menu {
	layout, _ = layout.inputs()
	menu := &Menu{layout: layout, followers: layout.followers(), usualShare: firstShare, neighbourhoods: map[Repair][]*neighbourhood{}}
	choosers := slices.Concat(make([]chooser, numRequested), layout.generalChoosers(), layout.familyChoosers())
	for _, repair := range repairs {
		menu.repairs = append(menu.repairs, &repairRecord{Repair: repair})
		for _, choose := range choosers {
			menu.neighbourhoods[repair] = append(menu.neighbourhoods[repair], &neighbourhood{choose: choose, share: firstShare})
		}
	}
	return menu
}

// Drought returns the number of neighbourhoods since the last that paid.
func (m *Menu) Drought() int64 {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return m.gains.drought
}

// Reducer cuts neighbourhoods out of a model, for one thread at a time.
type Reducer struct {
	*selection
	menu    *Menu
	closure closure
	repair  *repairRecord
}

// NewReducer returns one more reducer for a menu.
func NewReducer(menu *Menu, rng *rand.Rand) *Reducer {
	m := menu.layout.model
	return &Reducer{
		selection: newSelection(menu.layout, rng), menu: menu,
		closure: closure{local: slices.Repeat([]model.Var{none}, m.NumVars()), touched: make([]bool, len(m.Constraints()))},
	}
}

// Request says what to cut a neighbourhood from.
type Request struct {
	Base model.Assignment
	// Limit is the highest cost to accept: the objective, negated if it is maximised.
	Limit model.Value
	// Other is a second good solution, and LP a solution of the relaxation. Either may be nil.
	Other model.Assignment
	LP    []float64
	// RealCuts join the rows of the reals, so that each neighbourhood need not find them again.
	RealCuts []reals.Row
}

// Next chooses a neighbourhood and a way to search it. [Reducer.Finish] must follow.
func (r *Reducer) Next(request Request) (*Reduced, Repair, error) {
	r.menu.mutex.Lock()
	r.repair = pick(r.rand, r.menu.repairs)
	all := r.menu.neighbourhoods[r.repair.Repair]
	available := slices.Clone(all[numRequested:])
	if request.Other != nil {
		available = append(available, all[byCrossover])
	}
	if request.LP != nil {
		available = append(available, all[byLPSolution])
	}
	r.rand.Shuffle(len(available), func(i, j int) { available[i], available[j] = available[j], available[i] })
	kind := pick(r.rand, available)
	if kind.calls == 0 {
		kind.share = r.menu.usualShare
	}
	choose, share := kind.choose, kind.share
	r.menu.mutex.Unlock()

	switch kind {
	case all[byCrossover]:
		choose = differingFrom(request.Other)
	case all[byLPSolution]:
		choose = differingFromLP(request.LP)
	}
	r.choose(request.Base, choose, share)
	r.close()
	reduced, err := r.cut(request.Limit, request.RealCuts)
	reduced.kind = kind
	return reduced, r.repair.Repair, err
}

// Finish records whether the search of a neighbourhood was complete, what the cost fell by, and the work of it all.
func (r *Reducer) Finish(reduced *Reduced, complete bool, fall model.Value, work int64) {
	r.menu.mutex.Lock()
	defer r.menu.mutex.Unlock()
	gain := r.menu.gains.rate(fall)
	for _, record := range [2]*record{&reduced.kind.record, &r.repair.record} {
		record.charge(work)
		record.gain += gain
	}
	if complete || fall == 0 {
		reduced.kind.resize(complete, len(r.vars))
		r.menu.usualShare = math.Sqrt(r.menu.usualShare * reduced.kind.share)
	}
}
