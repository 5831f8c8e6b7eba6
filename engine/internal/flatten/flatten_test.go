package flatten_test

import (
	"errors"
	"flag"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/internal/sample/trial"
	"github.com/croque-solver/croque/engine/model"
)

var effort = flag.Uint64("effort", 1, "multiplies the number of random instances")

// drawOptions covers each mode, and the forms of large models.
func drawOptions(seed uint64) flatten.Options {
	b := trial.NewBench(seed)
	opts := flatten.Options{Mode: []flatten.Mode{flatten.Auto, flatten.None}[b.IntN(2)], Relax: b.IntN(2) == 0}
	if b.IntN(2) == 0 {
		opts.Limits = trial.Cramped(b.Rand)
	}
	return opts
}

func TestAProblemHasTheSolutionsOfItsModel(t *testing.T) {
	trial.RunTrials(t, 3000**effort, func(seed uint64) *trial.Trial {
		m := trial.Flat(seed, 3)
		p := trial.Flatten(t, m, drawOptions(seed))
		tr := trial.Of(p, m, seed)
		tr.Join = func() {
			p.AddHiddenSingles()
			p.AddNakedSubsets()
			p.BoundGroupsInUse()
		}
		return tr
	})
}

func TestSmallConstraintsAreDomainConsistent(t *testing.T) {
	for name, draw := range map[string]func(b *trial.Bench, x, y, z model.Var) model.Relation{
		"pair table": func(b *trial.Bench, x, y, _ model.Var) model.Relation {
			return model.Table{Vars: []model.Var{x, y}, Cells: trial.Many(2*12, func() model.Value { return b.Between(0, 4) })}
		},
		"table": func(b *trial.Bench, x, y, z model.Var) model.Relation {
			return model.Table{Vars: []model.Var{x, y, z}, Cells: trial.Many(3*40, func() model.Value { return b.Between(0, 4) })}
		},
		"lookup": func(b *trial.Bench, x, y, _ model.Var) model.Relation {
			return model.Lookup{Index: x, Result: y, Items: trial.Many(5, func() model.Value { return b.Between(0, 4) })}
		},
		"not equal": func(b *trial.Bench, x, y, _ model.Var) model.Relation {
			return sample.Compare(x, y, model.NotEqual, b.Between(-1, 1))
		},
		"automaton": func(b *trial.Bench, x, y, z model.Var) model.Relation {
			a := &model.Automaton{States: 3, Accepting: []model.State{1}}
			a.Transitions = trial.Many(14, func() model.Transition {
				return model.Transition{From: model.State(b.IntN(3)), To: model.State(b.IntN(3)), Symbol: b.Between(0, 4)}
			})
			return model.Regular{Vars: []model.Var{x, y, z}, Automaton: a}
		},
	} {
		t.Run(name, func(t *testing.T) {
			trial.RunTrials(t, 60**effort, func(seed uint64) *trial.Trial {
				b := trial.NewBench(seed)
				b.Add(model.Constraint{Relation: draw(b, b.Some(0, 4), b.Some(0, 4), b.Some(0, 4))})
				m := sample.Must(&b.Builder)
				tr := trial.Of(trial.Flatten(t, m, flatten.Options{}), m, seed)
				tr.InSearch = trial.Domain
				return tr
			})
		})
	}
}

// Workers exchange atoms, so neither a relaxation nor a shared cache may change the numbering.
func TestEveryWorkerNumbersItsVariablesAlike(t *testing.T) {
	for seed := range 500 * *effort {
		m, opts := trial.Flat(seed, 6), drawOptions(seed)
		opts.Cache = &flatten.Cache{}
		first := trial.Flatten(t, m, opts)
		opts.Relax = !opts.Relax
		if second := trial.Flatten(t, m, opts); first.Numbering() != second.Numbering() || first.SharedCells != second.SharedCells {
			t.Fatalf("seed %d: two numberings of\n%s", seed, trial.Describe(m))
		}
	}
}

// With only the modeller's outputs, helpers may be mere names of literals, or in no constraint.
func TestSolutionAndDomainCoverVariablesWithoutAView(t *testing.T) {
	solved := 0
	for seed := range 1000 * *effort {
		edit := trial.Flat(seed, 3).Edit()
		edit.SetOutputs([]model.Var{0})
		m := sample.Must(edit)
		p := trial.Flatten(t, m, drawOptions(seed))
		if !p.Propagate() {
			continue
		}
		for _, solution := range sample.Solutions(m) {
			for x, v := range solution {
				if domain := p.Domain(model.Var(x)); !domain.Contains(v) || domain.Size() != p.Count(model.Var(x)) {
					t.Fatalf("seed %d: variable %d has %d values in %v, and needs %d", seed, x, p.Count(model.Var(x)), domain, v)
				}
			}
		}
		if trial.Of(p, m, seed).Solve() {
			solved++
			if err := m.Check(p.Solution()); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
		}
	}
	if solved < 100 {
		t.Errorf("only %d models were solved", solved)
	}
}

func TestASpentBudgetKeepsFormsInProportion(t *testing.T) {
	const n, mostLiteralsPerVariable = 300, 4
	for name, draw := range map[string]func(k *sample.Maker, xs []model.Var) model.Relation{
		"all different": func(_ *sample.Maker, xs []model.Var) model.Relation { return model.AllDifferent{Vars: xs} },
		"circuit":       func(_ *sample.Maker, xs []model.Var) model.Relation { return model.Circuit{Next: xs} },
		"inverse":       func(k *sample.Maker, xs []model.Var) model.Relation { return model.Inverse{F: xs, G: k.Vars(n, n)} },
		"nvalues": func(_ *sample.Maker, xs []model.Var) model.Relation {
			return model.NValues{Vars: xs[1:], Result: xs[0]}
		},
		"bin packing": func(k *sample.Maker, xs []model.Var) model.Relation {
			return model.BinPacking{Bins: xs, Weights: slices.Repeat([]model.Value{2}, n), Loads: k.Vars(n, 9)}
		},
	} {
		k := sample.NewMaker(0)
		k.Add(model.Constraint{Relation: draw(k, k.Vars(n, n))})
		if p := trial.Flatten(t, sample.Must(&k.Builder), flatten.Options{MemoryLimit: 1 << 20}); p.NumLiterals() > mostLiteralsPerVariable*n || !p.Propagate() {
			t.Errorf("%s: %d literals, refuted %t", name, p.NumLiterals(), p.Refuted())
		}
	}
}

func TestWhatCannotBeFlattenedIsAnError(t *testing.T) {
	k := sample.NewMaker(0)
	heavy := model.Task{Span: model.Span{Start: k.NewVar("", model.Range(0, 9)), Length: k.Const(1)}, Demand: k.Const(1 << 61)}
	k.Add(model.Constraint{Relation: model.Cumulative{Tasks: []model.Task{heavy, heavy, heavy}, Capacity: heavy.Demand}})
	m, stop := sample.Must(&k.Builder), new(atomic.Bool)
	if _, err := flatten.Build(m, flatten.Options{}, stop); err == nil || !strings.Contains(err.Error(), "demands") {
		t.Errorf("demands that overflow gave %v", err)
	}
	stop.Store(true)
	if _, err := flatten.Build(m, flatten.Options{}, stop); !errors.Is(err, flatten.ErrStopped) {
		t.Errorf("a stop gave %v", err)
	}
}
