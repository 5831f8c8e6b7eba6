package lower

import "strings"

// symbols maps names to what they stand for. Nearly all names in a large file
// are MiniZinc's X_INTRODUCED_n_, which index a slice: it is compact, and is
// visited almost in order, where a map would miss the cache on each use.
type symbols struct {
	numbered []operand
	named    map[string]operand
	count    int
}

// serialNumber returns the n of X_INTRODUCED_n_, or -1 for any other name.
func serialNumber(name string) int {
	const prefix = "X_INTRODUCED_"
	digits := len(name) - len(prefix) - 1
	if digits < 1 || digits > 9 || !strings.HasPrefix(name, prefix) || name[len(name)-1] != '_' || digits > 1 && name[len(prefix)] == '0' {
		return -1
	}
	n := 0
	for _, c := range []byte(name[len(prefix) : len(name)-1]) {
		if c < '0' || c > '9' {
			return -1
		}
		n = n*10 + int(c-'0')
	}
	return n
}

func (s *symbols) lookup(name string) (operand, bool) {
	// The zero operand has no type, so nothing that is declared equals it.
	if n := serialNumber(name); n >= 0 && n < len(s.numbered) && s.numbered[n] != (operand{}) {
		return s.numbered[n], true
	}
	o, known := s.named[name]
	return o, known
}

// define adds a name, or returns false if it is taken.
func (s *symbols) define(name string, o operand) bool {
	if _, taken := s.lookup(name); taken {
		return false
	}
	s.count++
	// The slice grows only in step with the file.
	if n := serialNumber(name); n >= 0 && n < 1<<16+16*s.count {
		if n >= len(s.numbered) {
			s.numbered = append(s.numbered, make([]operand, 2*n+1-len(s.numbered))...)
		}
		s.numbered[n] = o
		return true
	}
	if s.named == nil {
		s.named = map[string]operand{}
	}
	s.named[name] = o
	return true
}
