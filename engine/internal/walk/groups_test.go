package walk

import (
	"testing"

	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

func TestMovesKeepPermutationsAndCircuits(t *testing.T) {
	const n = 9
	for name, relation := range map[string]func(k *sample.Maker) model.Relation{
		"permutation":     func(k *sample.Maker) model.Relation { return model.AllDifferent{Vars: k.Vars(n, n)} },
		"spare values":    func(k *sample.Maker) model.Relation { return model.AllDifferent{Vars: k.Vars(n, n+3)} },
		"inverse":         func(k *sample.Maker) model.Relation { return model.Inverse{F: k.Vars(n, n), G: k.Vars(n, n)} },
		"circuit":         func(k *sample.Maker) model.Relation { return model.Circuit{Next: k.Vars(n, n)} },
		"partial circuit": func(k *sample.Maker) model.Relation { return model.Circuit{Next: k.Vars(n, n), Partial: true} },
	} {
		k := sample.NewMaker(0)
		k.Require(relation(k))
		m := sample.Must(&k.Builder)
		w, made := New(m, Options{}, nil), 0
		for i := range 5000 {
			w.move, w.reorders = w.move[:0], i%2 == 0
			made += int(truth(w.extend(pick(&w.rng, w.moved), anyOther)))
			w.commit()
			if err := m.Check(w.values); err != nil {
				t.Fatalf("%s: the move %v led to %v: %v", name, w.move, w.values, err)
			}
		}
		if made < 2500 {
			t.Errorf("%s: only %d moves were made", name, made)
		}
	}
}
