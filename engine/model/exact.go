package model

import (
	"math"
	"math/big"
	"math/bits"
)

// exactSum adds products without overflow. It stays in a machine word until
// that would wrap.
type exactSum struct {
	small Value
	large *big.Int
}

func (s *exactSum) add(a, b Value) {
	if s.large == nil {
		if product, ok := multiply(a, b); ok {
			if sum, ok := add(s.small, product); ok {
				s.small = sum
				return
			}
		}
		s.large = big.NewInt(int64(s.small))
	}
	s.large.Add(s.large, new(big.Int).Mul(big.NewInt(int64(a)), big.NewInt(int64(b))))
}

// compare returns the sign of the sum minus v.
func (s *exactSum) compare(v Value) int {
	switch {
	case s.large != nil:
		return s.large.Cmp(big.NewInt(int64(v)))
	case s.small < v:
		return -1
	case s.small > v:
		return 1
	}
	return 0
}

// endsBy reports whether start + length <= limit.
func endsBy(start, length, limit Value) bool {
	if end, ok := add(start, length); ok {
		return end <= limit
	}
	return length < 0
}

func add(a, b Value) (Value, bool) {
	sum := a + b
	return sum, (sum > a) == (b > 0) && sum != math.MinInt64
}

func multiply(a, b Value) (Value, bool) {
	high, low := bits.Mul64(uint64(max(a, -a)), uint64(max(b, -b)))
	return a * b, high == 0 && low <= math.MaxInt64
}

// power follows MiniZinc: 0^0 is 1, and a negative exponent means 1 div base^-exponent.
func power(base, exponent Value) (Value, bool) {
	switch {
	case exponent == 0 || base == 1:
		return 1, true
	case base == 0:
		return 0, exponent > 0
	case base == -1:
		return 1 - 2*(exponent&1), true
	case exponent < 0:
		return 0, true
	}
	result, ok := Value(1), true
	for ; exponent > 0 && ok; exponent-- {
		result, ok = multiply(result, base)
	}
	return result, ok
}
