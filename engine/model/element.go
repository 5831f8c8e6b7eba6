package model

import (
	"errors"
	"fmt"
)

// Element holds if Result is the item at Index, counted from Base. It fails if
// Index is outside the list.
type Element struct {
	Items         []Var
	Index, Result Var
	Base          Value
}

// Holds implements [Relation].
func (r Element) Holds(a Assignment) bool {
	i, inRange := position(a[r.Index], r.Base, len(r.Items))
	return inRange && a[r.Items[i]] == a[r.Result]
}

// MapVars implements [Relation].
func (r Element) MapVars(f func(Var) Var) Relation {
	return Element{mapAll(r.Items, f), f(r.Index), f(r.Result), r.Base}
}

func (r Element) validate([]Set) error { return checkBases(r.Base) }

// Lookup is [Element] over constants. Many constraints may share Items.
type Lookup struct {
	Items         []Value
	Index, Result Var
	Base          Value
}

// Holds implements [Relation].
func (r Lookup) Holds(a Assignment) bool {
	i, inRange := position(a[r.Index], r.Base, len(r.Items))
	return inRange && r.Items[i] == a[r.Result]
}

// MapVars implements [Relation].
func (r Lookup) MapVars(f func(Var) Var) Relation {
	return Lookup{r.Items, f(r.Index), f(r.Result), r.Base}
}

func (r Lookup) validate([]Set) error { return checkBases(r.Base) }

// MatrixElement is [Element] in two dimensions. Items holds the matrix row by
// row, Width items to a row.
type MatrixElement struct {
	Items               []Var
	Width               int
	Row, Column, Result Var
	RowBase, ColumnBase Value
}

// Holds implements [Relation].
func (r MatrixElement) Holds(a Assignment) bool {
	column, inRange := position(a[r.Column], r.ColumnBase, r.Width)
	if !inRange {
		return false
	}
	row, inRange := position(a[r.Row], r.RowBase, len(r.Items)/r.Width)
	return inRange && a[r.Items[row*r.Width+column]] == a[r.Result]
}

// MapVars implements [Relation].
func (r MatrixElement) MapVars(f func(Var) Var) Relation {
	r.Items, r.Row, r.Column, r.Result = mapAll(r.Items, f), f(r.Row), f(r.Column), f(r.Result)
	return r
}

func (r MatrixElement) validate([]Set) error {
	if r.Width < 0 || len(r.Items) > 0 && (r.Width == 0 || len(r.Items)%r.Width != 0) {
		return fmt.Errorf("%d items do not make rows of %d", len(r.Items), r.Width)
	}
	return checkBases(r.RowBase, r.ColumnBase)
}

// checkBases keeps index arithmetic far from overflow.
func checkBases(bases ...Value) error {
	for _, base := range bases {
		if base < -1<<60 || base > 1<<60 {
			return errors.New("a list's first index is beyond ±2^60")
		}
	}
	return nil
}
