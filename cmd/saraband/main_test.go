package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

// asProgram makes the test binary act as saraband, for tests that need a process.
const asProgram = "SARABAND_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	os.Exit(m.Run())
}

// program prepares a saraband process, which is killed if it outlives the test.
func program(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), self, args...)
	cmd.Env, cmd.Dir = append(os.Environ(), asProgram+"=1"), t.TempDir()
	return cmd
}

type outcome struct {
	status         int
	stdout, stderr string
}

// saraband runs a command line in this process.
func saraband(t *testing.T, args ...string) outcome {
	t.Helper()
	var stdout, stderr sharedOutput
	status := execute(t.Context(), append([]string{"saraband"}, args...), &stdout, &stderr)
	return outcome{status, stdout.text.String(), stderr.text.String()}
}

// sharedOutput takes writes from several goroutines, as a file does.
type sharedOutput struct {
	mu   sync.Mutex
	text strings.Builder
}

func (o *sharedOutput) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

// succeed is saraband for a command that must work.
func succeed(t *testing.T, args ...string) outcome {
	t.Helper()
	o := saraband(t, args...)
	if o.status != 0 {
		t.Fatalf("%q: %+v", args, o)
	}
	return o
}

func write(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func contains(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Errorf("%q is missing from:\n%s", want, text)
		}
	}
}

func TestBadInputExitsWithTwoAndSaysWhy(t *testing.T) {
	nodes := write(t, "n.csv", "id,x,y\na,0,0\nb,5,0\nc,0,5\n")
	for want, args := range map[string][]string{
		`no command "simulate"`:   {"simulate"},
		`no command "nope"`:       {"help", "nope"},
		"not defined: -round":     {"sim", "--round", "3"},
		"needs an argument":       {"sim", "run.yaml", "--rounds"},
		"takes one run file":      {"check", "a.yaml", "b.yaml"},
		"--nodes":                 {"sim"},
		"missing.csv":             {"run", "--nodes", "missing.csv"},
		"--policy":                {"check", "--nodes", nodes, "--policy", "best"},
		"--coverage-target":       {"sim", "--nodes", nodes, "--coverage-target", "80"},
		"run.yaml:2":              {"check", write(t, "run.yaml", "area: 9x9\nsede: 1\n")},
		"n.csv:3":                 {"check", "--nodes", write(t, "n.csv", "id,x,y\na,0,0\nb,east,0\n")},
		"--db":                    {"sim", "--nodes", nodes, "--db", "nonsense"},
		"demo takes no run file;": {"demo", "run.yaml"},
	} {
		if o := saraband(t, args...); o.status != 2 || o.stdout != "" || !strings.Contains(o.stderr, want) {
			t.Errorf("%q: %+v, want status 2 and %q", args, o, want)
		}
	}
}

func TestFlagsWorkOnBothSidesOfTheFile(t *testing.T) {
	file := write(t, "run.yaml", smallField)
	o := succeed(t, "check", "--seed", "-4", file, "--coverage-target=0.5", "--area", "20x10")
	contains(t, o.stdout, "seed -4", "50%, within reach", "200 m²", "30: 15 adjustable, 15 fixed")
}
