// Package analysis describes a model without solving it: by its size, its constraint
// graph and its index, and by how short walks fare on it.
package analysis

import (
	"cmp"
	"context"
	"math"
	"reflect"
	"slices"

	"github.com/croque-solver/croque/engine/internal/rewrite"
	"github.com/croque-solver/croque/engine/internal/rewrite/presolve"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/internal/shape/grouping"
	"github.com/croque-solver/croque/engine/internal/shape/pairs"
	"github.com/croque-solver/croque/engine/internal/shape/structure"
	"github.com/croque-solver/croque/engine/internal/walk"
	"github.com/croque-solver/croque/engine/model"
)

// Difficulty is a guess at the effort of finding one solution.
type Difficulty uint8

// The difficulties.
const (
	Easy Difficulty = iota
	Moderate
	Hard
)

// Options steer [Analyze] and [Landscape]. The zero value gives the defaults.
type Options struct {
	// Top is the number of vulnerable values to list.
	Top int
	// Walks is the number of walks, and Steps the length of each.
	Walks, Steps int
	Seed         uint64
	// Progress, if set, is told what is being done.
	Progress func(stage string)
}

// Fragility is the score of one value of a variable.
type Fragility struct {
	Var model.Var
	pairs.Score
}

// Analysis has the figures that the type of this name in package engine explains.
type Analysis struct {
	Variables, Helpers           int
	LargestDomain                int64
	SearchSpace                  float64
	Relations                    map[string]int
	Arity                        int
	Density                      float64
	Components, LargestComponent int
	Width, Cutset                int
	Indexed                      int
	Tightness                    float64
	Vulnerable                   []Fragility
	Sampled                      bool
	Shape                        walk.Shape
	Difficulty                   Difficulty
	Reason                       string
	Structures                   []string
}

const (
	defaultTop     = 10
	maxReportWidth = 100
	// analysisBudget is the work, in units of 10 ns, of each part that may give up.
	analysisBudget = 100_000_000
)

// Analyze describes m without solving it. It returns the error of ctx if that ends first.
func Analyze(ctx context.Context, m *model.Model, opts Options) (Analysis, error) {
	stop := func() bool { return ctx.Err() != nil }
	tell(opts.Progress, "reading the constraint graph")
	graph := structure.New(shape.Of(m))
	a := Analysis{Relations: map[string]int{}, Arity: graph.Arity(), Density: graph.Density(), Width: -1, Cutset: -1}
	a.measureSize(m, graph.Free())
	for _, component := range graph.Components() {
		a.Components++
		a.LargestComponent = max(a.LargestComponent, len(component))
	}
	if forest, found := graph.Forest(maxReportWidth); found {
		a.Cutset = len(forest.Cutset)
	}
	if decomposition, found := graph.Decompose(maxReportWidth, analysisBudget, stop); found {
		a.Width = decomposition.Width
	}
	tell(opts.Progress, "looking for tours and schedules")
	a.Structures = structuresOf(m, stop)
	tell(opts.Progress, "scoring values")
	a.scoreValues(m, graph.Free(), cmp.Or(max(opts.Top, 0), defaultTop), stop)
	if _, stuck := unwalkable(m); !stuck {
		walks, err := Landscape(ctx, m, opts)
		if err != nil {
			return Analysis{}, err
		}
		a.Shape = walk.Classify(walks)
	}
	if stop() {
		return Analysis{}, ctx.Err()
	}
	a.Difficulty, a.Reason = a.guess(m)
	return a, nil
}

// structuresOf reads the model as a solve would have it. One that cannot be rewritten has none, and a solve will say why.
func structuresOf(m *model.Model, stop func() bool) []string {
	rewritten, err := rewrite.Run(m, rewrite.Options{Presolve: presolve.Options{Level: presolve.KeepOptimum, Stop: stop}})
	if err != nil || rewritten.Model == nil {
		return nil //nolint:nilerr // the other figures still hold
	}
	read := shape.Of(rewritten.Model)
	found := read.Structures()
	if g, _ := grouping.Read(read, grouping.Options{Stop: stop}); g != nil && g.IsPlain() && len(found) == 0 {
		found = append(found, g.String())
	}
	return found
}

func (a *Analysis) measureSize(m *model.Model, free []model.Var) {
	a.Variables = len(free)
	for _, x := range free {
		size := m.Domain(x).Size()
		a.LargestDomain = max(a.LargestDomain, size)
		if m.IsHelper(x) {
			a.Helpers++
		} else {
			a.SearchSpace += math.Log10(float64(max(size, 1)))
		}
	}
	for _, c := range m.Constraints() {
		a.Relations[reflect.TypeOf(c.Relation).Name()]++
	}
}

func (a *Analysis) scoreValues(m *model.Model, free []model.Var, top int, stop func() bool) {
	view := pairs.New(m, analysisBudget/2)
	keepTop := func() {
		slices.SortStableFunc(a.Vulnerable, func(f, g Fragility) int { return cmp.Compare(g.Vulnerability(), f.Vulnerability()) })
		a.Vulnerable = a.Vulnerable[:min(top, len(a.Vulnerable))]
	}
	var ones, all float64
	for _, x := range free {
		a.Sampled = view.Work() > analysisBudget || stop()
		if a.Sampled {
			break
		}
		for _, s := range view.Scores(x) {
			ones, all = ones+float64(s.Ones), all+float64(s.Ones+s.Zeros)
			if s.Ones > 0 && !m.IsHelper(x) {
				a.Vulnerable = append(a.Vulnerable, Fragility{x, s})
			}
		}
		if len(a.Vulnerable)/2 > top {
			keepTop()
		}
	}
	keepTop()
	a.Indexed, a.Tightness, a.Sampled = view.Covered(), ones/max(all, 1), a.Sampled || view.Truncated()
}

func (a *Analysis) guess(m *model.Model) (Difficulty, string) {
	const enumerable = 7 // a search of 10^7 nodes takes seconds at most
	switch {
	case a.Shape == walk.Trivial:
		return Easy, "most short walks reach a solution"
	case shape.HasEmptyDomain(m):
		return Easy, "a domain is empty"
	case a.Cutset == 0 && a.Arity <= 2:
		return Easy, "the constraint graph is a tree"
	case a.SearchSpace <= enumerable && a.Helpers < a.Variables:
		return Easy, "the search space is small"
	case a.Width >= 0 && float64(a.Width+1)*math.Log10(float64(max(a.LargestDomain, 1))) <= enumerable:
		return Easy, "the width is small"
	case a.Shape == walk.ExponentialDecay:
		return Moderate, "short walks remove most conflicts quickly"
	case a.Shape == walk.LinearDecay:
		return Moderate, "short walks keep removing conflicts"
	}
	return Hard, "short walks make no headway"
}
