package message

import (
	"errors"
	"regexp"
	"strings"

	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/proto"
)

// SyntaxError is a fault in the text form.
type SyntaxError struct {
	// Place is a line and a column, as in "3:14".
	Place, Cause string
}

// Error starts with the place, so that it can follow a file's name and a colon.
func (e *SyntaxError) Error() string { return e.Place + ": " + e.Cause }

// UnmarshalText is [Unmarshal] for the text form. An error that has a place is a [*SyntaxError].
func UnmarshalText(text []byte, into any) error {
	dynamic := newDynamic(into)
	if err := prototext.Unmarshal(text, dynamic); err != nil {
		// The library has no type for its errors, and varies their spaces on purpose.
		cause := strings.Join(strings.Fields(err.Error())[1:], " ")
		if parts := regexp.MustCompile(`^(?:syntax error )?\(line (\d+:\d+)\): (.*)`).FindStringSubmatch(cause); parts != nil {
			return &SyntaxError{parts[1], parts[2]}
		}
		return errors.New(strings.Replace(cause, "unexpected EOF", "the text ends within a field", 1))
	}
	data, err := proto.Marshal(dynamic)
	if err != nil {
		return err
	}
	return Unmarshal(data, into)
}

// MarshalText is [Marshal] for the text form, with a line for each field.
func MarshalText(from any) ([]byte, error) {
	dynamic := newDynamic(from)
	if err := proto.Unmarshal(Marshal(from), dynamic); err != nil {
		return nil, err
	}
	return prototext.MarshalOptions{Multiline: true}.Marshal(dynamic)
}
