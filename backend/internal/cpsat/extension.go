package cpsat

import (
	"slices"

	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/engine/model"
)

func isInRange(v int64) bool { return -largestValue <= v && v <= largestValue }

func (l *lowering) table(when condition, t *message.Table) {
	vars := l.variables(sumsOf(t.Vars, t.Exprs))
	if len(vars) == 0 {
		return
	}
	cells := make([]model.Value, 0, len(t.Values))
	for row := range slices.Chunk(t.Values, len(vars)) {
		// No variable can match such a row, but the engine would take -2^63 for any value.
		if slices.ContainsFunc(row, func(v int64) bool { return !isInRange(v) }) {
			continue
		}
		for _, v := range row {
			cells = append(cells, model.Value(v))
		}
	}
	l.post(when, model.Table{Vars: vars, Cells: cells, Forbidden: t.Negated})
}

func (l *lowering) automaton(when condition, a *message.Automaton) {
	word := sumsOf(a.Vars, a.Exprs)
	if len(word) == 0 {
		if !slices.Contains(a.Finals, a.Start) {
			l.clause(when)
		}
		return
	}
	numbers := map[int64]model.State{}
	state := func(name int64) model.State {
		if _, isKnown := numbers[name]; !isKnown {
			numbers[name] = model.State(len(numbers))
		}
		return numbers[name]
	}
	// blank is a symbol beyond the word's, of which it is made where it is not enforced.
	blank := -model.Infinity
	for _, symbol := range word {
		blank = max(blank, l.rangeOf(symbol).Hi+1)
	}
	machine := &model.Automaton{Start: state(a.Start)}
	for i, label := range a.Labels {
		if isInRange(label) && model.Value(label) < blank {
			machine.Transitions = append(machine.Transitions, model.Transition{From: state(a.Tails[i]), To: state(a.Heads[i]), Symbol: model.Value(label)})
		}
	}
	for _, name := range a.Finals {
		machine.Accepting = append(machine.Accepting, state(name))
	}
	machine.States = len(numbers)
	if idle := model.State(machine.States); len(when) > 0 {
		machine.States, machine.Accepting = machine.States+1, append(machine.Accepting, idle)
		machine.Transitions = append(machine.Transitions,
			model.Transition{From: machine.Start, To: idle, Symbol: blank}, model.Transition{From: idle, To: idle, Symbol: blank})
	}
	vars := make([]model.Var, len(word))
	for i, symbol := range word {
		vars[i] = l.orElse(when, symbol, blank)
	}
	l.require(model.Regular{Vars: vars, Automaton: machine})
}
