package main

import (
	"encoding/json"
	"errors"
	"net"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server/api"
	"saraband/wire/link"
)

func TestTheAPIRefuses(t *testing.T) {
	s := startServer(t, "--host", "testbed.example")
	submission := func(runFile, nodeFile string) string {
		body, _ := json.Marshal(api.Submission{RunFile: runFile, NodeFile: nodeFile})
		return string(body)
	}
	const runs, status = "/api/v1/runs", "/api/v1/status"
	token, _ := s.folder.Token(keys.Operator)
	good, serversOwn := submission("area: 9x9\nrounds: 1", "x,y\n1,1\n"), write(t, "own.csv", "x,y\n1,1\n2,2\n")
	for name, c := range map[string]struct {
		role               keys.Role
		method, path, body string
		header             []string
		status             int
		says               string
	}{
		"health":            {"", "GET", "/healthz", "", []string{"Host", "probe"}, 200, "true"},
		"readiness":         {"", "GET", "/readyz", "", nil, 200, "true"},
		"no token":          {"", "GET", status, "", nil, 401, "--token-file"},
		"metrics":           {"", "GET", "/metrics", "", nil, 401, ""},
		"a wrong token":     {"", "POST", runs, good, []string{"Authorization", "Bearer wrong"}, 401, ""},
		"a cookie":          {"", "POST", runs, good, []string{"Cookie", "token=" + token}, 401, ""},
		"the watcher":       {keys.Watcher, "GET", status, "", nil, 401, ""},
		"a viewer reads":    {keys.Viewer, "GET", status, "", nil, 200, `"runs":[]`},
		"a viewer queues":   {keys.Viewer, "POST", runs, good, nil, 403, "operator"},
		"a viewer stops":    {keys.Viewer, "POST", runs + "/current/stop", "{}", nil, 403, "operator"},
		"a viewer resumes":  {keys.Viewer, "POST", runs + "/latest/resume", "{}", nil, 403, "operator"},
		"a swarm reads":     {keys.Swarm, "GET", status, "", nil, 403, ""},
		"another site":      {keys.Operator, "POST", runs, good, []string{"Sec-Fetch-Site", "cross-site"}, 403, "other web pages"},
		"another port":      {keys.Operator, "POST", runs, good, []string{"Origin", "http://127.0.0.1:3000"}, 403, "other web pages"},
		"a form":            {keys.Operator, "POST", runs, good, []string{"Content-Type", "text/plain"}, 415, "application/json"},
		"a stop by GET":     {keys.Operator, "GET", runs + "/current/stop", "", nil, 405, ""},
		"another name":      {keys.Operator, "GET", status, "", []string{"Host", "rebound.example"}, 421, "--host"},
		"its own name":      {keys.Operator, "GET", status, "", []string{"Host", "Testbed.example:8443"}, 200, ""},
		"no JSON":           {keys.Operator, "POST", runs, "area: 9x9", nil, 400, "run_file"},
		"an unknown key":    {keys.Operator, "POST", runs, `{"path": "run.yaml"}`, nil, 400, "path"},
		"two objects":       {keys.Operator, "POST", runs, good + good, nil, 400, "follows"},
		"a bad run file":    {keys.Operator, "POST", runs, submission("sede: 1", "x,y\n1,1\n"), nil, 400, `"run.yaml:1`},
		"a server's file":   {keys.Operator, "POST", runs, submission("area: 9x9\nnodes: "+serversOwn, ""), nil, 400, "nodes.csv"},
		"a body too large":  {keys.Operator, "POST", runs, strings.Repeat(" ", 64<<20+1), []string{"Expect", "100-continue"}, 413, "64 MiB"},
		"an unknown run":    {keys.Viewer, "GET", runs + "/latest", "", nil, 404, "no run"},
		"a check by itself": {keys.Operator, "POST", "/api/v1/check", good, nil, 200, `"ready":true`},
	} {
		if got, body := s.request(c.role, c.method, c.path, c.body, c.header...); got != c.status || !strings.Contains(body, c.says) {
			t.Errorf("%s: %d %s, want %d and %q", name, got, body, c.status, c.says)
		}
	}
	if left, err := os.ReadDir(filepath.Join(string(s.folder), "queue")); err != nil || len(left) > 0 {
		t.Errorf("the queue holds %v, %v", left, err)
	}
	if got, body := s.request(keys.Operator, "POST", runs, good); got != 201 {
		t.Errorf("a good run: %d %s", got, body)
	}

	trust, _ := s.folder.ClientTLS()
	if conn, err := link.Dial(t.Context(), link.Config{URL: s.broker, TLS: trust}); err == nil {
		conn.Close()
		t.Error("the broker admitted a client without credentials")
	}
}

