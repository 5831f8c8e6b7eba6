package shape

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// These read the flows whose levels are variables of items, and restate them as levels of places.

// slot says which variable of which item a variable is.
type slot struct{ item, index int }

// itemReader gathers what holds of each item, or of each pair.
type itemReader struct {
	*flowReader
	// groups has the comparisons that differ only in their items, and keys has those in order of appearance.
	groups map[groupKey]*group
	keys   []groupKey
}

// groupKey has the names of two levels at place 0, or a variable of no item, or None.
type groupKey struct {
	early, late model.Var
	isPair      bool
}

type group struct {
	// lags is by item, or by pair of items.
	lags        []model.Value
	count       int
	constraints []int
}

// unshifted returns the variable that x is defined at a set distance from, and accounts for those definitions if told to.
func (r *flowReader) unshifted(x model.Var, accounts bool) (_ model.Var, shift model.Value) {
	for steps := 0; x != None && r.Definer(x) != None && steps < longestComparison; steps++ {
		row, isEquation := Equation(r.Constraints()[r.Definer(x)])
		c, ok := r.comparisonOf(row)
		if c.early == x {
			c = c.mirrored()
		}
		if !isEquation || !ok || c.early == None || c.late != x || len(c.lag.Terms) > 0 {
			break
		}
		r.accounted[r.Definer(x)] = r.accounted[r.Definer(x)] || accounts
		x, shift = c.early, shift+c.lag.Constant
	}
	return x, shift
}

// newItemReader returns nil unless each item has as many decisions, of its own. They are matched in the order of the model.
func (r *flowReader) newItemReader(owned [][]model.Var) *itemReader {
	ir := &itemReader{flowReader: r, groups: map[groupKey]*group{}}
	var shown [][]model.Var
	slots := map[model.Var]slot{}
	for item, vars := range owned {
		slices.Sort(vars)
		vars = slices.Compact(vars)
		if item == 0 {
			shown = make([][]model.Var, len(vars))
		}
		if len(vars) == 0 || len(vars) != len(shown) {
			return nil
		}
		for index, x := range vars {
			if _, isTaken := slots[x]; isTaken || r.Definer(x) != None || r.isFixed(x) || !r.isModest(x) {
				return nil
			}
			slots[x], shown[index] = slot{item, index}, append(shown[index], x)
		}
	}
	r.shown, r.slots = shown, slots
	return ir
}

func (r *flowReader) name(index, place int) model.Var {
	return model.Var(r.NumVars() + index*r.items + place)
}

// add files a comparison that starts from a variable of an item, or bounds one from below.
func (r *itemReader) add(c comparison, constraint int, isPair bool) {
	early, earlyShift := r.unshifted(c.early, false)
	late, lateShift := r.unshifted(c.late, false)
	from, isFromItem := r.slots[early]
	to, isToItem := r.slots[late]
	key, cell, size := groupKey{None, c.late, isPair}, from.item, r.items
	if isFromItem {
		key.early = r.name(from.index, 0)
	}
	if isToItem {
		key.late, cell, earlyShift = r.name(to.index, 0), to.item, earlyShift-lateShift
	}
	switch {
	case len(c.lag.Terms) > 0 || c.late == None || !isFromItem && (early != None || !isToItem):
		return
	case isPair:
		cell, size = from.item*r.items+to.item, r.items*r.items
	case isFromItem && isToItem && from.item != to.item:
		return
	}
	g := r.groups[key]
	if g == nil {
		if r.cells += size; !r.Fits(r.cells, mostCells, "reading some of its orders and groups") {
			return
		}
		g = &group{lags: slices.Repeat([]model.Value{noLag}, size)}
		r.groups[key], r.keys = g, append(r.keys, key)
	}
	g.count += int(truth(g.lags[cell] == noLag))
	g.lags[cell], g.constraints = max(g.lags[cell], c.lag.Constant+earlyShift), append(g.constraints, constraint)
	r.unshifted(c.early, true)
}

