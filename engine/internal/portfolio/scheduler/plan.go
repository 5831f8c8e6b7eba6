package scheduler

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/croque-solver/croque/engine/internal/portfolio/strategy"
)

// Settings say which rows of the table apply.
type Settings struct {
	strategy.Options
	Annotation Role
	// Deterministic makes several threads give one run; see [Scheduler.WorkByTimetable].
	Deterministic bool
	// Repair, if set, searches a reduced model in place of the table.
	Repair *strategy.Kind
	// MemoryLimit is in bytes. 0 is none.
	MemoryLimit int64
	// Allowance ends the solve as a WorkLimit does, but no strategy plans by it. The caller charges it.
	Allowance *Allowance
}

// planner turns the table into lanes.
type planner struct {
	Settings
	setting *strategy.Setting
	lanes   []*lane
	// first is the loaded solver, unless fixed search keeps that to itself. latest is
	// the last solver that was handed out to a lane which may share it.
	first, latest *sharedSolver
	spareSolvers  int
}

// plan returns the lanes, and the one that runs before all others, or nil. That is among them unless its run is all that it gets.
func plan(first *strategy.Solver, settings Settings) (lanes []*lane, lead *lane) {
	p := &planner{
		Settings: settings, setting: strategy.NewSetting(first, settings.Options), first: &sharedSolver{Solver: first},
		spareSolvers: SpareSolvers(first, settings.Threads, settings.MemoryLimit),
	}
	p.latest = p.first
	if p.Repair != nil {
		for _, r := range repairRows(p.Repair) {
			p.add(r)
		}
		return p.lanes, nil
	}
	lead = p.addFixedSearch()
	if p.Annotation == Alone {
		if p.Threads > 1 {
			p.setting.Logf("fixed search alone uses one thread")
		}
		return p.lanes, nil
	}
	for _, r := range table {
		copies := r.copies.on(p.Threads)
		if r.kind.IsFavouredIn(p.setting) {
			copies = max(1, copies)
		}
		for range copies {
			p.add(r)
		}
	}
	p.fill()
	if p.Favoured != 0 && !slices.ContainsFunc(p.lanes, func(l *lane) bool { return l.favoured }) {
		p.setting.Logf("the favoured method does not apply to this model with these options")
	}
	return p.lanes, lead
}

func (c copies) on(threads int) int { return c[min(bits.Len(uint(threads)), len(c))-1] }

// surplusFactor scales the share of a row that is there only for threads without a core.
const surplusFactor = 0.5

// besideRealsFactor scales the least share of the main search where each of its nodes costs a linear program, whose solution it does not use.
const besideRealsFactor = 0.4

// sharesOf returns the shares of one of a row's lanes. Copies let a row use more threads, but earn it no more work.
func (p *planner) sharesOf(r row) shares {
	factor := 1 / float64(max(1, r.copies.on(p.Threads)))
	if r.copies.on(p.Threads) > 0 && r.copies.on(p.Workers) == 0 {
		factor *= surplusFactor
	}
	if r.kind == strategy.Search && p.setting.HasReals && strategy.LP.AppliesIn(p.setting) {
		r.shares.least *= besideRealsFactor
	}
	return shares{factor * r.shares.least, factor * r.shares.gaining, factor * r.shares.promising}
}

// spareLanesEvery gives a further lane for every so many threads, since some are never ready or give up.
const spareLanesEvery = 4

// fill adds rows that repeat until no thread can lack work.
func (p *planner) fill() {
	wanted := p.Threads + p.Threads/spareLanesEvery
	for before := -1; before < len(p.lanes); {
		before = len(p.lanes)
		for _, r := range table {
			if r.repeats && len(p.lanes) < wanted {
				p.add(r)
			}
		}
	}
}

// add gives a row one more lane, if it applies and has the solver that it needs.
func (p *planner) add(r row) {
	favoured := r.kind.IsFavouredIn(p.setting)
	if r.roles != nil && !slices.Contains(r.roles, p.Annotation) || !r.kind.AppliesIn(p.setting) ||
		r.kind.ProvesNothing && p.OnlyFixedSearchAnswers() && !favoured {
		return
	}
	if solver, ok := p.solverFor(r.kind, favoured); ok {
		p.lanes = append(p.lanes, p.newLane(r, solver))
	} else if p.count(r.kind) == 0 && !r.repeats {
		r.kind.Omit(p.setting)
	}
}

