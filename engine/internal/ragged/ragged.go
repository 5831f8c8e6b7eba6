// Package ragged holds many short lists in two flat slices, which costs no
// pointer and no allocation for each list.
package ragged

// Lists is numbered lists. List i is Items[Start[i]:Start[i+1]].
type Lists[T any] struct {
	Start []int32
	Items []T
}

// Of returns list i.
func (l *Lists[T]) Of(i int) []T { return l.Items[l.Start[i]:l.Start[i+1]] }

// Gather builds n lists from what fill adds. It calls fill twice: to count,
// then to store.
func Gather[T any](n int, fill func(add func(list int, item T))) Lists[T] {
	start := make([]int32, n+2)
	fill(func(list int, _ T) { start[list+2]++ })
	for i := 2; i < len(start); i++ {
		start[i] += start[i-1]
	}
	items := make([]T, start[n+1])
	fill(func(list int, item T) {
		items[start[list+1]] = item
		start[list+1]++
	})
	return Lists[T]{start[:n+1], items}
}
