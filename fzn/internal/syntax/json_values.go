package syntax

import (
	"slices"
	"strings"
)

// jsonConverter reads values as expressions and keeps the first error. They all
// get the position of their item. After an error it still reads each value whole.
type jsonConverter struct {
	jsonCursor
	at  Position
	err error
	// exprs has the lists of the current item, and stack the members of those still open.
	exprs, stack []Expr
}

func (c *jsonConverter) fail(format string, args ...any) Expr {
	if c.err == nil {
		c.err = c.at.Errorf(format, args...)
	}
	return Expr{}
}

var jsonKindNames = map[byte]string{'{': "object", '[': "array", '"': "string", '0': "number", 't': "bool", 'f': "bool"}

// expects reports whether the next value is of one of those kinds. Any other is passed, and is a fault unless it is null.
func (c *jsonConverter) expects(field string, kinds ...byte) bool {
	kind := c.peek()
	if slices.Contains(kinds, kind) {
		return true
	}
	if kind != 'n' && field == "" {
		c.fail("unexpected %s", jsonKindNames[kind])
	} else if kind != 'n' {
		c.fail("unexpected %s %s", jsonKindNames[kind], field)
	}
	c.skip()
	return false
}

func (c *jsonConverter) text(field string) string {
	if !c.expects(field, '"') {
		return ""
	}
	return c.quoted()
}

func (c *jsonConverter) flag(field string) bool {
	return c.expects(field, 't', 'f') && c.literal() == "true"
}

// list returns nil only if there is no list.
func (c *jsonConverter) list(field string) []Expr {
	if !c.expects(field, '[') {
		return nil
	}
	first := len(c.stack)
	for range c.members() {
		member := c.expr()
		c.stack = append(c.stack, member)
	}
	start := len(c.exprs)
	c.exprs, c.stack = append(slices.Grow(c.exprs, 1), c.stack[first:]...), c.stack[:first]
	return slices.Clip(c.exprs[start:])
}

// optional reads null as an absent expression.
func (c *jsonConverter) optional() Expr {
	if c.peek() == 'n' {
		c.skip()
		return Expr{}
	}
	return c.expr()
}

const notAnExpression = "expected a literal, a name, a list, a set, a string or an annotation"

func (c *jsonConverter) expr() Expr {
	switch c.peek() {
	case '"':
		return Expr{Kind: Name, Position: c.at, Text: c.text("")}
	case 't', 'f':
		if c.flag("") {
			return Expr{Kind: Bool, Position: c.at, Int: 1}
		}
		return Expr{Kind: Bool, Position: c.at}
	case '0':
		return c.number()
	case '[':
		return arrayOf(c.at, c.list(""))
	case '{':
		return c.object()
	}
	c.skip()
	return c.fail(notAnExpression)
}

func (c *jsonConverter) number() Expr {
	digits := c.literal()
	if strings.ContainsAny(digits, ".eE") {
		return Expr{Kind: Float, Position: c.at, Text: digits}
	}
	n, err := parseInt(digits)
	if err != nil {
		return c.fail("%.40s %v", digits, err)
	}
	return Expr{Kind: Int, Position: c.at, Int: n}
}

// object reads a set, a string or an annotation.
func (c *jsonConverter) object() Expr {
	var literal Expr
	call, keys, isNamed := Expr{Kind: Call, Position: c.at}, 0, false
	for key := range c.members() {
		keys++
		switch kind := c.peek(); {
		case key == "set" && kind == '[':
			literal = c.set(c.list(key))
		case key == "string" && kind == '"':
			literal = Expr{Kind: String, Position: c.at, Text: c.text(key)}
		case key == "id" && kind == '"':
			call.Text, isNamed = c.text(key), true
		case key == "args" && kind == '[':
			call.Items = c.list(key)
		default:
			c.skip()
		}
	}
	switch {
	case literal.Kind != Absent && keys == 1:
		return literal
	case isNamed && call.Items != nil:
		return call
	}
	return c.fail(notAnExpression)
}

func (c *jsonConverter) set(ranges []Expr) Expr {
	set := Expr{Kind: Set, Position: c.at}
	for _, ends := range ranges {
		switch {
		case len(ends.Ints) == 2 && ends.Kind == IntArray:
			set.Ints = append(set.Ints, ends.Ints...)
		case len(ends.Items) == 2 && isNumeric(ends.Items[0]) && isNumeric(ends.Items[1]):
			set.Kind, set.Items = FloatSet, append(set.Items, ends.Items...)
		default:
			return c.fail("a set must be a list of ranges, such as [[1, 3], [7, 7]]")
		}
	}
	if set.Kind == FloatSet {
		for _, end := range set.Ints {
			set.Items = append(set.Items, Expr{Kind: Int, Position: c.at, Int: end})
		}
		set.Ints = nil
	}
	return set
}

func isNumeric(e Expr) bool { return e.Kind == Int || e.Kind == Float }
