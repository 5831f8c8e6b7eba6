// Package explain finds out, in the user's own constraints, why an instance has no solution, what
// to drop from it, or why a value is removed. What it says of a set has been checked apart from the search for it.
//
// # What is checked
//
//   - "These constraints clash": an ordinary solve refutes just those. For MiniZinc, they are also written out as a model
//     of their own, compiled and refuted.
//   - "Each is needed": for each, a solution of the others, judged by the evaluator that checks every answer. For MiniZinc,
//     the model is also compiled without each, if they are at most four or the compiler has hidden any.
//   - "There is a solution without these": the evaluator. For MiniZinc, the solution is given as data to the model without
//     them.
//   - "No fewer will do": the solver's proof of optimality. For MiniZinc, checked conflicts that no smaller set has a
//     member of each of. With floats, or where the compiler hides constraints, it is said of two at most.
//
// With floats, each subset is a solve of its own.
//
// MiniZinc's compiler stops at a constraint that it finds false, absorbs x = y by making the two variables one, and writes
// a repeated expression once. Where that hides a constraint, it is found by compiling without others. Most of the time goes
// into these compilations: five or more for each explanation.
package explain
