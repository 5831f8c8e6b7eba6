package engine_test

import (
	"context"
	"errors"
	"testing"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/internal/sample"
)

func TestSolutionsCanBeLeftAndRunAgain(t *testing.T) {
	for _, threads := range []int{1, 3} {
		solutions := engine.Solutions(t.Context(), sample.Queens(7), engine.Options{Threads: threads})
		for _, want := range []int{3, 40} {
			count := 0
			for _, err := range solutions {
				if err != nil {
					t.Fatal(err)
				}
				if count++; count == 3 && want == 3 {
					break
				}
			}
			if count != want {
				t.Errorf("%d threads: %d solutions, want %d", threads, count, want)
			}
		}
	}
}

func TestSolutionsSaysWhenItIsCutShort(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var last error
	for _, last = range engine.Solutions(ctx, sample.Queens(20), engine.Options{}) {
		cancel()
	}
	if !errors.Is(last, context.Canceled) {
		t.Errorf("the last error is %v", last)
	}
}
