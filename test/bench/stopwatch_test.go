package bench

import (
	"os"
	"testing"
	"time"

	"github.com/prometheus/procfs"
)

// times are in seconds. Processor time is that of this process and all its descendants, and
// grows far less than the wall clock's when other programs keep the machine busy.
type times struct{ wall, processor float64 }

var epoch = time.Now()

func readClocks(b *testing.B) times {
	children := map[int][]procfs.ProcStat{}
	var tree []procfs.ProcStat
	for _, p := range must(procfs.AllProcs())(b) {
		stat, err := p.Stat()
		if err != nil {
			continue // it has just ended
		}
		children[stat.PPID] = append(children[stat.PPID], stat)
		if stat.PID == os.Getpid() {
			tree = append(tree, stat)
		}
	}
	const ticksPerSecond = 100 // on every Linux
	now := times{wall: time.Since(epoch).Seconds()}
	for i := 0; i < len(tree); i++ {
		p := tree[i]
		now.processor += p.CPUTime() + float64(p.CUTime+p.CSTime)/ticksPerSecond
		tree = append(tree, children[p.PID]...)
	}
	return now
}

func (t times) since(began times) times {
	return times{t.wall - began.wall, t.processor - began.processor}
}

func (t times) addTo(f figures, name string) {
	f.add(name+"-s", t.wall)
	f.add(name+"-cpu-s", t.processor)
}

func stopwatch(b *testing.B, do func()) times {
	began := readClocks(b)
	do()
	return readClocks(b).since(began)
}
