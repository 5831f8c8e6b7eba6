package walk

import (
	"math"
	"slices"
	"testing"

	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

// villages has the distances between a depot, node 0, and villages of some houses each.
// If a vehicle can serve just one village's worth of houses, it is best to send one to each.
func villages(k *sample.Maker, count, houses int) (distances [][]model.Value, shortest model.Value) {
	const toDepot, between, within = 50, 40, 3
	villageOf := append([]int{-1}, k.Perm(count*houses)...)
	for i, a := range villageOf {
		distances = append(distances, make([]model.Value, len(villageOf)))
		for j, b := range villageOf {
			switch {
			case i == j:
			case i == 0 || j == 0:
				distances[i][j] = toDepot
			case a/houses == b/houses:
				distances[i][j] = within * model.Value(max(a-b, b-a))
			default:
				distances[i][j] = between
			}
		}
	}
	return distances, model.Value(count * (2*toDepot + within*(houses-1)))
}

func minimiseSum(k *sample.Maker, parts []model.Var) *model.Model {
	total := k.NewHelper("", model.Range(0, 1<<20))
	sum := model.Linear{Terms: []model.Term{{Coef: -1, Var: total}}, Is: model.Equal}
	for _, x := range parts {
		sum.Terms = append(sum.Terms, model.Term{Coef: 1, Var: x})
	}
	k.Require(sum)
	k.SetObjective(model.Objective{Sense: model.Minimize, Var: total})
	return sample.Must(&k.Builder)
}

// paddedRoutes has a row of stops for each vehicle and a spare one, padded with the depot.
func paddedRoutes(seed uint64, count, houses int) (*model.Model, model.Value) {
	k := sample.NewMaker(seed)
	distances, shortest := villages(k, count, houses)
	var cells []model.Value
	for i, row := range distances {
		for j, distance := range row {
			if i != 0 || j == 0 { // nothing follows the padding
				cells = append(cells, model.Value(i), model.Value(j), distance)
			}
		}
	}
	stops := k.Vars((count+1)*(houses+1), len(distances))
	var legs []model.Var
	for row := range slices.Chunk(stops, houses+1) {
		k.Restrict(row[houses], model.Range(0, 0))
		legs = append(legs, k.NewHelper("", model.Range(0, 99)))
		k.Require(model.Lookup{Items: distances[0], Index: row[0], Result: legs[len(legs)-1]})
		for i := range houses {
			legs = append(legs, k.NewHelper("", model.Range(0, 99)))
			k.Require(model.Table{Vars: []model.Var{row[i], row[i+1], legs[len(legs)-1]}, Cells: cells})
		}
	}
	once := model.Cardinality{Vars: stops}
	for house := 1; house < len(distances); house++ {
		once.Values, once.Counts = append(once.Values, model.Value(house)), append(once.Counts, k.Const(1))
	}
	k.Require(once)
	return minimiseSum(k, legs), shortest
}

// loadedTour is one circuit through the houses and a copy of the depot for each vehicle, with loads along it.
func loadedTour(seed uint64, count, houses int) (*model.Model, model.Value) {
	k := sample.NewMaker(seed)
	distances, shortest := villages(k, count, houses)
	n := count*houses + count
	at := func(node int) int { return max(0, node-count+1) }
	next, loads := k.Vars(n, n), k.Vars(n, houses+1)
	var legs []model.Var
	for i, x := range next {
		leg := model.Lookup{Index: x, Result: k.NewHelper("", model.Range(0, 99))}
		for j := range n {
			leg.Items = append(leg.Items, distances[at(i)][at(j)])
		}
		k.Require(leg)
		legs = append(legs, leg.Result)
		if i >= count {
			after := k.NewHelper("", model.Range(0, model.Value(houses)))
			k.Require(model.Element{Items: loads, Index: x, Result: after})
			k.Require(sample.Compare(after, loads[i], model.AtLeast, 1))
		}
	}
	k.Require(model.Circuit{Next: next})
	return minimiseSum(k, legs), shortest
}

var routings = map[string]func(seed uint64, count, houses int) (*model.Model, model.Value){"rows": paddedRoutes, "circuit": loadedTour}

func TestAnnealingFindsTheShortestRoutes(t *testing.T) {
	for name, build := range routings {
		for seed := range uint64(3) {
			m, shortest := build(seed, 3, 3)
			w, best := New(m, Options{Seed: seed, Strategy: Annealing}, nil), model.Value(math.MaxInt64)
			for w.Work() < 200_000_000 && best > shortest {
				if found := w.Run(1_000_000, nil); found != nil {
					best = sample.Cost(m, found)
				}
			}
			if best != shortest {
				t.Errorf("%s, seed %d: reached %d, want %d", name, seed, best, shortest)
			}
		}
	}
}

func annealing(t *testing.T, m *model.Model) *annealer {
	t.Helper()
	w := New(m, Options{Strategy: Annealing}, nil)
	for !w.solved && w.Work() < 100_000_000 {
		w.Run(1000, nil)
	}
	if !w.solved {
		t.Fatal("no first solution")
	}
	return w.annealer
}

func TestAnnealingKeepsTheNetworkTrue(t *testing.T) {
	for _, build := range routings {
		m, _ := build(1, 3, 3)
		a := annealing(t, m)
		for step := range uint64(3000) {
			a.step()
			checkFresh(t, step, a.Walk)
		}
	}
}

func TestRearrangementsKeepEveryStopOnce(t *testing.T) {
	m, _ := paddedRoutes(2, 3, 4)
	a := annealing(t, m)
	a.load(a.incumbent.values)
	stops := func() (sorted []value) {
		for _, x := range a.moved {
			sorted = append(sorted, a.values[x])
		}
		slices.Sort(sorted)
		return sorted
	}
	want := stops()
	for kind := swap; kind < numMoveKinds; kind++ {
		made := 0
		for range 2000 {
			if _, isMove := a.attempt(kind); isMove {
				made++
			}
			if got := stops(); !slices.Equal(got, want) {
				t.Fatalf("kind %d leaves %v of %v", kind, got, want)
			}
			a.commit()
		}
		if made < 20 {
			t.Errorf("kind %d made %d moves", kind, made)
		}
	}
}
