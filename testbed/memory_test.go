package testbed

import (
	"runtime"
	"testing"

	"saraband/field/history"
)

func TestMemoryDoesNotGrowWithTheRounds(t *testing.T) {
	const early, late = 100, 1100
	for _, policy := range []string{"sara", "hold"} {
		spec := faulty(t, "{area: 8x8, nodes: {generate: 8}, defaults: {capacity_mah: 1000000}, rounds: 1100, policy: "+policy+"}")
		heap := map[int]int{}
		_, err := Run(t.Context(), spec, Options{Out: t.TempDir(), Watch: func(r *history.Round) {
			if r.Number == early || r.Number == late {
				var stats runtime.MemStats
				runtime.GC()
				runtime.GC() // empties the pools
				runtime.ReadMemStats(&stats)
				heap[r.Number] = int(stats.HeapAlloc)
			}
		}})
		if err != nil || len(heap) != 2 {
			t.Fatalf("%s: measured %v: %v", policy, heap, err)
		}
		// The rows of one round take 600 bytes.
		if each := (heap[late] - heap[early]) / (late - early); each > 50 {
			t.Errorf("%s: the heap grew by %d bytes a round", policy, each)
		}
	}
}
