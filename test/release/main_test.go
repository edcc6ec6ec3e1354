package release

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"saraband/test/testtool"
)

const (
	repository = "../.."
	fixtures   = "testdata/v1"
)

// programs is the folder that holds today's saraband and saraband-agent.
var programs string

func TestMain(m *testing.M) {
	if err := buildAndRun(m); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func buildAndRun(m *testing.M) (err error) {
	if programs, err = os.MkdirTemp("", "saraband-release"); err != nil {
		return err
	}
	defer os.RemoveAll(programs) //nolint:errcheck // a leftover folder fails no test
	build := exec.Command("go", "build", "-trimpath", "-buildvcs=false", "-o", programs, "./cmd/saraband", "./cmd/saraband-agent")
	build.Dir, build.Env = repository, append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("build the programs: %w\n%s", err, output)
	}
	m.Run() // its result becomes the exit status when TestMain returns
	return nil
}

// sources lists the repository's files. The walk also tells the cache of go test
// that the results depend on them, which it cannot see from the imports.
var sources = sync.OnceValues(func() (paths []string, err error) {
	err = filepath.WalkDir(repository, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || path == repository:
			return err
		case !entry.IsDir():
			paths = append(paths, path)
		case strings.HasPrefix(entry.Name(), "."), slices.Contains([]string{"bin", "dist", "runs", "testdata"}, entry.Name()):
			return filepath.SkipDir
		}
		return nil
	})
	return paths, err
})

// site is a temporary copy of the fixtures, in which the programs run.
type site struct {
	t   *testing.T
	dir string
	env []string
}

// newSite copies the fixtures for a test, which from then on runs in parallel.
func newSite(t *testing.T) *site {
	t.Helper()
	t.Parallel()
	_, err := sources()
	must(t, err)
	s := &site{t: t, dir: t.TempDir()}
	s.add(fixtures)
	s.env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "SARABAND_") })
	s.env = append(s.env, "SARABAND_HOME="+s.dir, "SARABAND_PG_MIRROR=off")
	return s
}

// add copies a folder of fixtures. Git keeps no modes, so each file is made private, as secrets have to be.
func (s *site) add(folder string) {
	s.t.Helper()
	must(s.t, os.CopyFS(s.dir, os.DirFS(folder)))
	must(s.t, filepath.WalkDir(s.dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() {
			return os.Chmod(path, 0o700)
		}
		return os.Chmod(path, 0o600)
	}))
}

func (s *site) path(name string) string { return filepath.Join(s.dir, name) }

func (s *site) read(name string) string {
	s.t.Helper()
	text, err := os.ReadFile(s.path(name))
	must(s.t, err)
	return string(text)
}

func (s *site) write(name, text string) {
	s.t.Helper()
	must(s.t, os.MkdirAll(filepath.Dir(s.path(name)), 0o700))
	must(s.t, os.WriteFile(s.path(name), []byte(text), 0o600))
}

// replace swaps pairs of old and new text in a file of the copy.
func (s *site) replace(name string, pairs ...string) {
	s.t.Helper()
	s.write(name, strings.NewReplacer(pairs...).Replace(s.read(name)))
}

func (s *site) command(program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(s.t.Context(), filepath.Join(programs, program), args...)
	cmd.Dir, cmd.Env = s.dir, s.env
	return cmd
}

// output runs a command that must succeed, and returns its standard output.
func (s *site) output(cmd *exec.Cmd) string {
	s.t.Helper()
	var complaints strings.Builder
	cmd.Stderr = &complaints
	output, err := cmd.Output()
	if err != nil {
		s.t.Fatalf("%v: %v\n%s%s", cmd.Args, err, output, &complaints)
	}
	return string(output)
}

func (s *site) saraband(args ...string) string {
	s.t.Helper()
	return s.output(s.command("saraband", args...))
}

// start runs a program until the test ends, and waits until it has said ready.
func (s *site) start(ready, program string, args ...string) {
	s.t.Helper()
	_, err := testtool.Daemon(s.t, s.command(program, args...), ready)
	must(s.t, err)
}

// columns returns some columns of a CSV file, with commas between the cells and
// a line for each row. Columns that later releases add do not disturb it.
func (s *site) columns(name string, wanted ...string) []string {
	s.t.Helper()
	rows := parseCSV(s.t, s.read(name))
	var lines []string
	for _, row := range rows[1:] {
		var cells []string
		for _, column := range wanted {
			i := slices.Index(rows[0], column)
			if i < 0 {
				s.t.Fatalf("%s has no column %s", name, column)
			}
			cells = append(cells, row[i])
		}
		lines = append(lines, strings.Join(cells, ","))
	}
	return lines
}

// sameFigures compares two CSV files, of which the first may have gained columns at
// the end. Floats are stable to the byte only on amd64;
// other processors fuse operations, and so get a tolerance.
func (s *site) sameFigures(gotFile, wantFile string) {
	s.t.Helper()
	gotText, wantText := s.read(gotFile), s.read(wantFile)
	got, want := parseCSV(s.t, gotText), parseCSV(s.t, wantText)
	exact := runtime.GOARCH == "amd64"
	for i := range min(len(got), len(want)) {
		if !slices.EqualFunc(got[i][:min(len(got[i]), len(want[i]))], want[i], func(a, b string) bool { return a == b || !exact && near(a, b) }) {
			s.t.Fatalf("line %d of %s is\n%v\nbut the release gave\n%v", i+1, gotFile, got[i], want[i])
		}
	}
	if len(got) != len(want) || exact && len(got[0]) == len(want[0]) && gotText != wantText {
		s.t.Fatalf("%s, of %d lines, differs from the release's, of %d", gotFile, len(got), len(want))
	}
}

func near(a, b string) bool {
	x, errX := strconv.ParseFloat(a, 64)
	y, errY := strconv.ParseFloat(b, 64)
	return errX == nil && errY == nil && math.Abs(x-y) <= 1e-6*max(1, math.Abs(y))
}

func parseCSV(t *testing.T, text string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	must(t, err)
	if len(rows) == 0 {
		t.Fatal("a CSV file has no header")
	}
	return rows
}

func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	must(t, json.Unmarshal([]byte(text), &value))
	return value
}

func expect[T comparable](t *testing.T, what string, got []T, want ...T) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s:\n got %+v\nwant %+v", what, got, want)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
