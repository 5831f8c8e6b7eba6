package document

import (
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// children enters the root and reads each of its children whole.
func children(text string) (found []*Element, err error) {
	r := NewReader(strings.NewReader(text))
	if more, err := r.Next(); !more {
		return nil, err
	}
	if _, err := r.Enter(); err != nil {
		return nil, err
	}
	for {
		if more, err := r.Next(); !more {
			return found, err
		}
		e, err := r.Element()
		if err != nil {
			return nil, err
		}
		found = append(found, e)
	}
}

func TestMarkupAndLines(t *testing.T) {
	got, err := children(`<?xml version="1.0"?><!DOCTYPE root SYSTEM "never-read.dtd">
<root><!-- <a> -> --><?hint a>b?>
  <a note='1 > 0, "so"/>'>
    <b>1<!-- </b> -->2 <![CDATA[</b>]]> &lt;&#51;</b>
    <c/>
  </a>
  <d> plain </d>
</root >`)
	want := []*Element{
		{Name: "a", Line: 3, Attrs: []Attr{{Name: "note", Value: `1 > 0, "so"/>`}}, Children: []*Element{
			{Name: "b", Line: 4, Text: "12 </b> <3"},
			{Name: "c", Line: 5},
		}},
		{Name: "d", Line: 7, Text: "plain"},
	}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

func TestFaultsHaveTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"<r>\n<a>\n<b></c>\n</a></r>":             "3: element <b> closed by </c>",
		"<r>\n<a>\n<b>\n</a>\n<c/>\n</r>\n":       "4: element <b> closed by </a>",
		"<r>\n<a>\n<b>\n<c>\n</a>\n</r>\n":        "5: element <c> closed by </a>",
		"<r>\n</s>":                               "2: element <r> closed by </s>",
		"<r>\n<a>1":                               "2: the file ends",
		"<r>\n\n stray\n<a/></r>":                 `3: unexpected text "stray"`,
		"<r>\n<a b=1/></r>":                       "2: unquoted or missing attribute value",
		"<r>\n<a b='1>\n</a><a b='2'/></r>":       "2: a tag holds an unescaped <",
		"<r>\n<a b='1' b='2'/></r>":               "2: <a> has the attribute b twice",
		"<r>\n<a>&secret;</a></r>":                "2: invalid character entity &secret;",
		"<r>" + strings.Repeat("<a>", 2*MaxDepth): "1: elements are nested deeper than the limit of 1000",
	} {
		if _, err := children(text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %s", text, err, want)
		}
	}
}

func TestEntityDeclarationsAreRefused(t *testing.T) {
	_, err := children(`<!DOCTYPE r [<!ENTITY e SYSTEM "other.txt">]><r><a>&e;</a></r>`)
	if !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("got %v", err)
	}
}

func FuzzPlainLeafAgreesWithXMLQuery(f *testing.F) {
	for _, seed := range []string{"<args> x[0] 1\n</args>", "<a></a>", "<a>]]></a>", "<a>1</b>", "<a/>", "<a>\r\x01</a>", "<a>1<!--a>--></a>"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		r := NewReader(strings.NewReader(text))
		if more, _ := r.Next(); !more || r.readElement() != nil {
			return
		}
		fast := r.plainLeaf()
		slow, err := r.parse()
		if diff := cmp.Diff(slow, fast); fast != nil && (err != nil || diff != "") {
			t.Error(err, diff)
		}
	})
}
