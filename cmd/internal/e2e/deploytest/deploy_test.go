//go:build deploy

package deploytest

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"saraband/test/sonartest"
	"saraband/test/testtool"
)

// Each step starts from what the one before it left.
func TestFromBareBoardsToRemoval(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	for _, step := range []struct {
		name string
		do   func(*testing.T)
	}{
		{"a dry run changes nothing", s.dryRun},
		{"bad hosts stop no other", s.install},
		{"the service is confined and small", s.confined},
		{"planned ranges reach the sonars, on ARM too", s.runSARA},
		{"a second deployment restarts nothing", s.again},
		{"a broken agent is rolled back", s.brokenAgent},
		{"a board rolls back without its connection", s.lostConnection},
		{"a loss of power keeps the good version within reach", s.powerCut},
		{"deep sleep runs its command as root", s.deepSleep},
		{"removal", s.remove},
		{"the packages install and run", s.packages},
	} {
		if !t.Run(step.name, step.do) {
			break
		}
	}
}

func (s *site) dryRun(t *testing.T) {
	said := s.deploy(t, "--dry-run")
	for id := range s.boards {
		contains(t, said[id], "installed: the agent for "+runtime.GOARCH)
		if files := s.installed(t, id); files != "" {
			t.Errorf("%q has:\n%s", id, files)
		}
	}
	if keys := output(t, s.command("keys", "list", "--json")); keys != "[]" {
		t.Errorf("keys were made: %s", keys)
	}
}

func (s *site) install(t *testing.T) {
	said := s.deploy(t)
	for id := range s.boards {
		contains(t, said[id], "installed: ", "; online")
	}
	contains(t, said["gone"], "failed: ", "Connection refused")
	contains(t, said["stranger"], "failed: ", "Host key verification failed")
	contains(t, said["guest"], "failed: ", "passwordless sudo")
}

func (s *site) confined(t *testing.T) {
	if complaints := s.on(t, "b", "systemd-analyze verify --man=no saraband-agent.service 2>&1"); complaints != "" {
		t.Error(complaints)
	}
	proc := "/proc/" + s.process(t, "b")
	status := s.on(t, "b", "stat -c user=%U "+proc+"; cat "+proc+"/status")
	contains(t, status, "user=saraband", "NoNewPrivs:\t1", "CapBnd:\t0000000000000000")
	contains(t, s.installed(t, "b"), "/etc/saraband/node.key 600 saraband")

	_, peak, _ := strings.Cut(status, "VmHWM:")
	kib, err := strconv.Atoi(strings.Fields(peak)[0])
	must(t, err)
	t.Logf("%d KiB resident at most", kib)
	if kib*1024 > 20e6 {
		t.Error("that is above 20 MB")
	}
}

func (s *site) runSARA(t *testing.T) {
	for id, qemu := range map[string][]string{"arm64": {"qemu-aarch64", "cortex-a53"}, "armv6": {"qemu-arm", "arm1176"}} {
		output(t, s.command("keys", "add", id))
		s.write(t, id+".yaml", fmt.Sprintf("{broker: %q, key: %q, state: %q, position: %s, sonars: [{driver: ping1d, address: %q}], %s}",
			s.broker, s.path("keys/"+id+".key"), s.path(id), map[string]string{"arm64": "{x: 24, y: 2}", "armv6": "{x: 31, y: 3}"}[id],
			s.sonars[id].Address, "energy: {a: 0.1, b: 1, c: 2, sleep: 0.01}"))
		agent := s.path("root/usr/share/saraband/agents/linux-" + id + "/saraband-agent")
		_, err := testtool.Daemon(t, exec.Command(testtool.Need(t, qemu[0]), "-cpu", qemu[1], agent, "--config", s.path(id+".yaml")), "msg=online")
		must(t, err)
	}
	contains(t, output(t, s.command("check", "run.yaml", "--server", "local")), "can start this run")
	contains(t, output(t, s.command("run", "run.yaml", "--server", "local")), "reached the limit of 3 rounds")

	found, _ := filepath.Glob(s.path("home/testbed/runs/*/node_rounds.csv"))
	file, err := os.Open(found[0])
	must(t, err)
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	must(t, err)
	cell := func(row []string, name string) string { return row[slices.Index(rows[0], name)] }
	shrunk := map[string]bool{}
	for _, row := range rows[1:] {
		id, state := cell(row, "node"), cell(row, "state")
		if state == "asleep" {
			continue
		}
		radius, err := strconv.ParseFloat(cell(row, "radius"), 64)
		must(t, err)
		if got := s.sonars[id].Ranges(); state != "awake" || !slices.ContainsFunc(got, func(r sonartest.Range) bool {
			return r.Start == 0 && math.Abs(float64(r.Length)-1000*radius) < 1
		}) {
			t.Errorf("%q is %s at %v m in round %s, and its sonar got %v", id, state, radius, cell(row, "round"), got)
		}
		shrunk[id] = shrunk[id] || radius > 2 && radius < 6
	}
	for id, sonar := range s.sonars {
		t.Logf("%s got %v", id, sonar.Ranges())
		if !shrunk[id] {
			t.Errorf("%q never had a radius of SARA's own choice, so the run proves little", id)
		}
		testtool.Eventually(t, "the sonars to be off", func() bool { return sonar.Reach() == 0 })
	}
}