// solverFor gives a favoured kind a solver even if none can be spared.
func (p *planner) solverFor(kind *strategy.Kind, favoured bool) (solver *sharedSolver, ok bool) {
	// A reduced model is too short-lived for a second solver to pay.
	takesFirst := kind.Needs == strategy.FirstSolver || kind.Needs == strategy.AnySolver && p.Repair != nil
	// Beside reals every solver has a relaxation, and the main search gains from the cuts in its own.
	takesFirst = takesFirst || kind == strategy.LP && p.setting.HasReals
	// The main search gains from the sums and clauses of the cores too, unless it has to keep a thread waiting for them.
	takesFirst = takesFirst || kind == strategy.CoreGuided && p.Threads == 1
	switch {
	case kind.Needs == strategy.NoSolver:
		return nil, true
	case takesFirst && p.first != nil:
		return p.first, true
	case p.spareSolvers > 0 || favoured || kind == strategy.LP && p.MemoryLimit == 0 && p.setting.IsLinearProgram():
		p.spareSolvers--
		solver = &sharedSolver{Solver: p.setting.NewSolver()}
		if kind.Needs == strategy.AnySolver {
			p.latest = solver
		}
		return solver, true
	}
	return p.latest, kind.Needs == strategy.AnySolver && p.latest != nil
}

// linearProgramHaste is how much sooner the LP starts where it says nearly all that the model does.
const linearProgramHaste = 8

func (p *planner) newLane(r row, solver *sharedSolver) *lane {
	l := &lane{
		kind: r.kind, name: r.kind.Name, solver: solver, favoured: r.kind.IsFavouredIn(p.setting),
		ownsThread: r.ownsThreadFrom > 0 && p.Threads >= r.ownsThreadFrom,
	}
	if earlier := p.count(r.kind); earlier > 0 {
		l.name = fmt.Sprintf("%s %d", l.name, earlier+1)
	}
	var setUp int64
	if p.Repair == nil {
		setUp = r.kind.SetUpWork(p.setting)
	}
	if r.kind == strategy.LP && p.setting.IsLinearProgram() {
		setUp /= linearProgramHaste
	}
	l.claim = newClaim(p.sharesOf(r), setUp)
	seat := strategy.Seat{IsTight: p.spareSolvers <= 1}
	if solver != nil {
		seat.Solver = solver.Solver
	}
	var members []strategy.Member
	if p.Deterministic {
		members, l.problem = r.kind.BuildApart(p.setting, seat)
		l.setUp, l.latestShare = setUp, r.shares.gaining
	} else {
		members, l.problem = r.kind.Build(p.setting, seat), p.setting.Problem
	}
	for _, m := range members {
		l.members = append(l.members, &member{Member: m, claim: newClaim(shares{least: m.Weight, gaining: m.GainingWeight}, m.Delay)})
	}
	return l
}

func (p *planner) count(kind *strategy.Kind) int {
	count := 0
	for _, l := range p.lanes {
		if l.kind == kind {
			count++
		}
	}
	return count
}

// A solver grows to about solverGrowth times its first footprint, and by learntBytes.
const solverGrowth, learntBytes = 3, 32 << 20

// SpareSolvers returns how many solvers may be built beside the first. Large ones
// are few, so that eight threads take a small multiple of one thread's memory; the
// threads left over run reduced models and local search.
func SpareSolvers(first *strategy.Solver, threads int, memoryLimit int64) int {
	spare := max(first.MostFurther(), threads-1)
	if first.IsLarge() {
		spare = min(threads/2, 2+threads/8)
	}
	if memoryLimit > 0 {
		// Half is left for the model, the other strategies and the collector.
		fitting := memoryLimit / 2 / (solverGrowth*first.Footprint() + learntBytes)
		spare = int(max(0, min(int64(spare), fitting-1)))
	}
	return spare
}
