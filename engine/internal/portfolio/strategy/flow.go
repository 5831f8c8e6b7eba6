package strategy

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/kernel/mincost"
	"github.com/croque-solver/croque/engine/internal/kernel/propagators"
	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/portfolio/method"
	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/internal/shape/completion"
	"github.com/croque-solver/croque/engine/model"
)

const flowName = "least-cost flow"

// Flow searches along a flow of least cost, which it finds again whenever other constraints rule it out.
var Flow = &Kind{
	Name: flowName, Methods: method.Complete | method.Flow, Needs: FirstSolver,
	suits: func(s *Setting) bool { return leavesOrderOpen(s) && len(s.first.Flows) > 0 },
	build: func(_ *Setting, seat Seat) []Member {
		return sole(&flowSearch{solver: seat.Solver, clashes: map[core.Var]int{}, driver: search.Driver{Conflicts: restartUnit}})
	},
}

// OpenWithFlow solves the model's first network before any solver is loaded. That gives a bound and, unless other constraints are in the way, a solution.
func OpenWithFlow(p *Problem, opts Options) {
	// mostWork takes a few seconds.
	const mostWork = 2_000_000_000
	e := p.Exchange
	if !opts.Methods.Has(Flow.Methods) || e.Enumerating() || e.Ended() || len(p.Unbroken.Networks()) == 0 {
		return
	}
	network := p.Unbroken.Networks()[0]
	flow := mincost.New(network.Supplies, flatten.NetworkArcs(network))
	status := flow.Solve(mostWork, p.Stop.Load)
	e.AddWork(flow.Work)
	if flow.Work >= mostWork {
		p.Shape.Omit("a first solution from a least-cost flow")
	}
	if status != mincost.Solved {
		return
	}
	p.Logf("found a least-cost flow on %d nodes and %d arcs", len(network.Supplies), len(network.Arcs))
	if values := completeFlow(p.Unbroken, network, flow); p.Unbroken.Check(values) == nil {
		e.Publish(&exchange.Solution{Values: values, Source: exchange.FromSearch, Strategy: flowName})
	}
	if network.IsObjective {
		// The objective's loop is at its worst, and the flow's cost is below the limit by all that this can gain.
		domain := p.Model.Domain(p.Model.Objective().Var)
		worst := domain.Max()
		if p.Model.Objective().Sense == model.Maximize {
			worst = -domain.Min()
		}
		p.raiseBound(worst - (network.Limit - flow.LeastCost()))
	}
}

func completeFlow(s *shape.Shape, network shape.Network, flow *mincost.Network) model.Assignment {
	var given []model.Var
	var values []model.Value
	for i, a := range network.Arcs {
		switch amount := flow.Arcs[i].Flow; {
		case a.Var == shape.None || a.From == a.To:
		case !a.IsTest:
			given, values = append(given, a.Var), append(values, amount)
		case amount > 0:
			given, values = append(given, a.Var), append(values, a.Value)
		}
	}
	whole := completion.Whole(s, given)
	for i, x := range given {
		whole.Set(x, values[i])
	}
	whole.Update()
	return whole.Values
}

type flowSearch struct {
	solver *Solver
	driver search.Driver
	// clashes counts how often the other constraints have ruled out a flow at each variable.
	clashes map[core.Var]int
	// work is its own, of which it had done gainedAt when it last found the best solution.
	work, gainedAt int64
}

func (f *flowSearch) Ready() bool { return true }

func (f *flowSearch) Step(budget int64) Report {
	s := f.solver
	if !s.load() {
		return Report{}
	}
	start := s.Work
	outcome := f.driver.Step(s.Searcher, budget, func(e *search.Episode) bool {
		e.Brancher = &flowBrancher{Searcher: s.Searcher, flow: s.Flows[0], clashes: f.clashes, rest: s.ByActivity(), conflicts: -1}
		e.IgnoresNews = f.driver.Episodes == 0
		return true
	})
	report := Report{Gained: s.conclude(outcome, exchange.FromSearch), Work: s.Work - start, Unfinished: f.driver.IsMidEpisode()}
	if f.work += report.Work; report.Gained {
		f.gainedAt = f.work
	}
	report.Promise = f.promise()
	return report
}

// promise lasts for a first dive, and then for as long again as it took to find its last best solution.
func (f *flowSearch) promise() float64 {
	const workPerArc = 1000
	dive := workPerArc * float64(len(f.solver.loader.Shape.Networks()[0].Arcs))
	return fade(1, f.work-f.gainedAt, dive+2*float64(f.gainedAt))
}

// flowBrancher takes the arcs of a least-cost flow. Those that have clashed most go first, while the rest is free to make way.
type flowBrancher struct {
	*search.Searcher
	flow    *propagators.Flow
	clashes map[core.Var]int
	rest    search.Brancher
	// plan was made after so many conflicts. Its first decisions ask for flow, and those before next hold.
	plan         []core.Atom
	asking, next int
	conflicts    int64
}

func (b *flowBrancher) Next() (core.Atom, bool) {
	for b.next < len(b.plan) && b.Holds(b.plan[b.next]) {
		b.next++
	}
	isStale := b.conflicts != b.Conflicts
	for _, a := range b.plan[b.next:min(max(b.asking, b.next+1), len(b.plan))] {
		if b.Holds(a.Not()) {
			isStale = true
			b.clashes[b.Owner(a.Var)]++
		}
	}
	b.Work += int64(b.asking)
	if isStale {
		if b.next > 0 {
			b.clashes[b.Owner(b.plan[b.next-1].Var)]++
		}
		b.plan, b.asking = b.flow.Decisions(b.Solver, b.plan[:0])
		b.next, b.conflicts = 0, b.Conflicts
		slices.SortStableFunc(b.plan[:b.asking], func(x, y core.Atom) int { return b.clashes[b.Owner(y.Var)] - b.clashes[b.Owner(x.Var)] })
		const perComparison = 40
		b.Work += perComparison * int64(b.asking)
	}
	if b.next == len(b.plan) {
		return b.rest.Next()
	}
	return b.plan[b.next], true
}