func (s *site) again(t *testing.T) {
	before := map[string]string{}
	for id := range s.boards {
		before[id] = s.process(t, id) + s.installed(t, id)
	}
	said := s.deploy(t, "--only", "a,b", "--only", odd)
	for id := range s.boards {
		contains(t, said[id], "unchanged: up to date and online")
		if after := s.process(t, id) + s.installed(t, id); after != before[id] {
			t.Errorf("%q had\n%s\nand has\n%s", id, before[id], after)
		}
	}
}

func (s *site) brokenAgent(t *testing.T) {
	// It is the worst kind: it exits with 0, from wait-online too.
	run(t, "install", "-D", testtool.Need(t, "true"), s.path("broken/linux-"+runtime.GOARCH+"/saraband-agent"))
	s.inventory(t, "deep_sleep: {halt: [poweroff]}")
	before := s.installed(t, "b")
	contains(t, s.deploy(t, "--only", "b", "--agents", "broken")["b"], "rolled back: the agent did not start", "is back, and is online")
	if after := s.installed(t, "b"); after != before {
		t.Errorf("b had\n%s\nand has\n%s", before, after)
	}
}

// deployBadBroker starts to deploy an unreachable broker URL to board a, and returns halfway.
func (s *site) deployBadBroker(t *testing.T, wait string) (end func() map[string]string) {
	s.inventory(t, fmt.Sprintf("broker: mqtts://127.0.0.1:%d", s.closedPort))
	end = s.begin(t, "--only", "a", "--wait", wait, "--timeout", "10s")
	testtool.Eventually(t, "the new settings", func() bool { return strings.Contains(s.on(t, "a", "cat /etc/saraband/agent.yaml"), "127.0.0.1") })
	return end
}

func (s *site) powerCut(t *testing.T) {
	before := s.installed(t, "a")
	end := s.deployBadBroker(t, "10m")
	run(t, "docker", "kill", s.boards["a"])
	run(t, "docker", "start", s.boards["a"])
	contains(t, end()["a"], "failed: ")

	s.awaitSSH(t, "a")
	contains(t, s.deploy(t, "--only", "a", "--wait", "5s")["a"], "rolled back: ", "connection refused", "is back, and is online")
	if after := s.installed(t, "a"); after != before {
		t.Errorf("a had\n%s\nand has\n%s", before, after)
	}
}

func (s *site) lostConnection(t *testing.T) {
	before := s.installed(t, "a")
	end := s.deployBadBroker(t, "5s")
	s.on(t, "a", "systemctl kill --signal KILL ssh") // with every process of the session
	contains(t, end()["a"], "failed: ", "undoes it by itself")

	s.awaitSSH(t, "a")
	s.inventory(t, "")
	contains(t, s.deploy(t, "--only", "a")["a"], "unchanged: up to date and online")
	contains(t, s.on(t, "a", "journalctl --sync; journalctl -u saraband-deploy"), "rolled back", "refused")
	if after := s.installed(t, "a"); after != before {
		t.Errorf("a had\n%s\nand has\n%s", before, after)
	}
}

