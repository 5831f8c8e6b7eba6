package walk

import "github.com/croque-solver/croque/engine/model"

const (
	// MaxValue bounds all values, so that a sum of two cannot overflow.
	MaxValue = 1 << 61
	// wide is the width beyond which values are sampled near the current one.
	wide = 1 << 20
)

// domains holds the values that the walk may use. Chain evaluation narrows the
// bounds for a while; they are always values of the model's domain.
type domains struct {
	lo, hi []value
	holed  []model.Set // by variable: its domain, or nil if that is an interval
	// allowed, if set, further limits the values of moved variables.
	allowed func(variable, value) bool
}

// newDomains reports false if some variable has no value to take.
func newDomains(m *model.Model) (domains, bool) {
	n := m.NumVars()
	d := domains{lo: make([]value, n), hi: make([]value, n), holed: make([]model.Set, n)}
	usable := model.Range(-MaxValue, MaxValue)
	for x := range n {
		domain := m.Domain(variable(x)).Intersect(usable)
		if domain.IsEmpty() {
			return d, false
		}
		d.lo[x], d.hi[x] = domain.Min(), domain.Max()
		if len(domain) > 1 {
			d.holed[x] = domain
		}
	}
	return d, true
}

func (d *domains) fixed(x variable) bool { return d.lo[x] == d.hi[x] }

func (d *domains) width(x variable) value { return d.hi[x] - d.lo[x] }

func (d *domains) contains(x variable, v value) bool {
	return d.lo[x] <= v && v <= d.hi[x] && (d.holed[x] == nil || d.holed[x].Contains(v)) &&
		(d.allowed == nil || d.allowed(x, v))
}

// nearest returns the value of x that is closest to v.
func (d *domains) nearest(x variable, v value) value {
	v = min(max(v, d.lo[x]), d.hi[x])
	if d.holed[x] != nil {
		return nearestIn(d.holed[x], v)
	}
	return v
}

// around returns the closest values of a non-empty set on either side of v, or
// the one end twice if v is beyond it.
func around(s model.Set, v value) (below, above value) {
	lo, hi := 0, len(s)-1
	for lo < hi {
		if middle := (lo + hi) / 2; s[middle].Hi < v {
			lo = middle + 1
		} else {
			hi = middle
		}
	}
	above = min(max(v, s[lo].Lo), s[lo].Hi)
	if above > v && lo > 0 {
		return s[lo-1].Hi, above
	}
	return above, above
}

func nearestIn(s model.Set, v value) value {
	below, above := around(s, v)
	if distance(below, v) <= distance(above, v) {
		return below
	}
	return above
}

// toward returns the first value of x at or past v, seen from its current
// value, or the bound on that side.
func (net *network) toward(x variable, v value) value {
	v = min(max(v, net.lo[x]), net.hi[x])
	if net.holed[x] == nil {
		return v
	}
	below, above := around(net.holed[x], v)
	if v < net.values[x] {
		return below
	}
	return above
}

// sample returns a random value of x.
func (net *network) sample(x variable) value {
	if net.width(x) > wide {
		return net.nearby(x)
	}
	if s := net.holed[x]; s != nil && net.rng.oneIn(2) {
		part := pick(&net.rng, s)
		return min(max(net.rng.between(part.Lo, part.Hi), net.lo[x]), net.hi[x])
	}
	return net.nearest(x, net.rng.between(net.lo[x], net.hi[x]))
}

// nearby returns a value of x at a random order of magnitude from the current
// one, and different from it unless x is fixed.
func (net *network) nearby(x variable) value {
	step, v := value(1), net.values[x]
	for limit := min(net.width(x), wide) / 2; step < limit && !net.rng.oneIn(3); {
		step *= 2
	}
	step = net.rng.between(1, step)
	if v == net.hi[x] || v > net.lo[x] && net.rng.oneIn(2) {
		step = -step
	}
	return net.toward(x, v+step)
}

// another returns a random value of x that differs from the current one unless
// x is fixed.
func (net *network) another(x variable) value {
	if v := net.sample(x); v != net.values[x] {
		return v
	}
	return net.nearby(x)
}
