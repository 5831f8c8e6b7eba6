package message

import (
	"bytes"
	"reflect"
	"slices"

	"google.golang.org/protobuf/encoding/protowire"
)

// The numbers of the first and the last field of a [Model].
const nameField, lastModelField = 1, 9

// IsBinaryModel reports whether head is the start of a [Model] in the binary form.
// Some of its tags are printable, and that of the name is a line feed, so it also takes a byte that text does not have.
func IsBinaryModel(head []byte) bool {
	const looked = 256
	head = head[:min(len(head), looked)]
	number, isField := modelFieldAt(head)
	if !isField {
		return false
	}
	if _, _, size := protowire.ConsumeField(head); number == nameField && size > 0 && size < len(head) {
		if _, isField := modelFieldAt(head[size:]); !isField {
			return false
		}
	}
	const endOfFile = "\x1a" // as DOS marks it
	return slices.ContainsFunc(bytes.TrimSuffix(head, []byte(endOfFile)), func(b byte) bool { return b > 0 && b < '\t' || b > '\r' && b < ' ' })
}

func modelFieldAt(data []byte) (number protowire.Number, isField bool) {
	number, wireType, size := protowire.ConsumeTag(data)
	return number, size == 1 && number <= lastModelField && wireType == protowire.BytesType
}

// IsTextModel reports whether head, after any comments, starts with a field of a [Model] in the text form.
func IsTextModel(head []byte) bool {
	for head = bytes.TrimSpace(head); bytes.HasPrefix(head, []byte("#")); head = bytes.TrimSpace(head) {
		_, head, _ = bytes.Cut(head, []byte("\n"))
	}
	const longestLead = 64 // a field's name, and some space
	end := bytes.IndexAny(head[:min(len(head), longestLead)], ":{<[")
	if end < 0 {
		return false
	}
	name := " " + string(bytes.TrimSpace(head[:end]))
	for member := range reflect.TypeFor[Model]().Fields() {
		if member.Tag.Get("field")[1:] == name {
			return true
		}
	}
	return false
}
