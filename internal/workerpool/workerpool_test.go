package workerpool

import (
	"slices"
	"sync"
	"sync/atomic"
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

func TestPoolsWorkSideBySideAndWithinEachOther(t *testing.T) {
	const callers, workers, count = 4, 3, 10 * batchSize
	var done atomic.Int64
	var group sync.WaitGroup
	for range callers {
		group.Go(func() {
			var busy [workers]atomic.Bool
			New(workers).Each(count, func(worker, _ int) {
				if busy[worker].Swap(true) {
					t.Errorf("two goroutines are worker %d", worker)
				}
				New(workers).Each(count, func(int, int) { done.Add(1) })
				busy[worker].Store(false)
			})
		})
	}
	if group.Wait(); done.Load() != callers*count*count {
		t.Errorf("%d items were done, want %d", done.Load(), callers*count*count)
	}
}