func TestAnotherMachineNeedsTheCAAndAToken(t *testing.T) {
	s := startServer(t)
	bare, other := t.TempDir(), filepath.Join(t.TempDir(), "testbed")
	succeed(t, "init", "--dir", other, "--db", "none")
	ca, viewer := s.folder.CAFile(), s.folder.TokenFile(keys.Viewer)
	succeed(t, "status", "--dir", bare, "--server", s.api, "--ca", ca, "--token-file", viewer)
	for want, flags := range map[string][]string{
		"cannot trust":             {"--dir", other},
		"needs a token":            {"--dir", other, "--ca", ca},
		"viewer token may not":     {"--dir", bare, "--ca", ca, "--token-file", viewer},
		"holds no certificate":     {"--dir", bare, "--ca", viewer},
		"holds no token":           {"--dir", bare, "--token-file", write(t, "token", "two\nlines")},
		"no server has run":        {"--dir", bare, "--server", "local"},
		"https://HOST:PORT":        {"--dir", bare, "--server", "testbed:8443"},
		"whether it needs https:/": {"--dir", bare, "--server", strings.Replace(s.api, "https", "http", 1)},
	} {
		if o := saraband(t, append([]string{"stop", "--server", s.api}, flags...)...); o.status != 2 || !strings.Contains(o.stderr, want) {
			t.Errorf("%q: %+v, want status 2 and %q", flags, o, want)
		}
	}
}

func TestFlagsThatCannotWorkAreRefused(t *testing.T) {
	dir, file := filepath.Join(t.TempDir(), "testbed"), write(t, "run.yaml", smallField)
	t.Setenv("SARABAND_DIR", dir)
	for want, args := range map[string][]string{
		"API address":             {"serve", "--api", "8443"},
		"--log-format":            {"serve", "--log-format", "xml"},
		"--swarms":                {"serve", "--swarms", "-1"},
		"missing.yaml":            {"serve", "--run", "missing.yaml"},
		"--detach needs a server": {"run", file, "--detach"},
		"--out is for the server": {"run", file, "--server", "local", "--out", "here"},
		"leave out --seed":        {"run", "--resume", dir, "--seed", "2"},
		"holds no journal":        {"run", "--resume", dir},
		"needs keys":              {"run", file, "--listen", ":0"},
		"saraband init":           {"run", write(t, "run.yaml", threeBoards)},
	} {
		if o := saraband(t, args...); o.status != 2 || !strings.Contains(o.stderr, want) {
			t.Errorf("%q: %+v, want status 2 and %q", args, o, want)
		}
	}
	t.Setenv("SARABAND_LOG_LEVEL", "loud")
	contains(t, saraband(t, "serve").stderr, `"loud" is unknown`)
}

func TestAPlainRunAdmitsExternalAgentsByTheirKeys(t *testing.T) {
	folder := keys.Folder(filepath.Join(t.TempDir(), "testbed"))
	succeed(t, "init", "--dir", string(folder), "--db", "none")
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	addr := free.Addr().String()
	keyed := keyedLink(t, folder, "mqtts://"+addr, "good")
	free.Close()

	file := write(t, "run.yaml", "area: 4x4\nagents: external\nrounds: 1\npace: 10ms\nnodes: [{id: good, x: 2, y: 2}]")
	run := launch(t, "run", file, "--dir", string(folder), "--listen", addr, "--db", "none")
	run.await("waiting for the agents")
	if conn, err := link.Dial(t.Context(), link.Config{URL: keyed.URL, TLS: keyed.TLS}); err == nil {
		conn.Close()
		t.Error("the broker admitted a client without credentials")
	}
	contains(t, saraband(t, "serve", "--dir", string(folder)).stderr, "holds the testbed")
	outsideAgent(t, keyed, "good", 6)
	if status := run.end(nil); status != 0 {
		t.Errorf("the run ended with status %d", status)
	}
}

func TestAKilledRunIsResumed(t *testing.T) {
	file, out := write(t, "run.yaml", smallField), t.TempDir()
	run := launch(t, "run", file, "--out", out, "--db", "none", "--pace", "50ms")
	run.await("round 1: coverage")
	run.end(syscall.SIGKILL)
	contains(t, succeed(t, "run", "--resume", out, "--db", "none").stdout, "finished after")
	sameRounds(t, out, simulated(t, file))
	if o := saraband(t, "run", "--resume", out, "--db", "none"); o.status != 2 {
		t.Errorf("resuming a finished run: %+v", o)
	}
}

func TestARunSurvivesAClosedPipe(t *testing.T) {
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer writer.Close()
	out := t.TempDir()
	cmd := program(t, "run", write(t, "run.yaml", smallField), "--rounds", "3", "--out", out, "--db", "none")
	cmd.Stdout, cmd.Stderr = writer, writer
	if err := errors.Join(reader.Close(), cmd.Run()); err != nil || summaryOf(t, out).Status != "finished" {
		t.Errorf("%v, and the summary is %+v", err, summaryOf(t, out))
	}
}
