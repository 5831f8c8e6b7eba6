package core

import "math/bits"

// FloorDiv returns a/b rounded down, for b > 0.
func FloorDiv(a, b Value) Value {
	q := a / b
	if a%b < 0 {
		q--
	}
	return q
}

// CeilDiv returns a/b rounded up, for b > 0.
func CeilDiv(a, b Value) Value { return -FloorDiv(-a, b) }

// GCD returns the greatest common divisor of two magnitudes, which is 0 if both are.
func GCD(a, b Value) Value {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// Beyond is past every value of every domain, yet safe to shift by an offset.
const Beyond = 2 * MaxValue

// Product returns a*b, or ±Beyond if it is further out than that.
func Product(a, b Value) Value {
	high, low := bits.Mul64(uint64(max(a, -a)), uint64(max(b, -b)))
	switch {
	case high == 0 && low < uint64(Beyond):
		return a * b
	case (a < 0) == (b < 0):
		return Beyond
	}
	return -Beyond
}
