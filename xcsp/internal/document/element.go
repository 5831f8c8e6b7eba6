package document

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"strings"

	"github.com/antchfx/xmlquery"
)

// Element is an XML element. It remembers which of its attributes and children
// were asked for, so that a caller can tell what it has passed over.
type Element struct {
	Name     string
	Line     int
	Text     string // without the text of the children, and trimmed
	Attrs    []Attr
	Children []*Element
	Taken    bool
}

// Attr is an attribute. A name in a namespace starts with its prefix and a colon.
type Attr struct {
	Name, Value string
	Taken       bool
}

// Attr takes an attribute. It returns fallback if there is none.
func (e *Element) Attr(name, fallback string) string {
	for i := range e.Attrs {
		if e.Attrs[i].Name == name {
			e.Attrs[i].Taken = true
			return strings.TrimSpace(e.Attrs[i].Value)
		}
	}
	return fallback
}

// Child takes the first child of a name. It returns nil if there is none.
func (e *Element) Child(name string) *Element {
	for _, child := range e.Children {
		if child.Name == name {
			child.Taken = true
			return child
		}
	}
	return nil
}

// All takes every child of a name.
func (e *Element) All(name string) []*Element {
	var found []*Element
	for _, child := range e.Children {
		if child.Name == name {
			child.Taken = true
			found = append(found, child)
		}
	}
	return found
}

// plainLeaf returns r.raw as an element if it is just <name>text</name> in
// ASCII without references, and else nil. The rows of a group are such, and may
// number millions.
func (r *Reader) plainLeaf() *Element {
	name := r.Name()
	textStart, textEnd := len(name)+len("<>"), len(r.raw)-len(name)-len("</>")
	if len(name) == 0 || textEnd < textStart || r.raw[textStart-1] != '>' || r.raw[textEnd] != '<' ||
		!bytes.Equal(r.raw[textEnd+len("</"):len(r.raw)-1], name) {
		return nil
	}
	for _, c := range name {
		if c|0x20 < 'a' || c|0x20 > 'z' {
			return nil
		}
	}
	for _, c := range r.raw[textStart:textEnd] {
		if c > '~' || c < ' ' && c != '\n' && c != '\t' || c == '<' || c == '>' || c == '&' {
			return nil
		}
	}
	text := string(r.raw[1:textEnd]) // one allocation for both the name and the text
	return &Element{Name: text[:len(name)], Line: r.tagLines[0], Text: strings.TrimSpace(text[textStart-1:])}
}

// parse has xmlquery read r.raw, which holds one element.
func (r *Reader) parse() (*Element, error) {
	r.fragment.Reset(bytes.NewReader(r.raw))
	root, err := xmlquery.Parse(r.fragment)
	if syntax := new(xml.SyntaxError); errors.As(err, &syntax) {
		return nil, &Error{r.tagLines[0] + syntax.Line - 1, errors.New(syntax.Msg)}
	} else if err != nil {
		return nil, &Error{r.tagLines[0], err}
	}
	if cap(r.raw) > 1<<20 {
		r.raw = nil
	}
	lines := r.tagLines
	return convert(root.LastChild, &lines) // the first child is a declaration that xmlquery adds
}

// convert consumes one of lines for each element, in document order.
func convert(node *xmlquery.Node, lines *[]int) (*Element, error) {
	e := &Element{Name: qualified(node.Prefix, node.Data), Line: (*lines)[0]}
	*lines = (*lines)[1:]
	seen := make(map[string]bool)
	for _, attr := range node.Attr {
		name := qualified(attr.Name.Space, attr.Name.Local)
		if seen[name] {
			return nil, &Error{e.Line, fmt.Errorf("<%s> has the attribute %s twice", e.Name, name)}
		}
		seen[name] = true
		e.Attrs = append(e.Attrs, Attr{Name: name, Value: attr.Value})
	}
	var texts []string
	for child := node.FirstChild; child != nil; child = child.NextSibling {
		switch child.Type {
		case xmlquery.ElementNode:
			converted, err := convert(child, lines)
			if err != nil {
				return nil, err
			}
			e.Children = append(e.Children, converted)
		case xmlquery.TextNode, xmlquery.CharDataNode:
			texts = append(texts, child.Data)
		default:
		}
	}
	e.Text = strings.TrimSpace(strings.Join(texts, ""))
	return e, nil
}

func qualified(prefix, name string) string {
	if prefix == "" {
		return name
	}
	return prefix + ":" + name
}
