package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"net"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"saraband/cmd/internal/board"
	"saraband/cmd/internal/keys"
	"saraband/field/history"
	"saraband/test/testtool"
	"saraband/testbed"
	"saraband/testbed/mqttnet"
	"saraband/testbed/runfile"
)

// startRun starts a run of external agents, and returns the rounds as they come.
func (s *site) startRun(station *mqttnet.Station, text string) <-chan history.Round {
	spec, err := runfile.Parse("run.yaml", []byte(text), runfile.Overrides{})
	must(s.T, err)
	ctx, stop := context.WithCancel(s.Context())
	rounds, ended, out := make(chan history.Round, 100), make(chan struct{}), s.TempDir()
	go func() {
		defer close(ended)
		_, _ = testbed.Run(ctx, spec, testbed.Options{Station: station, Out: out, Watch: func(r *history.Round) {
			round := *r
			round.Nodes = append(round.Nodes[:0:0], r.Nodes...)
			rounds <- round
		}})
	}()
	s.Cleanup(func() { stop(); <-ended })
	return rounds
}

const oneNode = "{area: 4x4, agents: external, timeouts: {step: 1s}, nodes: [{id: n1, x: 2, y: 2}]"

func TestAgentLifecycle(t *testing.T) {
	s := newSite(t)
	systemd, err := net.ListenPacket("unixgram", s.path("notify"))
	must(t, err)
	defer systemd.Close()
	s.expect("recharged --mah 8000", 0, "8000 of 9000")
	s.offline("no agent is running")

	agent := s.start()
	must(t, systemd.SetReadDeadline(time.Now().Add(time.Minute)))
	for message, n := make([]byte, 999), 0; string(message[:n]) != "READY=1"; {
		n, _, err = systemd.ReadFrom(message)
		must(t, err)
	}
	go func() { _, _ = io.Copy(io.Discard, systemd.(net.Conn)) }()
	s.offline("connection refused")
	station := s.station()
	s.expect("wait-online", 0, `node "n1" is online`)

	spec, err := runfile.Parse("run.yaml", []byte(oneNode+"}"), runfile.Overrides{})
	must(t, err)
	testtool.Eventually(t, "the first charge to be counted", func() bool {
		return station.WaitReady(t.Context(), spec, time.Second) == nil && station.Nodes()[0].Reading.Charge != 8000
	})
	// Its range costs nothing, so it does not shrink.
	node := testtool.Receive(t, "a round", s.startRun(station, oneNode+"}")).Nodes[0]
	if !node.Measured || node.Charge >= 8000 || node.Charge < 7990 || !strings.HasSuffix(s.read("ranges"), "6.000\n") {
		t.Errorf("the history has %+v, and the sonar got %q", node, s.read("ranges"))
	}

	before := s.read("ranges")
	s.expect("selftest", 0, "and is online", "skipped sonars left alone", "skipped deep sleep left alone", "second connection")
	for _, line := range []string{"run", "calibrate", "recharged"} {
		s.expect(line, 1, "an agent is running")
	}
	if since := strings.TrimPrefix(s.read("ranges"), before); strings.ReplaceAll(since, "6.000\n", "") != "" {
		t.Errorf("the sonar was disturbed: %q", since)
	}

	must(t, agent.Process.Signal(syscall.SIGTERM))
	must(t, agent.Wait())
	if !strings.HasSuffix(s.read("ranges"), "off\n") || !strings.Contains(s.read("state/charge.json"), `"used_mah": 1000.`) {
		t.Errorf("the sonar got %q, and the count is %s", s.read("ranges"), s.read("state/charge.json"))
	}
}

func TestStaleStatusDoesNotCountAsOnline(t *testing.T) {
	s := newSite(t)
	station, agent := s.station(), s.start()
	s.expect("wait-online", 0, "online")
	s.edit("x: 2", "x: 3")
	s.offline("other settings")
	s.edit("x: 3", "x: 2")

	must(t, agent.Process.Kill())
	_ = agent.Wait()
	if !strings.Contains(s.read("state/status.json"), `"online":true`) {
		t.Fatal("the killed agent left no stale status file")
	}
	s.offline("no agent is running")

	s.start()
	s.expect("wait-online", 0, "online")
	must(t, station.Close())
	s.offline("connection refused")
}

