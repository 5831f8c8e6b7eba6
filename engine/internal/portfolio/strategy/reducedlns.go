package strategy

import (
	"maps"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/portfolio/method"
	"github.com/croque-solver/croque/engine/internal/search/lns"
	"github.com/croque-solver/croque/engine/model"
)

// Subproblem is a reduced model to be solved within a budget.
type Subproblem struct {
	Model *model.Model
	Guide model.Assignment
	// Repair is the kind of search that leads.
	Repair *Kind
	Seed   uint64
	// Budget is the work of the search, after presolve and flattening.
	Budget int64
}

// Subresult is what became of a [Subproblem].
type Subresult struct {
	// Best is nil if no solution was found.
	Best     model.Assignment
	Complete bool
	Work     int64
	Counters exchange.Counters
}

// Subsolver solves a subproblem on the calling thread.
type Subsolver func(Subproblem) (Subresult, error)

// sharedMenu builds the neighbourhoods that all reduced-model LNS of a solve tune together.
type sharedMenu func() *lns.Menu

// repairs are the ways in which a reduced model may be searched.
var repairs = map[lns.Repair]*Kind{lns.BySearch: Search, lns.ByLP: LP, lns.ByCores: CoreGuided}

func newSharedMenu(s *Setting) sharedMenu {
	offered := slices.DeleteFunc(slices.Sorted(maps.Keys(repairs)), func(r lns.Repair) bool {
		return !repairs[r].AppliesIn(s) || r == lns.BySearch && s.HasReals && LP.AppliesIn(s)
	})
	return sync.OnceValue(func() *lns.Menu { return lns.NewMenu(s.layout(), offered) })
}

type reducedLNS struct {
	problem *Problem
	menu    sharedMenu
	solve   Subsolver
	rand    *rand.Rand
	reducer *lns.Reducer
}

// ReducedLNS makes each neighbourhood a model of its own, which it presolves and
// solves. It holds no solver of the whole model, so any number can run at once.
var ReducedLNS = &Kind{
	Name: reducedLNSName, Methods: method.LNS | method.ReducedLNS, SetUp: 4 * wholeSetUp, ProvesNothing: true,
	suits: hasNeighbourhoods,
	build: func(s *Setting, _ Seat) []Member {
		return sole(&reducedLNS{problem: s.Problem, menu: s.menu, solve: s.Subsolver, rand: rand.New(rand.NewPCG(s.nextSeed(), 0))})
	},
}

const reducedLNSName = "reduced LNS"

const (
	// neighbourhoodWork, some tens of milliseconds, is the search of one neighbourhood while they pay.
	neighbourhoodWork = 3_000_000
	// droughtPerGrowth is how many fruitless neighbourhoods add that much again, which makes them larger.
	droughtPerGrowth = 20
	// elsewhereEvery is how often a stalled search starts from a solution of the pool that is not the best.
	elsewhereEvery = 2
)

func (r *reducedLNS) Ready() bool { return r.problem.Exchange.Best() != nil }

func (r *reducedLNS) Step(int64) Report {
	e, menu := r.problem.Exchange, r.menu()
	if r.reducer == nil {
		r.reducer = lns.NewReducer(menu, r.rand)
	}
	drought := menu.Drought()
	base, request := r.request(drought > 0)
	reduced, repair, err := r.reducer.Next(request)
	if err != nil {
		panic(err)
	}
	budget, promise := int64(neighbourhoodWork), 0.0
	if relaxed := e.LPSolution(); r.isLedByLP(relaxed) {
		if promise = r.ledPromise(drought); repair == lns.ByLP {
			budget += relaxed.Work
		}
	}
	result, err := r.solve(Subproblem{
		Model: reduced.Model, Guide: reduced.Guide, Repair: repairs[repair], Seed: r.rand.Uint64(),
		Budget: budget*(1+drought/droughtPerGrowth) + reduced.Work,
	})
	if err != nil {
		e.Fail(err)
		return Report{}
	}
	e.Record(func(s *exchange.Statistics) { s.Add(result.Counters) })
	report := Report{Work: reduced.Work + result.Work, Promise: promise}
	var fall model.Value
	if result.Best != nil {
		found := &exchange.Solution{Values: reduced.Lift(result.Best), Source: exchange.FromLNS, Strategy: reducedLNSName}
		report.Gained = report.Gains.publish(e, found)
		report.Work += r.problem.Size()
		fall = base.Cost - found.Cost
	}
	r.reducer.Finish(reduced, result.Complete, fall, report.Work)
	return report
}

// isLedByLP reports whether the relaxation is what solves this model's neighbourhoods. It can finish large ones, if it is given the time.
func (r *reducedLNS) isLedByLP(relaxed *exchange.LPSolution) bool {
	return relaxed != nil && (r.problem.HasReals || isTight(relaxed.Bound, relaxed.Floor, r.problem))
}

// ledPromise is highest beside reals, where no other strategy has neighbourhoods. It fades in a drought, which leaves the work to the LP's own search.
func (r *reducedLNS) ledPromise(drought int64) float64 {
	const besideOthers, halvingDrought = 0.5, 12
	promise := 1 / (1 + float64(drought)/halvingDrought)
	if r.problem.HasReals {
		return promise
	}
	return besideOthers * promise
}

// request chooses the solution to improve, and a second to compare it with.
func (r *reducedLNS) request(stalled bool) (*exchange.Solution, lns.Request) {
	e := r.problem.Exchange
	pool, first := e.Pool(), 0
	if stalled && r.rand.IntN(elsewhereEvery) == 0 {
		first = r.rand.IntN(len(pool))
	}
	base := pool[first]
	request := lns.Request{Base: base.Values, Limit: base.Cost - 1}
	if relaxed := e.LPSolution(); relaxed != nil {
		request.LP, request.RealCuts = relaxed.Values, relaxed.RealCuts
	}
	if len(pool) > 1 {
		request.Other = pool[(first+1+r.rand.IntN(len(pool)-1))%len(pool)].Values
	}
	return base, request
}
