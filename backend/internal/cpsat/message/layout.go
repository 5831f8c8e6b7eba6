package message

import (
	"fmt"
	"reflect"
	"sync"

	"google.golang.org/protobuf/encoding/protowire"
)

// layout is what the tags of a struct say.
type layout struct {
	name         string
	fields       []*field
	byNumber     []*field                // nil where there is none
	alternatives map[reflect.Type]*field // the fields that share a [Body]
}

// field is a string, a bool, an int32, an int64, a float64, an [enum] or a pointer to a struct, or a list of numbers or structs.
type field struct {
	number protowire.Number
	name   string
	index  int // in the struct
	// item is the field's type, without the list or the pointer. message is its layout, if it is a struct.
	item    reflect.Type
	message *layout

	isList, isAlternative bool
}

// enum is an int32 whose values have names, from 0.
type enum interface{ names() []string }

// layouts are made on first use, so that a run on another format does not pay for them.
var layouts sync.Map

func layoutOf(t reflect.Type) *layout {
	if known, isKnown := layouts.Load(t); isKnown {
		return known.(*layout)
	}
	l := &layout{name: t.Name(), alternatives: map[reflect.Type]*field{}}
	for member := range t.Fields() {
		if member.Type != reflect.TypeFor[Body]() {
			l.add(member, member.Index[0])
			continue
		}
		for alternative := range reflect.TypeFor[bodies]().Fields() {
			f := l.add(alternative, member.Index[0])
			f.isAlternative, l.alternatives[alternative.Type] = true, f
		}
	}
	layouts.Store(t, l)
	return l
}

func (l *layout) add(member reflect.StructField, index int) *field {
	f := &field{index: index, item: member.Type, isList: member.Type.Kind() == reflect.Slice}
	if _, err := fmt.Sscan(member.Tag.Get("field"), &f.number, &f.name); err != nil {
		panic(fmt.Sprintf("the tag of %s.%s: %v", l.name, member.Name, err))
	}
	if f.isList || f.item.Kind() == reflect.Pointer {
		f.item = f.item.Elem()
	}
	if f.item.Kind() == reflect.Struct {
		f.message = layoutOf(f.item)
	}
	l.byNumber = append(l.byNumber, make([]*field, max(0, int(f.number)+1-len(l.byNumber)))...)
	l.fields, l.byNumber[f.number] = append(l.fields, f), f
	return f
}

// wireType is that of one item.
func (f *field) wireType() protowire.Type {
	switch f.item.Kind() {
	case reflect.Struct, reflect.String:
		return protowire.BytesType
	case reflect.Float64:
		return protowire.Fixed64Type
	default:
		return protowire.VarintType
	}
}
