package message

import (
	"reflect"
	"slices"
	"sync"

	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"
	"google.golang.org/protobuf/runtime/protoimpl"
	"google.golang.org/protobuf/types/dynamicpb"
)

// The library is told of a layout as generated code tells it, by a FileDescriptorProto in the binary form.
// Its own packages for that would add half a millisecond to the start of every run.
type (
	fileSchema struct {
		Name     string          `field:"1 name"`
		Messages []messageSchema `field:"4 message_type"`
		Enums    []enumSchema    `field:"5 enum_type"`
		Syntax   string          `field:"12 syntax"`
	}
	messageSchema struct {
		Name   string        `field:"1 name"`
		Fields []fieldSchema `field:"2 field"`
		Oneofs []nameSchema  `field:"8 oneof_decl"`
	}
	fieldSchema struct {
		Name        string                   `field:"1 name"`
		Number      int32                    `field:"3 number"`
		Cardinality protoreflect.Cardinality `field:"4 label"`
		Kind        protoreflect.Kind        `field:"5 type"`
		TypeName    string                   `field:"6 type_name"`
		Oneof       *int32                   `field:"9 oneof_index"`
	}
	enumSchema struct {
		Name   string       `field:"1 name"`
		Values []nameSchema `field:"2 value"`
	}
	nameSchema struct {
		Name   string `field:"1 name"`
		Number int32  `field:"2 number"`
	}
)

// descriptors has a protoreflect.MessageDescriptor for each layout that has been asked for.
var descriptors sync.Map

func newDynamic(like any) *dynamicpb.Message {
	l := layoutOf(reflect.TypeOf(like).Elem())
	descriptor, isKnown := descriptors.Load(l)
	if !isKnown {
		schema := fileSchema{Name: l.name, Syntax: "proto3"}
		schema.addMessage(l)
		file := protoimpl.DescBuilder{RawDescriptor: Marshal(&schema), FileRegistry: new(protoregistry.Files)}.Build().File
		descriptor, _ = descriptors.LoadOrStore(l, file.Messages().ByName(protoreflect.Name(l.name)))
	}
	return dynamicpb.NewMessage(descriptor.(protoreflect.MessageDescriptor))
}

func (s *fileSchema) addMessage(l *layout) {
	if slices.ContainsFunc(s.Messages, func(m messageSchema) bool { return m.Name == l.name }) {
		return
	}
	m := messageSchema{Name: l.name}
	for _, f := range l.fields {
		described := fieldSchema{Name: f.name, Number: int32(f.number), Cardinality: protoreflect.Optional}
		described.Kind, described.TypeName = s.typeOf(f)
		if f.isList {
			described.Cardinality = protoreflect.Repeated
		}
		if f.isAlternative {
			described.Oneof, m.Oneofs = new(int32(0)), []nameSchema{{Name: "kind"}}
		}
		m.Fields = append(m.Fields, described)
	}
	s.Messages = append(s.Messages, m)
}

// typeOf adds the type of a field to the schema, if it needs a name.
func (s *fileSchema) typeOf(f *field) (kind protoreflect.Kind, name string) {
	if f.message != nil {
		s.addMessage(f.message)
		return protoreflect.MessageKind, "." + f.message.name
	}
	if values, isEnum := reflect.Zero(f.item).Interface().(enum); isEnum {
		described := enumSchema{Name: f.item.Name()}
		for number, name := range values.names() {
			described.Values = append(described.Values, nameSchema{name, int32(number)})
		}
		s.Enums = append(s.Enums, described)
		return protoreflect.EnumKind, "." + described.Name
	}
	return map[reflect.Kind]protoreflect.Kind{
		reflect.Bool: protoreflect.BoolKind, reflect.Int32: protoreflect.Int32Kind, reflect.Int64: protoreflect.Int64Kind,
		reflect.Float64: protoreflect.DoubleKind, reflect.String: protoreflect.StringKind,
	}[f.item.Kind()], ""
}
