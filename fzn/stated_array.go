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
	// labels has the index of each place, or is nil if the text gives no numbers.
	labels []model.Value
}

// noLabel is among numbers for a label that is none, such as a member that its enum no longer has.
const noLabel = model.Infinity

func axisOver(index model.Interval) axis {
	return axis{widthOf(index), slices.Collect(model.Range(index.Lo, index.Hi).Values())}
}

// placesOf returns the place of each index of a range, or -1.
func (x axis) placesOf(index model.Interval) []int {
	places := slices.Repeat([]int{-1}, widthOf(index))
	for place := range x.width {
		label := index.Lo + model.Value(place)
		if x.labels != nil {
			label = x.labels[place]
		}
		if index.Lo <= label && label <= index.Hi {
			places[label-index.Lo] = place
		}
	}
	return places
}

// noValue stands for a cell that is not given, as it does in MiniZinc's data.
const noValue = "_"

var (
	arrayText = regexp.MustCompile(`^(?:array\d+d\((.*?),\[(.*)\]\)|\[(.*)\])$`)
	// elementText takes in a label, and the commas of a set, a quoted name or a constructor.
	elementText = regexp.MustCompile(`(?:\{[^}]*\}|'[^']*'|\([^)]*\)|[^,])+`)
	// labelText is an index that MiniZinc prints before an element, a row or a column, as in "[0: 3, 1: 1]".
	labelText  = regexp.MustCompile(`((?:'[^']*'|[^:,'{])+):`)
	indexLabel = regexp.MustCompile("^" + labelText.String())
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
		columns, rows = unlabel(labelText.FindAllString(rows[0], -1)), rows[1:]
	}
	a.axes = []axis{unlabel(rows), columns}
	for _, row := range rows {
		a.cells = append(a.cells, elementText.FindAllString(row, -1)...)
	}
	if len(a.cells) == 0 || len(a.cells)%len(rows) != 0 || columns.labels != nil && len(a.cells) != len(rows)*columns.width {
		return statedArray{cells: a.cells}
	}
	a.axes[1].width = len(a.cells) / len(rows)
	return a
}

// unlabel takes the labels off the items, and returns the axis along them.
func unlabel(items []string) axis {
	along, labelled := axis{width: len(items)}, 0
	for i, item := range items {
		if label := indexLabel.FindStringSubmatch(item); label != nil {
			items[i], labelled = item[len(label[0]):], labelled+1
			if index, err := strconv.ParseInt(label[1], 10, 64); err == nil {
				if along.labels == nil {
					along.labels = slices.Repeat([]model.Value{noLabel}, len(items))
				}
				along.labels[i] = model.Value(index)
			}
		}
	}
	// MiniZinc's data may label only the first item, and the rest then count on from it.
	if len(items) > 1 && along.labels != nil && labelled == 1 && along.labels[0] != noLabel {
		return axisOver(model.Interval{Lo: along.labels[0], Hi: along.labels[0] + model.Value(len(items)-1)})
	}
	return along
}

// parseRanges returns nil unless the index sets are ranges of integers that cover the cells.
func parseRanges(text string, cells int) (axes []axis) {
	size := 1.0
	for index := range strings.SplitSeq(text, ",") {
		r, isRange := parseRange(index)
		if !isRange || widthOf(r) > cells || widthOf(r) == 0 {
			return nil
		}
		axes = append(axes, axisOver(r))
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
		spelt[d] = fmt.Sprint("1..", x.width)
		if slices.Contains(x.labels, noLabel) {
			spelt[d] = "an enum with other members"
		} else if x.labels != nil {
			spelt[d] = fmt.Sprint(x.labels[0], "..", x.labels[x.width-1])
		}
	}
	return strings.Join(spelt, ",")
}

// isNumberedOtherwise reports whether the text gives index sets, and not these.
func (a statedArray) isNumberedOtherwise(indices []model.Interval) bool {
	return slices.ContainsFunc(a.axes, func(x axis) bool { return x.labels != nil }) &&
		!slices.EqualFunc(a.axes, indices, func(x axis, index model.Interval) bool {
			return x.width == widthOf(index) && (x.labels == nil || slices.Equal(x.labels, axisOver(index).labels))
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
	places := make([][]int, len(indices))
	for d, x := range a.axes {
		places[d] = x.placesOf(indices[d])
	}
	for i := range cells {
		from, stride, rest, isInside := 0, 1, i, true
		for d, x := range slices.Backward(a.axes) {
			place := places[d][rest%len(places[d])]
			from, stride, rest, isInside = from+place*stride, stride*x.width, rest/len(places[d]), isInside && place >= 0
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
			first := model.Value(1)
			if x.labels != nil {
				first = slices.Min(x.labels)
			}
			indices[e] = model.Interval{Lo: first, Hi: first + model.Value(x.width) - 1}
		}
		return a.over(indices)
	}
	return a.cells
}

// Cells returns the value of each element of an array over index sets such as "1..2,0..3". The text of
// the array is from [Instance.FromData]. An element that it does not give is "_".
func Cells(array, indexSets string, size int) []string {
	a, _ := parseArray(array)
	indices := []model.Interval{{Lo: 1, Hi: model.Value(size)}}
	if axes := parseRanges(indexSets, size); axes != nil {
		indices = nil
		for _, x := range axes {
			indices = append(indices, model.Interval{Lo: x.labels[0], Hi: x.labels[x.width-1]})
		}
	}
	return a.over(indices)
}
