package syntax

import (
	"bytes"
	"cmp"
	"iter"

	"github.com/go-json-experiment/json/jsontext"
)

const jsonBlanks = " \t\r\n"

// jsonTokens walks a stretch of JSON, and keeps the first fault in its syntax.
type jsonTokens struct {
	decoder   jsontext.Decoder
	base      int
	malformed error
}

func (t *jsonTokens) open(source []byte, place Span) {
	t.base = place.Start
	// From a bytes.Buffer the decoder reads in place.
	t.decoder.Reset(bytes.NewBuffer(source[place.Start:place.End:place.End]), jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
}

// offset returns where the last token ended.
func (t *jsonTokens) offset() int { return t.base + int(t.decoder.InputOffset()) }

func (t *jsonTokens) token() jsontext.Token {
	token, err := t.decoder.ReadToken()
	t.malformed = cmp.Or(t.malformed, err)
	return token
}

// raw returns the text of the next value, until the next is read.
func (t *jsonTokens) raw() []byte {
	value, err := t.decoder.ReadValue()
	t.malformed = cmp.Or(t.malformed, err)
	return value
}

// skip passes the next value, and returns its place.
func (t *jsonTokens) skip() Span {
	length := len(t.raw())
	return Span{t.offset() - length, t.offset()}
}

// members enters an object or a list, and yields before each value with its key, if it has one. The caller reads the value.
func (t *jsonTokens) members() iter.Seq[string] {
	return func(yield func(string) bool) {
		isObject := t.token().Kind() == '{'
		for t.malformed == nil && t.decoder.PeekKind() != '}' && t.decoder.PeekKind() != ']' {
			var key string
			if isObject {
				key = t.token().String()
			}
			if t.malformed != nil || !yield(key) {
				return
			}
		}
		t.token()
	}
}