// lift adds the differences, at every place, of the groups that hold of every item or pair.
func (r *itemReader) lift() {
	// Of a maximum, each operand must be lifted.
	unlifted := map[int]int{}
	r.eachRule(isLink, func(constraint int, rules []rule) {
		unlifted[constraint] = len(rules)
		for _, rule := range rules {
			if c := rule.either[0]; len(rule.unless) == 0 && c.is == model.AtMost {
				r.add(c, constraint, false)
			}
		}
	})
	for _, vars := range r.shown {
		for _, x := range vars {
			r.add(comparison{None, x, Sum{Constant: r.Domain(x).Min()}, model.AtMost}, None, false)
		}
	}
	for _, key := range r.keys {
		g := r.groups[key]
		d := difference{constraint: None}
		switch {
		case key.isPair && g.count == r.items*(r.items-1):
			d.lag.Lag = r.lagOfPairs(g.lags)
		case !key.isPair && g.count == r.items && key.early != key.late:
			d.lag.Own = r.column(func(item int) model.Value { return g.lags[item] })
		default:
			continue
		}
		d.most = slices.Max(g.lags)
		back := int(truth(key.isPair))
		for place := back; place < r.items; place++ {
			d.early, d.late, d.lag.place = r.at(key.early, place-back), r.at(key.late, place), place
			r.differences = append(r.differences, d)
		}
		for _, constraint := range g.constraints {
			unlifted[constraint]--
			if constraint != None && unlifted[constraint] <= 0 {
				r.accounted[constraint] = true
			}
		}
	}
}

// at moves the name of a level from place 0 to another.
func (r *itemReader) at(x model.Var, place int) model.Var {
	if r.isShown(x) {
		return x + model.Var(place)
	}
	return x
}

// lagOfPairs needs no setup if only the earlier item counts.
func (r *itemReader) lagOfPairs(lags []model.Value) Lag {
	n := r.items
	ofEarlier := func(item int) model.Value { return lags[item*n+(item+1)%n] }
	for cell, lag := range lags {
		if cell/n != cell%n && lag != ofEarlier(cell/n) {
			row := r.column(func(item int) model.Value { return setupBase + model.Value(item*n) })
			return Lag{Setup: &Setup{lags, 1, row, r.column(func(item int) model.Value { return setupBase + model.Value(item) })}}
		}
	}
	return Lag{Before: r.column(ofEarlier)}
}

// readViews finds the variables of items that are looked up by the item at a place.
func (r *flowReader) readViews() {
	type view struct {
		result                  model.Var
		constraint, list, place int
	}
	var views []view
	owned := make([][]model.Var, r.items)
	var lists [][]model.Var
	for i, c := range r.Constraints() {
		e, isElement := c.Relation.(model.Element)
		if !isElement || c.Mode != model.Required || len(e.Items) != r.items {
			continue
		}
		index, ok := r.function(e.Index)
		place, isPosition := r.places[index.Choice]
		if first, _ := r.unshifted(e.Items[0], false); !ok || !isPosition || r.Definer(first) != None || !r.isPointer(e.Index, e.Base, &r.flow.positions[place]) {
			continue
		}
		list := slices.IndexFunc(lists, func(l []model.Var) bool { return slices.Equal(l, e.Items) })
		if list < 0 {
			list, lists = len(lists), append(lists, e.Items)
			for item, x := range e.Items {
				x, _ = r.unshifted(x, true)
				owned[item] = append(owned[item], x)
			}
		}
		views = append(views, view{e.Result, i, list, place})
	}
	ir := r.newItemReader(owned)
	if ir == nil {
		return
	}
	anchors := make([]anchor, len(lists))
	for i, list := range lists {
		first, _ := r.unshifted(list[0], false)
		anchors[i].root = ir.name(ir.slots[first].index, 0)
		anchors[i].offset.Own = r.column(func(item int) model.Value {
			_, shift := r.unshifted(list[item], false)
			return shift
		})
	}
	for _, v := range views {
		r.anchors[v.result] = anchor{ir.at(anchors[v.list].root, v.place), placedLag{anchors[v.list].offset.Lag, v.place}}
		r.readSecondDefinition(v.result, v.constraint)
	}
	ir.lift()
}

// readSecondDefinition reads "the level here is that amount", which a compiler writes as one variable that is looked up twice.
func (r *flowReader) readSecondDefinition(x model.Var, view int) {
	for _, i := range r.Uses(x) {
		if lookup, is := r.Constraints()[i].Relation.(model.Lookup); is && lookup.Result == x {
			if f, ok := r.compose(int(i), x, false); ok && r.isPosition(f.Choice) {
				r.addDifferences(difference{early: None, late: x, lag: r.lagOfFunction(f), least: f.lo, most: f.hi, constraint: int(i)})
				r.accounted[view] = true
			}
		}
	}
}
