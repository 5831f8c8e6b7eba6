package problem

import (
	"strconv"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// maxInteger is the largest integer that every JSON reader holds exactly.
const maxInteger = 1<<53 - 1

// Value is an integer or a string. 1 and "1" are different values.
type Value struct {
	text    string
	integer int64
	isText  bool
}

// String writes v for a message, with quotes if it is a string.
func (v Value) String() string {
	if v.isText {
		return strconv.Quote(v.text)
	}
	return strconv.FormatInt(v.integer, 10)
}

// MarshalJSON implements [json.Marshaler].
func (v Value) MarshalJSON() ([]byte, error) {
	if v.isText {
		return jsontext.AppendQuote(nil, v.text)
	}
	return strconv.AppendInt(nil, v.integer, 10), nil
}

// UnmarshalJSONFrom implements [json.UnmarshalerFrom].
func (v *Value) UnmarshalJSONFrom(tokens *jsontext.Decoder) error {
	if tokens.PeekKind() == '"' {
		token, err := tokens.ReadToken()
		*v = Value{text: token.String(), isText: true}
		return err
	}
	raw, err := tokens.ReadValue()
	if err != nil {
		return err
	}
	integer, err := strconv.ParseInt(string(raw), 10, 64)
	if err != nil || integer > maxInteger || integer < -maxInteger {
		return expectation("a string, or an integer between -2^53 and 2^53 without a decimal point")
	}
	*v = Value{integer: integer}
	return nil
}

// Domain is a variable's name and its values.
type Domain struct {
	Name   string
	Values []Value
}

// Domains is a JSON object that keeps its order, since the order of the
// variables steers the search.
type Domains []Domain

// UnmarshalJSONFrom implements [json.UnmarshalerFrom].
func (d *Domains) UnmarshalJSONFrom(tokens *jsontext.Decoder) error {
	opening, err := tokens.ReadToken()
	if err != nil {
		return err
	}
	if opening.Kind() != '{' {
		return expectation("an object that gives each variable a list of values")
	}
	*d = Domains{}
	for tokens.PeekKind() != '}' {
		var domain Domain
		if err := json.UnmarshalDecode(tokens, &domain.Name); err != nil {
			return err
		}
		if err := json.UnmarshalDecode(tokens, &domain.Values); err != nil {
			return err
		}
		*d = append(*d, domain)
	}
	_, err = tokens.ReadToken()
	return err
}

// MarshalJSONTo implements [json.MarshalerTo].
func (d Domains) MarshalJSONTo(tokens *jsontext.Encoder) error {
	if err := tokens.WriteToken(jsontext.BeginObject); err != nil {
		return err
	}
	for _, domain := range d {
		if err := tokens.WriteToken(jsontext.String(domain.Name)); err != nil {
			return err
		}
		if err := json.MarshalEncode(tokens, domain.Values); err != nil {
			return err
		}
	}
	return tokens.WriteToken(jsontext.EndObject)
}
