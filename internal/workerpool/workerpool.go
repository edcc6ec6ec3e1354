// Package workerpool spreads very short jobs over several cores.
package workerpool

import (
	"runtime"
	"sync/atomic"
	"time"

	"golang.org/x/sys/cpu"
)

const (
	// batchSize is how many items a worker takes at a time. A job ends with the others
	// waiting for one worker's batch, so it is small.
	batchSize = 4
	// spinTime is how long a helper spins for its next job before it exits. A step
	// of a simulation takes about as long as waking a thread does.
	spinTime = 300 * time.Microsecond
	// maxSpins ends a spin where the clock stands still, as it does under testing/synctest.
	maxSpins = 1 << 15
	// yieldTime is how long any worker spins before it lets other goroutines run.
	yieldTime = 20 * time.Microsecond
)

// All pools share their helpers, so that one pool's do not spin on the cores that the next
// one needs. A helper joins the latest job. No job depends on being joined.
var (
	running [256]atomic.Bool // by worker; 0 is the caller
	latest  atomic.Pointer[job]
)

// A Pool spreads one short job after another over several cores. Only one goroutine
// may use it, and that one works too. The other workers exit when they are idle.
type Pool struct{ workers int }

// New returns a pool of the given number of workers, the caller included.
func New(workers int) *Pool { return &Pool{min(workers, len(running))} }

// Each calls do for every index below count.
func (p *Pool) Each(count int, do func(worker, i int)) {
	workers := min(p.workers, (count+batchSize-1)/batchSize)
	if workers <= 1 {
		for i := range count {
			do(0, i)
		}
		return
	}
	j := &job{count: count, do: do, chunks: make([]chunk, workers)}
	latest.Store(j)
	for w := 1; w < workers; w++ {
		if running[w].CompareAndSwap(false, true) {
			go help(w)
		}
	}
	j.work(0)
	latest.CompareAndSwap(j, nil)
	for !spinUntil(func() bool { return j.done.Load() == int64(count) }) {
		runtime.Gosched() // for no longer than another worker's last batch
	}
}

func help(worker int) {
	defer running[worker].Store(false)
	var j, last *job
	for spinUntil(func() bool { j = latest.Load(); return j != nil && j != last && worker < len(j.chunks) }) {
		j.work(worker)
		last = j
	}
}

// spinUntil reports whether a condition came to hold within spinTime.
func spinUntil(holds func() bool) bool {
	began, yieldAt := time.Now(), yieldTime
	for spins := 0; !holds(); spins++ {
		if spun := time.Since(began); spun > spinTime || spins > maxSpins {
			return false
		} else if spun > yieldAt {
			runtime.Gosched()
			yieldAt += yieldTime
		}
	}
	return true
}

// A job has a chunk of its items for each worker, which steals work only after
// finishing its own. From job to job an item thus tends to stay in one core's cache.
type job struct {
	count  int
	do     func(worker, i int)
	chunks []chunk
	done   atomic.Int64
}

type chunk struct {
	taken atomic.Int64
	_     cpu.CacheLinePad
}

func (j *job) work(worker int) {
	chunks, done := len(j.chunks), 0
	for n := range chunks {
		s := (worker + n) % chunks
		start, end := s*j.count/chunks, (s+1)*j.count/chunks
		for from := start; from < end; {
			from = start + int(j.chunks[s].taken.Add(batchSize)) - batchSize
			for i := from; i < min(from+batchSize, end); i++ {
				j.do(worker, i)
				done++
			}
		}
	}
	j.done.Add(int64(done))
}
