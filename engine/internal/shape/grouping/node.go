package grouping

import (
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// Kind says what a node makes of its inputs.
type Kind uint8

// The kinds. The last two are the residue.
const (
	Option   Kind = iota // the option that an item takes
	Sum                  // its inputs have no offsets
	Greatest             // of its inputs
	Product              // of its two inputs
	Picked               // the input whose place, after the first, the first one gives
	Misspelt             // how many of the inputs an automaton must replace to accept them
	Computed             // the result of a constraint
	Broken               // 1 if a constraint fails, and else 0
)

// Node is a value that follows from the items' options.
type Node struct {
	Kind   Kind
	Inputs []Amount
	// Range holds whatever the items do.
	Range model.Interval
	// Group is None unless the node is a load: a sum to which the items add only where they are in that group.
	Group int32
	// Effort is about the work of an evaluation.
	Effort int32

	residue *residue
	speller *speller
}

// residue is a constraint with the variables that a node's inputs stand for.
type residue struct {
	constraint model.Constraint
	vars       []model.Var
	result     model.Var
}

// Evaluate returns the value of a node that is no item. It writes to scratch, in which each constant must have its value.
func (g *Grouping) Evaluate(n *Node, values []model.Value, scratch model.Assignment) (v model.Value) {
	switch n.Kind {
	case Sum:
		for _, a := range n.Inputs {
			v += g.At(a, values)
		}
	case Greatest:
		v = -model.Infinity
		for _, a := range n.Inputs {
			v = max(v, g.At(a, values))
		}
	case Product:
		v = g.At(n.Inputs[0], values) * g.At(n.Inputs[1], values)
	case Picked:
		v = g.At(n.Inputs[1+min(max(g.At(n.Inputs[0], values), 0), model.Value(len(n.Inputs)-2))], values)
	case Misspelt:
		v = n.speller.misspelt(g, n.Inputs, values)
	default:
		r := n.residue
		for i, x := range r.vars {
			scratch[x] = clamp(g.At(n.Inputs[i], values), g.Domain(x))
		}
		if n.Kind == Broken {
			return truth(!r.constraint.Holds(scratch))
		}
		shape.Compute(r.constraint, r.result, scratch)
		v = clamp(scratch[r.result], g.Domain(r.result))
	}
	return v
}

// speller runs a deterministic automaton over words of one length. Where a symbol leads to no
// accepting state it takes one that does, and counts a fault.
type speller struct {
	first, symbols model.Value
	start          int32
	// steps has a row for each place and state: by symbol, twice the start of the next row, plus 1 for a fault.
	steps []int32
}

// mostSteps bounds the memory of one speller.
const mostSteps = 1 << 21

// newSpeller returns nil if the automaton is too large or not deterministic, or accepts no word of that length.
func newSpeller(a *model.Automaton, length int) *speller {
	if len(a.Transitions) == 0 {
		return nil
	}
	lo, hi := model.Infinity, -model.Infinity
	for _, t := range a.Transitions {
		lo, hi = min(lo, t.Symbol), max(hi, t.Symbol)
	}
	// One more symbol on each side stands for all those that the automaton lacks.
	if (float64(hi)-float64(lo)+3)*float64(a.States)*float64(length+1) > mostSteps {
		return nil
	}
	width := int(hi-lo) + 3
	s := &speller{first: lo - 1, symbols: model.Value(width), start: int32(int(a.Start) * width), steps: make([]int32, length*a.States*width)}
	isAlive := make([]bool, a.States)
	for _, state := range a.Accepting {
		isAlive[state] = true
	}
	for place := length - 1; place >= 0; place-- {
		layer, leadsOn := s.steps[place*a.States*width:][:a.States*width], make([]int32, a.States)
		for _, t := range a.Transitions {
			if !isAlive[t.To] {
				continue
			}
			cell, next := &layer[int(t.From)*width+int(t.Symbol-s.first)], int32(2*((place+1)*a.States+int(t.To))*width)
			if *cell != 0 && *cell != next {
				return nil
			}
			*cell = next
			// The start is the likeliest state to forgive what follows.
			if leadsOn[t.From] == 0 || t.To == a.Start {
				leadsOn[t.From] = next
			}
		}
		for i := range layer {
			if layer[i] == 0 {
				layer[i] = leadsOn[i/width] + 1
			}
		}
		for state, next := range leadsOn {
			isAlive[state] = next != 0
		}
	}
	if !isAlive[a.Start] {
		return nil
	}
	return s
}

func (s *speller) misspelt(g *Grouping, word []Amount, values []model.Value) (faults model.Value) {
	row := s.start
	for _, a := range word {
		step := s.steps[row+int32(min(max(g.At(a, values)-s.first, 0), s.symbols-1))]
		row, faults = step>>1, faults+model.Value(step&1)
	}
	return faults
}