// startUnneeded starts the board and a run in which another covers the area.
func (s *site) startUnneeded() {
	s.edit("x: 2", "x: 50")
	s.start()
	s.write("n2.yaml", fmt.Sprintf("{broker: 'mqtts://%s', key: %q, state: %q, virtual_sonar: true, position: {x: 2, y: 2}}",
		s.addr, keys.KeyPath(s.dir, "n2"), s.path("n2-state")))
	s.startFrom("n2.yaml")
	s.startRun(s.station(), "{area: 4x4, agents: external, nodes: [{id: n1, x: 50, y: 2}, {id: n2, x: 2, y: 2}]}")
}

func TestAnUnneededBoardPowersDown(t *testing.T) {
	s := newSite(t)
	s.startUnneeded()
	testtool.Eventually(t, "the halt", func() bool { _, err := os.Stat(s.path("halted")); return err == nil })
	// By the board's clock, a day less two minutes ahead.
	if at, _ := strconv.Atoi(strings.TrimSpace(s.read("rtc/wakealarm"))); at > 1000+86400-120 || at < 1000+86400-180 {
		t.Errorf("the alarm is at %d", at)
	}
}

// fitHAT replaces the board's clock with a stand-in for a power HAT's command.
func (s *site) fitHAT(script string) {
	must(s.T, os.RemoveAll(s.path("rtc")))
	s.write("hat.sh", script)
	s.edit("rtc: "+s.path("rtc"), fmt.Sprintf("lead: 10m, alarm: [sh, %s, '{seconds}', '@{unix}', '$HOME; *']", s.path("hat.sh")))
	s.edit("position:", "energy: {board: zero-2w-switched, b: 432}\nposition:")
}

func TestAPowerHATWakesTheBoard(t *testing.T) {
	s := newSite(t)
	s.fitHAT(`printf '%s|' "$@" >"$0.args"`)
	_, said, _ := s.try("selftest --timeout 2s")
	if !strings.Contains(said, "took an alarm 23h ahead") || !strings.Contains(said, "39.6 powered off") || !strings.HasPrefix(s.read("hat.sh.args"), "82800|") {
		t.Fatalf("the self-test gave the command %q, and said:\n%s", s.read("hat.sh.args"), said)
	}
	s.startUnneeded()
	testtool.Eventually(t, "the halt", func() bool { _, err := os.Stat(s.path("halted")); return err == nil })
	var seconds, unix int64
	_, err := fmt.Sscanf(s.read("hat.sh.args"), "%d|@%d|$HOME; *|", &seconds, &unix)
	if off := time.Now().Unix() + seconds - unix; err != nil || seconds > 86400-600 || seconds < 86400-660 || off < -1 || off > 60 {
		t.Errorf("the command got %q: %v", s.read("hat.sh.args"), err)
	}
}

func TestABoardWhoseHATFailsStaysUp(t *testing.T) {
	s := newSite(t)
	s.fitHAT("echo no HAT on the bus >&2; exit 3")
	s.expect("selftest --timeout 2s", 1, "FAILED deep sleep", "no HAT on the bus")
	s.startUnneeded()
	testtool.Eventually(t, "the cause in the log", func() bool { return strings.Contains(s.read("agent.yaml.log"), "exit status 3: no HAT on the bus") })
	s.expect("wait-online", 0, "online")
	if _, err := os.Stat(s.path("halted")); err == nil {
		t.Error("it halted with no alarm")
	}
}

func TestAModelledBatteryFollowsFieldTime(t *testing.T) {
	s := newSite(t)
	s.edit("battery: ", "energy: {b: 10}\n# ")
	s.start()
	rounds := s.startRun(s.station(), oneNode+", interval: 7d, pace: 2s, rounds: 3}")
	for week := range 3 {
		node := testtool.Receive(t, "a round", rounds).Nodes[0]
		if node.Measured || math.Abs(float64(node.Charge)-float64(1840-70*week)) > 1e-9 {
			t.Errorf("after %d weeks: %+v", week, node)
		}
	}
}

