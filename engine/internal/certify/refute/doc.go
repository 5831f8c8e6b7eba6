// Package refute searches an encoding, learns from its failures, and logs why each thing that it learns is true.
// It is apart from the kernel so that a solve without a certificate pays nothing for the log.
//
// Every fact is a lower bound on a view. Clauses and rows propagate them, and are asked for reasons only in a conflict.
//
// It has clause learning over bounds and values, sums, and the bounds of a maximum or an element; a row for each value of
// an all-different and for each time of a cumulative; an order for each two tasks that exclude each other; and a linear
// relaxation with exact sums of rows, Gomory's cuts and subtour cuts.
package refute
