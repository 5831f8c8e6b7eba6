package strategy

import (
	"math"
	"sync"

	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/portfolio/method"
	"github.com/croque-solver/croque/engine/internal/shape/grouping"
	"github.com/croque-solver/croque/engine/internal/walk/regroup"
	"github.com/croque-solver/croque/engine/model"
)

// Groups is the local search that moves items between groups.
var Groups = &Kind{
	Name: groupsName, Methods: method.Walk | method.Groups, SetUp: walkSetUp, ProvesNothing: true,
	hasOpened: func(s *Setting) bool { return s.groups.opening != nil },
	build: func(s *Setting, _ Seat) []Member {
		shared := s.groups
		r := &regrouper{shared: shared, seed: s.Seed + groupsSeeds*shared.copies, isFirst: shared.copies == 0}
		if r.isFirst && shared.opening != nil {
			r = shared.opening
		}
		r.problem = s.Problem
		shared.copies++
		return sole(r)
	},
}

const (
	groupsName = "groups"
	// groupsSeeds sets its copies apart, and leaves the seeds of all other strategies as they are without it.
	groupsSeeds = 1 << 52
	// manyItems is the number from which a model is unlikely to be proved soon, and takes long enough to load to wait for.
	manyItems = 100
)

// sharedGroups is what the copies of [Groups] have in common.
type sharedGroups struct {
	read   func() (*grouping.Grouping, int64)
	copies uint64
	// isRead says that the opening has read the model.
	isRead bool
	// opening is the search that [OpenWithGroups] has begun, if it has.
	opening *regrouper
}

func (p *Problem) shareGroups(how Loading) {
	if p.groups == nil {
		opts := grouping.Options{ListsNoPairs: how.Flatten.Mode == flatten.None, Stop: p.Stop.Load}
		p.groups = &sharedGroups{read: sync.OnceValues(func() (*grouping.Grouping, int64) { return grouping.Read(p.Unbroken, opts) })}
	}
}

// OpenWithGroups builds a first solution of a large optimisation, before any solver is loaded.
func OpenWithGroups(p *Problem, opts Options, how Loading) {
	e := p.Exchange
	if !opts.Methods.Has(Groups.Methods) || !e.Optimising() || e.Ended() || e.Best() != nil && !p.isHinted() || p.Model.NumVars() < manyItems {
		return
	}
	p.shareGroups(how)
	p.groups.isRead = true
	if g, _ := p.groups.read(); g == nil || len(g.Items) < manyItems || !g.IsPlain() {
		return
	}
	r := &regrouper{problem: p, shared: p.groups, seed: opts.Seed, isFirst: true}
	report := r.Step(0)
	p.groups.opening, r.untold = r, report.Gains
	e.AddWork(report.Work)
}

type regrouper struct {
	problem *Problem
	shared  *sharedGroups
	seed    uint64
	isFirst bool
	search  *regroup.Search
	useless bool
	hasPaid bool
	seen    *exchange.Solution
	isPlain bool
	// gainedAt is its own work when it last beat the best solution, with one of gainedCost.
	gainedAt   int64
	gainedCost model.Value
	// fewest is its record for broken limits before there is a solution.
	fewest int
	race
	// record is how it has done by itself, and recordAt its work when it last did better.
	record   walkRecord
	recordAt int64
	// untold are the gains of the opening.
	untold Gains
}

func (r *regrouper) Ready() bool { return !r.useless && (r.search == nil || !r.search.IsOver()) }

