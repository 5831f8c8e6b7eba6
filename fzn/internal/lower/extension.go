package lower

import (
	"cmp"
	"slices"

	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn/internal/syntax"
)

// extensionRows holds the tables and automata of Croque's MiniZinc library.
func extensionRows() []row {
	return []row{
		{"croque_table_int", 2, guarded, table(syntax.IntType)},
		{"croque_table_bool", 2, guarded, table(syntax.BoolType)},
		// The word, the number of states, the symbols, the transitions, the start, the accepting states.
		{"croque_regular", 6, guarded, func(c *call) { c.regular(c.fixedSet(2), false) }},
		{"croque_regular_nfa", 6, guarded, func(c *call) { c.regular(c.fixedSet(2), true) }},
		{"croque_mdd", 5, guarded, decisionDiagram},
	}
}

func table(base syntax.Base) func(*call) {
	return func(c *call) {
		vars, cells := c.variables(&c.args[0], base), c.values(1, base)
		c.check(len(vars) > 0 && len(cells)%len(vars) == 0, "the cells do not make whole rows")
		c.post(model.Table{Vars: vars, Cells: cells})
	}
}

// regular reads a table with a row for each state and a column for each symbol.
// An entry is a state, with 0 for none, or a set of states if nondeterministic.
func (c *call) regular(symbols model.Set, nondeterministic bool) {
	states := c.integer(1)
	var targets []model.Set
	if nondeterministic {
		for _, s := range c.setsOf(3) {
			targets = append(targets, c.fixed(s))
		}
	} else {
		entries, _ := c.transient(3, syntax.IntType)
		for _, to := range entries {
			var target model.Set
			if to != 0 {
				target = c.setOf([]model.Value{to, to})
			}
			targets = append(targets, target)
		}
	}
	width := symbols.Size()
	c.check(states > 0 && width > 0 && int64(len(targets))%width == 0 && int64(len(targets))/width == int64(states),
		"the transitions do not fill a table of states by symbols")
	state := func(q model.Value) model.State {
		c.check(q >= 1 && q <= states, "a state is outside the automaton")
		return model.State(q - 1)
	}
	automaton := &model.Automaton{States: int(states), Start: state(c.integer(4))}
	for q := range c.fixedSet(5).Values() {
		automaton.Accepting = append(automaton.Accepting, state(q))
	}
	alphabet := slices.Collect(symbols.Values())
	for i, entry := range targets {
		for to := range entry.Values() {
			automaton.Transitions = append(automaton.Transitions,
				model.Transition{From: model.State(i / len(alphabet)), To: state(to), Symbol: alphabet[i%len(alphabet)]})
		}
	}
	c.accept(c.intVars(0), automaton)
}

// decisionDiagram takes the word, the number of nodes, and each edge's source,
// labels and target. Node 1 is the root and node 0 accepts.
func decisionDiagram(c *call) {
	c.sameLength(2, 3, 4)
	word, nodes, from, labels, to := c.intVars(0), c.integer(1), c.ints(2), c.setsOf(3), c.ints(4)
	c.check(nodes >= 1 && nodes <= model.Value(c.opts.MaxVariables), "the number of nodes is out of range")
	var parts []model.Interval
	for _, x := range word {
		parts = append(parts, c.builder.Domain(x)...)
	}
	possible := model.Union(parts...)
	automaton := &model.Automaton{States: int(nodes) + 1, Start: 1, Accepting: []model.State{0}}
	for i, label := range labels {
		c.check(from[i] >= 1 && from[i] <= nodes && to[i] >= 0 && to[i] <= nodes, "an edge ends outside the diagram")
		symbols := c.fixed(label).Intersect(possible)
		if symbols.Size() > int64(min(4*maxImplicit, c.opts.MaxVariables)-len(automaton.Transitions)) {
			failUnsupported(c.at, "%s: its edges carry more than the limit of %d labels", c.origin.Label, min(4*maxImplicit, c.opts.MaxVariables))
		}
		for v := range symbols.Values() {
			automaton.Transitions = append(automaton.Transitions, model.Transition{From: model.State(from[i]), To: model.State(to[i]), Symbol: v})
		}
	}
	c.accept(word, automaton)
}

// accept posts that the automaton accepts the word. The model's relation takes
// no guard, so under one a Boolean says for each state whether a prefix reaches it.
func (c *call) accept(word []model.Var, automaton *model.Automaton) {
	if c.mode == model.Required {
		c.post(model.Regular{Vars: word, Automaton: c.sharedAutomaton(automaton)})
		return
	}
	arcs := arcsOf(automaton)
	reached := map[model.State]model.Lit{automaton.Start: c.builder.Const(1).True()}
	for _, x := range word {
		next := map[model.State]model.Lit{}
		var ways []model.Lit
		for i, a := range arcs {
			if source, live := reached[a.from]; live {
				ways = append(ways, c.defineAll(source, c.define(model.Member{Var: x, Set: a.symbols})))
			}
			if last := i+1 == len(arcs) || arcs[i+1].to != a.to; last && ways != nil {
				next[a.to], ways = c.define(model.Clause{Lits: ways}), nil
			}
		}
		reached = next
	}
	var accepted []model.Lit
	for _, q := range automaton.Accepting {
		if l, live := reached[q]; live {
			accepted = append(accepted, l)
		}
	}
	c.post(model.Clause{Lits: accepted})
}

// sharedAutomaton returns the previous automaton if it is the same, as it is
// when a model constrains each row of a roster.
func (l *Lowering) sharedAutomaton(a *model.Automaton) *model.Automaton {
	last := l.lastAutomaton
	if last == nil || last.States != a.States || last.Start != a.Start ||
		!slices.Equal(last.Accepting, a.Accepting) || !slices.Equal(last.Transitions, a.Transitions) {
		l.lastAutomaton = a
	}
	return l.lastAutomaton
}

// arc gathers the transitions between two states.
type arc struct {
	from, to model.State
	symbols  model.Set
}

// arcsOf returns the arcs ordered by their target.
func arcsOf(automaton *model.Automaton) []arc {
	symbols := map[[2]model.State][]model.Value{}
	for _, t := range automaton.Transitions {
		ends := [2]model.State{t.From, t.To}
		symbols[ends] = append(symbols[ends], t.Symbol)
	}
	var arcs []arc
	for ends, values := range symbols {
		arcs = append(arcs, arc{ends[0], ends[1], model.SetOf(values...)})
	}
	slices.SortFunc(arcs, func(a, b arc) int { return cmp.Or(cmp.Compare(a.to, b.to), cmp.Compare(a.from, b.from)) })
	return arcs
}
