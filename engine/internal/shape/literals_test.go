package shape

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

func TestAnAlternativeMayHaveItsOwnStartAndEnd(t *testing.T) {
	for _, hasSetups := range []bool{false, true} {
		for spelling := range sample.NumIntervalSpellings {
			s := Of(sample.FlexibleShop(1, 4, spelling, hasSetups).Model()).Schedule()
			if s == nil || s.Size() > 0 || len(s.Events) != 9 || len(s.Machines) != 3 || len(s.Choices) != 8 || (s.Machines[0].Setups != nil) != hasSetups {
				t.Errorf("spelling %d, setups %v: got %v", spelling, hasSetups, s)
			}
		}
	}
}

func TestACircuitForEachVehicleMakesOneTour(t *testing.T) {
	const visits, vehicles = 6, 3
	drawn := sample.NewMap(1, visits+1).AddCircuits(vehicles, 5, true, false)
	tour := Of(drawn.Model()).Tour()
	if diff := cmp.Diff("a tour of 12 nodes, 1 running total, 1 route label and 3 route limits", tour.String()); diff != "" {
		t.Fatal(diff)
	}
	for k := range vehicles {
		start, end := visits+k, visits+vehicles+k
		out, _ := tour.Cost(start, 0)
		back, _ := tour.Cost(1, end)
		_, mayEndElsewhere := tour.Cost(start, visits+vehicles+(k+1)%vehicles)
		if int(drawn.Distances[0][1]-out) != k || int(drawn.Distances[2][0]-back) != k || mayEndElsewhere || int(tour.Labels[0].Capacities[k].Most) != 5+k {
			t.Errorf("vehicle %d: it leaves for %d, returns for %d, and carries %d", k, out, back, tour.Labels[0].Capacities[k].Most)
		}
	}
}

func TestThePathsOfAnAcyclicGraphAreRoutes(t *testing.T) {
	drawn := sample.NewMap(1, 7).AddPaths(0)
	tour := Of(drawn.Model()).Tour()
	if tour == nil || tour.Depots != 6 || !tour.MayLeaveOut || len(tour.Left) > 0 {
		t.Fatalf("got %v", tour)
	}
	if price, isAllowed := tour.Cost(2, 2); !isAllowed || price != drawn.Distances[3][3] {
		t.Errorf("leaving a visit out costs %d, want %d", price, drawn.Distances[3][3])
	}
}

func TestTheLoadOfRoutesIsReadOnlyIfEachNodeHasOneArcInAndOut(t *testing.T) {
	m := sample.NewMap(1, 6).AddPaths(4).Model()
	graph := slices.IndexFunc(m.Constraints(), func(c model.Constraint) bool {
		_, is := c.Relation.(model.Acyclic)
		return is
	})
	want := []RouteLoad{{Demands: []model.Value{2, 3, 1, 2, 3, None}, Capacity: 4}}
	if diff := cmp.Diff(want, Of(m).RoutesAt(graph).Loads); diff != "" {
		t.Error(diff)
	}
	b := m.Edit()
	b.SetConstraints(slices.Delete(slices.Clone(m.Constraints()), graph-1, graph))
	if routes := Of(sample.Must(b)).RoutesAt(graph - 1); routes != nil {
		t.Errorf("without a row, got %v", routes)
	}
}

// Presolve gives two arcs one literal if they are always taken together.
func TestDeparturesThatShareALiteralAreNoChoice(t *testing.T) {
	m := sample.NewMap(1, 7).AddPaths(0).Model()
	graph := m.Constraints()[slices.IndexFunc(m.Constraints(), func(c model.Constraint) bool {
		_, is := c.Relation.(model.Acyclic)
		return is
	})].Relation.(model.Acyclic)
	departures := slices.DeleteFunc(slices.Clone(graph.Arcs), func(arc model.Arc) bool { return arc.From != 0 })
	b, merged := m.Edit(), slices.Clone(m.Constraints())
	for i, c := range merged {
		merged[i] = c.MapVars(func(x model.Var) model.Var {
			if x == departures[1].Chosen.Var() || x == departures[2].Chosen.Var() {
				return departures[0].Chosen.Var()
			}
			return x
		})
	}
	b.SetConstraints(merged)
	if tour := Of(sample.Must(b)).Tour(); tour != nil {
		t.Errorf("it is read as %v", tour)
	}
}
