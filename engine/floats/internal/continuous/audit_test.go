package continuous

import (
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/croque-solver/croque/engine/floats/internal/interval"
	"github.com/croque-solver/croque/engine/internal/audit"
	"github.com/croque-solver/croque/engine/model"
)

// The columns of the audited system, which maximises x + y + 3n, with y = exp(x), x + y + 2n <= 7.5, and x <= 1 if n >= 1.
const (
	columnN Column = iota
	columnX
	columnY
	columnSum
)

// audited returns a solver whose witness, n = 2 and x = 0.5, misses its curve by 3e-7.
func audited(t *testing.T) *solver {
	t.Helper()
	var d draft
	d.integer(0, 3)
	d.real(0, 2)
	d.real(0, 9)
	d.Cost, d.Sense = d.real(-inf, inf), model.Maximize
	guard := d.integers.NewVar("b", model.Range(0, 1))
	d.integers.Require(model.Linear{Terms: []model.Term{{Coef: 1, Var: d.Columns[columnN].Integer}, {Coef: -3, Var: guard}}})
	d.row([]float64{1, 1, 2}, []Column{columnX, columnY, columnN}, AtMost, 7.5)
	d.row([]float64{1, 1, 3, -1}, []Column{columnX, columnY, columnN, columnSum}, Equal, 0)
	guarded := d.row([]float64{1}, []Column{columnX}, AtMost, 1)
	guarded.IsGuarded, guarded.Guard = true, guard.True()
	exp := *interval.Functions["exp"]
	d.Curves = []Curve{{Shape: Elementary, Function: &exp, X: columnX, Y: columnX, Z: columnY}}
	witness := &Witness{Integers: model.Assignment{2, 1}, Reals: []*big.Rat{nil, ratOf(0.5), ratOf(1.648721), ratOf(8.148721)}}
	return d.solver(t, witness, new([]float64))
}

func loaded(t *testing.T, s *solver) *relaxation {
	t.Helper()
	r := &round{solver: s, postponed: inf, doubted: inf}
	if !r.boundRoot() {
		t.Fatal("the root is refuted")
	} else if feasible, err := r.load(); !feasible {
		t.Fatal(err)
	}
	return r.newRelaxation()
}

// cutOff returns the deduction that the audit stops, if any.
func cutOff(deduce func()) (source string) {
	defer func() {
		if cause := recover(); cause != nil {
			source = cause.(*audit.Error).Source
		}
	}()
	deduce()
	return ""
}

func TestAuditAdmitsAWitnessThatHoldsOnlyWithinTheTolerance(t *testing.T) {
	var result Result
	if source := cutOff(func() { result, _ = audited(t).run() }); source != "" || result.Ending != Complete {
		t.Errorf("%+v, stopped at %q", result, source)
	}
}

func TestAuditNamesAPlantedFault(t *testing.T) {
	// program has the plain rows, of which the first has been miscopied.
	program := func(s *solver, rhs float64) *program {
		wrong := *s.plain[0]
		wrong.RHS = Number{near: rhs}
		return s.newProgram(slices.Concat(s.plain[1:], []*Row{&wrong}), s.whole, s.Cost, s.sign)
	}
	for want, plant := range map[string]func(s *solver){
		"the narrowing of floats": func(s *solver) {
			s.Curves[0].Function.Domain.Hi = 0.4999
			_, _ = s.run()
		},
		"the envelope of a curve": func(s *solver) {
			s.Curves[0].Function.Bend = interval.Functions["ln"].Bend
			_, _ = s.run()
		},
		"a bound from the linear relaxation":    func(s *solver) { program(s, 4).solve(inf, true) },
		"a refutation by the linear relaxation": func(s *solver) { program(s, -1).solve(inf, true) },
		"the relaxation of a guarded row": func(s *solver) {
			s.Rows[2].RHS = Number{near: 0.25}
			loaded(t, s)
		},
		"a clause added at the root": func(s *solver) {
			x := loaded(t, s)
			x.core.AddClause(x.core.LitOf(x.views[columnN].AtMost(1)))
		},
		"the final claim": func(s *solver) {
			s.bound = -8
			s.auditClaim()
		},
	} {
		s := audited(t)
		if got := cutOff(func() { plant(s) }); !strings.Contains(got, want) {
			t.Errorf("a fault in %s is reported as %q", want, got)
		}
	}
}

func TestAuditLetsGoOfAWitnessThatIsBeaten(t *testing.T) {
	s := audited(t)
	s.ceiling, s.bound = -9, inf
	if source := cutOff(s.auditClaim); source != "" {
		t.Errorf("stopped at %s", source)
	}
}