func (r *regrouper) Step(budget int64) Report {
	p, e := r.problem, r.problem.Exchange
	report := Report{Gains: r.untold}
	r.untold = Gains{}
	if advance := r.advance(); advance > 0 {
		return Report{Work: advance}
	}
	if r.search != nil {
		report.Work = -r.search.Work()
	} else if report.Work, r.useless = r.begin(); r.useless {
		return Report{Work: report.Work, Gains: Gains{GaveUp: !p.Stop.Load()}}
	}
	if best := e.Best(); best != r.seen {
		r.others.note(r.seen, best)
		r.seen = best
		r.search.Offer(best.Values, best.Cost)
	}
	// A step is long enough for the checks of its solution to be a small part of it, and for a first solution to be mended.
	const leastSteps = 8
	if values := r.search.Run(max(budget, leastSteps*r.search.ProposalWork())); values != nil {
		before := r.seen
		r.seen = &exchange.Solution{Values: values, Source: exchange.FromLocalSearch, Strategy: groupsName}
		if report.Gained = report.Gains.publish(e, r.seen); report.Gained && before != nil {
			r.gainedAt, r.gainedCost = r.search.Work(), r.seen.Cost
			r.own.note(before, r.seen)
		}
	} else if broken := r.search.FewestBroken(); e.Best() == nil && (r.fewest == 0 || broken < r.fewest-r.fewest/10) {
		// Before the first solution, coming much closer to one counts too.
		r.fewest, report.Gained = broken, true
	}
	report.Work += r.search.Work()
	r.account(e, report.Work)
	if report.Promise = max(r.promise(), r.ownPromise(report.Work)); r.isPlain {
		report.Promise = max(report.Promise, p.hintedPromise(len(r.search.Items), r.search.Work()))
	}
	return report
}

// advance returns, once, what it pays before it reads a model with vast domains. That takes
// long beside the model's size, and an easy problem is then over before it.
func (r *regrouper) advance() (work int64) {
	const manyValues, widestCounted = 500_000, 2048
	if r.hasPaid || r.shared.isRead {
		return 0
	}
	r.hasPaid = true
	for x := range model.Var(r.problem.Unbroken.NumVars()) {
		if size := r.problem.Unbroken.Domain(x).Size(); size <= widestCounted && !r.problem.Unbroken.IsHelper(x) {
			work += size
		}
	}
	if work < manyValues {
		return 0
	}
	return work
}

func (r *regrouper) begin() (work int64, isUseless bool) {
	p := r.problem
	g, work := r.shared.read()
	switch {
	case g != nil:
		r.search, r.isPlain = regroup.New(g, r.seed, p.Stop.Load), g.IsPlain()
		if r.isFirst {
			p.Logf("searching the places of %v", g)
		}
	case r.isFirst && work > 0 && !p.Stop.Load():
		p.Logf("no search of items in groups: the decisions are too wide, or their tables too large")
	}
	return work, g == nil
}

// promise lasts while its search has not yet tripled its work since it last beat the best solution, and falls where the other
// strategies lower the cost faster for their work. On a large model that is plainly one of items in groups it also has a
// trial, and some lasts while the others have only polished its solution and a proof is far off: its next gain ends a long cooling.
func (r *regrouper) promise() float64 {
	const trialPerItem, polishing, lasting = 200_000, 0.05, 1.0
	e, items := r.problem.Exchange, len(r.search.Items)
	patience, isAbreast := 2*float64(r.gainedAt), false
	if items >= manyItems && r.isPlain && e.Optimising() {
		patience += trialPerItem * float64(min(items, 5*manyItems))
		isAbreast = r.gainedAt > 0 && float64(r.gainedCost)-float64(e.Best().Cost) <= polishing*math.Abs(float64(r.gainedCost))
	}
	if patience == 0 {
		return 0
	}
	drought := r.search.Work() - r.gainedAt
	promise := fade(r.lead(), drought, patience)
	switch {
	case !isAbreast:
		return promise
	case r.problem.hasNarrowGap():
		dryness := float64(drought) / patience
		return max(promise, lasting/(2+dryness*dryness/2))
	}
	return lasting
}

// ownPromise is for a search that is behind only because it has had little of the work.
func (r *regrouper) ownPromise(work int64) float64 {
	// weight makes the share about that of an independent walk with the same record.
	const weight = 0.2
	// Its first coolings are too short to go by. It has a fair share for as long as they keep doing better, up to half a second.
	// That share grows over the first seconds, in which many a model is proved.
	const trial, trialWork, rampWork = 0.06, 75_000_000, 600_000_000
	e := r.problem.Exchange
	others := e.Work() - r.record.work
	r.record.work += work
	if cost := r.search.OwnCost(); cost < model.Infinity && (!r.record.solved || cost < r.record.cost) {
		r.record.cost, r.record.improvedAt, r.record.solved = cost, others, true
		r.recordAt = r.record.work
	}
	promise := weight * r.record.promise(e.History(), others)
	if r.record.work < min(trialWork, 3*r.recordAt) {
		return max(promise, trial*min(max(float64(others)/rampWork, 0.1), 1))
	}
	return promise
}
