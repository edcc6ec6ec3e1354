package main

import (
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server/api"
	"saraband/field"
	"saraband/test/testtool"
	"saraband/wire/link"
)

// device is a running program of examples/devices.
type device struct {
	t      *testing.T
	output string
	kill   func()
}

func startDevice(t *testing.T, example, key, broker, x, y string) *device {
	t.Helper()
	if example == "device.py" {
		testtool.Need(t, "/usr/bin/python3")
		if exec.Command("/usr/bin/python3", "-c", "import paho.mqtt").Run() != nil {
			testtool.Need(t, "python3-paho-mqtt") // no such program, so this says what is missing
		}
	} else {
		testtool.Need(t, "jq")
		testtool.Need(t, "mosquitto_sub")
	}
	at, err := url.Parse(broker)
	if err != nil {
		t.Fatal(err)
	}
	output, err := os.Create(filepath.Join(t.TempDir(), "output"))
	if err != nil {
		t.Fatal(err)
	}
	defer output.Close()
	cmd := exec.Command("../../examples/devices/"+example, key, at.Hostname(), at.Port(), x, y)
	cmd.Stdout, cmd.Stderr, cmd.Env = output, output, append(os.Environ(), "TMPDIR="+t.TempDir())
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	d := &device{t: t, output: output.Name(), kill: sync.OnceFunc(func() {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL)
		_ = cmd.Wait()
	})}
	t.Cleanup(func() {
		if d.kill(); t.Failed() {
			t.Logf("%s said:\n%s", example, read(t, d.output))
		}
	})
	return d
}

// sensing reports whether the device last switched its sonar on.
func (d *device) sensing() bool {
	text := read(d.t, d.output)
	last := strings.LastIndex(text, "sonar: ")
	return last >= 0 && !strings.HasPrefix(text[last:], "sonar: 0 m")
}

func TestTheExampleDevicesCoverForEachOtherOnAServer(t *testing.T) {
	t.Parallel()
	s, out := startServer(t), t.TempDir()
	succeed(t, "keys", "add", "gate", "shed", "--dir", string(s.folder), "--out", out)
	start := []func() *device{
		func() *device { return startDevice(t, "device.sh", keys.KeyPath(out, "gate"), s.broker, "1", "2") },
		func() *device { return startDevice(t, "device.py", keys.KeyPath(out, "shed"), s.broker, "3", "2") },
	}
	devices := []*device{start[0](), start[1]()}
	// No round falls due during the test, so each further one answers a change.
	file := strings.Replace(read(t, "../../examples/devices/run.yaml"), "pace: 10s", "pace: 1h\ntimeouts: {step: 3s}", 1)
	id := s.queue(write(t, "run.yaml", file))
	s.reaches(0, api.Running, 1)

	awake := slices.IndexFunc(devices, (*device).sensing)
	if awake < 0 {
		t.Fatal("no device is awake")
	}
	devices[awake].kill()
	testtool.Eventually(t, "the other device to cover the yard alone", func() bool {
		run := s.status().Runs[0]
		return run.Latest.Lost == 1 && run.Latest.Coverage > 0.999999 && devices[1-awake].sensing()
	})
	devices[awake] = start[awake]()
	testtool.Eventually(t, "the restarted device to be taken back", func() bool { return s.status().Runs[0].Latest.Lost == 0 })

	s.do("stop", id)
	testtool.Eventually(t, "the sonars to be off", func() bool { return !slices.ContainsFunc(devices, (*device).sensing) })
}

func TestABadReportIsDiagnosed(t *testing.T) {
	t.Parallel()
	s := startServer(t)
	for id, c := range map[field.NodeID]struct{ kind, payload, want string }{
		"gate": {"report", `{"seq":0,"x":1,"y":2,"energy":900,"radius":0}`, `report of node "gate": energy_mah is missing`},
		"shed": {"reports", `{}`, `names no known kind of message`},
	} {
		var conn *link.Link
		cfg := keyedLink(t, s.folder, s.broker, id)
		testtool.Eventually(t, "the server to know the key", func() bool {
			conn, _ = link.Dial(t.Context(), cfg)
			return conn != nil
		})
		t.Cleanup(conn.Close)
		if err := conn.Publish(fmt.Sprintf("saraband/default/from/%s/%s", id, c.kind), []byte(c.payload)); err != nil {
			t.Fatal(err)
		}
		s.await(c.want[strings.LastIndex(c.want, `"`)+1:])
		run := write(t, "run.yaml", fmt.Sprintf("{agents: external, area: 4x4, timeouts: {join: 100ms}, nodes: [{id: %s, x: 1, y: 2}]}", id))
		contains(t, s.fails(1, c.want, "run", run).stderr, string(id), "its messages are dropped")
	}
}

// mixedFieldEqualsSim runs an example device as the documented user node-n007, among full agents.
func mixedFieldEqualsSim(t *testing.T, example, ca, broker string) {
	t.Helper()
	const (
		settings = "area: 8x8\ninterval: 20d\nrounds: 6\nuntil: stopped\n"
		external = settings + "agents: external\npace: 0s\n"
		agents   = "nodes:\n- {id: a, x: 1, y: 1}\n- {id: b, x: 7, y: 2}\n- {id: y, x: 2, y: 6}\n- {id: z, x: 6.5, y: 7}\n"
		all      = agents + "- {id: n007, x: 4, y: 4.5}\n"
	)
	key, err := json.Marshal(map[string]string{"testbed": "default", "user": "node-n007", "password": passwordOf("node-n007"), "ca": read(t, ca)})
	if err != nil {
		t.Fatal(err)
	}
	startDevice(t, example, write(t, "n007.key", string(key)), broker, "4", "4.5")
	launch(t, append([]string{"swarm", write(t, "agents.yaml", external+agents)}, login(t, ca, "swarm", broker)...)...).await("hosting nodes=4")

	sim, run := filepath.Join(t.TempDir(), "sim"), filepath.Join(t.TempDir(), "run")
	succeed(t, "sim", write(t, "sim.yaml", settings+all), "--out", sim)
	succeed(t, append([]string{"run", write(t, "run.yaml", external+all), "--db", "none", "--out", run}, login(t, ca, "planner", broker)...)...)
	want := read(t, sim, "node_rounds.csv")
	if got := read(t, run, "node_rounds.csv"); got != want {
		t.Errorf("the run has\n%s\nand its simulation\n%s", got, want)
	}
	if !slices.ContainsFunc(strings.Split(want, "\n"), func(row string) bool { return strings.Contains(row, "n007") && strings.Contains(row, "awake") }) {
		t.Errorf("the device is never awake in\n%s", want)
	}
}

func TestAShellDeviceOnMosquittoEqualsSim(t *testing.T) {
	t.Parallel()
	broker, ca := guardedMosquitto(t, "")
	mixedFieldEqualsSim(t, "device.sh", ca, broker)
}

func TestAPythonDeviceOnNATSEqualsSim(t *testing.T) {
	t.Parallel()
	brokers, ca, _ := natsCluster(t)
	mixedFieldEqualsSim(t, "device.py", ca, brokers[0])
}

func TestTheDocsBeginWithTheShellDevice(t *testing.T) {
	script := read(t, "../../examples/devices/device.sh")
	if lines := strings.Count(script, "\n"); lines > 30 {
		t.Errorf("the script has %d lines, and the docs promise at most 30", lines)
	}
	contains(t, read(t, "../../docs/own-device.md"), "```sh\n"+script+"```", read(t, "../../examples/devices/run.yaml"))
}
