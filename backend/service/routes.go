package service

import (
	"reflect"

	"github.com/danielgtaylor/huma/v2"
	json "github.com/go-json-experiment/json/v1"

	"github.com/croque-solver/croque/backend/internal/problem"
	"github.com/croque-solver/croque/backend/internal/web"
)

// The bodies that the documentation page offers.
const (
	exampleCSP      = `{"domains": {"a": [1, 2], "b": ["red", "blue"]}, "ones": [["a", 1, "b", "red"], ["a", 1, "b", "blue"]]}`
	exampleColoring = `{"adjacency": [[1, 2], [0], [0]], "n_colors": 3}`
	exampleQueens   = `{"n": 8}`
	exampleSudoku   = `{"grid": [1,0,0,0, 0,0,0,2, 0,0,4,0, 0,3,0,0]}`
	exampleSAT      = `{"clauses": [[1, -2], [2]]}`
	exampleSchedule = `{"tasks": ["a", "b"], "conflicts": [["a", "b"]], "slots": 3}`
	exampleDIMACS   = "p cnf 2 2\n1 -2 0\n2 0\n"
	exampleCPSAT    = "variables { name: \"x\" domain: [1, 9] }\nconstraints { linear { vars: 0 coeffs: 2 domain: [5, 8] } }\n"
	exampleFlatZinc = `var 1..9: x :: output_var;
var 1..9: y :: output_var;
constraint int_lin_eq([2, 3], [x, y], 24);
solve maximize x;
`
	exampleXCSP3 = `<instance format="XCSP3" type="CSP">
  <variables> <array id="x" size="[3]"> 1..4 </array> </variables>
  <constraints>
    <allDifferent> x[] </allDifferent>
    <intension> eq(add(x[0],x[1]),x[2]) </intension>
  </constraints>
</instance>
`
)

func (s *service) addRoutes(server *web.Server) {
	schemas := server.Schemas()
	schemas.RegisterTypeAlias(reflect.TypeFor[problem.Value](), reflect.TypeFor[valueSchema]())
	schemas.RegisterTypeAlias(reflect.TypeFor[problem.Domains](), reflect.TypeFor[map[string][]problem.Value]())
	for _, r := range routes() {
		r.register(s, server)
	}
}

func routes() []route {
	anyFile := func(schemas huma.Registry) bodyForms {
		return jsonBody[problem.CSP](exampleCSP)(schemas).or("text/plain", "FlatZinc", exampleFlatZinc).or("application/xml", "XCSP3", exampleXCSP3).
			or("application/x-protobuf", "CP-SAT", exampleCPSAT)
	}
	clauses := func(schemas huma.Registry) bodyForms {
		return jsonBody[problem.SAT](exampleSAT)(schemas).or("text/plain", "DIMACS", exampleDIMACS)
	}
	return []route{
		newRoute(jsonBody[problem.CSP](exampleCSP),
			operation("/csp", "Solve domains, forbidden pairs and sums", "The solution gives each variable's value."),
			solving(loadCSP)),
		newRoute(jsonBody[problem.Coloring](exampleColoring),
			operation("/color", "Colour a graph", "The solution lists each vertex's colour, from 0."),
			solving(loadProblem[problem.Coloring]("adjacency"))),
		newRoute(jsonBody[problem.Queens](exampleQueens),
			operation("/nqueens", "Place queens", "The solution lists the column of each row's queen, from 0."),
			solving(loadProblem[problem.Queens]("n"))),
		newRoute(jsonBody[problem.Sudoku](exampleSudoku),
			operation("/sudoku", "Complete a Sudoku", "The solution is the full grid, row by row."),
			solving(loadProblem[problem.Sudoku]("grid"))),
		newRoute(clauses,
			operation("/sat", "Satisfy clauses", "The solution lists each variable's number, negated if it is false."),
			solving(loadSAT)),
		newRoute(jsonBody[problem.Schedule](exampleSchedule),
			operation("/schedule", "Give tasks slots", "The solution gives each task's slot, from 0."),
			solving(loadProblem[problem.Schedule]("tasks"))),
		newRoute(anyFile,
			operation("/solve", "Solve a file", "The format is told by content. The solution gives the output variables by name."),
			solving(loadAnyFile)),
		newRoute(anyFile,
			operation("/probe", "Tighten domains", "No solution is removed, unless it is worse than cutoff or hint, or keep=optimum. At the time limit it gives what is proved so far."),
			job.probe),
		newRoute(anyFile,
			operation("/explain", "Say why there is no solution", "A minimal set of constraints that clash. At the time limit it gives the smallest so far."),
			job.explain),
		newRoute(anyFile,
			operation("/analyze", "Describe an instance", "Its size, structure, most vulnerable values and expected difficulty."),
			job.analyze),
		newRoute(anyFile,
			operation("/landscape", "Trace short walks", "The number of conflicts after each step, and the shape that they make."),
			job.landscape),
	}
}

func operation(path, summary, description string) huma.Operation {
	return huma.Operation{Path: path, Summary: summary, Description: description}
}

// bodyForms documents a route's body, by media type.
type bodyForms map[string]*huma.MediaType

func jsonBody[T any](example string) func(huma.Registry) bodyForms {
	return func(schemas huma.Registry) bodyForms {
		return bodyForms{"application/json": {
			Schema:   schemas.Schema(reflect.TypeFor[T](), true, ""),
			Examples: map[string]*huma.Example{"JSON": {Value: json.RawMessage(example)}},
		}}
	}
}

func (b bodyForms) or(mediaType, name, example string) bodyForms {
	b[mediaType] = &huma.MediaType{
		Schema:   &huma.Schema{Type: huma.TypeString},
		Examples: map[string]*huma.Example{name: {Value: example}},
	}
	return b
}

// valueSchema stands for [problem.Value] in the OpenAPI document.
type valueSchema struct{}

func (valueSchema) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{OneOf: []*huma.Schema{{Type: huma.TypeInteger}, {Type: huma.TypeString}}}
}
