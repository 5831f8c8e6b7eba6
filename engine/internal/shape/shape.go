package shape

import (
	"sync"

	"github.com/croque-solver/croque/engine/model"
)

// Shape is a model with what has been read of it. Each answer is worked out when
// it is first asked for, and then shared: callers must not change it. A Shape is
// safe for concurrent use.
type Shape struct {
	*model.Model
	Omissions
	incidence  lazy[*incidence]
	definers   lazy[[]int32]
	loops      lazy[map[model.Var]model.Value]
	cost       lazy[Cost]
	resources  lazy[[]Resource]
	hidden     lazy[[][]FixedTask]
	schedule   lazy[*Schedule]
	loads      lazy[[]Load]
	dimensions lazy[map[int][]Dimension]
	tour       lazy[*Tour]
	flow       lazy[*Flow]
	packings   lazy[[]Packing]
	networks   lazy[[]Network]
	vast       lazy[map[ListKey[model.Value]]model.Interval]
}

// Of returns the shape of m, and costs nothing until that is asked a question.
func Of(m *model.Model) *Shape { return &Shape{Model: m} }

// None stands for a variable or a constraint where there is none.
const None = -1

// lazy is an answer that is worked out once.
type lazy[T any] struct {
	once  sync.Once
	value T
}

func (l *lazy[T]) get(read func() T) T {
	l.once.Do(func() { l.value = read() })
	return l.value
}

func (s *Shape) isFixed(x model.Var) bool { return s.Domain(x).IsSingleton() }

// HasEmptyDomain reports whether some variable of m has no value.
func HasEmptyDomain(m *model.Model) bool {
	for x := range model.Var(m.NumVars()) {
		if m.Domain(x).IsEmpty() {
			return true
		}
	}
	return false
}
