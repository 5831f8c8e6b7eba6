package walk

import "github.com/croque-solver/croque/engine/model"

// picker is a long element. It is woken only by the item that it picks, for with n
// elements over one array a change of any item would otherwise wake all n.
type picker struct {
	element
	node nodeID
	// picked is that item, or noVar, and next and previous link the pickers of one item.
	picked         variable
	next, previous *picker
}

// fewestPicked is the length of array from which that saves more than it costs.
const fewestPicked = 8

func (l *lowering) newElement(r model.Element) gauge {
	if len(r.Items) < fewestPicked {
		return &element{r}
	}
	g := &picker{element: element{r}, node: nodeID(len(l.nodes)), picked: noVar}
	g.update(l.network, 0, 0, l.values[r.Index])
	return g
}

// update hears of the index alone.
func (g *picker) update(net *network, _ int, _, index value) {
	if g.previous != nil {
		g.previous.next = g.next
	} else if g.picked != noVar {
		net.pickers[g.picked] = g.next
	}
	if g.next != nil {
		g.next.previous = g.previous
	}
	g.picked, g.next, g.previous = noVar, nil, nil
	if i, off := place(index, g.Base, len(g.Items)); off == 0 {
		g.picked, g.next = g.Items[i], net.pickers[g.Items[i]]
		if g.next != nil {
			g.next.previous = g
		}
		net.pickers[g.picked] = g
	}
}

// isItem reports whether a term of a node is an item of a picker.
func (net *network) isItem(id int, t term) bool {
	if n := &net.nodes[id]; n.kind == gauged {
		g, isPicker := net.gauges[n.gauge].(*picker)
		return isPicker && int(t.match) < len(g.Items)
	}
	return false
}
