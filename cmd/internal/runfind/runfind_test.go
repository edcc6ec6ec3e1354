package runfind

import (
	"path/filepath"
	"strings"
	"testing"

	"saraband/field/history"
	"saraband/internal/input"
	"saraband/store/postgres"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

// simulate writes a run of three rounds into dir, and returns its id.
func simulate(t *testing.T, name, dir string) string {
	t.Helper()
	spec, err := runfile.Parse("run.yaml", []byte("{name: "+name+", area: 10x10, rounds: 3, nodes: {generate: {count: 12}}}"), runfile.Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	result, err := testbed.Run(t.Context(), spec, testbed.Options{Out: dir})
	if err != nil {
		t.Fatal(err)
	}
	return string(result.ID)
}

func TestRunsAreFoundWithoutADatabase(t *testing.T) {
	home := t.TempDir()
	t.Chdir(t.TempDir())
	t.Setenv("SARABAND_HOME", home)
	var warnings strings.Builder
	var db postgres.Server // the private cluster, which does not exist
	finder := Finder{Database: func() (*postgres.Server, error) { return &db, nil }, Warnings: &warnings}
	find := func(ref string) (id string, err error) {
		warnings.Reset()
		err = finder.Read(t.Context(), ref, func(source history.Source) error {
			id = string(source.Run().ID)
			return nil
		})
		return id, err
	}
	wantRun := func(ref, want, warning string) {
		t.Helper()
		if id, err := find(ref); err != nil || id != want || !strings.Contains(warnings.String(), warning) {
			t.Errorf("%q: %s, %v, %q; want %s and %q", ref, id, err, &warnings, want, warning)
		}
	}

	first, served := simulate(t, "monday", "runs/a"), simulate(t, "served", filepath.Join(home, "testbed", "runs", "b"))
	second, aside := simulate(t, "monday", "runs/c"), simulate(t, "aside", "aside")
	for ref, id := range map[string]string{first: first, first[:8]: first, "served": served, "latest": second, "aside": aside} {
		wantRun(ref, id, "")
	}
	wantRun("monday", second, "Several runs have that name; this is "+second)
	if _, err := find("runs"); !input.IsBad(err) || !strings.Contains(err.Error(), "holds no journal") {
		t.Errorf("a folder that is not a run: %v", err)
	}
	if db.Exists() {
		t.Error("looking for a run made a cluster")
	}

	db, err := postgres.ParseServer("host=" + t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	wantRun("latest", second, "looked in folders only")
	if _, err := find("tuesday"); err == nil || input.IsBad(err) {
		t.Errorf("a run that may be in a database that is down: %v", err)
	}
}
