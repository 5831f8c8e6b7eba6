package xcsp

import (
	"strings"

	"github.com/croque-solver/croque/engine/model"
)

func isSpace(c byte) bool { return c <= ' ' }

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func startsNumber(c byte) bool { return isDigit(c) || c == '-' || c == '+' }

func skipSpace(text string) string {
	for text != "" && isSpace(text[0]) {
		text = text[1:]
	}
	return text
}

// cutToken splits off the first item of a list. Space inside brackets does not end it.
func cutToken(text string) (token, rest string) {
	text = skipSpace(text)
	depth := 0
	for i := range len(text) {
		switch c := text[i]; {
		case c == '(' || c == '{':
			depth++
		case c == ')' || c == '}':
			depth--
		case depth <= 0 && isSpace(c):
			return text[:i], text[i:]
		}
	}
	return text, ""
}

// eachTuple visits what is inside each pair of brackets of (a,b)(c,d).
func (l *loader) eachTuple(text string, visit func(tuple string)) {
	for text = skipSpace(text); text != ""; {
		if text[0] != '(' {
			l.fail("expected a tuple in brackets at %.20q", text)
		}
		end := 1
		for depth := 1; depth > 0; end++ {
			if end == len(text) {
				l.fail("the tuple at %.20q is not closed", text)
			}
			switch text[end] {
			case '(':
				depth++
			case ')':
				depth--
			}
		}
		visit(text[1 : end-1])
		text = skipSpace(text[end:])
	}
}

// eachCellText visits the parts of a tuple, which commas outside brackets separate.
func eachCellText(tuple string, visit func(cell string)) {
	start, depth := 0, 0
	for i := range len(tuple) {
		switch tuple[i] {
		case '(', '{':
			depth++
		case ')', '}':
			depth--
		case ',':
			if depth == 0 {
				visit(strings.TrimSpace(tuple[start:i]))
				start = i + 1
			}
		}
	}
	visit(strings.TrimSpace(tuple[start:]))
}

// appendCellTexts appends the parts of a tuple, which must number arity.
func (l *loader) appendCellTexts(cells []string, tuple string, arity int) []string {
	before := len(cells)
	eachCellText(tuple, func(cell string) { cells = append(cells, cell) })
	if len(cells)-before != arity {
		l.fail("the tuple (%.40s) should have %d parts", tuple, arity)
	}
	return cells
}

func (l *loader) integer(text string) model.Value {
	digits := text
	if text != "" && (text[0] == '-' || text[0] == '+') {
		digits = text[1:]
	}
	if digits == "" {
		l.fail("expected an integer, found %q", text)
	}
	var v model.Value
	for i := range len(digits) {
		if !isDigit(digits[i]) {
			l.fail("expected an integer, found %.40q", text)
		}
		digit := model.Value(digits[i] - '0')
		if v > maxInteger/10 || v*10+digit > maxInteger {
			l.fail("the integer %.40s is beyond the limit of ±(2^62 - 1)", text)
		}
		v = v*10 + digit
	}
	if text[0] == '-' {
		return -v
	}
	return v
}

// value reads an integer, a known symbol or a parameter that stands for either.
func (l *loader) value(text string) model.Value {
	if text != "" && !startsNumber(text[0]) {
		if v, known := l.symbolValues[text]; known {
			return v
		}
		if text[0] == '%' {
			return l.valueOf(l.single(text))
		}
	}
	return l.integer(text)
}

// set reads values and ranges, as in "1 3..5" or "{1,3}".
func (l *loader) set(text string) model.Set {
	if strings.HasPrefix(text, "{") && strings.HasSuffix(text, "}") {
		text = strings.ReplaceAll(text[1:len(text)-1], ",", " ")
	}
	var parts []model.Interval
	for token := range strings.FieldsSeq(text) {
		if token[0] == '%' && (token == "%..." || !strings.Contains(token, "..")) {
			args, _ := l.arguments(token)
			for _, arg := range args {
				parts = append(parts, l.setOf(arg)...)
			}
		} else if lo, hi, ranges := strings.Cut(token, ".."); ranges {
			parts = append(parts, model.Interval{Lo: l.bound(lo, "-", -model.Infinity), Hi: l.bound(hi, "+", model.Infinity)})
		} else {
			v := l.value(token)
			parts = append(parts, model.Interval{Lo: v, Hi: v})
		}
	}
	l.grow(int64(len(parts)))
	return model.Union(parts...)
}

func (l *loader) bound(text, sign string, open model.Value) model.Value {
	if text == sign+"infinity" {
		return open
	}
	return l.value(text)
}
