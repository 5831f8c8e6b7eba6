package message

// Response is a CpSolverResponse.
type Response struct {
	Status    Status  `field:"1 status"`
	Solution  []int64 `field:"2 solution"`
	Objective float64 `field:"3 objective_value"`
	Bound     float64 `field:"4 best_objective_bound"`

	Booleans            int64   `field:"10 num_booleans"`
	Conflicts           int64   `field:"11 num_conflicts"`
	Branches            int64   `field:"12 num_branches"`
	BinaryPropagations  int64   `field:"13 num_binary_propagations"`
	IntegerPropagations int64   `field:"14 num_integer_propagations"`
	WallTime            float64 `field:"15 wall_time"`
	UserTime            float64 `field:"16 user_time"`
	DeterministicTime   float64 `field:"17 deterministic_time"`

	SolutionInfo       string     `field:"20 solution_info"`
	TightenedVariables []Variable `field:"21 tightened_variables"`
	GapIntegral        float64    `field:"22 gap_integral"`
	// Core has those of the model's assumptions that leave no solution, as literals.
	Core                []int32    `field:"23 sufficient_assumptions_for_infeasibility"`
	Restarts            int64      `field:"24 num_restarts"`
	LPIterations        int64      `field:"25 num_lp_iterations"`
	Log                 string     `field:"26 solve_log"`
	AdditionalSolutions []Solution `field:"27 additional_solutions"`
	IntegerObjective    *Objective `field:"28 integer_objective"`
	InnerBound          int64      `field:"29 inner_objective_lower_bound"`
	Integers            int64      `field:"30 num_integers"`
	FixedBooleans       int64      `field:"31 num_fixed_booleans"`
}

// Solution has a value for each variable.
type Solution struct {
	Values []int64 `field:"1 values"`
}

// Status is how a solve has ended.
type Status int32

// The statuses. A model without an objective is Optimal once it has a solution.
const (
	Unknown Status = iota
	ModelInvalid
	Feasible
	Infeasible
	Optimal
)

func (Status) names() []string {
	return []string{"UNKNOWN", "MODEL_INVALID", "FEASIBLE", "INFEASIBLE", "OPTIMAL"}
}

// String is the name of one of the statuses in the text form.
func (s Status) String() string { return s.names()[s] }
