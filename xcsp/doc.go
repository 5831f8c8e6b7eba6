// Package xcsp reads XCSP3 instances into models, reads and writes their
// solutions, and writes instances back with tightened domains.
//
// Constraints mean what the specification says, and where it is silent, what the
// official solution checker takes them to mean.
//
// It serves the croque command, and is not part of the promised Go API.
//
// # Where the checker in ACE 2.6 differs
//
//   - A logical operator, or the condition of if, on an operand that may be other than 0 and 1. Croque: refuses it, since
//     the specification defines only those two. Write ne(x,0). The checker: computes on the integers.
//   - allEqual with except, when every value is excepted. Croque: holds. The checker: rejects the solution.
//   - not(eq(a,b,c)). Croque: the three are not all equal. The checker: they are all different.
//   - pow beyond 2^53, and a sum beyond 32 bits. Croque: exact. The checker: rounds, and wraps around.
//   - The patterns of stretch. Croque: the pairs that may follow each other. The checker: the forbidden pairs.
//   - element with rank="first". Croque: no earlier item matches. The checker: overlooks the item just before the index.
//   - A set as a label of regular. Croque: matches its members. The checker: never matches.
//   - The root of an mdd. Croque: the one node that no transition leads to; several are refused. The checker: the source of
//     the first transition.
//   - allDifferent on a matrix that is not square, circuit with a startIndex, meta-constraints, half reification. Croque:
//     solved. The checker: cannot judge them.
package xcsp
