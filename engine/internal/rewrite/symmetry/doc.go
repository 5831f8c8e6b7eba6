// Package symmetry finds symmetries of a model, and returns constraints that break them.
//
// A symmetry permutes variables and renames values, maps the constraints onto
// themselves, and leaves the objective alone. Swaps of two variables or two values are
// found by direct tests, which scale to large classes. All others, such as swaps of
// rows, are automorphisms of a graph. The modeller's own symmetry breaking is among
// the constraints, so only the symmetry that it leaves is found.
//
// Every constraint returned is met by the solution that comes first, among its symmetric
// images, in one fixed lexicographic order. So they can all be added together: the model
// stays satisfiable if it was, and keeps its optimum. They do remove solutions, and
// must not be used where every solution is wanted. The order follows the search annotation,
// in its variables and in the direction of their values.
//
// No variable is fixed merely because it is symmetric to another, since that may remove every solution.
//
// If the objective is the greatest of some interchangeable values, as in colouring, a large clique gets the first values,
// and the others first occur in order.
package symmetry
