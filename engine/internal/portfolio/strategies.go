package portfolio

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/pairs"
	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/internal/structure"
	"github.com/croque-solver/croque/engine/internal/walk"
	"github.com/croque-solver/croque/engine/model"
)

// strategy is one way for a prover to branch.
type strategy struct {
	share
	brancher search.Brancher
	episodes int64
	// impatient restarts by glue; unguided ignores the incumbent.
	impatient, unguided bool
}

var varOrders = map[string]search.VarOrder{
	"static": search.Static, "random": search.Random, "mrv": search.MinRemaining,
	"wdeg": search.WeightedDegree, "frba": search.FailureRate, "pick": search.Pick,
}

var rankedOrders = map[string]pairs.Order{
	"vulnerability": pairs.LeastVulnerable, "least-constraining": pairs.LeastConstraining,
	"most-constraining": pairs.MostConstraining, "compatibility": pairs.MostCompatible,
}

// mostScored is the most variables that a brancher can afford to scan for each decision.
const mostScored = 6000

func (p *prover) newStrategies(st *seat, route route) []*strategy {
	var all []*strategy
	add := func(weight float64, brancher search.Brancher) *strategy {
		s := &strategy{brancher: brancher, share: share{least: weight, most: 3 * weight}}
		all = append(all, s)
		return s
	}
	vars := slices.Concat(st.Primary, st.Helpers)
	if len(vars) > mostScored {
		vars = st.Primary
	}
	values := p.valueOrder(st, p.ValueOrder, route)
	if order, chosen := varOrders[p.VarOrder]; chosen || p.VarOrder == "" && p.ValueOrder != "" {
		if !chosen {
			order = search.WeightedDegree
		}
		add(1, st.ByScore(vars, order, values, p.LastConflict))
		return all
	}
	if p.VarOrder == "activity" {
		add(1, st.ByActivity())
		return all
	}
	if order := p.structuralOrder(st); order != nil {
		// Along a narrow structure search cannot go far wrong, so this goes first, and for long.
		add(4, st.ByScore(order, search.Static, values, false)).episodes = 62
	}
	if st.Phased > 0 {
		add(0.7, st.ByAnnotation())
	}
	if len(vars) <= mostScored {
		weight := 0.4
		if st.Phased > 0 {
			weight = 0.25
		}
		for _, name := range []string{"wdeg", "pick", "frba"} {
			add(weight, st.ByScore(vars, varOrders[name], values, p.LastConflict))
			values = nil // the fingerprint's value order steers only the first
		}
		add(weight, st.ByScore(vars, search.Active, nil, p.LastConflict))
	}
	add(1, st.ByActivity())
	add(0.5, st.ByActivity()).impatient = true
	if st.Optimising {
		add(1, st.ByActivity()).unguided = true
	}
	// Each further prover favours another strategy.
	if p.thread > 0 {
		favourite := all[len(all)-1-(p.thread-1)%len(all)]
		favourite.least, favourite.most, favourite.due = 4, 8, -1
	}
	return all
}

func (p *prover) nextStrategy() *strategy {
	next := p.strategies[0]
	for _, s := range p.strategies {
		if s.due < next.due {
			next = s
		}
	}
	return next
}

func (b *board) chosenBacktracking() search.Backtracking {
	switch b.Backtracking {
	case "chronological":
		return search.Chronological
	case "conflict-directed":
		return search.ConflictDirected
	}
	return search.Learning
}

const learningWalkWork = 300_000

func (w *worker) valueOrder(st *seat, name string, route route) search.ValueOrder {
	if name == "" {
		name = route.valueOrder
	}
	if order, ranked := rankedOrders[name]; ranked {
		return st.RankedValues(order)
	}
	switch name {
	case "min":
		return st.LowestValue
	case "random":
		return st.RandomValue
	case "learnt", "chain":
		guide := route.walk
		if guide == nil {
			if guide = walk.New(w.model, walk.Options{Seed: w.Seed, LearnValues: true}, w.stop.Load); guide == nil {
				return nil
			}
		}
		if name == "chain" {
			return st.ChainValues(guide)
		}
		w.collect(guide.Run(learningWalkWork, w.stop.Load))
		return st.LearntValues(guide)
	}
	return nil
}

const (
	widestUseful   = 6
	largestCutset  = 4
	structureWork  = 3_000_000
	mostStructured = 2_000_000 // the size of model that is worth the look
)

// structuralOrder returns an order that follows a tree, a small cutset or a
// narrow tree decomposition, or nil if the model has none.
func (w *worker) structuralOrder(st *seat) []search.Variable {
	if !w.Structure || w.thread > 0 || w.size > mostStructured {
		return nil
	}
	graph := structure.New(w.model)
	var order []model.Var
	if graph.Arity() > widestUseful+1 {
		return nil
	} else if forest, ok := graph.Forest(largestCutset); ok {
		order = slices.Concat(forest.Cutset, forest.Order)
	} else if decomposition, ok := graph.Decompose(widestUseful, structureWork, w.stop.Load); ok {
		order = decomposition.Order
	}
	var vars []search.Variable
	for _, x := range order {
		if view, ok := st.View(x); ok {
			vars = append(vars, search.Variable{Int: view, Model: x})
		}
	}
	return vars
}
