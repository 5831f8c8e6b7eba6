// Package floats adds real variables to an integer model.
//
// A float that is a function of the integers is compiled away, in exact
// rational arithmetic. What remains is continuous, and is searched beside the
// integer core by the simplex method, intervals and splitting.
//
// It serves the FlatZinc front end, and is not part of the promised Go API.
//
// # How numbers are read
//
// A literal is the decimal that it spells, so 3 * 0.1 = 0.3 holds. MiniZinc folds constants in floating point, and Croque
// undoes its rounding:
//
//   - A literal of 15 digits or more, and within 1e-13 of a decimal of about 10 digits or a small fraction is read as
//     that number: 0.7999999999999999 is 0.8, and 0.3333333333333333 a third.
//   - Any other of 15 digits or more is read as a rounded number. Sums that rest on it and differ by less
//     than 1e-13 of their terms are equal, so n * pi <= 11 * pi allows 11, and < does not.
//   - The end of a domain with 13 digits or more is read as an end that gives way by 1e-12 if it must,
//     since it may be a rounded sum.
//   - The end of a domain beyond ±1e300 is read as an open end.
//
// These distances are relative, but never more than 1e-8 and the last few binary places, so a time stamp keeps its
// fractions of a second. Among time stamps a tie is as wide as their rounding, since MiniZinc turns (s - t0) + 0.3 into a
// constant such as 0.2999999523. That holds also if the times may be small, since such a constant's last binary places are
// all 0. What MiniZinc decides while it compiles never reaches Croque, and is decided in floating point.
//
// # Functions of integers
//
// A float that an equation or a function defines from integers is a sum of them with rational weights. A constraint on such
// sums is multiplied out to whole numbers, if those stay within 2^60. Otherwise it is tabulated, if its variables have at
// most 65,536 tuples and the model has few such tables. What fits neither way is treated as continuous. -a lists each
// solution once.
//
// An objective may also be a quotient of two such sums, scaled or shifted, if the divisor is never negative and no
// constraint uses the quotient. Each round then maximises a linear gain over the best solution so far (Dinkelbach's
// method), on all threads, and the optimum is exact. There is no bound before the proof, so --gap ends nothing sooner.
package floats
