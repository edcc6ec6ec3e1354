package release

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"saraband/test/pgtest"
	"saraband/test/testtool"
)

func TestAPolicyProgramIsToldAllThatItWasOnceTold(t *testing.T) {
	testtool.Need(t, "python3")
	s := newSite(t)
	must(t, os.CopyFS(s.dir, os.DirFS(filepath.Join(filepath.Dir(fixtures), "v2-program"))))
	must(t, os.Chmod(s.path("programs/scribe.py"), 0o700))
	said := func(args ...string) string {
		var stderr strings.Builder
		cmd := s.command("saraband", args...)
		cmd.Stderr = &stderr
		if err := cmd.Run(); err != nil {
			t.Fatalf("%q: %v\n%s", args, err, &stderr)
		}
		return stderr.String()
	}
	sameTranscript(t, said("sim", "run.yaml", "--policies", "programs", "--out", "again"), s.read("new.txt"))

	s.replace("scribed/run.yaml", "rounds: 2", "rounds: 3")
	url := pgtest.URL(t)
	sameTranscript(t, said("run", "--resume", "scribed", "--policies", "programs", "--db", url), s.read("resumed.txt"))
	db := pgtest.Connect(t, url)
	expectRows(t, db, "select rounds, left(policy_checksum, 12) from runs", "(3,249b4b1d3f3a)")
	expectRows(t, db, "select round, kind from events where kind like 'policy%' or kind = 'run_resumed'", "(3,run_resumed)")
}

// sameTranscript compares the lines to and from a program. Keys may have been added.
func sameTranscript(t *testing.T, output, frozen string) {
	t.Helper()
	lines := func(text string) []string {
		return slices.DeleteFunc(strings.Split(text, "\n"), func(l string) bool { return !strings.HasPrefix(l, "> ") && !strings.HasPrefix(l, "< ") })
	}
	got, want := lines(output), lines(frozen)
	if len(got) != len(want) {
		t.Fatalf("the transcript has %d lines, want %d:\n%s", len(got), len(want), output)
	}
	for i := range want {
		if got[i][0] != want[i][0] || !holdsJSON(decode[any](t, got[i][2:]), decode[any](t, want[i][2:])) {
			t.Errorf("line %d is\n%s\nwant\n%s", i+1, got[i], want[i])
		}
	}
}

func holdsJSON(got, want any) bool {
	switch want := want.(type) {
	case map[string]any:
		object, ok := got.(map[string]any)
		for key, value := range want {
			found, has := object[key]
			ok = ok && has && holdsJSON(found, value)
		}
		return ok
	case []any:
		list, ok := got.([]any)
		return ok && slices.EqualFunc(list, want, holdsJSON)
	case float64:
		number, ok := got.(float64)
		return ok && (number == want || near(fmt.Sprint(number), fmt.Sprint(want)))
	}
	return got == want
}
