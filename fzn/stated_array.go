package fzn

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/croque-solver/croque/engine/model"
)

// statedArray is an array as a solver or MiniZinc has printed it.
type statedArray struct {
	cells []string
	// axes has one entry for each dimension. It is empty if the text does not give their widths.
	axes []axis
}

// axis is the index set of one dimension.
type axis struct {
	width int
	// first is the least index, if isNumbered is set.
	first      model.Value
	isNumbered bool
}

// noValue stands for a cell that is not given, as it does in MiniZinc's data.
const noValue = "_"

var (
	arrayText = regexp.MustCompile(`^(?:array\d+d\((.*?),\[(.*)\]\)|\[(.*)\])$`)
	// elementText takes in a label, and the commas of a set, a quoted name or a constructor.
	elementText = regexp.MustCompile(`(?:\{[^}]*\}|'[^']*'|\([^)]*\)|[^,])+`)
	// indexLabel is an index that MiniZinc prints before an element, a row or a column, as in "[0: 3, 1: 1]".
	indexLabel = regexp.MustCompile(`^((?:'[^']*'|[^:,'{])+):`)
)

// parseArray reads text without spaces.
func parseArray(text string) (a statedArray, isArray bool) {
	parts := arrayText.FindStringSubmatch(text)
	switch {
	case parts == nil:
		return a, false
	case strings.HasPrefix(parts[3], "|"):
		return parseMatrix(strings.Split(strings.Trim(parts[3], "|"), "|")), true
	}
	a.cells = elementText.FindAllString(parts[2]+parts[3], -1)
	if parts[1] != "" {
		a.axes = parseRanges(parts[1], len(a.cells))
	} else {
		a.axes = []axis{unlabel(a.cells)}
	}
	return a, true
}

func parseMatrix(rows []string) (a statedArray) {
	var columns axis
	if strings.HasSuffix(rows[0], ":") {
		columns, rows = unlabel(rows[:1]), rows[1:]
	}
	a.axes = []axis{unlabel(rows), columns}
	for _, row := range rows {
		a.cells = append(a.cells, elementText.FindAllString(row, -1)...)
	}
	if len(a.cells) == 0 || len(a.cells)%len(rows) != 0 {
		return statedArray{cells: a.cells}
	}
	a.axes[1].width = len(a.cells) / len(rows)
	return a
}

// unlabel takes the labels off the items, and returns the axis along them.
func unlabel(items []string) axis {
	along := axis{width: len(items)}
	for i, item := range items {
		if label := indexLabel.FindStringSubmatch(item); label != nil {
			items[i] = item[len(label[0]):]
			if first, err := strconv.ParseInt(label[1], 10, 64); err == nil && i == 0 {
				along.first, along.isNumbered = model.Value(first), true
			}
		}
	}
	return along
}

// parseRanges returns nil unless the index sets are ranges of integers that cover the cells.
func parseRanges(text string, cells int) (axes []axis) {
	size := 1.0
	for index := range strings.SplitSeq(text, ",") {
		r, isRange := parseRange(index)
		if !isRange {
			return nil
		}
		axes = append(axes, axis{width: widthOf(r), first: r.Lo, isNumbered: true})
		size *= float64(widthOf(r))
	}
	if size != float64(cells) {
		return nil
	}
	return axes
}

// parseRange reads "2..5", or "2".
func parseRange(text string) (r model.Interval, isRange bool) {
	first, last, hasEnd := strings.Cut(text, "..")
	if !hasEnd {
		last = first
	}
	lo, errLo := strconv.ParseInt(first, 10, 64)
	hi, errHi := strconv.ParseInt(last, 10, 64)
	return model.Interval{Lo: model.Value(lo), Hi: model.Value(hi)}, errLo == nil && errHi == nil
}

func widthOf(index model.Interval) int { return int(max(0, index.Hi-index.Lo+1)) }

// ranges spells the index sets as in "1..2,0..3".
func (a statedArray) ranges() string {
	spelt := make([]string, len(a.axes))
	for d, x := range a.axes {
		if !x.isNumbered {
			x.first = 1
		}
		spelt[d] = fmt.Sprintf("%d..%d", x.first, x.first+model.Value(x.width)-1)
	}
	return strings.Join(spelt, ",")
}

// isNumberedOtherwise reports whether the text gives index sets, and not these.
func (a statedArray) isNumberedOtherwise(indices []model.Interval) bool {
	return slices.ContainsFunc(a.axes, func(x axis) bool { return x.isNumbered }) &&
		!slices.EqualFunc(a.axes, indices, func(x axis, index model.Interval) bool {
			return x.width == widthOf(index) && (!x.isNumbered || x.first == index.Lo)
		})
}

// over returns the cells of an array over other index sets, matched by index, or else by position.
func (a statedArray) over(indices []model.Interval) []string {
	size := 1
	for _, index := range indices {
		size *= widthOf(index)
	}
	cells := slices.Repeat([]string{noValue}, size)
	if len(a.axes) != len(indices) || len(a.cells) == size && !a.isNumberedOtherwise(indices) {
		copy(cells, a.cells)
		return cells
	}
	for i := range cells {
		from, stride, rest, isInside := 0, 1, i, true
		for d, x := range slices.Backward(a.axes) {
			place := rest % widthOf(indices[d])
			rest /= widthOf(indices[d])
			if x.isNumbered {
				place += int(indices[d].Lo - x.first)
			}
			isInside = isInside && place >= 0 && place < x.width
			from, stride = from+place*stride, stride*x.width
		}
		if isInside {
			cells[i] = a.cells[from]
		}
	}
	return cells
}

// listOf returns the cells row by row, for a list of a length whose index sets are not known.
// Where the length is another, it guesses that one dimension has changed, the first that can have.
func (a statedArray) listOf(length int) []string {
	for d, changed := range a.axes {
		if len(a.cells) == 0 || length%(len(a.cells)/changed.width) != 0 {
			continue
		}
		indices := make([]model.Interval, len(a.axes))
		for e, x := range a.axes {
			if e == d {
				x.width = length / (len(a.cells) / changed.width)
			}
			indices[e] = model.Interval{Lo: x.first, Hi: x.first + model.Value(x.width) - 1}
		}
		return a.over(indices)
	}
	return a.cells
}