func TestSelftest(t *testing.T) {
	s := newSite(t)
	station := s.station()
	s.write("rtc/wakealarm", "5000\n")
	s.expect("selftest", 0, "ok clock", "ok broker", "echo at 1.25 m", "9000 of 9000 mAh, drawing 90.0 mA", "warning energy", "ok deep sleep")
	if _, err := os.Stat(s.path("halted")); err == nil || s.read("rtc/wakealarm") != "5000\n" ||
		!strings.HasSuffix(s.read("ranges"), "off\n") || station.Broker().Stats().Received != 0 {
		t.Errorf("it left its mark: alarm %q, sonar %q, broker %+v", s.read("rtc/wakealarm"), s.read("ranges"), station.Broker().Stats())
	}

	must(t, station.Close())
	s.edit("[sh,", "[no-such-sonar,")
	s.edit("{x: 2, y: 2}", "{source: nmea, port: "+s.path("gps")+", origin: {lat: 1, lon: 1}}")
	must(t, os.Remove(s.path("hwmon/name")))
	must(t, os.Remove(s.path("rtc/wakealarm")))
	s.expect("selftest --timeout 1s", 1, "failed: broker, sonars, battery, position, deep sleep",
		"start the broker", "no-such-sonar", "kernel driver", "plug the receiver in", "fit one")
}

func TestCalibratePrintsSettings(t *testing.T) {
	s := newSite(t)
	const calibrate = "calibrate --steps 6 --dwell 20ms"
	settings, err := board.Parse("agent.yaml", []byte(s.read("agent.yaml")+s.expect(calibrate, 0, "Residual", "14/14")))
	must(t, err)
	if m, _ := settings.Model(); m.A != 48 || m.B != 2400 || m.C != 2 || m.Sleep != 2160 {
		t.Errorf("got %+v, want 24 times 100 + 2r² mA", m)
	}
	s.write("sonar.sh", strings.Replace(sonarScript, "2 *", "0 *", 1))
	s.expect(calibrate, 0, "does not depend on the radius", "a: 0 b: 2400")
	s.edit("capacity_mah", "reversed: true, capacity_mah")
	s.expect(calibrate, 1, "battery.reversed")
}

func TestBadInput(t *testing.T) {
	s := newSite(t)
	s.expect("calibrate --steps 1", 2, "--steps")
	s.expect("recharged --mah NaN", 2, "from 0 to")
	s.expect("run agent.yaml", 2, "--config FILE")
	s.edit("key: /", "key: /missing/")
	s.expect("run", 2, "saraband keys add")
	s.edit("state:", "stat:")
	s.expect("selftest", 2, "agent.yaml:4: stat: unknown key")
}

func TestCompletionAndVersion(t *testing.T) {
	s := newSite(t)
	bash := exec.Command(testtool.Need(t, "bash"), "-c", `source <(saraband-agent completion bash)
		try() { COMP_WORDS=(saraband-agent "$@") COMP_CWORD=$#; _saraband_agent; echo "${COMPREPLY[*]}"; }
		try self; try calibrate --dw; saraband-agent --version`)
	bash.Env = append(os.Environ(), "PATH="+s.dir+":"+os.Getenv("PATH"))
	if out, err := bash.CombinedOutput(); err != nil || !strings.HasPrefix(string(out), "selftest\n--dwell\nsaraband-agent version ") {
		t.Errorf("got %q, %v", out, err)
	}
}

func TestTheProgramLinksNothingHeavy(t *testing.T) {
	t.Parallel()
	out, err := exec.Command(testtool.Need(t, "go"), "list", "-deps", ".").Output()
	must(t, err)
	for _, heavy := range []string{"jackc", "mochi", "gonum", "excelize", "prometheus", "html/template", "saraband/planner", "saraband/store"} {
		if strings.Contains(string(out), heavy) {
			t.Errorf("it links %s", heavy)
		}
	}
}
