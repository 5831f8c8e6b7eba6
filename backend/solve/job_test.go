package solve

import (
	"context"
	"testing"

	"github.com/croque-solver/croque/backend/internal/format"
	"github.com/croque-solver/croque/engine"
)

// counter is a [Reporter] that calls each, if it is set, with every solution.
type counter struct {
	lists     bool
	solutions int
	each      func()
}

func (c *counter) Begin(plan Plan) { c.lists = plan.Lists }

func (c *counter) Solution(format.Solution) bool {
	c.solutions++
	if c.each != nil {
		c.each()
	}
	return true
}

func planFor(t *testing.T, text string, opts engine.Options, wanted int64) Plan {
	t.Helper()
	in, err := format.FromText("a", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	inst, err := in.Load(t.Context(), format.LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	plan, err := NewPlan(inst, opts, wanted)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

const (
	fiveSolutions = "var 1..5: x :: output_var; solve satisfy;"
	fiveOptima    = "var 1..5: x :: output_var; var 1..2: y :: output_var; solve minimize y;"
	wantsThree    = `{"domains": {"x": [1, 2, 3, 4, 5]}, "solutions": 3}`
)

func TestWhatIsListed(t *testing.T) {
	for _, test := range []struct {
		text       string
		allOptimal bool
		wanted     int64
		lists      bool
		solutions  int
	}{
		{fiveSolutions, false, Unstated, false, 1},
		{fiveSolutions, false, 0, true, 5},
		{fiveSolutions, false, 2, true, 2},
		{fiveSolutions, true, Unstated, true, 5},
		{fiveSolutions, true, 1, false, 1},
		{wantsThree, false, Unstated, true, 3},
		{wantsThree, false, 0, true, 5},
		{fiveOptima, true, Unstated, true, 5},
		{fiveOptima, true, 1, true, 1},
	} {
		plan, c := planFor(t, test.text, engine.Options{AllOptimal: test.allOptimal}, test.wanted), new(counter)
		outcome, err := Await(t.Context(), 0, func(j *Job) error {
			_, err := j.Search(t.Context(), plan, c)
			return err
		})
		if err != nil || c.lists != test.lists || c.solutions != test.solutions || (outcome.Status == engine.Exhausted) != (test.solutions == 5) {
			t.Errorf("%+v: got %+v, status %v, %v", test, c, outcome.Status, err)
		}
	}
}

func TestAJobThatIsGivenUpOnKeepsItsBestAndReportsNoMore(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	plan, c := planFor(t, fiveSolutions, engine.Options{}, 0), &counter{each: stop}
	resume, done := make(chan struct{}), make(chan struct{})
	outcome, err := Await(ctx, 0, func(j *Job) error {
		defer close(done)
		_, _ = j.Search(ctx, plan, c)
		<-resume
		_, err := j.Search(t.Context(), plan, c)
		return err
	})
	reported := c.solutions
	close(resume)
	<-done
	if err != nil || outcome.Best == nil || c.solutions != reported {
		t.Errorf("got %+v, %v, and %d solutions after %d", outcome, err, c.solutions, reported)
	}
}

func (*counter) Bound(format.Cost) {}
