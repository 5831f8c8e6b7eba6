package engine

import (
	"cmp"
	"maps"
	"slices"
	"testing"

	gocmp "github.com/google/go-cmp/cmp"

	"github.com/croque-solver/croque/engine/internal/certify/encode"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

// encodeWith gives every other model the forms that are meant for wide domains.
func encodeWith(t *testing.T, m *model.Model, seed uint64) *Encoding {
	t.Helper()
	limits := []encode.Limits{encode.DefaultLimits, {Listed: 2}}[seed%2]
	system, err := encode.Model(t.Context(), m, limits)
	if err != nil {
		t.Fatalf("seed %d: %v\n%s", seed, err, describe(m))
	}
	return &Encoding{system}
}

func TestEncodingHasExactlyTheSolutionsOfEachRelation(t *testing.T) {
	instances := map[string]uint64{"formula": 600, "pow": 100, "linear": 100, "linear pair": 100} // these have the most forms
	for _, name := range slices.Sorted(maps.Keys(battery)) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			satisfiable := 0
			for seed := range cmp.Or(instances[name], 24) * *effort {
				g := newGen(seed)
				g.Add(g.guard(battery[name](g)))
				m := sample.Must(&g.Builder)
				system := encodeWith(t, m, seed).system
				want, got := sample.Solutions(m), projections(system, system.Lower, 0)
				slices.SortFunc(want, slices.Compare)
				if !slices.EqualFunc(want, got, slices.Equal) {
					t.Fatalf("seed %d (-want +got):\n%s\n%s", seed, gocmp.Diff(want, got), describe(m))
				}
				satisfiable += min(len(want), 1)
			}
			if satisfiable < 2 {
				t.Errorf("only %d instances have solutions", satisfiable)
			}
		})
	}
}

// projections lists in order the assignments of the model that extend to a solution of
// the system, within some bounds. It is as plain as it can be, and shares nothing with the search for proofs.
func projections(s *encode.System, bounds []model.Value, x encode.View) []model.Assignment {
	lower := slices.Clone(bounds)
	if !narrow(s, lower) {
		return nil
	}
	for int(x) < len(lower) && lower[x] == -lower[x+1] {
		x += 2
	}
	if int(x) == len(lower) {
		solution := make(model.Assignment, s.Model.NumVars())
		for i := range solution {
			solution[i] = lower[2*i]
		}
		return []model.Assignment{solution}
	}
	middle, below := lower[x]+(-lower[x+1]-lower[x])/2, slices.Clone(lower)
	below[x+1], lower[x] = -middle, middle+1
	found := projections(s, below, x)
	if len(found) > 0 && x.Var() >= s.Model.NumVars() {
		return found
	}
	return append(found, projections(s, lower, x)...)
}

// narrow raises lower bounds until nothing changes, and reports false if a clause or a row fails.
func narrow(s *encode.System, lower []model.Value) bool {
	isTrue := func(l encode.Lit) bool { return lower[l.X] >= l.Min }
	for changed := true; changed; {
		changed = false
		raise := func(l encode.Lit) {
			if !isTrue(l) {
				lower[l.X], changed = l.Min, true
			}
		}
		for _, clause := range s.Clauses {
			open, last := 0, encode.Lit{}
			for _, l := range clause {
				if !isTrue(l.Not()) {
					open, last = open+1, l
				}
			}
			switch open {
			case 0:
				return false
			case 1:
				raise(last)
			}
		}
		for _, r := range s.Rows {
			if isTrue(r.Guard.Not()) {
				continue
			}
			slack := r.Max
			for _, t := range r.Terms {
				slack -= t.Coef * lower[t.X]
			}
			switch {
			case slack < 0 && isTrue(r.Guard):
				return false
			case slack < 0:
				raise(r.Guard.Not())
			case isTrue(r.Guard):
				for _, t := range r.Terms {
					raise(encode.Lit{X: t.X, Min: lower[t.X] + slack/t.Coef + 1}.Not())
				}
			}
		}
	}
	return true
}
