package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"saraband/broker"
	"saraband/cmd/internal/keys"
	"saraband/field"
	"saraband/test/testtool"
	"saraband/testbed/mqttnet"
)

// TestMain lets the test binary stand in for the program, in a process of its own.
func TestMain(m *testing.M) {
	if filepath.Base(os.Args[0]) == "saraband-agent" {
		main()
	}
	m.Run()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// sonarScript logs its settings, and draws 100 + 2r² mA through the INA2xx.
const sonarScript = `cd "$1"
draw() { awk "BEGIN { printf \"%.0f\n\", $1 }" >next && mv next hwmon/curr1_input; }
while read -r request value; do
	case $request in
	range) echo "$value" >>ranges; draw "100 + 2 * $value * $value" ;;
	off) echo off >>ranges; draw 90 ;;
	ping) echo "echo 1.25"; continue ;;
	esac
	echo ok
done`

// site is a testbed with TLS and the files of one board, "n1".
type site struct {
	*testing.T
	dir, addr string
	ring      *keys.Ring
}

func newSite(t *testing.T) *site {
	t.Parallel()
	s := &site{T: t, dir: t.TempDir(), addr: fmt.Sprint("127.0.0.1:", testtool.FreePorts(t, 1)[0])}
	folder := keys.Folder(t.TempDir())
	_, err := folder.Init(keys.Setup{Hosts: []string{"localhost"}})
	must(t, err)
	_, err = folder.Add([]field.NodeID{"n1", "n2"}, s.dir, false)
	must(t, err)
	s.ring, err = folder.Open(nil)
	must(t, err)
	self, err := os.Executable()
	must(t, err)
	must(t, os.Symlink(self, s.path("saraband-agent")))

	for name, content := range map[string]string{
		"sonar.sh": sonarScript, "hwmon/name": "ina219", "hwmon/curr1_input": "90", "rtc/since_epoch": "1000", "rtc/wakealarm": "",
	} {
		s.write(name, content)
	}
	s.write("agent.yaml", strings.NewReplacer("DIR", s.dir, "KEY", keys.KeyPath(s.dir, "n1"), "ADDR", s.addr).Replace(`
broker: mqtts://ADDR
key: KEY
state: DIR/state
sonars: [{driver: exec, command: [sh, DIR/sonar.sh, DIR], min_radius: 1, max_radius: 6}]
battery: {source: ina2xx, device: DIR/hwmon, capacity_mah: 9000}
position: {x: 2, y: 2}
deep_sleep: {halt: [touch, DIR/halted], rtc: DIR/rtc}
`))
	return s
}

func (s *site) path(name string) string { return filepath.Join(s.dir, name) }

func (s *site) write(name, content string) {
	must(s.T, os.MkdirAll(filepath.Dir(s.path(name)), 0o755))
	must(s.T, os.WriteFile(s.path(name), []byte(content), 0o644))
}

func (s *site) read(name string) string {
	data, _ := os.ReadFile(s.path(name))
	return string(data)
}

func (s *site) edit(old, with string) {
	s.write("agent.yaml", strings.Replace(s.read("agent.yaml"), old, with, 1))
}

func (s *site) station() *mqttnet.Station {
	station, err := mqttnet.Open(s.Context(), mqttnet.Config{
		Embedded: broker.Config{Addr: s.addr, TLS: s.ring.ServerTLS(), Authority: s.ring}, Uplink: s.ring.NewEphemeralKeys().Uplink,
	})
	must(s.T, err)
	s.Cleanup(func() { _ = station.Close() })
	return station
}

// start runs the agent, with no command named.
func (s *site) start() *exec.Cmd { return s.startFrom("agent.yaml") }

func (s *site) startFrom(settings string) *exec.Cmd {
	agent := exec.Command(s.path("saraband-agent"), "--config", s.path(settings))
	log, err := os.Create(s.path(settings + ".log"))
	must(s.T, err)
	s.Cleanup(func() { _ = log.Close() })
	agent.Env, agent.Stderr = append(os.Environ(), "NOTIFY_SOCKET="+s.path("notify")), io.MultiWriter(s.Output(), log)
	must(s.T, agent.Start())
	s.Cleanup(func() { _, _ = agent.Process.Kill(), agent.Wait() })
	return agent
}

// try runs a command to its end.
func (s *site) try(line string) (status int, stdout, stderr string) {
	var out, errs bytes.Buffer
	command := exec.CommandContext(s.Context(), s.path("saraband-agent"), append([]string{"-c", s.path("agent.yaml")}, strings.Fields(line)...)...)
	// The race detector would sleep for a second at each exit.
	command.Env, command.Stdout, command.Stderr = append(os.Environ(), "GORACE=atexit_sleep_ms=0"), &out, &errs
	_ = command.Run() // the status tells
	return command.ProcessState.ExitCode(), out.String(), errs.String()
}

// expect compares words, however they are spaced, and returns standard output.
func (s *site) expect(line string, want int, phrases ...string) string {
	s.Helper()
	status, stdout, stderr := s.try(line)
	for _, phrase := range phrases {
		if status != want || !strings.Contains(strings.Join(strings.Fields(stdout+stderr), " "), phrase) {
			s.Fatalf("%s: want status %d and %q, got %d and:\n%s%s", line, want, phrase, status, stdout, stderr)
		}
	}
	return stdout
}

func (s *site) offline(why string) {
	s.Helper()
	testtool.Eventually(s, why, func() bool {
		status, _, stderr := s.try("wait-online --timeout 0")
		return status == 1 && strings.Contains(stderr, why)
	})
}
