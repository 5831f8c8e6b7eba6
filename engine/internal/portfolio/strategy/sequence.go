package strategy

import (
	"math"

	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/portfolio/method"
	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/internal/sequence"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// Sequence is the local search over the orders of a tour or a schedule.
var Sequence = &Kind{
	Name: sequenceName, Methods: method.Walk | method.Sequence, SetUp: walkSetUp, ProvesNothing: true,
	hasOpened: func(s *Setting) bool { return s.opening != nil && !s.opening.useless },
	build: func(s *Setting, _ Seat) []Member {
		q := &sequencer{problem: s.Problem, seed: s.Seed + sequenceSeeds*s.sequencers, newSolver: s.NewSolver}
		if s.sequencers == 0 && s.opening != nil {
			q = s.opening
			q.problem, q.newSolver = s.Problem, s.NewSolver
		}
		s.sequencers++
		return sole(q)
	},
}

const (
	sequenceName = "sequence"
	// sequenceSeeds sets its copies apart, and leaves the seeds of all other strategies as they are without it.
	sequenceSeeds = 1 << 48
)

type sequencer struct {
	problem *Problem
	seed    uint64
	search  *sequence.Search
	useless bool
	seen    *exchange.Solution
	// gainedAt is its own work when it last found the best solution, or 0.
	gainedAt int64
	// solver, which is made if it is needed, completes the proposals that are no solutions.
	solver    *Solver
	newSolver func() *Solver
	race
	// untold are the gains of the opening.
	untold Gains
}

// fewestOpened is the number of tasks or visits from which loading a solver takes long enough to wait for.
const fewestOpened = 100

// HasManyOrdered reports whether a model seems to be a tour or a schedule that [Open] would open.
func HasManyOrdered(s *shape.Shape) bool { return s.NumOrdered() >= fewestOpened }

// Open builds a first solution of a large tour or schedule, before any solver is loaded.
func Open(p *Problem, opts Options) {
	isLate := p.Exchange.Best() != nil && !p.isHinted()
	if !opts.Methods.Has(Sequence.Methods) || p.Exchange.Enumerating() || isLate || !HasManyOrdered(p.Unbroken) {
		return
	}
	p.opening = &sequencer{problem: p, seed: opts.Seed}
	report := p.opening.Step(0)
	p.opening.untold = report.Gains
	p.Exchange.AddWork(report.Work)
}

func (q *sequencer) Ready() bool { return !q.useless }

func (q *sequencer) Step(budget int64) Report {
	p, e := q.problem, q.problem.Exchange
	var start int64
	if q.search != nil {
		start = q.search.Work()
	} else if !q.begin() {
		return Report{Work: p.Size(), Gains: Gains{GaveUp: true}}
	}
	report := Report{Gains: q.untold}
	q.untold = Gains{}
	if best := e.Best(); best != q.seen {
		q.others.note(q.seen, best)
		q.seen = best
		q.search.Offer(best.Values, best.Cost)
	}
	before := q.seen
	// A step is long enough for the checks of its proposal to be a small part of it.
	const leastSteps = 8
	if budget > 0 {
		budget = max(budget, leastSteps*q.search.ProposalWork())
	}
	for left := budget; q.take(q.search.Run(left), &report); {
		left = budget - report.Work - (q.search.Work() - start)
		if left <= 0 {
			break
		}
	}
	if report.Gained {
		q.gainedAt = q.search.Work()
		q.own.note(before, e.Best())
	}
	report.Work += q.search.Work() - start
	q.account(e, report.Work)
	report.Promise = max(q.promise(), p.hintedPromise(q.search.Items(), q.search.Work()))
	return report
}

func (q *sequencer) begin() bool {
	p := q.problem
	q.search = sequence.New(p.Unbroken, q.seed, p.Stop.Load)
	q.useless = q.search == nil
	if !q.useless {
		p.Logf("searching the orders of %v", q.search)
	}
	return !q.useless
}

// proposalConflicts is for the few variables that do not follow from the orders.
const proposalConflicts = 100

// take publishes or completes a proposal, and reports whether it was only a miss that has failed, so that the step goes on.
func (q *sequencer) take(proposal *sequence.Proposal, report *Report) bool {
	switch {
	case proposal == nil:
	case proposal.IsSolution:
		q.seen = &exchange.Solution{Values: proposal.Values, Source: exchange.FromLocalSearch, Strategy: sequenceName}
		report.Gained = report.Gains.publish(q.problem.Exchange, q.seen)
	case q.newSolver != nil:
		return q.complete(proposal, report) && proposal.IsMiss && !report.Gained
	}
	return false
}

// complete reports whether there is still anything to search.
func (q *sequencer) complete(proposal *sequence.Proposal, report *Report) bool {
	if q.solver == nil {
		q.solver = q.newSolver()
	}
	if !q.solver.load() || !q.solver.Sync() {
		return false
	}
	hints := make([]model.Hint, len(proposal.Given))
	for i, x := range proposal.Given {
		hints[i] = model.Hint{Var: x, Value: proposal.Values[x]}
	}
	start := q.solver.Work
	if proposal.IsMiss {
		report.Gained = q.solver.completeExactly(hints)
		q.search.Completed(report.Gained, q.solver.Work-start)
	} else {
		report.Gained = q.solver.completeHints(hints, proposalConflicts, exchange.FromLocalSearch)
	}
	report.Work += q.solver.Work - start
	report.Gains.Add(q.solver.TakeGains())
	return true
}

// completeExactly gives up unless all hints can be kept.
func (s *Solver) completeExactly(hints []model.Hint) bool {
	defer s.Backtrack(0)
	for _, hint := range hints {
		if x, ok := s.View(hint.Var); ok && !s.StackValue(x, hint.Value) {
			return false
		}
	}
	return s.Propagate() && s.conclude(s.Run(search.Episode{Brancher: s.ByAnnotation(), Floor: s.Level(), Conflicts: proposalConflicts}), exchange.FromLocalSearch)
}

// promise lasts while its search has not yet doubled its work since it last found the best
// solution, and longer on a large model, where nothing will be proved in any case.
// It falls where the other strategies lower the cost faster for their work.
func (q *sequencer) promise() float64 {
	// workPerPair gives 100 items a tenth of a second, and 1,000 ten seconds.
	const workPerPair = 1500
	if q.gainedAt == 0 {
		return 0
	}
	items := float64(q.search.Items())
	patience := 2*float64(q.gainedAt) + workPerPair*items*items
	return max(fade(q.lead(), q.search.Work()-q.gainedAt, patience), q.lastingPromise())
}

// hasNarrowGap reports whether a proof may be near. There must be a solution.
func (p *Problem) hasNarrowGap() bool {
	const narrowGap = 0.03
	cost := float64(p.Exchange.Best().Cost)
	return cost-float64(p.Exchange.Bound()) < narrowGap*math.Abs(cost)
}

// lastingPromise holds while its own solution is the best of a large model, and a proof is far off. Its coolings
// grow ever longer, so its next gain comes after a long drought, and is still likelier than any other's.
func (q *sequencer) lastingPromise() float64 {
	const fewestItems, lasting = 150, 0.4
	if q.search.Items() < fewestItems || q.problem.Exchange.Best().Strategy != sequenceName || q.problem.hasNarrowGap() {
		return 0
	}
	return lasting
}
