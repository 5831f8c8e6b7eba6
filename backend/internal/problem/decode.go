package problem

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// SyntaxError is a place where a text stops being JSON.
type SyntaxError struct {
	Line, Column int
	Cause        string
}

func (e *SyntaxError) Error() string { return fmt.Sprintf("%d:%d: %s", e.Line, e.Column, e.Cause) }

// Decode fills p from JSON. It refuses what a lenient reader would drop or
// guess: unknown and repeated fields, and null in a list. The error is a
// [*SyntaxError] or a [*FieldError].
func Decode(text []byte, p Problem) error {
	err := json.Unmarshal(text, p, json.RejectUnknownMembers(true))
	if semantic, ok := errors.AsType[*json.SemanticError](err); ok {
		return &FieldError{fieldAt(semantic.JSONPointer), describe(semantic)}
	}
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		if errors.Is(syntax, jsontext.ErrDuplicateName) {
			return faultf(fieldAt(syntax.JSONPointer), "this name is given twice")
		}
		return locate(syntax, text)
	}
	if err != nil {
		return err
	}
	return refuseNull(text)
}

func locate(syntax *jsontext.SyntacticError, text []byte) error {
	before := text[:min(int(syntax.ByteOffset), len(text))]
	cause := "invalid JSON: " + syntax.Err.Error()
	if errors.Is(syntax, io.ErrUnexpectedEOF) {
		cause = "the JSON ends early"
	}
	return &SyntaxError{bytes.Count(before, []byte("\n")) + 1, len(before) - bytes.LastIndexByte(before, '\n'), cause}
}

// refuseNull finds a null that decoding turned into a zero. A top-level field
// may be null, which is how many clients write an absent one.
func refuseNull(text []byte) error {
	if !bytes.Contains(text, []byte("null")) {
		return nil
	}
	tokens := jsontext.NewDecoder(bytes.NewBuffer(text))
	for token, err := tokens.ReadToken(); err == nil; token, err = tokens.ReadToken() {
		if token.Kind() == 'n' && tokens.StackDepth() > 1 {
			return faultf(fieldAt(tokens.StackPointer()), "null is not allowed here")
		}
	}
	return nil
}

// fieldAt turns the pointer /ones/2/0 into ones[2][0].
func fieldAt(pointer jsontext.Pointer) string {
	var field strings.Builder
	for token := range pointer.Tokens() {
		if _, err := strconv.ParseUint(token, 10, 64); err == nil {
			field.WriteString("[" + token + "]")
		} else {
			field.WriteString("." + token)
		}
	}
	return strings.TrimPrefix(field.String(), ".")
}

func describe(e *json.SemanticError) string {
	if cause, ok := errors.AsType[expectation](e.Err); ok {
		return cause.Error()
	}
	switch {
	case errors.Is(e.Err, json.ErrUnknownName):
		return "there is no such field; the fields are " + strings.Join(fieldNames(e.GoType), ", ")
	case errors.Is(e.Err, strconv.ErrRange):
		return "the number is too large"
	}
	switch e.GoType.Kind() {
	case reflect.Int, reflect.Int32, reflect.Int64:
		return "expected an integer"
	case reflect.String:
		return "expected a string"
	case reflect.Array:
		return fmt.Sprintf("expected a list of %d items", e.GoType.Len())
	case reflect.Slice:
		return "expected a list"
	default:
		return "expected an object"
	}
}

func fieldNames(structType reflect.Type) []string {
	var names []string
	for field := range structType.Fields() {
		if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "" && name != "-" {
			names = append(names, name)
		}
	}
	return names
}

// expectation is how a type of this package refuses the JSON it is given.
type expectation string

func (e expectation) Error() string { return "expected " + string(e) }
