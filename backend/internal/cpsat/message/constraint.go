package message

import "reflect"

// Constraint must hold if all the literals of Enforcement are true. The literal -i-1 is the negation of variable i.
type Constraint struct {
	Name        string  `field:"1 name"`
	Enforcement []int32 `field:"2 enforcement_literal"`
	// Body is nil for a constraint that says nothing.
	Body Body `field:"one of"`
}

// Body is a pointer to one of the structs in [bodies].
type Body any

// bodies has the fields of a constraint of which at most one is set.
type bodies struct {
	*BoolOr       `field:"3 bool_or"`
	*BoolAnd      `field:"4 bool_and"`
	*BoolXor      `field:"5 bool_xor"`
	*IntDiv       `field:"7 int_div"`
	*IntMod       `field:"8 int_mod"`
	*IntProd      `field:"11 int_prod"`
	*Linear       `field:"12 linear"`
	*AllDifferent `field:"13 all_diff"`
	*Element      `field:"14 element"`
	*Circuit      `field:"15 circuit"`
	*Table        `field:"16 table"`
	*Automaton    `field:"17 automaton"`
	*Inverse      `field:"18 inverse"`
	*Interval     `field:"19 interval"`
	*NoOverlap    `field:"20 no_overlap"`
	*NoOverlap2D  `field:"21 no_overlap_2d"`
	*Cumulative   `field:"22 cumulative"`
	*Routes       `field:"23 routes"`
	*Reservoir    `field:"24 reservoir"`
	*AtMostOne    `field:"26 at_most_one"`
	*LinMax       `field:"27 lin_max"`
	*ExactlyOne   `field:"29 exactly_one"`
	*Dummy        `field:"30 dummy_constraint"`
}

// Kind returns the name of the field that holds the body, as in "bool_or", or "empty".
func (c Constraint) Kind() string {
	if c.Body == nil {
		return "empty"
	}
	return layoutOf(reflect.TypeFor[Constraint]()).alternatives[reflect.TypeOf(c.Body)].name
}

// Literals is the body of a constraint on Booleans.
type Literals struct {
	Literals []int32 `field:"1 literals"`
}

// Function is the body of a constraint that computes Target from Exprs.
type Function struct {
	Target *Expression  `field:"1 target"`
	Exprs  []Expression `field:"2 exprs"`
}

// The bodies that share their fields.
type (
	// BoolOr asks for a true literal.
	BoolOr Literals
	// BoolAnd asks that all literals are true.
	BoolAnd Literals
	// BoolXor asks for an odd number of true literals.
	BoolXor Literals
	// AtMostOne allows one true literal.
	AtMostOne Literals
	// ExactlyOne asks for one true literal, and allows no more.
	ExactlyOne Literals
	// IntDiv is a quotient that is rounded towards 0.
	IntDiv Function
	// IntMod is the remainder of [IntDiv].
	IntMod Function
	// IntProd is a product of any number of factors.
	IntProd Function
	// LinMax is a maximum.
	LinMax Function
)

// Linear holds a weighted sum to a domain.
type Linear struct {
	Vars   []int32 `field:"1 vars"`
	Coeffs []int64 `field:"2 coeffs"`
	Domain []int64 `field:"3 domain"`
}

// AllDifferent lets no two expressions be equal.
type AllDifferent struct {
	Exprs []Expression `field:"1 exprs"`
}

// Element picks an item, counted from 0. The first three fields are the older form of the others.
type Element struct {
	Index        int32        `field:"1 index"`
	Target       int32        `field:"2 target"`
	Vars         []int32      `field:"3 vars"`
	LinearIndex  *Expression  `field:"4 linear_index"`
	LinearTarget *Expression  `field:"5 linear_target"`
	Exprs        []Expression `field:"6 exprs"`
}

// Circuit asks that the arcs with true literals make one tour of the nodes that do not take a loop.
type Circuit struct {
	Tails    []int32 `field:"3 tails"`
	Heads    []int32 `field:"4 heads"`
	Literals []int32 `field:"5 literals"`
}

// Routes is [Circuit] with any number of tours, each through node 0. Its last three fields constrain nothing.
type Routes struct {
	Tails      []int32     `field:"1 tails"`
	Heads      []int32     `field:"2 heads"`
	Literals   []int32     `field:"3 literals"`
	Demands    []int32     `field:"4 demands"`
	Capacity   int64       `field:"5 capacity"`
	Dimensions []Dimension `field:"6 dimensions"`
}

// Dimension points out a load or a time at each node of [Routes].
type Dimension struct {
	Exprs []Expression `field:"1 exprs"`
}

// Table lists the allowed rows one after another, or the forbidden ones. Vars is the older form of Exprs.
type Table struct {
	Vars    []int32      `field:"1 vars"`
	Values  []int64      `field:"2 values"`
	Negated bool         `field:"3 negated"`
	Exprs   []Expression `field:"4 exprs"`
}

// Automaton must accept the word that Exprs spell. Vars is the older form of Exprs.
type Automaton struct {
	Start  int64        `field:"2 starting_state"`
	Finals []int64      `field:"3 final_states"`
	Tails  []int64      `field:"4 transition_tail"`
	Heads  []int64      `field:"5 transition_head"`
	Labels []int64      `field:"6 transition_label"`
	Vars   []int32      `field:"7 vars"`
	Exprs  []Expression `field:"8 exprs"`
}

// Inverse asks for two permutations of the numbers from 0 that undo each other.
type Inverse struct {
	Direct  []int32 `field:"1 f_direct"`
	Inverse []int32 `field:"2 f_inverse"`
}

// Interval is a task, which is present if its constraint is enforced.
type Interval struct {
	Start *Expression `field:"4 start"`
	End   *Expression `field:"5 end"`
	Size  *Expression `field:"6 size"`
}

// NoOverlap keeps intervals apart. They are named by the indices of their constraints.
type NoOverlap struct {
	Intervals []int32 `field:"1 intervals"`
}

// NoOverlap2D keeps rectangles apart.
type NoOverlap2D struct {
	X []int32 `field:"1 x_intervals"`
	Y []int32 `field:"2 y_intervals"`
}

// Cumulative limits what the intervals demand at any one time.
type Cumulative struct {
	Capacity  *Expression  `field:"1 capacity"`
	Intervals []int32      `field:"2 intervals"`
	Demands   []Expression `field:"3 demands"`
}

// Reservoir limits a level that starts at 0, and that each active event changes. Without Active, all are.
type Reservoir struct {
	Min     int64        `field:"1 min_level"`
	Max     int64        `field:"2 max_level"`
	Times   []Expression `field:"3 time_exprs"`
	Active  []int32      `field:"5 active_literals"`
	Changes []Expression `field:"6 level_changes"`
}

// Dummy is for CP-SAT's own use, and is valid in no model.
type Dummy struct {
	Vars []int32 `field:"1 vars"`
}

// LiteralsIn returns the literals of a body that is a [Literals].
func LiteralsIn(body Body) (references []int32, isLiterals bool) {
	fields, isLiterals := fieldsIn[Literals](body)
	return fields.Literals, isLiterals
}

// FunctionIn returns the fields of a body that is a [Function].
func FunctionIn(body Body) (f Function, isFunction bool) { return fieldsIn[Function](body) }

func fieldsIn[T any](body Body) (fields T, hasThem bool) {
	if body == nil || !reflect.TypeOf(body).ConvertibleTo(reflect.TypeFor[*T]()) {
		return fields, false
	}
	return *reflect.ValueOf(body).Convert(reflect.TypeFor[*T]()).Interface().(*T), true
}
