// Package workerpool spreads very short jobs over several cores.
package workerpool

import (
	"runtime"
	"sync/atomic"
	"time"
)

const (
	// batchSize is how many items a worker takes at a time. A smaller job is not
	// worth a second worker.
	batchSize = 16
	// spinTime is how long a worker spins for its next job before it exits. A step
	// of a simulation takes about as long as waking a thread does.
	spinTime = 300 * time.Microsecond
)

// A Pool spreads one short job after another over several cores. Only one goroutine
// may use it, and that one works too. The other workers exit when they are idle.
type Pool struct {
	running []atomic.Bool // by worker; 0 is the caller
	latest  atomic.Pointer[job]
}

// New returns a pool of the given number of workers, the caller included.
func New(workers int) *Pool { return &Pool{running: make([]atomic.Bool, workers)} }

// Each calls do for every index below count.
func (p *Pool) Each(count int, do func(worker, i int)) {
	j := &job{count: count, do: do, taken: make([]atomic.Int64, min(len(p.running), count/batchSize+1))}
	p.latest.Store(j)
	for w := 1; w < len(j.taken); w++ {
		if p.running[w].CompareAndSwap(false, true) {
			go p.runWorker(w)
		}
	}
	for j.work(0); j.done.Load() < int64(count); {
		runtime.Gosched() // for no longer than another worker's last batch
	}
}

func (p *Pool) runWorker(worker int) {
	defer p.running[worker].Store(false)
	var last *job
	for idle := time.Now(); time.Since(idle) < spinTime; {
		if j := p.latest.Load(); j != last && worker < len(j.taken) {
			j.work(worker)
			last, idle = j, time.Now()
		}
	}
}

// A job has a chunk of its items for each worker, which steals work only after
// finishing its own. From job to job an item thus tends to stay in one core's cache.
type job struct {
	count int
	do    func(worker, i int)
	taken []atomic.Int64 // items taken from each chunk
	done  atomic.Int64
}

func (j *job) work(worker int) {
	chunks, done := len(j.taken), 0
	for n := range chunks {
		s := (worker + n) % chunks
		start, end := s*j.count/chunks, (s+1)*j.count/chunks
		for from := start; from < end; {
			from = start + int(j.taken[s].Add(batchSize)) - batchSize
			for i := from; i < min(from+batchSize, end); i++ {
				j.do(worker, i)
				done++
			}
		}
	}
	j.done.Add(int64(done))
}
