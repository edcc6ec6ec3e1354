package faulttest

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	_ "saraband/cmd/internal/board"  // so that a change to either program
	_ "saraband/cmd/internal/server" // voids a cached result
	"saraband/test/testtool"
)

var (
	binary      = flag.String("saraband", "", "the `program` to test; by default it is built from this tree")
	agentBinary = flag.String("agent", "", "the same for the boards' `program`, saraband-agent")
)

func TestMain(m *testing.M) {
	flag.Parse()
	dir, err := os.MkdirTemp("", "faulttest")
	if err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	for name, path := range map[string]*string{"saraband": binary, "saraband-agent": agentBinary} {
		if *path != "" {
			continue
		}
		*path = filepath.Join(dir, name)
		build := exec.Command("go", "build", "-trimpath", "-o", *path, "saraband/cmd/"+name)
		build.Env = append(os.Environ(), "CGO_ENABLED=0") // as the Makefile builds, so that the cache serves both
		out, err := build.CombinedOutput()
		if err != nil {
			panic(fmt.Sprintf("%v\n%s", err, out))
		}
	}
	m.Run()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	must(t, err)
	return string(data)
}

// runFile stores a run file's text, and returns its path.
func runFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "run.yaml")
	must(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

// process is a program in the background, which is killed if it outlives its test.
type process struct {
	t      *testing.T
	cmd    *exec.Cmd
	output string // the file
	exited chan struct{}
}

// launch starts saraband.
func launch(t *testing.T, args ...string) *process {
	t.Helper()
	_, _ = os.ReadDir("../../../saraband") // the test cache watches what a test reads
	return spawn(t, exec.Command(*binary, args...))
}

func spawn(t *testing.T, cmd *exec.Cmd) *process {
	t.Helper()
	dir := t.TempDir()
	p := &process{t: t, cmd: cmd, output: filepath.Join(dir, "output"), exited: make(chan struct{})}
	file, err := os.Create(p.output)
	must(t, err)
	defer file.Close()
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, file, file
	cmd.Env = append([]string{
		"SARABAND_HOME=" + dir, "SARABAND_PG_MIRROR=off", "GORACE=halt_on_error=1", "PATH=" + os.Getenv("PATH"),
	}, cmd.Env...)
	must(t, cmd.Start())
	go func() {
		defer close(p.exited)
		_ = cmd.Wait() // end returns the status
	}()
	t.Cleanup(func() {
		if p.kill(); t.Failed() && p.said() != "" {
			said := p.said()
			t.Logf("%q said:\n%s", cmd.Args[1:], said[max(len(said)-3000, 0):])
		}
	})
	return p
}

func (p *process) said() string { return read(p.t, p.output) }

func (p *process) await(text string) {
	p.t.Helper()
	testtool.Eventually(p.t, text, func() bool { return strings.Contains(p.said(), text) })
}

func (p *process) signal(s syscall.Signal) {
	p.t.Helper()
	must(p.t, p.cmd.Process.Signal(s))
}

// kill is kill -9, and returns once the process is gone.
func (p *process) kill() {
	_ = p.cmd.Process.Kill() // fails only if it has exited already
	<-p.exited
}

// ends waits for the process, and checks its status and what it said.
func (p *process) ends(status int, words ...string) string {
	p.t.Helper()
	testtool.Receive(p.t, "a process to end", p.exited)
	said := p.said()
	if got := p.cmd.ProcessState.ExitCode(); got != status {
		p.t.Fatalf("%q ended with status %d, want %d", p.cmd.Args[1:], got, status)
	}
	for _, want := range words {
		if !strings.Contains(said, want) {
			p.t.Errorf("%q did not say %q", p.cmd.Args[1:], want)
		}
	}
	return said
}
