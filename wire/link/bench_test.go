package link

import (
	"runtime"
	"sync"
	"testing"
	"time"

	"saraband/broker"
)

// BenchmarkFleet opens 1,000 links to the embedded broker and closes them all
// at once. Memory is live heap and stacks, of both ends together.
func BenchmarkFleet(b *testing.B) {
	server, err := broker.Start(broker.Config{})
	check(b, err)
	defer server.Close()
	var closing time.Duration
	var held int64
	for b.Loop() {
		links := make([]*Link, 1000)
		before := memory()
		for i := range links {
			links[i], err = Dial(b.Context(), Config{URL: server.URL(), Filters: echo})
			check(b, err)
		}
		held = max(held, (memory()-before)/int64(len(links)))
		began := time.Now()
		var wg sync.WaitGroup
		for _, l := range links {
			wg.Go(l.Close)
		}
		wg.Wait()
		closing += time.Since(began)
	}
	b.ReportMetric(float64(held)/1024, "KiB/link")
	b.ReportMetric(float64(closing.Milliseconds())/float64(b.N), "close-ms/op")
}

func memory() int64 {
	runtime.GC()
	var m runtime.MemStats
	runtime.ReadMemStats(&m)
	return int64(m.HeapAlloc + m.StackInuse)
}
