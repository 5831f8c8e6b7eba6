package simplex

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

type row struct {
	Entries []Entry
	Lo, Hi  float64
}

// program is an LP as the caller sees it, against which certificates are checked.
type program struct {
	Columns []Column
	Rows    []row
}

var unlimited = Limits{Cutoff: math.Inf(1), Work: 1e11}

func (p *program) load() *LP {
	lp := New(p.Columns)
	for _, r := range p.Rows {
		lp.AddRow(r.Entries, r.Lo, r.Hi)
	}
	return lp
}

func solveExactly(lp *LP) Status {
	status := lp.Solve(unlimited)
	for status == Optimal && lp.Refine() {
		status = lp.Solve(unlimited)
	}
	return status
}

// bound returns the least that weight times the cost can be, by a sum of rows.
func (p *program) bound(weight float64, multipliers []Entry) float64 {
	var total float64
	reduced := make([]float64, len(p.Columns))
	for _, m := range multipliers {
		r := p.Rows[m.Index]
		total -= max(m.Value*r.Lo, m.Value*r.Hi)
		for _, e := range r.Entries {
			reduced[e.Index] += m.Value * e.Value
		}
	}
	for j, c := range p.Columns {
		d := reduced[j] + weight*c.Cost
		total += min(d*c.Lo, d*c.Hi)
	}
	return total
}

// certify checks an answer by duality alone.
func (p *program) certify(lp *LP, status Status) error {
	const tolerance = 1e-6
	if status == Infeasible {
		if excess := p.bound(0, lp.Ray(nil)); !(excess > 0) {
			return fmt.Errorf("the ray leaves %g", excess)
		}
		return nil
	}
	var cost float64
	for j, c := range p.Columns {
		x := lp.Value(j)
		cost += c.Cost * x
		if !(x >= c.Lo-100*tolerance && x <= c.Hi+100*tolerance) {
			return fmt.Errorf("status %d, column %d is %g, outside %v", status, j, x, c)
		}
	}
	for i, r := range p.Rows {
		sum, size := 0.0, 1.0
		for _, e := range r.Entries {
			sum, size = sum+e.Value*lp.Value(int(e.Index)), size+math.Abs(e.Value)
		}
		if sum < r.Lo-tolerance*size || sum > r.Hi+tolerance*size {
			return fmt.Errorf("row %d is %g, outside %g..%g", i, sum, r.Lo, r.Hi)
		}
	}
	if bound := p.bound(1, lp.Duals(nil)); !(math.Abs(cost-bound) <= tolerance*(1+math.Abs(cost))) {
		return fmt.Errorf("the cost is %g and the bound %g", cost, bound)
	}
	return nil
}

// maker draws programs around a hidden point. By its seed they are degenerate,
// badly scaled, or have rows that miss the point, which often leaves no solution.
type maker struct {
	*rand.Rand
	program
	point                       []float64
	degenerate, skewed, missing bool
}

func newMaker(seed uint64, size int) *maker {
	k := &maker{Rand: rand.New(rand.NewPCG(seed, 7)), degenerate: seed&1 != 0, skewed: seed&6 == 2, missing: seed&12 == 4}
	for range 1 + k.IntN(size) {
		c := Column{Cost: float64(k.IntN(41) - 20), Lo: float64(-k.IntN(5)), Hi: float64(k.IntN(9))}
		if k.degenerate {
			c = Column{Cost: float64(k.IntN(3) - 1), Hi: 1}
		}
		k.Columns, k.point = append(k.Columns, c), append(k.point, c.Lo+float64(k.IntN(int(c.Hi-c.Lo)+1)))
	}
	for range k.IntN(size) {
		k.Rows = append(k.Rows, k.row())
	}
	return k
}

func (k *maker) row() row {
	if len(k.Rows) > 0 && k.IntN(20) == 0 {
		return k.Rows[k.IntN(len(k.Rows))]
	}
	var r row
	var sum float64
	for _, j := range k.Perm(len(k.Columns))[:min(len(k.Columns), k.IntN(8))] {
		coef := float64(2*k.IntN(2) - 1)
		if !k.degenerate {
			coef *= float64(1 + k.IntN(9))
		}
		if k.skewed {
			coef *= math.Pow(10, float64(k.IntN(4)))
		}
		r.Entries, sum = append(r.Entries, Entry{int32(j), coef}), sum+coef*k.point[j]
	}
	if k.missing && k.IntN(4) == 0 {
		sum += float64(k.IntN(5) - 2)
	}
	r.Lo, r.Hi = sum-float64(k.IntN(3)*k.IntN(50)), sum+float64(k.IntN(2))
	return r
}

func TestAnswersComeWithCertificates(t *testing.T) {
	seen := map[Status]int{}
	for seed := range uint64(1500) {
		k := newMaker(seed, []int{5, 30, 200}[seed%3])
		lp := k.load()
		status := solveExactly(lp)
		if err := k.certify(lp, status); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		seen[status]++
	}
	if seen[Optimal] < 100 || seen[Infeasible] < 100 {
		t.Errorf("too few of one kind: %v", seen)
	}
}

