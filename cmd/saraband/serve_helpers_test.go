package main

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"saraband/agent"
	"saraband/agent/battery"
	"saraband/agent/position"
	"saraband/agent/sonar"
	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/keys/keyfile"
	"saraband/cmd/internal/server/api"
	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/test/testtool"
	"saraband/wire"
	"saraband/wire/link"
)

// background is a saraband process whose output can be read while it runs.
type background struct {
	*exec.Cmd
	t      *testing.T
	output string // the file
}

func launch(t *testing.T, args ...string) *background {
	t.Helper()
	b := &background{Cmd: program(t, args...), t: t, output: filepath.Join(t.TempDir(), "output")}
	file, err := os.Create(b.output)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	b.Stdout, b.Stderr = file, file
	if err := b.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = b.Wait()
		if t.Failed() {
			t.Logf("%q said:\n%s", args, b.logs())
		}
	})
	return b
}

func (b *background) logs() string { return read(b.t, b.output) }

func (b *background) await(text string) {
	b.t.Helper()
	testtool.Eventually(b.t, text, func() bool { return strings.Contains(b.logs(), text) })
}

// end sends a signal, unless it is nil, and returns the exit status.
func (b *background) end(signal os.Signal) int {
	b.t.Helper()
	if signal != nil {
		if err := b.Process.Signal(signal); err != nil {
			b.t.Fatal(err)
		}
	}
	done := make(chan error, 1)
	go func() { done <- b.Wait() }()
	_ = testtool.Receive(b.t, "the process to end", done)
	return b.ProcessState.ExitCode()
}

// testServer is a serve process on free ports, which it keeps across restarts.
type testServer struct {
	*background
	folder      keys.Folder
	flags       []string
	api, broker string // URLs
}

func startServer(t *testing.T, flags ...string) *testServer {
	t.Helper()
	s := &testServer{background: &background{t: t}, folder: keys.Folder(filepath.Join(t.TempDir(), "testbed")), flags: flags}
	s.start()
	return s
}

func (s *testServer) start() {
	s.t.Helper()
	args := []string{"serve", "--dir", string(s.folder), "--db", "none", "--log-format", "json"}
	for flag, url := range map[string]string{"--api": s.api, "--listen": s.broker} {
		if _, addr, known := strings.Cut(url, "://"); known {
			args = append(args, flag, addr)
		} else if flag == "--api" || !slices.Contains(s.flags, "--broker") {
			args = append(args, flag, "127.0.0.1:0")
		}
	}
	s.background = launch(s.t, append(args, s.flags...)...)
	s.await(`"msg":"serving"`)
	for line := range strings.Lines(s.logs()) {
		var entry struct{ Msg, API, Broker string }
		if json.Unmarshal([]byte(line), &entry) == nil && entry.Msg == "serving" {
			s.api, s.broker = entry.API, entry.Broker
		}
	}
}

func (s *testServer) shutDown() {
	s.t.Helper()
	if status := s.end(syscall.SIGTERM); status != 0 {
		s.t.Fatalf("serve ended with status %d", status)
	}
}

// withServerFlags completes a command line so that it goes to this server.
func (s *testServer) withServerFlags(args ...string) []string {
	return append(args, "--dir", string(s.folder), "--server", "local")
}

func (s *testServer) do(args ...string) outcome {
	s.t.Helper()
	return succeed(s.t, s.withServerFlags(args...)...)
}

func (s *testServer) fails(status int, want string, args ...string) outcome {
	s.t.Helper()
	o := saraband(s.t, s.withServerFlags(args...)...)
	if o.status != status || !strings.Contains(o.stderr, want) {
		s.t.Errorf("%q: %+v, want status %d and %q", args, o, status, want)
	}
	return o
}

// queue queues a run and returns its id.
func (s *testServer) queue(file string, flags ...string) string {
	s.t.Helper()
	return strings.TrimSpace(s.do(append([]string{"run", file, "--detach"}, flags...)...).stdout)
}

func (s *testServer) status() (status api.Status) {
	s.t.Helper()
	if err := json.Unmarshal([]byte(s.do("status", "--json").stdout), &status); err != nil {
		s.t.Fatal(err)
	}
	return status
}

// reaches waits until the run at a place in the list is in a state, with at least so many rounds.
func (s *testServer) reaches(place int, state api.State, rounds int) (run api.Run) {
	s.t.Helper()
	testtool.Eventually(s.t, "a run to be "+string(state), func() bool {
		if runs := s.status().Runs; place < len(runs) {
			run = runs[place]
		}
		return run.State == state && run.Rounds() >= rounds
	})
	return run
}

// request calls the API with a role's token, as JSON. header holds names and
// values, which take precedence.
func (s *testServer) request(role keys.Role, method, path, body string, header ...string) (int, string) {
	s.t.Helper()
	must := func(err error) {
		s.t.Helper()
		if err != nil {
			s.t.Fatal(err)
		}
	}
	r, err := http.NewRequestWithContext(s.t.Context(), method, s.api+path, strings.NewReader(body))
	must(err)
	r.Header.Set("Content-Type", "application/json")
	if role != "" {
		token, err := s.folder.Token(role)
		must(err)
		r.Header.Set("Authorization", "Bearer "+token)
	}
	for pair := range slices.Chunk(header, 2) {
		r.Header.Set(pair[0], pair[1])
	}
	r.Host = r.Header.Get("Host")
	trust, err := s.folder.ClientTLS()
	must(err)
	transport := &http.Transport{TLSClientConfig: trust, ExpectContinueTimeout: time.Minute}
	defer transport.CloseIdleConnections()
	response, err := transport.RoundTrip(r)
	must(err)
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	must(err)
	return response.StatusCode, string(answer)
}

// keyedLink gives a node a key as an operator would, and returns how it connects.
func keyedLink(t *testing.T, folder keys.Folder, broker string, id field.NodeID) link.Config {
	t.Helper()
	out := t.TempDir()
	succeed(t, "keys", "add", string(id), "--dir", string(folder), "--out", out)
	key, err := keyfile.Load(keys.KeyPath(out, id))
	if err != nil {
		t.Fatal(err)
	}
	cfg, err := key.Link(broker)
	if err != nil {
		t.Fatal(err)
	}
	return cfg
}

// outsideAgent runs an agent with a sonar of at most reach, until the test ends.
// It reports the beams of sonars.
func outsideAgent(t *testing.T, cfg link.Config, id field.NodeID, reach geom.Metres, sonars ...sonar.Config) {
	t.Helper()
	a := agent.New(agent.Config{
		Aim: sonar.Aim(sonars),
		ID:  id, Incarnation: 1, Sonar: sonar.Virtual{Smallest: 0.5, Largest: reach},
		Battery:  battery.NewModelled(battery.Level{Charge: 920, Capacity: 1840}),
		Position: position.Surveyed{X: 2, Y: 2}, Model: energy.Paper(),
	})
	cfg.Patient = true
	ctx, cancel := context.WithCancel(t.Context())
	var serving sync.WaitGroup
	serving.Go(func() {
		if err := a.Serve(ctx, agent.Uplink{Testbed: wire.DefaultTestbed, Link: cfg}); err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(func() { cancel(); serving.Wait() })
}
