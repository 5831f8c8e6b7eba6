package postorder

import (
	"slices"
	"testing"
)

func TestANodeComesBeforeItsSuccessorsOutsideItsCycle(t *testing.T) {
	// 3 leads to the cycle of 1 and 4, and that to 0 by way of 2.
	successors := [][]int32{{}, {4}, {0}, {0, 1}, {1, 2}}
	got := Reversed(len(successors), func(list []int32, of int32) []int32 { return append(list, successors[of]...) })
	if want := []int32{3, 1, 4, 2, 0}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
