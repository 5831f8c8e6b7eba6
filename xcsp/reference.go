package xcsp

import (
	"strings"

	"github.com/croque-solver/croque/engine/model"
)

// indexRange is the indices from first to last of one dimension.
type indexRange struct {
	first, last int
	compact     bool // written as [] or [a..b]
}

// declarationOf returns what a reference such as x[2][] refers to, or nil.
func (s *scope) declarationOf(reference string) *declaration {
	if bracket := strings.IndexByte(reference, '['); bracket >= 0 {
		reference = reference[:bracket]
	}
	return s.byID[reference]
}

func (l *loader) appendRanges(ranges []indexRange, d *declaration, reference string) []indexRange {
	rest := reference[len(d.id):]
	for _, size := range d.sizes {
		if rest == "" {
			l.fail("%.40s needs %d indices", reference, len(d.sizes))
		}
		var index string
		index, rest = l.cutIndex(rest, reference)
		first, last, compact := model.Value(0), model.Value(size-1), true
		if dot := strings.IndexByte(index, '.'); dot >= 0 && strings.HasPrefix(index[dot:], "..") {
			first, last = l.integer(index[:dot]), l.integer(index[dot+2:])
		} else if index != "" {
			first = l.integer(index)
			last, compact = first, false
		}
		if first < 0 || first > last || last >= model.Value(size) {
			l.fail("%.40s is outside the array, whose size is %v", reference, d.sizes)
		}
		ranges = append(ranges, indexRange{int(first), int(last), compact})
	}
	if rest != "" {
		l.fail("%.40s has more than the %d indices of %s", reference, len(d.sizes), d.id)
	}
	return ranges
}

func isCompact(reference string) bool {
	return strings.Contains(reference, "[]") || strings.Contains(reference, "..")
}

func cellCount(ranges []indexRange) int {
	count := 1
	for _, r := range ranges {
		count *= r.last - r.first + 1
	}
	return count
}

// eachCell visits the cells that a reference covers, row by row, holes included.
func (l *loader) eachCell(d *declaration, reference string, visit func(cell int)) {
	var onStack [4]indexRange
	ranges := l.appendRanges(onStack[:0], d, reference)
	count := cellCount(ranges)
	l.grow(int64(count))
	for n := range count {
		cell, stride := 0, 1
		for i := len(ranges) - 1; i >= 0; i-- {
			index := ranges[i].first
			if width := ranges[i].last - index + 1; width > 1 {
				index, n = index+n%width, n/width
			}
			cell, stride = cell+index*stride, stride*d.sizes[i]
		}
		visit(cell)
	}
}

// appendReference appends the variables that a reference covers. A compact
// reference leaves out the holes.
func (l *loader) appendReference(terms []term, d *declaration, reference string) []term {
	l.eachCell(d, reference, func(cell int) {
		if x := d.cells[cell]; x != hole {
			terms = append(terms, variable(x))
		} else if !isCompact(reference) {
			l.fail("%s has no domain, so it is not a variable", reference)
		}
	})
	return terms
}

// matrix reads x[][] or (a,b)(c,d) as rows of one length.
func (l *loader) matrix(e *element) [][]term {
	var rows [][]term
	if d := l.declarationOf(e.Text); d != nil {
		rows = l.compactMatrix(d, e.Text)
	} else {
		l.eachTuple(e.Text, func(tuple string) {
			var row []term
			eachCellText(tuple, func(cell string) { row = l.appendTerms(row, cell) })
			rows = append(rows, row)
		})
	}
	for _, row := range rows {
		l.checkLengths("the rows of <"+e.Name+">", len(rows[0]), len(row))
	}
	return rows
}

func (l *loader) compactMatrix(d *declaration, reference string) [][]term {
	var widths []int
	for _, r := range l.appendRanges(nil, d, reference) {
		if r.compact {
			widths = append(widths, r.last-r.first+1)
		}
	}
	if len(widths) != 2 {
		l.fail("%.40s is not a matrix: it ranges over %d dimensions", reference, len(widths))
	}
	cells := l.appendReference(nil, d, reference)
	if len(cells) != widths[0]*widths[1] {
		l.fail("the matrix %.40s has cells without a domain", reference)
	}
	rows := make([][]term, widths[0])
	for i := range rows {
		rows[i] = cells[i*widths[1] : (i+1)*widths[1]]
	}
	return rows
}

func (l *loader) matrixVars(e *element) [][]model.Var {
	return parseOnce(l, e, func() [][]model.Var { return mapSlice(l.matrix(e), l.varsOf) })
}

func transpose(rows [][]model.Var) [][]model.Var {
	if len(rows) == 0 {
		return nil
	}
	columns := make([][]model.Var, len(rows[0]))
	for j := range columns {
		columns[j] = mapSlice(rows, func(row []model.Var) model.Var { return row[j] })
	}
	return columns
}
