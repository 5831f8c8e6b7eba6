package bridge

import (
	"github.com/croque-solver/croque/backend/explain"
	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// request is one line of JSON from the Python package. One that has a job is followed by Size bytes, a model in CP-SAT's binary form.
type request struct {
	Ask  ask   `json:"ask"`
	Size int64 `json:"size"`
	// Seconds, unless it is nil, limits the wall-clock time.
	Seconds *float64 `json:"seconds"`
	// Threads is 0 for one on each core.
	Threads     int    `json:"threads"`
	Seed        int64  `json:"seed"`
	MemoryLimit int64  `json:"memory_limit"` // in bytes, or 0
	Logs        bool   `json:"logs"`
	Solve       search `json:"solve"`
	// KeepOptimum, Cutoff and Hint are for a probe. The cutoff is a number in a string, and the hint has values by index.
	KeepOptimum bool                      `json:"keep_optimum"`
	Cutoff      *explain.Threshold        `json:"cutoff"`
	Hint        map[model.Var]model.Value `json:"hint"`
	// Fix has an explanation say what to drop.
	Fix bool `json:"fix"`
	// Path is a file to solve, and Solutions how many to list: 0 for all, or nil for the usual.
	Path      string `json:"path"`
	Solutions *int64 `json:"solutions"`
	// Proof is the folder for its certificate, if one is wanted.
	Proof string `json:"proof"`
}

type ask string

const (
	askSolve   ask = "solve"
	askProbe   ask = "probe"
	askExplain ask = "explain"
	askFile    ask = "file" // takes no model
	// The other two speak of the job in hand, and mean nothing once it has its answer. A solution waits for one of them.
	askMore ask = "more"
	askStop ask = "stop"
)

// search has what a solve takes from CP-SAT's parameters.
type search struct {
	Enumerate bool `json:"enumerate"`
	FirstOnly bool `json:"first_only"`
	// Follows has the model's strategies lead, where they are otherwise mere advice. Alone then leaves out all else.
	Follows     bool    `json:"follows"`
	Alone       bool    `json:"alone"`
	FixesHints  bool    `json:"fixes_hints"`
	AbsoluteGap float64 `json:"absolute_gap"`
	RelativeGap float64 `json:"relative_gap"`
	// SkipsSearch only deduces, and Tightens asks for the domains that deduction leaves.
	SkipsSearch bool `json:"skips_search"`
	Tightens    bool `json:"tightens"`
	// Pool is how many of the last solutions go into the answer.
	Pool int `json:"pool"`
	// The following are Croque's own, as in [engine.Options]. Stall is in seconds, Target a number, and Checkpoint is a path.
	Stall         float64 `json:"stall"`
	Target        string  `json:"target"`
	Improvements  int64   `json:"improvements"`
	Work          float64 `json:"work"`
	Diverse       int     `json:"diverse"`
	Checkpoint    string  `json:"checkpoint"`
	Deterministic bool    `json:"deterministic"`
	// Warm keeps the solver for the next request.
	Warm bool `json:"warm"`
	// TellsSolutions and TellsBounds ask for those events.
	TellsSolutions bool `json:"tells_solutions"`
	TellsBounds    bool `json:"tells_bounds"`
}

// event is one line of JSON to the Python package, with one field set. Any of the last six ends a job.
type event struct {
	Log      string    `json:"log,omitzero"`
	Warning  string    `json:"warning,omitzero"`
	Bound    *float64  `json:"bound,omitzero"`
	Solution *response `json:"solution,omitzero"`

	Response *response `json:"response,omitzero"`
	// Model is in CP-SAT's text form, the only one that its Python classes read.
	Model    *string   `json:"model,omitzero"`
	Conflict *conflict `json:"conflict,omitzero"`
	// Output is what the command line prints for a file.
	Output *string `json:"output,omitzero"`
	// Invalid says what is wrong with the model, and Failure what else has gone wrong.
	Invalid string `json:"invalid,omitzero"`
	Failure string `json:"failure,omitzero"`
}

// response has its fields named as in a CpSolverResponse, but for the last.
type response struct {
	Status       message.Status  `json:"status"`
	Solution     []int64         `json:"solution,omitzero"`
	Objective    float64         `json:"objective_value,omitzero"`
	Bound        float64         `json:"best_objective_bound,omitzero"`
	Core         []int32         `json:"sufficient_assumptions_for_infeasibility,omitzero"`
	Additional   [][]int64       `json:"additional_solutions,omitzero"`
	Tightened    [][]int64       `json:"tightened_variables,omitzero"`
	Info         string          `json:"solution_info,omitzero"`
	WallTime     float64         `json:"wall_time"`
	UserTime     float64         `json:"user_time"` // CP-SAT gives the wall time for this too
	Booleans     int64           `json:"num_booleans,omitzero"`
	Integers     int64           `json:"num_integers,omitzero"`
	Conflicts    int64           `json:"num_conflicts,omitzero"`
	Branches     int64           `json:"num_branches,omitzero"`
	Propagations int64           `json:"num_integer_propagations,omitzero"`
	Restarts     int64           `json:"num_restarts,omitzero"`
	EarlyEnd     engine.EarlyEnd `json:"early_end,omitzero"`
}

// conflict is a [report.ConflictReport] whose constraints have their indices.
type conflict struct {
	Status    string  `json:"status"`
	Culprits  []blame `json:"culprits"`
	Minimal   bool    `json:"minimal"`
	Confirmed bool    `json:"confirmed"`
}

// blame has the index of a constraint or the literal of an assumption. With neither, it is the objective's domain.
type blame struct {
	Name       string `json:"name"`
	Text       string `json:"text"`
	Constraint *int   `json:"constraint"`
	Assumption *int32 `json:"assumption"`
}
