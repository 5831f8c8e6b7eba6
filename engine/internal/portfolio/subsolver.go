package portfolio

import (
	"slices"
	"sync/atomic"

	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/portfolio/method"
	"github.com/croque-solver/croque/engine/internal/portfolio/scheduler"
	"github.com/croque-solver/croque/engine/internal/portfolio/strategy"
	"github.com/croque-solver/croque/engine/internal/rewrite/presolve"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// subsolver returns the solver of reduced models: presolve, and then a small
// portfolio with an exchange of its own. What that proves holds only for the neighbourhood.
func subsolver(whole Config, stop *atomic.Bool) strategy.Subsolver {
	return func(sub strategy.Subproblem) (strategy.Subresult, error) {
		// Presolve and flattening count no work, and each takes about a quarter of a set-up.
		const setUpParts = 4
		result := strategy.Subresult{Work: (&strategy.Problem{Model: sub.Model}).SetUpWork() / setUpParts}
		presolved, err := presolve.Run(sub.Model, presolve.Options{Level: presolve.KeepOptimum, Stop: stop.Load})
		if err != nil || presolved.Model == nil || stop.Load() {
			result.Complete = true
			return result, err
		}
		m := presolved.Model
		p := newProblem(m, Config{}, stop)
		p.Exchange = exchange.New(exchange.Options{
			Objective: m.Objective(), Interrupt: func() {}, Found: func(*exchange.Solution, exchange.Progress) bool { return true },
		})
		loading := whole.Loading
		loading.Counted, loading.Witness, loading.Guide = nil, nil, withConstants(sub.Guide, m)
		if _, first := strategy.NewLoader(p, loading, sub.Seed); first != nil {
			scheduler.New(p, first, subSettings(whole.Schedule, sub)).Work(0)
		}
		progress, err := p.Exchange.Outcome()
		result.Complete, result.Counters = progress.Complete, progress.Counters
		result.Work += p.SetUpWork()/setUpParts + p.Exchange.Work()
		if best := p.Exchange.Best(); best != nil {
			result.Best = slices.Clone(best.Values)
			presolved.Restore(result.Best)
		}
		return result, err
	}
}

// withConstants extends an assignment to the constants that presolve has added to m.
func withConstants(values model.Assignment, m *model.Model) model.Assignment {
	values = slices.Clip(values)
	for x := model.Var(len(values)); int(x) < m.NumVars(); x++ {
		values = append(values, m.Domain(x).Min())
	}
	return values
}

func subSettings(whole scheduler.Settings, sub strategy.Subproblem) scheduler.Settings {
	return scheduler.Settings{
		Options: strategy.Options{
			Methods: method.Complete | whole.Methods&(method.Sums|method.CoreGuided|method.LP),
			Search:  strategy.SearchOptions{LastConflict: whole.Search.LastConflict, Leap: whole.Search.Leap},
			Threads: 1, Workers: 1, Seed: sub.Seed, WorkLimit: sub.Budget,
		},
		Repair: sub.Repair,
	}
}

// forNeighbourhoods keeps the few lookups of a neighbourhood from taking a literal for each place of a vast list.
func forNeighbourhoods(config Config, whole *shape.Shape) Config {
	const mostBytes = 64 << 20
	if limit := &config.Loading.Flatten.MemoryLimit; whole.HasVast() && (*limit == 0 || *limit > mostBytes) {
		*limit = mostBytes
	}
	return config
}
