package model

// Span occupies the points from Start up to, but not including, Start + Length.
// Every relation over spans fails if a length is negative.
type Span struct{ Start, Length Var }

func (s Span) mapVars(f func(Var) Var) Span { return Span{f(s.Start), f(s.Length)} }

// apart reports whether one span ends before the other starts.
func (s Span) apart(t Span, a Assignment) bool {
	return endsBy(a[s.Start], a[s.Length], a[t.Start]) || endsBy(a[t.Start], a[t.Length], a[s.Start])
}

// Task uses Demand units of a resource during its span. An optional task is
// one whose demand or length is 0 when it is absent.
type Task struct {
	Span
	Demand Var
}

// Cumulative holds if at no time the tasks use more than Capacity. It fails if
// a demand or the capacity is negative. A task of length 0 uses nothing.
type Cumulative struct {
	Tasks    []Task
	Capacity Var
}

// Holds implements [Relation].
func (r Cumulative) Holds(a Assignment) bool {
	for _, t := range r.Tasks {
		if a[t.Length] < 0 || a[t.Demand] < 0 {
			return false
		}
		// The load only rises where a task starts.
		var load exactSum
		for _, u := range r.Tasks {
			if now := a[t.Start]; a[u.Start] <= now && !endsBy(a[u.Start], a[u.Length], now) {
				load.add(1, a[u.Demand])
			}
		}
		if load.compare(a[r.Capacity]) > 0 {
			return false
		}
	}
	return a[r.Capacity] >= 0
}

// MapVars implements [Relation].
func (r Cumulative) MapVars(f func(Var) Var) Relation {
	tasks := make([]Task, len(r.Tasks))
	for i, t := range r.Tasks {
		tasks[i] = Task{t.mapVars(f), f(t.Demand)}
	}
	return Cumulative{tasks, f(r.Capacity)}
}

func (Cumulative) validate([]Set) error { return nil }

// Disjunctive holds if no two spans overlap. A span of length 0 may be
// anywhere, unless Strict is set: then it may not lie strictly inside another.
type Disjunctive struct {
	Spans  []Span
	Strict bool
}

// Holds implements [Relation].
func (r Disjunctive) Holds(a Assignment) bool {
	for i, s := range r.Spans {
		if a[s.Length] < 0 {
			return false
		}
		for _, t := range r.Spans[:i] {
			ignored := !r.Strict && (a[s.Length] == 0 || a[t.Length] == 0)
			if !ignored && !s.apart(t, a) {
				return false
			}
		}
	}
	return true
}

// MapVars implements [Relation].
func (r Disjunctive) MapVars(f func(Var) Var) Relation {
	return Disjunctive{mapSpans(r.Spans, f), r.Strict}
}

func (Disjunctive) validate([]Set) error { return nil }

// NoOverlap holds if each two boxes are apart in some dimension. A box has one
// span for each dimension. Unless Strict is set, a box with a side of length 0
// may be anywhere.
type NoOverlap struct {
	Boxes  [][]Span
	Strict bool
}

// Holds implements [Relation].
func (r NoOverlap) Holds(a Assignment) bool {
	for i, box := range r.Boxes {
		for _, side := range box {
			if a[side.Length] < 0 {
				return false
			}
		}
		for _, other := range r.Boxes[:i] {
			separate := false
			for d, s := range box {
				t := other[d]
				separate = separate || s.apart(t, a) || !r.Strict && (a[s.Length] == 0 || a[t.Length] == 0)
			}
			if !separate {
				return false
			}
		}
	}
	return true
}

// MapVars implements [Relation].
func (r NoOverlap) MapVars(f func(Var) Var) Relation {
	boxes := make([][]Span, len(r.Boxes))
	for i, box := range r.Boxes {
		boxes[i] = mapSpans(box, f)
	}
	return NoOverlap{boxes, r.Strict}
}

func (r NoOverlap) validate([]Set) error {
	for _, box := range r.Boxes {
		if err := sameLength("the boxes", len(r.Boxes[0]), len(box)); err != nil {
			return err
		}
	}
	return nil
}

func mapSpans(spans []Span, f func(Var) Var) []Span {
	mapped := make([]Span, len(spans))
	for i, s := range spans {
		mapped[i] = s.mapVars(f)
	}
	return mapped
}
