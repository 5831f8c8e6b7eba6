// Package shape answers the question "what does this model say?": which constraint
// defines a variable, which rows are precedences, what the tasks, machines, tours
// and loads are, and what the objective is made of.
//
// It only reads. It looks through definitions and guards, so that it finds a meaning
// and not one spelling of it, and what it does not recognise stays an ordinary constraint.
// Every other stage asks it, and none works the answer out again.
//
// A choice is a decision among options, written as an integer or as a row of Booleans. A variable that depends on one
// choice, through any chain of definitions, is a function of it. Rows and clauses are then multiplied out into rules: one
// of these differences holds, unless one of those options is taken. A disjunctive, a set of pairwise disjunctions and a set
// of big-M rows all give the same machine in that way.
//
// What a tour or a schedule does not account for is its residue.
//
// # Groups in use
//
// If each of some items must go into one of several groups of limited load, a number of groups must be in use. It is the
// best of the total weight, Martello and Toth's L2 and Fekete and Schepers's dual feasible functions. For variables that
// all differ, it is their number. At the root, that bounds whatever counts the groups, which is found by holding each term
// at its least and seeing which groups that empties: positive or empty loads, Booleans that open a group, nvalue, or the
// greatest index.
package shape
