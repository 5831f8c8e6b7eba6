package format

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	jsonv2 "github.com/go-json-experiment/json"
	json "github.com/go-json-experiment/json/v1"

	"github.com/croque-solver/croque/backend/internal/problem"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// csp is the body of the service's /csp route.
var csp = &Format{
	Extension: ".json", Protocol: jsonProtocol{},
	recognises: func(head []byte) bool { return head[0] == '{' }, load: loadCSP,
}

type cspInstance struct {
	builtProblem
	csp *problem.CSP
}

func loadCSP(_ context.Context, in *Input, opts LoadOptions) (Instance, error) {
	inst, err := readCSP(in.Format, in, opts.MaxVariables)
	if err != nil {
		return nil, inFile(in.Name, err)
	}
	return inst, nil
}

// ReadCSP is [ReadProblem] for domains and forbidden pairs, which may say how many solutions they want.
func ReadCSP(r io.Reader, maxVariables int) (Subject, error) { return readCSP(csp, r, maxVariables) }

func readCSP(f *Format, r io.Reader, maxVariables int) (*cspInstance, error) {
	stated := new(problem.CSP)
	built, err := readProblem(f, r, stated, maxVariables)
	return &cspInstance{built, stated}, err
}

func (c *cspInstance) WantedSolutions() (count int64, stated bool) {
	if c.csp.Solutions == nil {
		return 0, false
	}
	return int64(*c.csp.Solutions), true
}

func (c *cspInstance) Spell(_ model.Var, v model.Value) any { return c.csp.Value(v) }

func (c *cspInstance) SolutionText(values model.Assignment) string {
	var text strings.Builder
	_ = WriteJSON(&text, c.Named(values))
	return text.String()
}

func (c *cspInstance) WriteReduced(w io.Writer, reduced engine.Reduced) error {
	narrowed := c.csp.Narrowed(reduced.Domains)
	if objective := c.model.Objective(); objective.Sense != model.Satisfy {
		if proved := reduced.Domains[objective.Var]; !slices.Equal(proved, c.model.Domain(objective.Var)) {
			narrowed.LimitObjective(proved.Min(), proved.Max())
		}
	}
	return narrowed.Write(w)
}

func (c *cspInstance) WriteTightened(w io.Writer, domains []model.Set) error {
	if domains != nil {
		return c.csp.Narrowed(domains).Write(w)
	}
	return c.csp.Narrowed(make([]model.Set, c.model.NumVars())).Write(w)
}

func (c *cspInstance) Reporter(out *bufio.Writer, opts ReportOptions) Reporter {
	return &jsonReporter{instance: c, lists: opts.Enumerate, listing: problem.NewListing(out)}
}

// solutionFields reads an answer of the service, or the bare object of its solution.
func solutionFields(output string) (fields map[string]json.RawMessage, err error) {
	if err := json.Unmarshal([]byte(output), &fields); err != nil {
		return nil, fmt.Errorf("the solution is not a JSON object: %w", err)
	}
	// No variable has an object or null for its value.
	if solution := string(fields["solution"]); solution == "null" {
		return nil, errors.New("the answer has no solution to check")
	} else if strings.HasPrefix(solution, "{") {
		return solutionFields(solution)
	}
	return fields, nil
}

func (c *cspInstance) ReadClaim(output string) (Claim, error) {
	fields, err := solutionFields(output)
	if err != nil {
		return Claim{}, err
	}
	claim := Claim{Values: map[model.Var]model.Value{}}
	claim.Cost = c.objectiveText()
	for x, domain := range c.csp.Domains {
		text, given := fields[domain.Name]
		delete(fields, domain.Name)
		var value problem.Value
		err := jsonv2.Unmarshal(text, &value)
		switch code, known := c.csp.Code(value); {
		case !given:
			claim.Misfits = append(claim.Misfits, Invalid("%s has no value", domain.Name))
		case err != nil || !known || !c.model.Domain(model.Var(x)).Contains(code):
			claim.Misfits = append(claim.Misfits, Invalid("%s = %.40s is outside its domain", domain.Name, text))
		default:
			claim.Values[model.Var(x)] = code
		}
	}
	claim.Misfits = append(claim.Misfits, strangers(fields)...)
	return claim.verdict()
}

// strangers has a misfit for each field of a solution that no variable has taken.
func strangers(fields map[string]json.RawMessage) (misfits []error) {
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		misfits = append(misfits, fmt.Errorf("%.40q is not a variable of the problem", name))
	}
	return misfits
}
