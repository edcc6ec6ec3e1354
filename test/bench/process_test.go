package bench

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
	"time"
)

// program is the path of saraband.
type program string

// release is the commit whose program is the baseline of several benchmarks.
const release = "63449d9"

// build compiles the working tree.
func build(b *testing.B) program { return buildIn(b, ".") }

// buildRelease compiles the release, from the repository's history.
func buildRelease(b *testing.B) program {
	dir := b.TempDir()
	archive := filepath.Join(dir, "release.tar")
	command(b, "../..", "git", "archive", "--output", archive, release)
	command(b, dir, "tar", "-xf", archive)
	return buildIn(b, dir)
}

func buildIn(b *testing.B, dir string) program {
	path := filepath.Join(b.TempDir(), "saraband")
	command(b, dir, "go", "build", "-buildvcs=false", "-o", path, "saraband/cmd/saraband")
	return program(path)
}

func command(b *testing.B, dir, name string, args ...string) {
	cmd := exec.Command(name, args...)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		b.Fatalf("%v: %v\n%s", cmd.Args, err, out)
	}
}

type process struct {
	*exec.Cmd
	log string
}

func (p program) start(b *testing.B, args ...string) process {
	log := must(os.CreateTemp(b.TempDir(), "log"))(b)
	defer log.Close()
	cmd := exec.CommandContext(b.Context(), string(p), args...)
	cmd.Stderr = log
	check(b, cmd.Start())
	return process{cmd, log.Name()}
}

func (p process) said() string {
	text, _ := os.ReadFile(p.log)
	return string(text)
}

var highWater = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)

// peak returns the most megabytes that a running process has held. The figure
// that comes with its exit status would include those of its parent.
func (p process) peak() float64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.Process.Pid))
	found := highWater.FindSubmatch(status)
	if found == nil {
		return 0
	}
	kib, _ := strconv.ParseFloat(string(found[1]), 64)
	return kib * 1024 / 1e6
}

type usage struct {
	megabytes float64
	processor time.Duration
}

// wait returns what the process took, once it has succeeded.
func (p process) wait(b *testing.B) (u usage) {
	exited := make(chan error, 1)
	go func() { exited <- p.Wait() }()
	for look := time.Tick(10 * time.Millisecond); ; {
		u.megabytes = max(u.megabytes, p.peak())
		select {
		case <-look:
		case err := <-exited:
			if err != nil {
				b.Fatalf("%v: %v\n%s", p.Args, err, p.said())
			}
			u.processor = p.ProcessState.UserTime() + p.ProcessState.SystemTime()
			return u
		}
	}
}