func TestSolvesGoOnAfterChanges(t *testing.T) {
	for seed := range uint64(100) {
		k := newMaker(seed, 60)
		lp, first := k.load(), slices.Clone(k.Columns)
		for step := range 60 {
			if err := k.certify(lp, solveExactly(lp)); err != nil {
				t.Fatalf("seed %d, step %d: %v", seed, step, err)
			}
			for range 1 + k.IntN(3) {
				k.change(lp, first)
			}
		}
	}
}

func (k *maker) change(lp *LP, first []Column) {
	switch j := k.IntN(len(first)); k.IntN(8) {
	case 0:
		r := k.row()
		k.Rows = append(k.Rows, r)
		lp.AddRow(r.Entries, r.Lo, r.Hi)
	case 1:
		var kept []row
		marked := make([]bool, lp.NumRows())
		for i, r := range k.Rows {
			marked[i] = lp.IsSlack(i) && k.IntN(8) == 0
			if !marked[i] {
				kept = append(kept, r)
			}
		}
		k.Rows = kept
		lp.RemoveRows(marked)
	default:
		c := first[j]
		if k.IntN(3) == 0 {
			c.Lo = min(c.Hi, k.point[j]+float64(k.IntN(4)/3))
			c.Hi = c.Lo
		}
		k.Columns[j] = c
		lp.SetBounds(j, c.Lo, c.Hi)
	}
}

func TestLimitsLeaveAValidBound(t *testing.T) {
	interrupted := 0
	for seed := range uint64(40) {
		k := newMaker(16*seed, 150)
		whole := k.load()
		solveExactly(whole)
		optimum, lp := whole.Objective(), k.load()
		for lp.Solve(Limits{Cutoff: math.Inf(1), Work: 3000}) == Unfinished {
			if bound := k.bound(1, lp.Duals(nil)); bound > optimum+1e-6 {
				t.Fatalf("seed %d: bound %g above the optimum %g", seed, bound, optimum)
			}
			interrupted++
		}
		lp = k.load()
		if lp.Solve(Limits{Cutoff: optimum - 20, Work: 1e9}) == CutOff && k.bound(1, lp.Duals(nil)) < optimum-20.1 {
			t.Fatalf("seed %d: cut off without the bound to show for it", seed)
		}
		lp = k.load()
		if lp.Solve(Limits{Cutoff: math.Inf(1), Work: 1e9, Stopped: func() bool { return true }}); lp.Pivots > 0 {
			t.Fatalf("seed %d: pivots after the stop", seed)
		}
	}
	if interrupted == 0 {
		t.Error("no solve was interrupted")
	}
}

func TestTableauMultipliersIsolateTheirColumn(t *testing.T) {
	k := newMaker(16, 80)
	lp := k.load()
	lp.Solve(unlimited)
	basics := 0
	for j := range k.Columns {
		sum := make([]float64, len(k.Columns))
		for _, m := range lp.TableauMultipliers(j, nil) {
			for _, e := range k.Rows[m.Index].Entries {
				sum[e.Index] += m.Value * e.Value
			}
		}
		if lp.variables[j].row == none {
			continue
		}
		basics++
		sum[j]--
		for other, coef := range sum {
			if lp.variables[other].row != none && math.Abs(coef) > 1e-9 {
				t.Errorf("the row of column %d is off by %g in column %d", j, coef, other)
			}
		}
	}
	if basics == 0 {
		t.Error("no column is basic")
	}
}

func TestColumnsArePricedIn(t *testing.T) {
	const items, groups = 40, 50
	parked, seen := 0, map[Status]int{}
	for seed := range uint64(6) {
		// An assignment with capacities has twenty columns for each row.
		k := &maker{Rand: rand.New(rand.NewPCG(seed, 9))}
		k.Rows = make([]row, items+groups)
		for j := range int32(items * groups) {
			k.Columns = append(k.Columns, Column{Cost: float64(k.IntN(100) + int(j%groups)*10), Hi: 1})
			item, group := &k.Rows[j/groups], &k.Rows[items+j%groups]
			*item, *group = row{append(item.Entries, Entry{j, 1}), 1, 1}, row{append(group.Entries, Entry{j, float64(1 + k.IntN(9))}), 0, float64(2 + seed%3)}
		}
		lp := k.load()
		for step := range 30 {
			status := lp.Solve(unlimited)
			if status == Optimal && step%10 == 9 {
				status = solveExactly(lp)
			}
			// Only a ray or a refined solve is sharp enough for a certificate.
			if err := k.certify(lp, status); err != nil && (status == Infeasible || lp.perturbation == 0) {
				t.Fatalf("seed %d, step %d: %v", seed, step, err)
			}
			parked, seen[status] = max(parked, lp.numParked), seen[status]+1
			for j := range k.Columns {
				k.Columns[j].Hi = float64(k.IntN(100) / (100 - []int{50, 30, 6}[step%3]))
				lp.SetBounds(j, 0, k.Columns[j].Hi)
			}
		}
	}
	if parked < items*groups/2 || seen[Optimal] < 10 || seen[Infeasible] < 10 {
		t.Errorf("at most %d columns were parked, with %v", parked, seen)
	}
}
