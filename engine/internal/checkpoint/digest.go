package checkpoint

import (
	"crypto/sha256"
	"encoding/binary"
	"hash"
	"reflect"

	"github.com/croque-solver/croque/engine/model"
)

// Digest is a hash that tells models apart.
type Digest [sha256.Size]byte

// DigestOf covers the domains, constraints and objectives of m, and any further values. It leaves out
// the names, the origins and the advice on search, which do not bear on the solutions.
func DigestOf(m *model.Model, further ...any) Digest {
	d := newDigester(map[sharedPart]Digest{})
	d.number(int64(m.NumVars()))
	for x := range model.Var(m.NumVars()) {
		d.number(int64(len(m.Domain(x))))
		for _, part := range m.Domain(x) {
			d.number(int64(part.Lo), int64(part.Hi))
		}
	}
	d.number(int64(len(m.Constraints())))
	for _, c := range m.Constraints() {
		d.number(int64(c.Mode), int64(c.Guard))
		d.value(reflect.ValueOf(&c.Relation).Elem())
	}
	d.value(reflect.ValueOf(append([]any{m.Objectives(), m.Combination()}, further...)))
	return d.sum()
}

type digester struct {
	hash    hash.Hash
	pending []byte
	// shared has the tables and formulas that many constraints may have in common.
	shared map[sharedPart]Digest
}

type sharedPart struct {
	kind    reflect.Type
	address uintptr
	length  int
}

func newDigester(shared map[sharedPart]Digest) *digester {
	return &digester{hash: sha256.New(), shared: shared}
}

func (d *digester) number(numbers ...int64) {
	const mostPending = 1 << 14
	for _, n := range numbers {
		d.pending = binary.AppendVarint(d.pending, n)
	}
	if len(d.pending) > mostPending {
		d.hash.Write(d.pending)
		d.pending = d.pending[:0]
	}
}

func (d *digester) sum() Digest {
	d.hash.Write(d.pending)
	return Digest(d.hash.Sum(nil))
}

// value goes by reflection, so that a new relation, or a new field of one, cannot be forgotten.
func (d *digester) value(v reflect.Value) {
	const shortestShared = 64
	switch kind := v.Kind(); {
	case v.CanInt():
		d.number(v.Int())
	case v.CanUint():
		d.number(int64(v.Uint()))
	case kind == reflect.Bool && v.Bool():
		d.number(1)
	case kind == reflect.Bool, (kind == reflect.Pointer || kind == reflect.Interface) && v.IsNil():
		d.number(0)
	case kind == reflect.Interface:
		name := v.Elem().Type().String()
		d.number(int64(len(name)))
		d.pending = append(d.pending, name...)
		d.value(v.Elem())
	case kind == reflect.Struct:
		for i := range v.NumField() {
			d.value(v.Field(i))
		}
	case kind == reflect.Pointer:
		d.number(1)
		d.once(sharedPart{v.Type(), v.Pointer(), 1}, func(own *digester) { own.value(v.Elem()) })
	case kind == reflect.Slice && v.Len() >= shortestShared:
		d.number(int64(v.Len()))
		d.once(sharedPart{v.Type(), v.Pointer(), v.Len()}, func(own *digester) { own.items(v) })
	case kind == reflect.Slice || kind == reflect.Array:
		d.number(int64(v.Len()))
		d.items(v)
	default:
		panic("no digest of a " + v.Type().String())
	}
}

func (d *digester) items(list reflect.Value) {
	for i := range list.Len() {
		d.value(list.Index(i))
	}
}

func (d *digester) once(part sharedPart, add func(*digester)) {
	digest, isKnown := d.shared[part]
	if !isKnown {
		own := newDigester(d.shared)
		add(own)
		digest = own.sum()
		d.shared[part] = digest
	}
	d.pending = append(d.pending, digest[:]...)
}
