package shape

import "sync"

// Omissions tells the user of each method that a limit on size switches off, once. Every stage that
// has such a limit calls [Omissions.Omit] there. The zero value tells nobody.
type Omissions struct {
	// Logf must be safe for concurrent use, and be set before anything is omitted.
	Logf func(format string, args ...any)
	told sync.Map
}

// Omit names what the model is too large for.
func (o *Omissions) Omit(method string) {
	if o.Logf == nil {
		return
	}
	if _, isTold := o.told.LoadOrStore(method, true); !isTold {
		o.Logf("left out for the model's size: %s", method)
	}
}

// Fits is Omit unless the size is within the limit, which it reports.
func (o *Omissions) Fits(size, limit int, method string) bool {
	if size > limit {
		o.Omit(method)
	}
	return size <= limit
}
