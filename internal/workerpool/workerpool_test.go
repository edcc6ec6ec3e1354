package workerpool

import (
	"slices"
	"testing"
)

func TestAPoolDoesEachItemOnce(t *testing.T) {
	for _, workers := range []int{1, 2, 3, 64} {
		p := New(workers)
		for count := range 10 * batchSize {
			done := make([]int, count)
			p.Each(count, func(_, i int) { done[i]++ })
			if !slices.Equal(done, slices.Repeat([]int{1}, count)) {
				t.Fatalf("%d workers did %v", workers, done)
			}
		}
	}
}
