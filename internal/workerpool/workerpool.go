// Package workerpool spreads very short jobs over several cores.
package workerpool

import (
	"runtime"
	"sync/atomic"
	"time"
)

const (
	// batchSize is how many items a worker takes at a time. No more than this are not
	// worth a second worker.
	batchSize = 16
	// spinTime is how long a worker spins for its next job before it leaves. A step
	// of a simulation takes about as long as waking a thread does.
	spinTime = 300 * time.Microsecond
)

// A Pool spreads one short job after another over several cores. It is for one
// goroutine, which works too. Left alone, its other workers end by themselves.
type Pool struct {
	present []atomic.Bool // by worker; 0 is the caller
	latest  atomic.Pointer[job]
}

// New returns a pool of the given number of workers, the caller included.
func New(workers int) *Pool { return &Pool{present: make([]atomic.Bool, workers)} }

// Each calls do for every index below count.
func (p *Pool) Each(count int, do func(worker, i int)) {
	j := &job{count: count, do: do, taken: make([]atomic.Int64, min(len(p.present), count/batchSize+1))}
	p.latest.Store(j)
	for w := 1; w < len(j.taken); w++ {
		if p.present[w].CompareAndSwap(false, true) {
			go p.help(w)
		}
	}
	for j.work(0); j.done.Load() < int64(count); {
		runtime.Gosched() // for no longer than another worker's last batch
	}
}

func (p *Pool) help(worker int) {
	defer p.present[worker].Store(false)
	var last *job
	for idle := time.Now(); time.Since(idle) < spinTime; {
		if j := p.latest.Load(); j != last && worker < len(j.taken) {
			j.work(worker)
			last, idle = j, time.Now()
		}
	}
}

// A job has a stretch of its items for each worker, who helps the others only
// after that. From job to job an item thus tends to stay in one core's cache.
type job struct {
	count int
	do    func(worker, i int)
	taken []atomic.Int64 // of each stretch
	done  atomic.Int64
}

func (j *job) work(worker int) {
	stretches, done := len(j.taken), 0
	for n := range stretches {
		s := (worker + n) % stretches
		start, end := s*j.count/stretches, (s+1)*j.count/stretches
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
