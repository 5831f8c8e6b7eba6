// Package explain says why a model has no solution, what to drop so that it has one, and why a probe removes a value.
//
// Each constraint gets a Boolean that switches it on. One solver assumes these, takes the core of each refutation, and
// keeps what it learns while it tries the core without its least active members. It does so for whole items first, and then
// for the turns of their loops. Changing one value of a solution often shows another member to be needed, so a long chain
// takes few solves.
package explain
