package checkpoint

import (
	"bytes"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

// atLeast minimises a variable of 0..9 that has a least value.
func atLeast(least model.Value) *model.Model {
	var b model.Builder
	x := b.NewVar("x", model.Range(0, 9))
	b.Require(model.Linear{Terms: []model.Term{{Coef: 1, Var: x}}, Is: model.AtLeast, RHS: least})
	b.SetObjective(model.Objective{Sense: model.Minimize, Var: x})
	return sample.Must(&b)
}

func opened(t *testing.T, k *Keeper, data []byte) *Keeper {
	t.Helper()
	if data != nil {
		if err := k.Unmarshal(data); err != nil {
			t.Fatal(err)
		}
	}
	m := atLeast(3)
	if err := k.Open(Opening{Model: m, Name: m.Name, Log: func(string) {}}); err != nil {
		t.Fatal(err)
	}
	return k
}

var lemmas = &exchange.Learnt{Cells: 4, Numbering: 7, Lemmas: exchange.Lemmas{
	Facts: []core.Atom{{Var: 1, Min: -4}}, Atoms: []core.Atom{{Var: 2, Min: 1}, {Var: 3, Min: 0}}, Ends: []int32{2},
}}

// savedWith returns a checkpoint of a search that has had these solutions.
func savedWith(t *testing.T, solutions ...model.Assignment) []byte {
	t.Helper()
	k := opened(t, NewKeeper("build", ""), nil)
	k.Bound(2)
	defer k.Follow(func() Finds { return Finds{Solutions: solutions, Searched: Digest{1}, Learnt: lemmas} })()
	data, err := k.Marshal()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestLemmasComeBackOnlyToTheSameSearchOfTheSameBuild(t *testing.T) {
	data := savedWith(t, model.Assignment{7}, model.Assignment{5})
	k := opened(t, NewKeeper("build", ""), data)
	want := Start{Solutions: []model.Assignment{{5}, {7}}, HasBound: true, Bound: 2, Runs: 1}
	if !reflect.DeepEqual(k.Start(), want) || !reflect.DeepEqual(k.Learnt(Digest{1}), lemmas) || k.Learnt(Digest{2}) != nil {
		t.Errorf("%+v and %+v", k.Start(), k.Learnt(Digest{1}))
	}
	want.HasBound, want.Bound = false, 0
	if k = opened(t, NewKeeper("another", ""), data); !reflect.DeepEqual(k.Start(), want) || k.Learnt(Digest{1}) != nil {
		t.Errorf("another build gets %+v", k.Start())
	}
}

func TestAFalseSolutionTakesTheProofsWithIt(t *testing.T) {
	if k := opened(t, NewKeeper("build", ""), savedWith(t, model.Assignment{1})); k.Learnt(Digest{1}) != nil || k.Start().Solutions != nil {
		t.Errorf("a search has left %+v", k.Start())
	}
	s, _ := decode(savedWith(t, model.Assignment{5}))
	s.Solutions = append(s.Solutions, []int64{1})
	data, _ := encode(s)
	if k := opened(t, NewKeeper("build", ""), data); k.Learnt(Digest{1}) != nil || k.Start().HasBound || len(k.Start().Solutions) != 1 {
		t.Errorf("a file has left %+v", k.Start())
	}
}

func TestEveryDamageIsDetected(t *testing.T) {
	data := savedWith(t, model.Assignment{5})
	for i := range data {
		flipped := slices.Clone(data)
		flipped[i] ^= 1 << (i % 8)
		for _, damaged := range [][]byte{flipped, data[:i], append(slices.Clone(data), data[i:]...)} {
			if NewKeeper("", "").Unmarshal(damaged) == nil {
				t.Fatalf("damage at byte %d passes", i)
			}
		}
	}
	later := bytes.Replace(data, []byte("checkpoint 1"), []byte("checkpoint 2"), 1)
	if err := NewKeeper("", "").Unmarshal(later); err == nil || !strings.Contains(err.Error(), "format version 2") {
		t.Errorf("a later version gives %v", err)
	}
}

func TestADigestTellsModelsApart(t *testing.T) {
	seen := map[Digest]uint64{}
	for seed := range uint64(500) {
		digest := DigestOf(sample.Random(seed, 6))
		if earlier, isKnown := seen[digest]; isKnown || digest != DigestOf(sample.Random(seed, 6)) {
			t.Fatalf("seed %d has the digest of seed %d, or two of its own", seed, earlier)
		}
		seen[digest] = seed
	}
	withTable := func(last model.Value) *model.Model {
		b := atLeast(3).Edit()
		b.Require(model.Table{Vars: []model.Var{0}, Cells: append(make([]model.Value, 99), last)})
		return sample.Must(b)
	}
	if DigestOf(withTable(4)) == DigestOf(withTable(5)) || DigestOf(atLeast(3)) == DigestOf(atLeast(4)) {
		t.Error("one number makes no difference")
	}
}
