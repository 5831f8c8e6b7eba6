// Package deduce is the deduction that runs without search, which the papers call P-Left.
//
// Its tiers are singleton propagation, hidden singles, naked subsets and
// probing. Each tier joins the solver for good, and the solver always runs the
// cheapest pending work first, so any progress starts again from tier 0.
//
// Hidden singles are sought only in permutations, since another group need not use every value. Matching covers those.
package deduce
