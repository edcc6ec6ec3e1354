package outside

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestReleasedAPIStillCompiles(t *testing.T) {
	newModule(t).goTool(t, "build", "-gcflags=-e", "./v1")
}

// A module is the folder of an outside module that depends on this tree.
type module string

// newModule makes a module of the packages in testdata. It borrows the main
// module's requirements and checksums, so it needs no other version of anything.
func newModule(t *testing.T) module {
	t.Helper()
	root, err := filepath.Abs("../..")
	check(t, err)
	dir := t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS("testdata")))

	mod, err := os.ReadFile(filepath.Join(root, "go.mod"))
	check(t, err)
	mod = bytes.Replace(mod, []byte("module saraband"), []byte("module example.com/outside"), 1)
	mod = fmt.Appendf(mod, "\nrequire saraband v0.0.0\n\nreplace saraband => %q\n", root)
	check(t, os.WriteFile(filepath.Join(dir, "go.mod"), mod, 0o600))
	sum, err := os.ReadFile(filepath.Join(root, "go.sum"))
	check(t, err)
	check(t, os.WriteFile(filepath.Join(dir, "go.sum"), sum, 0o600))

	// The cache of test results knows only the files that this process looks at.
	// Reading the folders of the imported packages makes an edit there count.
	m := module(dir)
	const ours = `{{if and .Module (eq .Module.Path "saraband")}}{{.Dir}}{{end}}`
	for folder := range strings.Lines(m.goTool(t, "list", "-deps", "-f", ours, "./...")) {
		_, err := os.ReadDir(strings.TrimSpace(folder))
		check(t, err)
	}
	return m
}

// goTool runs a go command, such as build or run, in the module and returns its
// standard output. It compiles as the Makefile does, to share the build cache.
func (m module) goTool(t *testing.T, verb string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "go", append([]string{verb, "-mod=mod", "-trimpath"}, args...)...)
	cmd.Dir = string(m)
	cmd.Env = append(cmd.Environ(), "CGO_ENABLED=0", "GOWORK=off")
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("go %s %s in an outside module: %v\n%s%s", verb, strings.Join(args, " "), err, out, &stderr)
	}
	return string(out)
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
