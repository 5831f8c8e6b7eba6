package encode

import (
	"maps"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// byValue gathers literals under values.
type byValue map[Value][]Lit

func (b byValue) add(v Value, l Lit) { b[v] = append(b[v], l) }

func (b byValue) values() []Value { return slices.Sorted(maps.Keys(b)) }

// supportedIf states that, if the guard is true, x has a value of which one of the supports is true.
func (e *encoder) supportedIf(guard Lit, x sum, supports byValue) {
	values := supports.values()
	e.memberIf(guard, x, model.SetOf(values...))
	for _, v := range values {
		e.clause(append(supports[v], guard.Not(), e.is(x, v).Not())...)
	}
}

// element states that result is the item whose place is true.
func (e *encoder) element(result sum, places []Lit, items []model.Var) {
	if !slices.ContainsFunc(items, func(x model.Var) bool { return !e.domains[x].IsSingleton() }) {
		e.lookup(result, places, each(e.all(items), e.least))
		return
	}
	placesOf := byValue{} // by the number of the item's variable, since a long list often repeats a few
	for i, item := range items {
		if !e.isFalse(places[i]) {
			placesOf.add(Value(item), places[i])
		}
	}
	var chosen []Lit
	for _, x := range placesOf.values() {
		item, isChosen := e.of(model.Var(x)), e.or(placesOf[x]...)
		chosen = append(chosen, isChosen)
		e.balance(isChosen, result, item)
		if size := max(e.size(result), e.size(item)); size > 2 && size <= e.Listed/4 && int64(len(placesOf)) <= e.Listed {
			e.shareValues(isChosen, result, item)
		}
	}
	if slices.ContainsFunc(placesOf.values(), func(x Value) bool { return len(placesOf[x]) > 1 }) {
		e.clause(chosen...)
	}
}

func (e *encoder) lookup(result sum, places []Lit, items []Value) {
	supports := byValue{}
	var parts []sum
	for i, place := range places {
		if e.isFalse(place) {
			continue
		}
		e.clause(place.Not(), e.is(result, items[i]))
		if !e.isFalse(e.is(result, items[i])) {
			supports.add(items[i], place)
			parts = append(parts, e.indicator(place).times(items[i]-e.least(result)))
		}
	}
	e.supportedIf(e.Always, result, supports)
	_ = attempt(func() { e.redundantly(total(parts...).plus(e.least(result)), result) })
}

func (e *encoder) matrixElement(r model.MatrixElement) {
	columns := e.places(r.Column, r.ColumnBase, r.Width)
	var cells []Lit
	for _, row := range e.places(r.Row, r.RowBase, len(r.Items)/max(r.Width, 1)) {
		for _, column := range columns {
			cells = append(cells, e.and(row, column))
		}
	}
	e.clause(cells...)
	e.element(e.of(r.Result), cells, r.Items)
}

func (e *encoder) argExtremum(r model.ArgExtremum) {
	places := e.places(r.Index, r.Base, len(r.Vars))
	if len(r.Vars) == 0 {
		return
	}
	items := oriented(r.Least, e.all(r.Vars)...)
	best := e.maximum(items...)
	for i, item := range items {
		e.atMostIf(places[i], best, item)
		e.atMostIf(Lit{ViewOf(r.Index), r.Base + Value(i) + 1}, item.plus(1), best)
	}
}

func (e *encoder) tableIf(guard Lit, r model.Table) {
	vars := e.all(r.Vars)
	// Of each row that is possible: the row, and the literals that make it match.
	var rows [][]Value
	var matches [][]Lit
	for row := range slices.Chunk(r.Cells, len(vars)) {
		match := make([]Lit, len(row))
		for i, cell := range row {
			match[i] = e.Always
			if cell != model.Any {
				match[i] = e.is(vars[i], cell)
			}
		}
		if r.Forbidden {
			e.clause(append(each(match, Lit.Not), guard.Not())...)
		} else if !slices.ContainsFunc(match, e.isFalse) {
			rows, matches = append(rows, row), append(matches, match)
		}
	}
	if r.Forbidden {
		return
	}
	// In a table of pairs, the other value stands for the row.
	witness := func(row, column int) Lit { return matches[row][1-column] }
	if len(vars) != 2 || slices.Contains(r.Cells, model.Any) {
		matched := each(matches, func(match []Lit) Lit { return e.and(match...) })
		e.clause(append(matched, guard.Not())...)
		witness = func(row, _ int) Lit { return matched[row] }
	}
	for column, x := range vars {
		supports := byValue{}
		for i, row := range rows {
			supports.add(row[column], witness(i, column))
		}
		if supports[model.Any] == nil {
			e.supportedIf(guard, x, supports)
		}
	}
}

// regular states that the word spells a path through the automaton, unrolled into one layer for each symbol.
func (e *encoder) regular(r model.Regular) {
	leaving := make([][]model.Transition, r.Automaton.States)
	for _, t := range r.Automaton.Transitions {
		leaving[t.From] = append(leaving[t.From], t)
	}
	// A state is on the path if one of the steps into it is taken.
	entering := byValue{Value(r.Automaton.Start): {e.Always}}
	for _, x := range e.all(r.Vars) {
		next, reading := byValue{}, byValue{}
		for _, state := range entering.values() {
			onPath := e.or(entering[state]...)
			goesOn := []Lit{onPath.Not()}
			for _, t := range leaving[state] {
				if reads := e.is(x, t.Symbol); !e.isFalse(reads) {
					step := e.flag()
					e.clause(step.Not(), onPath)
					e.clause(step.Not(), reads)
					goesOn = append(goesOn, step)
					next.add(Value(t.To), step)
					reading.add(t.Symbol, step)
				}
			}
			e.clause(goesOn...)
		}
		e.supportedIf(e.Always, x, reading)
		entering = next
	}
	for _, state := range entering.values() {
		if !slices.Contains(r.Automaton.Accepting, model.State(state)) {
			e.clause(e.or(entering[state]...).Not())
		}
	}
}
