package main

import (
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server/api"
	"saraband/test/pgtest"
)

var dashboardURL = regexp.MustCompile(`http://127\.0\.0\.1:\d+/`)

// browse gets a path of the dashboard that a process has announced.
func browse(t *testing.T, b *background, path, token string) (int, string) {
	t.Helper()
	r, err := http.NewRequestWithContext(t.Context(), http.MethodGet, dashboardURL.FindString(b.logs())+path, nil)
	if err != nil {
		t.Fatal(err)
	}
	r.Header.Set("Authorization", "Bearer "+token)
	r.Close = true
	response, err := http.DefaultClient.Do(r)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return response.StatusCode, string(body)
}

func TestADemoWithADashboardIsPacedAndKeepsServing(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "out")
	demo := launch(t, "demo", "--rounds", "2", "--db", "none", "--out", dir, "--dashboard", "--dashboard-addr", "127.0.0.1:0")
	demo.await("Press Ctrl-C")
	contains(t, demo.logs(), "open the report: "+filepath.Join(dir, "report.html"))
	contains(t, read(t, dir, "report.html"), `{"key":"pace","value":"250ms"}`, "Rounds: 2. Status: finished.")
	_, runs := browse(t, demo, "data/runs", "")
	contains(t, runs, `"name":"demo"`, `"status":"finished"`)
	if status := demo.end(os.Interrupt); status != 0 {
		t.Errorf("status %d:\n%s", status, demo.logs())
	}
}

func TestServeKeepsItsDashboardBehindTheViewersToken(t *testing.T) {
	s := startServer(t, "--dashboard-addr", "127.0.0.1:0")
	s.await("the dashboard is ready")
	id := s.queue(write(t, "run.yaml", "{area: 8x8, rounds: 2, coverage_target: 0.1, nodes: {generate: 5}}"))
	s.reaches(0, api.Finished, 2)

	for role, want := range map[keys.Role]int{"": http.StatusUnauthorized, keys.Swarm: http.StatusForbidden, keys.Viewer: http.StatusOK} {
		token, _ := s.folder.Token(role) // none for no role
		plain, body := browse(t, s.background, "data/runs", token)
		secure, _ := s.request(role, http.MethodGet, "/data/runs", "")
		if plain != want || secure != want || strings.Contains(body, id) != (want == http.StatusOK) {
			t.Errorf("role %q: %d and %d, want %d: %s", role, plain, secure, want, body)
		}
	}
	_, page := s.request("", http.MethodGet, "/", "")
	contains(t, page, "data-locked")
	if status, _ := browse(t, s.background, "api/v1/status", ""); status != http.StatusNotFound {
		t.Errorf("the plain listener has the API: status %d", status)
	}
}

func TestARunThatIsOnlyInTheDatabaseHasAReport(t *testing.T) {
	t.Setenv("SARABAND_HOME", pgtest.Home(t))
	t.Setenv("SARABAND_DB", "")
	file := write(t, "run.yaml", "{name: monday, area: 8x8, rounds: 3, coverage_target: 0.1, nodes: {generate: 5}}")
	dir := filepath.Join(t.TempDir(), "out")
	succeed(t, "sim", file, "--out", dir, "--db", "")
	maps := func(ref string) string {
		_, rest, _ := strings.Cut(succeed(t, "report", ref, "--out", "-").stdout, `"frames":`)
		return rest
	}
	if got := maps("monday"); got != maps(dir) || !strings.Contains(got, `{"round":3,`) {
		t.Error("its maps differ from those of its journal")
	}
}

func TestAReportReplacesOnlyAReport(t *testing.T) {
	dir, file := filepath.Join(t.TempDir(), "out"), filepath.Join(t.TempDir(), "r.html")
	succeed(t, "sim", write(t, "run.yaml", "{area: 8x8, rounds: 2, coverage_target: 0.1, nodes: {generate: 5}}"), "--out", dir)
	for range 2 {
		contains(t, succeed(t, "report", dir, "--out", file).stdout, file)
	}
	if page := read(t, file); page != succeed(t, "report", dir, "--out", "-").stdout || !strings.Contains(page, "Nodes: 5. Rounds: 2.") {
		t.Error("the file is not the run's report")
	}
	for want, args := range map[string][]string{
		"is not a report":         {"report", dir, "--out", filepath.Join(dir, "journal")},
		"cannot write the report": {"report", dir, "--out", filepath.Join(dir, "no", "r.html")},
		"report takes one run":    {"report", dir, dir},
		"is not a folder":         {"dashboard", file},
		"stays on loopback":       {"dashboard", dir, "--dashboard-addr", ":0"},
		"a dashboard of its own":  {"run", "--server", "local", "--dashboard"},
	} {
		if o := saraband(t, args...); o.status != 2 || !strings.Contains(o.stderr, want) {
			t.Errorf("%q: %+v, want status 2 and %q", args, o, want)
		}
	}
}
