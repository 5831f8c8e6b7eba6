package message

import (
	"errors"
	"fmt"
	"io"
	"math"
	"reflect"
	"slices"

	"google.golang.org/protobuf/encoding/protowire"
)

// errCutShort is the cause when the data ends within a field.
var errCutShort = errors.New("the data ends within a field")

// Unmarshal reads the binary form into a pointer to a tagged struct. A field that the struct lacks is an error, since it may change the meaning.
func Unmarshal(data []byte, into any) error {
	v := reflect.ValueOf(into).Elem()
	return layoutOf(v.Type()).read(data, v)
}

func (l *layout) read(data []byte, v reflect.Value) error {
	for len(data) > 0 {
		number, wireType, size := protowire.ConsumeTag(data)
		if size < 0 {
			return wireError(size)
		}
		if int(number) >= len(l.byNumber) || l.byNumber[number] == nil {
			return fmt.Errorf("field %d is unknown; Croque reads the format of OR-Tools 9.10 to 9.15", number)
		}
		f := l.byNumber[number]
		used, err := f.read(data[size:], wireType, v.Field(f.index))
		if err != nil && f.isList && f.message != nil {
			return fmt.Errorf("%s[%d]: %w", f.name, max(v.Field(f.index).Len()-1, 0), err)
		} else if err != nil {
			return fmt.Errorf("%s: %w", f.name, err)
		}
		data = data[size+used:]
	}
	return nil
}

func wireError(code int) error {
	if err := protowire.ParseError(code); !errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the data is not a protocol buffer")
	}
	return errCutShort
}

// read takes one occurrence of the field from the start of data, and returns its size.
func (f *field) read(data []byte, wireType protowire.Type, v reflect.Value) (size int, err error) {
	if isPacked := f.isList && wireType == protowire.BytesType; wireType != f.wireType() && !isPacked {
		return 0, errors.New("the field holds another type of value")
	}
	if f.message != nil {
		v = f.newMessage(v)
	}
	size = protowire.ConsumeFieldValue(f.number, wireType, data)
	if size < 0 {
		return 0, wireError(size)
	}
	content := data[:size]
	if wireType == protowire.BytesType {
		content, _ = protowire.ConsumeBytes(content)
	}
	if f.message != nil {
		return size, f.message.read(content, v)
	}
	return size, readValues(content, v)
}

// newMessage returns the struct to read into. A message that occurs twice where there is room for one is merged.
func (f *field) newMessage(v reflect.Value) reflect.Value {
	switch {
	case f.isList:
		if v.Len() == v.Cap() {
			v.Grow(max(v.Len(), 1))
		}
		v.SetLen(v.Len() + 1)
		return v.Index(v.Len() - 1)
	case v.IsNil() || f.isAlternative && v.Elem().Type().Elem() != f.item:
		v.Set(reflect.New(f.item))
	}
	if f.isAlternative {
		v = v.Elem()
	}
	return v.Elem()
}

func readValues(content []byte, v reflect.Value) (err error) {
	switch target := v.Addr().Interface().(type) {
	case *[]int32:
		*target, err = appendVarints(*target, content)
	case *[]int64:
		*target, err = appendVarints(*target, content)
	case *[]float64:
		for number := range slices.Chunk(content, protowire.SizeFixed64()) {
			bits, size := protowire.ConsumeFixed64(number)
			if size < 0 {
				return wireError(size)
			}
			*target = append(*target, math.Float64frombits(bits))
		}
	case *string:
		*target = string(content)
	case *float64:
		bits, _ := protowire.ConsumeFixed64(content)
		*target = math.Float64frombits(bits)
	case *bool:
		bits, _ := protowire.ConsumeVarint(content)
		*target = protowire.DecodeBool(bits)
	default:
		bits, _ := protowire.ConsumeVarint(content)
		v.SetInt(int64(bits))
	}
	return err
}

func appendVarints[T int32 | int64](list []T, content []byte) ([]T, error) {
	count := 0
	for _, b := range content {
		count += int(^b >> 7) // only the last byte of a number lacks the top bit
	}
	list = slices.Grow(list, count)
	for len(content) > 0 {
		bits, size := protowire.ConsumeVarint(content)
		if size < 0 {
			return nil, wireError(size)
		}
		list, content = append(list, T(bits)), content[size:]
	}
	return list, nil
}

// Marshal returns the binary form of a pointer to a tagged struct.
func Marshal(from any) []byte {
	v := reflect.ValueOf(from).Elem()
	return layoutOf(v.Type()).write(nil, v)
}

func (l *layout) write(data []byte, v reflect.Value) []byte {
	for _, f := range l.fields {
		switch value := v.Field(f.index); {
		case value.IsZero() || f.isAlternative && value.Elem().Type().Elem() != f.item:
		case f.isAlternative:
			data = f.writeMessage(data, value.Elem().Elem())
		case f.message != nil && f.isList:
			for i := range value.Len() {
				data = f.writeMessage(data, value.Index(i))
			}
		case f.message != nil:
			data = f.writeMessage(data, value.Elem())
		case f.isList:
			data = f.writeWithLength(data, func(data []byte) []byte {
				for i := range value.Len() {
					data = appendValue(data, value.Index(i))
				}
				return data
			})
		default:
			data = appendValue(protowire.AppendTag(data, f.number, f.wireType()), reflect.Indirect(value))
		}
	}
	return data
}

func (f *field) writeMessage(data []byte, v reflect.Value) []byte {
	return f.writeWithLength(data, func(data []byte) []byte { return f.message.write(data, v) })
}

func (f *field) writeWithLength(data []byte, writeContent func([]byte) []byte) []byte {
	data = protowire.AppendTag(data, f.number, protowire.BytesType)
	start := len(data)
	data = writeContent(data)
	var length [10]byte
	return slices.Insert(data, start, protowire.AppendVarint(length[:0], uint64(len(data)-start))...)
}

func appendValue(data []byte, v reflect.Value) []byte {
	switch v.Kind() {
	case reflect.String:
		return protowire.AppendString(data, v.String())
	case reflect.Float64:
		return protowire.AppendFixed64(data, math.Float64bits(v.Float()))
	case reflect.Bool:
		return protowire.AppendVarint(data, protowire.EncodeBool(v.Bool()))
	default:
		return protowire.AppendVarint(data, uint64(v.Int()))
	}
}
