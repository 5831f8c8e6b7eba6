// Package portfolio runs a solve on any number of threads. It joins three parts,
// whose imports run one way: the scheduler, which says who runs next; the
// strategies, each a way of searching; and the exchange, which holds what is known.
package portfolio

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/portfolio/scheduler"
	"github.com/croque-solver/croque/engine/internal/portfolio/strategy"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/internal/shape/reals"
	"github.com/croque-solver/croque/engine/model"
)

// Panic is a fault inside a worker.
type Panic struct {
	Value any
	Stack []byte
}

// Error gives the fault and where it happened.
func (p *Panic) Error() string { return fmt.Sprintf("%v\n%s", p.Value, p.Stack) }

// Solve searches m, which must be ready to flatten, until it is decided or stop
// is set. It sets stop itself when it is done.
func Solve(m *model.Model, config Config, stop *atomic.Bool, listener Listener) (exchange.Progress, error) {
	p := newProblem(m, config, stop)
	var archives func() bool
	if config.Archive != nil {
		// Once stopped, a strategy may go by a solution that the exchange no longer took.
		archives = func() bool { return !stop.Load() }
	}
	p.Exchange = exchange.New(exchange.Options{
		Archives: archives, Inherited: config.Inherited,
		Objective: m.Objective(), Enumerate: config.Enumerate && m.Objective().Sense == model.Satisfy, Witness: config.Loading.Witness,
		Interrupt: func() { stop.Store(true) }, BoundRose: config.BoundRose, OnlyFixedSearchAnswers: config.Schedule.OnlyFixedSearchAnswers() && config.Script == nil,
		Found: func(found *exchange.Solution, progress exchange.Progress) bool {
			logSolution(p, found, progress)
			progress.Strategy = cmp.Or(found.Strategy, found.Source.String())
			return listener.Found(found.Values, progress)
		},
	})
	if config.Archive != nil {
		config.Archive(p.Exchange)
	}
	// Threads beyond the cores would only take turns at the system's whim, where the scheduler knows better.
	settings := &config.Schedule
	if settings.Deterministic = settings.Deterministic && settings.Threads > 1; settings.Deterministic {
		settings.Workers = settings.Threads
	}
	settings.Workers = cmp.Or(settings.Workers, min(settings.Threads, runtime.GOMAXPROCS(0)))
	if p.HasReals {
		settings.Methods &= strategy.MethodsForReals
	}
	settings.Subsolver = subsolver(forNeighbourhoods(config, p.Shape), stop)
	guard(p, func() {
		resume(p.Exchange, config.Lead.Start)
		if settings.OpensWithOrders() && config.Script == nil {
			strategy.Open(p, settings.Options)
			if settings.Repair == nil {
				strategy.Estimate(p, settings.Options)
				strategy.OpenWithFlow(p, settings.Options)
				strategy.OpenWithGroups(p, settings.Options, config.Loading)
			}
		}
		loader, first := strategy.NewLoader(p, config.Loading, settings.Seed)
		if first == nil {
			return
		}
		listener.Ready()
		if settings.Favoured != 0 && (config.Script != nil || p.Exchange.Enumerating()) {
			p.Logf("the favoured method does not apply: one search alone lists solutions or follows scripted restarts")
		}
		if config.Script != nil {
			followScript(p, first, config)
			return
		}
		if p.Exchange.Enumerating() {
			enumerate(loader, first, *settings)
			return
		}
		s := scheduler.New(p, first, *settings)
		if s.Lead() && (config.Lead.Ends == nil || !config.Lead.Ends(startOf(p.Exchange))) {
			work(p, s, *settings)
		}
		s.LogAccount()
		p.Harvest.Gather(first)
	})
	settings.Allowance.Charge(p.Exchange.Work())
	return p.Exchange.Outcome()
}

func startOf(e *exchange.Exchange) Start {
	start := Start{Bound: e.Bound(), HasBound: e.Bound() != exchange.NoBound}
	if best := e.Best(); best != nil {
		start.Pool = []model.Assignment{best.Values}
	}
	return start
}

func resume(e *exchange.Exchange, start Start) {
	for _, values := range start.Pool {
		e.Publish(&exchange.Solution{Values: values, Source: exchange.FromSearch, Strategy: strategy.StartName})
	}
	if start.HasBound && e.Optimising() {
		e.RaiseBound(start.Bound)
	}
}

func newProblem(m *model.Model, config Config, stop *atomic.Bool) *strategy.Problem {
	var logging sync.Mutex
	p := &strategy.Problem{Model: m, Shape: shape.Of(m), HasReals: reals.In(m), Stop: stop, Harvest: config.Harvest}
	p.Logf = func(format string, args ...any) {
		if config.Log != nil {
			logging.Lock()
			defer logging.Unlock()
			config.Log(fmt.Sprintf(format, args...))
		}
	}
	p.Shape.Logf = p.Logf
	p.Unbroken, p.Cost = p.Shape, p.Shape.Cost()
	if config.Unbroken != nil && config.Unbroken != m {
		p.Unbroken = shape.Of(config.Unbroken)
		p.Unbroken.Logf = p.Logf
	}
	return p
}

func logSolution(p *strategy.Problem, found *exchange.Solution, progress exchange.Progress) {
	switch {
	case !p.Exchange.Optimising():
	case progress.HasBound:
		p.Logf("cost %d, bound %d, from %v after %d failures", found.Cost, progress.Bound, found.Source, progress.Failures)
	default:
		p.Logf("cost %d, from %v after %d failures", found.Cost, found.Source, progress.Failures)
	}
}

// guard turns a panic into the solve's error, so that it cannot take down the process.
func guard(p *strategy.Problem, work func()) {
	defer func() {
		if value := recover(); value != nil {
			p.Exchange.Fail(&Panic{value, debug.Stack()})
		}
	}()
	work()
}

func work(p *strategy.Problem, s *scheduler.Scheduler, settings scheduler.Settings) {
	if settings.Deterministic {
		s.WorkByTimetable(func(work func()) { guard(p, work) })
	} else {
		onThreads(p, settings.Workers, s.Work)
	}
}

// onThreads calls work with each number below threads, the first on the calling thread, and waits for all.
func onThreads(p *strategy.Problem, threads int, work func(thread int)) {
	var others sync.WaitGroup
	for thread := 1; thread < threads; thread++ {
		others.Go(func() { guard(p, func() { work(thread) }) })
	}
	guard(p, func() { work(0) })
	others.Wait()
}

// enumerate gives every thread the same search, and a branch of its own.
func enumerate(loader *strategy.Loader, first *strategy.Solver, settings scheduler.Settings) {
	p := loader.Problem
	tree, memory := strategy.NewEnumeration(p.Exchange, settings.Search, settings.Annotation == scheduler.Advises), scheduler.NewMemoryWatch(p, settings.MemoryLimit)
	threads := 1 + min(settings.Workers-1, scheduler.SpareSolvers(first, settings.Threads, settings.MemoryLimit))
	if settings.Deterministic {
		p.Logf("a deterministic list of solutions uses one thread")
		threads = 1
	}
	onThreads(p, threads, func(thread int) {
		solver := first
		if thread > 0 {
			solver = loader.NewSolver(settings.Seed + uint64(thread))
		}
		relieve := func() bool {
			solver.ShedClauses()
			return false
		}
		tree.Join(solver, thread == 0, func(work int64) { memory.Check(work, relieve) })
	})
}
