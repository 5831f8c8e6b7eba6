package engine

import (
	"maps"
	"slices"
	"testing"

	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

// rushedShop is a job shop with a deadline. Each wish is that a job finishes early.
func rushedShop(k *sample.Maker) (wishes []model.Lit) {
	const jobs, machines, early, deadline = 10, 10, 700, 950
	spans := make([][]model.Span, machines)
	for range jobs {
		var last model.Var
		var length model.Value
		for step, machine := range k.Perm(machines) {
			start := k.NewVar("", model.Range(0, deadline))
			if step > 0 {
				k.Require(sample.Compare(start, last, model.AtLeast, length))
			}
			last, length = start, model.Value(1+k.IntN(99))
			spans[machine] = append(spans[machine], model.Span{Start: start, Length: k.Const(length)})
		}
		wishes = append(wishes, k.Test(model.Member{Var: last, Set: model.Range(0, early-length)}))
	}
	for _, tasks := range spans {
		k.Require(model.Disjunctive{Spans: tasks})
	}
	return wishes
}

// timetable keeps apart the exams that share a student. Each wish is that an exam has a certain slot.
func timetable(k *sample.Maker) (wishes []model.Lit) {
	const exams, slots, clashPercent = 150, 7, 12
	vars := k.Vars(exams, slots)
	for i, x := range vars {
		for _, y := range vars[:i] {
			if k.IntN(100) < clashPercent {
				k.Require(sample.Compare(x, y, model.NotEqual, 0))
			}
		}
		wishes = append(wishes, k.Is(x, k.Domain(x).Min()+model.Value(k.IntN(slots))))
	}
	return wishes
}

// catalogue has options that need or exclude each other. Each wish is that an option is taken.
func catalogue(k *sample.Maker) (wishes []model.Lit) {
	const options, rules = 2000, 6000
	for range options {
		wishes = append(wishes, k.NewBool("").True())
	}
	for range rules {
		k.Require(model.Clause{Lits: many(3, func() model.Lit { return wishes[k.IntN(options)] ^ model.Lit(k.IntN(2)) })})
	}
	return wishes
}

// BenchmarkFiftyWhatIfs asks fifty times whether a few wishes can be met: of one solver, and of a fresh solve each time.
func BenchmarkFiftyWhatIfs(b *testing.B) {
	builders := map[string]func(*sample.Maker) []model.Lit{"shop": rushedShop, "timetable": timetable, "catalogue": catalogue}
	for _, name := range slices.Sorted(maps.Keys(builders)) {
		k := sample.NewMaker(1)
		wishes := builders[name](k)
		m, questions := sample.Must(&k.Builder), many(50, func() []model.Lit {
			k.Shuffle(len(wishes), func(i, j int) { wishes[i], wishes[j] = wishes[j], wishes[i] })
			return slices.Clone(wishes[:3+k.IntN(5)])
		})
		for _, mode := range []string{"warm", "fresh"} {
			b.Run(name+"/"+mode, func(b *testing.B) {
				for b.Loop() {
					feasible, failures := askAll(b, m, questions, mode == "warm")
					b.ReportMetric(float64(feasible), "feasible")
					b.ReportMetric(float64(failures), "failures")
				}
			})
		}
	}
}

func askAll(b *testing.B, m *model.Model, questions [][]model.Lit, isWarm bool) (feasible, failures int64) {
	s, err := NewSolver(m, Options{})
	for i := 0; err == nil && i < len(questions); i++ {
		var verdict Verdict
		var result Result
		if isWarm {
			verdict, err = s.Solve(b.Context(), questions[i]...)
		} else {
			result, err = Solve(b.Context(), withTrue(m, questions[i]), Options{}, nil)
		}
		failures += verdict.Stats.Failures + result.Stats.Failures
		if verdict.Values != nil || result.Best != nil {
			feasible++
		}
	}
	if err != nil {
		b.Fatal(err)
	}
	return feasible, failures
}