func (s *site) deepSleep(t *testing.T) {
	s.on(t, odd, "mkdir '/run/a clock'; touch '/run/a clock/wakealarm'")
	s.inventory(t, fmt.Sprintf(`deep_sleep: {rtc: /run/a clock, halt: [sh, -c, 'echo "$(id -un) $0" >/run/halted', %q]}`, odd))
	contains(t, s.deploy(t, "--only", odd)[odd], "updated: settings, unit, deep sleep; online")
	contains(t, s.on(t, odd, "stat -c '%a %G' '/run/a clock/wakealarm'; cat /etc/saraband/agent.yaml"), "664 saraband", "- /run/saraband/halt")
	s.on(t, odd, "sudo -u saraband touch /run/saraband/halt")
	testtool.Eventually(t, "the halt command", func() bool { return s.on(t, odd, "cat /run/halted || true") == "root "+odd })

	// A power HAT's command runs as the agent, with the I2C bus, and the halt still as root.
	s.inventory(t, `deep_sleep: {alarm: [touch, '/var/lib/saraband/wake-{seconds}'], halt: [sh, -c, 'echo "$(id -un) HAT" >/run/halted']}`)
	contains(t, s.deploy(t, "--only", odd)[odd], "deep sleep; online")
	contains(t, s.on(t, odd, "systemctl show saraband-agent -p DeviceAllow -p ProtectKernelTunables"), "char-i2c", "ProtectKernelTunables=yes")
	s.on(t, odd, "sudo -u saraband touch /run/saraband/halt")
	testtool.Eventually(t, "the HAT's halt", func() bool { return s.on(t, odd, "cat /run/halted") == "root HAT" })
	contains(t, s.on(t, odd, "systemctl stop saraband-agent; sudo -u saraband saraband-agent selftest --timeout 2s; systemctl start saraband-agent; ls /var/lib/saraband"),
		"took an alarm 23h ahead", "wake-82800")
}

func (s *site) remove(t *testing.T) {
	said := s.deploy(t, "--remove")
	for id := range s.boards {
		contains(t, said[id], "removed: ")
		if left := s.installed(t, id) + s.on(t, id, "systemctl list-units --no-legend 'saraband*'"); left != "" {
			t.Errorf("%q still has:\n%s", id, left)
		}
	}
	contains(t, s.deploy(t, "--remove", "--only", "a")["a"], "unchanged: no agent")
}

func (s *site) packages(t *testing.T) {
	for from, to := range map[string]string{
		released(t, "saraband_*_"+runtime.GOARCH+".deb"):       "/tmp/operator.deb",
		released(t, "saraband-agent_*_"+runtime.GOARCH+".deb"): "/tmp/agent.deb",
		s.path("home/testbed/keys/a.key"):                      "/tmp/a.key",
	} {
		run(t, "docker", "cp", from, s.boards["a"]+":"+to)
	}
	s.on(t, "a", "dpkg --install --force-depends /tmp/*.deb") // the image's own packages are unpacked, and unknown to dpkg
	version := s.on(t, "a", "dpkg-query --show --showformat '${Version}' saraband | tr '~' -")
	contains(t, s.on(t, "a", "saraband --version; saraband-agent --version"), "saraband version "+version, "agent version "+version)
	contains(t, s.on(t, "a", "cd /tmp; sudo -u guest SARABAND_HOME=/tmp/home saraband demo --rounds 3 --db none"), "after 3 rounds")
	contains(t, s.on(t, "a", `bash -c '. /usr/share/bash-completion/completions/saraband
		COMP_WORDS=(saraband deploy --dr) COMP_CWORD=2; _saraband; echo $COMPREPLY'`), "--dry-run")
	contains(t, s.on(t, "a", fmt.Sprintf(`install -m 600 -o saraband /tmp/a.key /etc/saraband/node.key
		echo '{broker: %q, virtual_sonar: true, position: {x: 2, y: 2}}' >/etc/saraband/agent.yaml
		systemctl enable --now saraband-agent; saraband-agent wait-online; dpkg --remove saraband-agent
		! systemctl is-active saraband-agent`, s.broker)), `node "a" is online`)
}

func TestTheChecksumsHold(t *testing.T) {
	sums := exec.Command("sha256sum", "--check", "--strict", "SHA256SUMS")
	sums.Dir = *dist
	contains(t, output(t, sums), "_armhf.deb: OK", "_linux-armv6.tar.gz: OK", "_arm64.deb: OK")
}

func TestTheDemoRunsFromAClone(t *testing.T) {
	t.Parallel()
	clone := t.TempDir()
	run(t, "git", "clone", "--quiet", "--depth", "1", "file://"+run(t, "git", "rev-parse", "--show-toplevel"), clone)
	// These are the release's flags, with which Go finds most of it compiled.
	demo := exec.Command("go", "run", "-trimpath", "./cmd/saraband", "demo", "--rounds", "3", "--db", "none")
	demo.Dir, demo.Env = clone, append(os.Environ(), "CGO_ENABLED=0", "SARABAND_HOME="+t.TempDir())
	contains(t, output(t, demo), "after 3 rounds")
}
