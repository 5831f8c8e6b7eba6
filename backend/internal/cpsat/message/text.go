package message

import (
	"errors"
	"reflect"
	"regexp"
	"strings"
	"sync"

	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protodesc"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/descriptorpb"
	"google.golang.org/protobuf/types/dynamicpb"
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

// descriptors has a protoreflect.MessageDescriptor for each layout that has been asked for.
var descriptors sync.Map

func newDynamic(like any) *dynamicpb.Message {
	l := layoutOf(reflect.TypeOf(like).Elem())
	descriptor, isKnown := descriptors.Load(l)
	if !isKnown {
		s := schema{file: &descriptorpb.FileDescriptorProto{Name: &l.name, Syntax: new("proto3")}, has: map[string]bool{}}
		s.addMessage(l)
		file, err := protodesc.NewFile(s.file, nil)
		if err != nil {
			panic(err) // the tags are wrong
		}
		descriptor, _ = descriptors.LoadOrStore(l, file.Messages().ByName(protoreflect.Name(l.name)))
	}
	return dynamicpb.NewMessage(descriptor.(protoreflect.MessageDescriptor))
}

// schema describes layouts to the library.
type schema struct {
	file *descriptorpb.FileDescriptorProto
	has  map[string]bool
}

func (s schema) addMessage(l *layout) {
	if s.has[l.name] {
		return
	}
	s.has[l.name] = true
	described := &descriptorpb.DescriptorProto{Name: &l.name}
	for _, f := range l.fields {
		d := &descriptorpb.FieldDescriptorProto{Name: &f.name, Number: new(int32(f.number))}
		s.setType(d, f)
		if f.isList {
			d.Label = descriptorpb.FieldDescriptorProto_LABEL_REPEATED.Enum()
		}
		if f.isAlternative {
			d.OneofIndex, described.OneofDecl = new(int32(0)), []*descriptorpb.OneofDescriptorProto{{Name: new("kind")}}
		}
		described.Field = append(described.Field, d)
	}
	s.file.MessageType = append(s.file.MessageType, described)
}

func (s schema) setType(d *descriptorpb.FieldDescriptorProto, f *field) {
	if values, isEnum := reflect.Zero(f.item).Interface().(enum); isEnum {
		d.Type, d.TypeName = descriptorpb.FieldDescriptorProto_TYPE_ENUM.Enum(), new(f.item.Name())
		described := &descriptorpb.EnumDescriptorProto{Name: d.TypeName}
		for number, name := range values.names() {
			described.Value = append(described.Value, &descriptorpb.EnumValueDescriptorProto{Name: &name, Number: new(int32(number))})
		}
		s.file.EnumType = append(s.file.EnumType, described)
		return
	}
	d.Type = map[reflect.Kind]descriptorpb.FieldDescriptorProto_Type{
		reflect.Bool:    descriptorpb.FieldDescriptorProto_TYPE_BOOL,
		reflect.Int32:   descriptorpb.FieldDescriptorProto_TYPE_INT32,
		reflect.Int64:   descriptorpb.FieldDescriptorProto_TYPE_INT64,
		reflect.Float64: descriptorpb.FieldDescriptorProto_TYPE_DOUBLE,
		reflect.String:  descriptorpb.FieldDescriptorProto_TYPE_STRING,
		reflect.Struct:  descriptorpb.FieldDescriptorProto_TYPE_MESSAGE,
	}[f.item.Kind()].Enum()
	if f.message != nil {
		d.TypeName = &f.message.name
		s.addMessage(f.message)
	}
}
