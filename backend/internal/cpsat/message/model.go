// Package message has the protocol buffer messages of OR-Tools' CP-SAT solver as plain structs, and
// reads and writes them in the binary and the text form. It knows their fields, and nothing of their meaning.
//
// A field's tag gives its number and its name. The binary form goes straight to and from the structs, which
// takes a fraction of the time and memory of the library's dynamic messages. The text form goes through those.
package message

// Model is a CpModelProto.
type Model struct {
	Name           string          `field:"1 name"`
	Variables      []Variable      `field:"2 variables"`
	Constraints    []Constraint    `field:"3 constraints"`
	Objective      *Objective      `field:"4 objective"`
	Strategies     []Strategy      `field:"5 search_strategy"`
	Hint           *Hint           `field:"6 solution_hint"`
	Assumptions    []int32         `field:"7 assumptions"`
	Symmetry       *Symmetry       `field:"8 symmetry"`
	FloatObjective *FloatObjective `field:"9 floating_point_objective"`
}

// Variable is an integer variable. A domain is a list of pairs of ends.
type Variable struct {
	Name   string  `field:"1 name"`
	Domain []int64 `field:"2 domain"`
}

// Expression is a weighted sum of variables, plus an offset.
type Expression struct {
	Vars   []int32 `field:"1 vars"`
	Coeffs []int64 `field:"2 coeffs"`
	Offset int64   `field:"3 offset"`
}

// Objective is a sum to minimise, which is shown as ScalingFactor × (sum + Offset).
type Objective struct {
	Vars          []int32 `field:"1 vars"`
	Offset        float64 `field:"2 offset"`
	ScalingFactor float64 `field:"3 scaling_factor"`
	Coeffs        []int64 `field:"4 coeffs"`
	Domain        []int64 `field:"5 domain"`

	// CP-SAT's presolve notes in these how it came by the objective.
	ScalingWasExact      bool  `field:"6 scaling_was_exact"`
	IntegerBeforeOffset  int64 `field:"7 integer_before_offset"`
	IntegerScalingFactor int64 `field:"8 integer_scaling_factor"`
	IntegerAfterOffset   int64 `field:"9 integer_after_offset"`
}

// FloatObjective is a sum with fractional weights.
type FloatObjective struct {
	Vars     []int32   `field:"1 vars"`
	Coeffs   []float64 `field:"2 coeffs"`
	Offset   float64   `field:"3 offset"`
	Maximize bool      `field:"4 maximize"`
}

// Strategy is one phase of the modeller's search. Variables is the older form of Exprs.
type Strategy struct {
	Variables []int32      `field:"1 variables"`
	Selection Selection    `field:"2 variable_selection_strategy"`
	Reduction Reduction    `field:"3 domain_reduction_strategy"`
	Exprs     []Expression `field:"5 exprs"`
}

// Selection says which variable a [Strategy] takes next.
type Selection int32

func (Selection) names() []string {
	return []string{"CHOOSE_FIRST", "CHOOSE_LOWEST_MIN", "CHOOSE_HIGHEST_MAX", "CHOOSE_MIN_DOMAIN_SIZE", "CHOOSE_MAX_DOMAIN_SIZE"}
}

// Reduction says which values a [Strategy] tries first.
type Reduction int32

func (Reduction) names() []string {
	return []string{"SELECT_MIN_VALUE", "SELECT_MAX_VALUE", "SELECT_LOWER_HALF", "SELECT_UPPER_HALF", "SELECT_MEDIAN_VALUE", "SELECT_RANDOM_HALF"}
}

// Hint suggests values for some variables.
type Hint struct {
	Vars   []int32 `field:"1 vars"`
	Values []int64 `field:"2 values"`
}

// Symmetry is what CP-SAT's presolve has found out about a model, for its own use.
type Symmetry struct {
	Permutations []Permutation `field:"1 permutations"`
	Orbitopes    []Orbitope    `field:"2 orbitopes"`
}

// Permutation is part of a [Symmetry].
type Permutation struct {
	Support    []int32 `field:"1 support"`
	CycleSizes []int32 `field:"2 cycle_sizes"`
}

// Orbitope is part of a [Symmetry].
type Orbitope struct {
	Rows    int32   `field:"1 num_rows"`
	Columns int32   `field:"2 num_cols"`
	Entries []int32 `field:"3 entries"`
}
