package faulttest

import (
	"encoding/json"
	"io"
	"net/http"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server/api"
	"saraband/test/testtool"
)

// server is "saraband serve" on free ports, which it keeps across restarts.
type server struct {
	*process
	folder      keys.Folder
	flags, env  []string
	api, broker string // URLs
	client      *api.Client
}

// newServer prepares a server, without a database unless the flags name one.
func newServer(t *testing.T, flags ...string) *server {
	t.Helper()
	return &server{
		process: &process{t: t}, folder: keys.Folder(filepath.Join(t.TempDir(), "testbed")),
		flags: flags, api: "://127.0.0.1:0", broker: "://127.0.0.1:0",
	}
}

// spawn starts the process, and does not wait for it.
func (s *server) spawn() {
	s.t.Helper()
	address := func(url string) string { return url[strings.Index(url, "://")+3:] }
	args := []string{"serve", "--dir", string(s.folder), "--log-format", "json", "--api", address(s.api)}
	if !slices.Contains(s.flags, "--broker") {
		args = append(args, "--listen", address(s.broker))
	}
	cmd := exec.Command(*binary, append(args, s.flags...)...)
	cmd.Env = append([]string{"SARABAND_DB=none"}, s.env...)
	s.process = spawn(s.t, cmd)
}

func (s *server) start() *server {
	s.t.Helper()
	s.spawn()
	s.await(`"msg":"serving"`)
	for line := range strings.Lines(s.said()) {
		var entry struct{ Msg, API, Broker string }
		if json.Unmarshal([]byte(line), &entry) == nil && entry.Msg == "serving" {
			s.api, s.broker = entry.API, entry.Broker
		}
	}
	token, err := s.folder.Token(keys.Operator)
	must(s.t, err)
	trust, err := s.folder.ClientTLS()
	must(s.t, err)
	s.client, err = api.NewClient(s.api, token, trust)
	must(s.t, err)
	s.t.Cleanup(s.client.Close)
	return s
}

// command starts a client of the server.
func (s *server) command(args ...string) *process {
	s.t.Helper()
	return launch(s.t, append(args, "--dir", string(s.folder), "--server", "local")...)
}

func (s *server) queue(file string) {
	s.t.Helper()
	s.command("run", file, "--detach").ends(0)
}

// run returns the run that was queued last.
func (s *server) run() (run api.Run) {
	s.t.Helper()
	status, err := s.client.Status(s.t.Context())
	must(s.t, err)
	if n := len(status.Runs); n > 0 {
		run = status.Runs[n-1]
	}
	return run
}

// reaches waits until the run is in a state, with at least so many rounds.
func (s *server) reaches(state api.State, rounds int) (run api.Run) {
	s.t.Helper()
	testtool.Eventually(s.t, "the run to be "+string(state), func() bool {
		run = s.run()
		return run.State == state && run.Rounds() >= rounds
	})
	return run
}

// view gets a route with the viewer's token.
func (s *server) view(route string) []byte {
	t := s.t
	t.Helper()
	token, err := s.folder.Token(keys.Viewer)
	must(t, err)
	trust, err := s.folder.ClientTLS()
	must(t, err)
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, s.api+route, nil)
	must(t, err)
	request.Header.Set("Authorization", "Bearer "+token)
	response, err := (&http.Transport{TLSClientConfig: trust, DisableKeepAlives: true}).RoundTrip(request)
	must(t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	must(t, err)
	return text
}
