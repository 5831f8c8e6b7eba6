package xcsp

import (
	"strings"
	"unicode/utf8"

	"github.com/croque-solver/croque/engine/model"
)

// hybridSigns are the comparisons that a cell of a hybrid table may start with.
var hybridSigns = map[rune]string{
	'=': "eq", '≠': "ne", '≤': "le", '≥': "ge", '﹤': "lt", '﹥': "gt", '<': "lt", '>': "gt",
}

// hybridRow is a row of a hybrid table.
type hybridRow struct {
	allowed []model.Set // for each column
	// links compare columns. Their variables are column numbers.
	links []model.Linear
}

func cutSign(cell string) (c comparison, rest string, signed bool) {
	sign, width := utf8.DecodeRuneInString(cell)
	if name, known := hybridSigns[sign]; known {
		return comparisons[name], cell[width:], true
	}
	return equal, cell, false
}

// hybridSet reads a cell that refers to no other column.
func (l *loader) hybridSet(cell string) model.Set {
	if c, rest, signed := cutSign(cell); signed {
		return c.against(l.value(rest))
	}
	if rest, complemented := strings.CutPrefix(cell, "∁"); complemented {
		return l.set(rest).Complement()
	}
	switch cell {
	case "*":
		return anything.allowed
	case "":
		l.fail("a tuple has an empty part")
	}
	return l.set(cell)
}

func (l *loader) hybridRows(text string, arity int) []hybridRow {
	var rows []hybridRow
	l.eachTuple(text, func(tuple string) {
		row := hybridRow{allowed: make([]model.Set, arity)}
		for column, cell := range l.appendCellTexts(nil, tuple, arity) {
			if c, sum, _ := cutSign(cell); isColumn(sum) {
				row.allowed[column] = anything.allowed
				row.links = append(row.links, l.link(column, c, sum, arity))
			} else {
				row.allowed[column] = l.hybridSet(cell)
			}
		}
		rows = append(rows, row)
	})
	return rows
}

func isColumn(text string) bool { return len(text) > 1 && text[0] == 'c' && isDigit(text[1]) }

// link compares a column with c0, c0+2, c0-c1 and the like.
func (l *loader) link(column int, c comparison, sum string, arity int) model.Linear {
	link := model.Linear{Terms: []model.Term{{Coef: 1, Var: model.Var(column)}}, Is: c.is, RHS: c.margin}
	add := func(sign model.Value, text string) {
		if !isColumn(text) {
			link.RHS += sign * l.value(text)
			return
		}
		other := l.integer(text[1:])
		if other >= model.Value(arity) {
			l.fail("%s is not one of the %d columns", text, arity)
		}
		link.Terms = append(link.Terms, model.Term{Coef: -sign, Var: model.Var(other)})
	}
	switch split := strings.IndexAny(sum, "+-"); {
	case split < 0:
		add(1, sum)
	case sum[split] == '+':
		add(1, sum[:split])
		add(1, sum[split+1:])
	default:
		add(1, sum[:split])
		add(-1, sum[split+1:])
	}
	return link
}
