package flatten

// Limits are the sizes at which a constraint changes its form. Tests lower them,
// so that models small enough for brute force take the forms of large ones.
type Limits struct {
	// TinyDomain is the size up to which a guarded comparison of two variables is
	// written out value by value, which keeps it domain consistent.
	TinyDomain int64
	// SmallDomain is the size up to which one value literal brings all the others.
	SmallDomain int64
	// LargeDomain is the size beyond which a domain is enumerated only if a
	// constraint is itself that large.
	LargeDomain int64
	// GroupLiterals bounds the value literals of one all-different.
	GroupLiterals int64
	// SpareLiterals is how many literals may go into optional encodings.
	SpareLiterals int
}

var usualLimits = Limits{TinyDomain: 16, SmallDomain: 64, LargeDomain: 1024, GroupLiterals: 300_000, SpareLiterals: 3_000_000}
