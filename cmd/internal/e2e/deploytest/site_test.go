//go:build deploy

package deploytest

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"saraband/cmd/internal/deploy"
	"saraband/test/sonartest"
	"saraband/test/testtool"
)

var dist = flag.String("dist", "../../../../dist", "the folder that scripts/dist has filled")

// odd is a node's id that a shell, systemd or a topic would misread.
const odd = `c $(reboot) '%n/#`

// A site is three boards on a network of their own, and a server that was
// unpacked from its .deb. Board a takes root and is the jump host to the odd one.
// Board b takes pi, and has a serial sonar.
type site struct {
	dir, saraband   string
	gateway, broker string
	boards          map[string]string // the container of each node
	sonars          map[string]*sonartest.Ping1D
	closedPort      int
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func output(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", cmd, err, out, &stderr)
	}
	return strings.TrimSpace(string(out))
}

func run(t *testing.T, name string, args ...string) string {
	t.Helper()
	return output(t, exec.Command(name, args...))
}

func contains(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Errorf("%q is missing from:\n%s", want, text)
		}
	}
}

func released(t *testing.T, pattern string) string {
	t.Helper()
	found, _ := filepath.Glob(filepath.Join(*dist, pattern))
	if len(found) != 1 {
		t.Fatalf("%s matches %q in %s; run make test-deploy", pattern, found, *dist)
	}
	path, err := filepath.Abs(found[0])
	must(t, err)
	return path
}

func newSite(t *testing.T) *site {
	s := &site{dir: t.TempDir(), boards: map[string]string{}, closedPort: testtool.FreePorts(t, 1)[0]}
	run(t, "dpkg-deb", "--extract", released(t, "saraband_*_"+runtime.GOARCH+".deb"), s.path("root"))
	s.saraband = s.path("root/usr/bin/saraband")

	network := "saraband-test-" + strings.ToLower(rand.Text()[:8])
	run(t, "docker", "network", "create", "--internal", network)
	t.Cleanup(func() { run(t, "docker", "network", "rm", network) })
	s.gateway = run(t, "docker", "network", "inspect", "-f", "{{(index .IPAM.Config 0).Gateway}}", network)
	udp := func(host string) *sonartest.Ping1D { return sonartest.NewPing1DUDP(t, net.JoinHostPort(host, "0")) }
	s.sonars = map[string]*sonartest.Ping1D{
		"a": udp(s.gateway), "b": sonartest.NewPing1DSerial(t), odd: udp(s.gateway), "arm64": udp("127.0.0.1"), "armv6": udp("127.0.0.1"),
	}
	s.boot(t, network)

	serve := s.command("serve", "--db", "none", "--host", s.gateway, "--listen", net.JoinHostPort(s.gateway, "8883"), "--api", "127.0.0.1:0")
	_, err := testtool.Daemon(t, serve, "serving")
	must(t, err)
	s.broker = "mqtts://" + net.JoinHostPort(s.gateway, "8883")
	// The nodes are too far apart for any to sleep, so each must choose a radius.
	s.write(t, "run.yaml", fmt.Sprintf(`{agents: external, area: 35x5, rounds: 3, pace: 1s, nodes: [
		{id: a, x: 3, y: 2}, {id: b, x: 10, y: 3}, {id: %q, x: 17.5, y: 2.5}, {id: arm64, x: 24, y: 2}, {id: armv6, x: 31, y: 3}]}`, odd))
	s.inventory(t, "")
	return s
}

func (s *site) boot(t *testing.T, network string) {
	image := run(t, "./board-image")
	must(t, os.Mkdir(s.path("ssh"), 0o755))
	for _, key := range []string{"ssh/host", "ssh/user"} {
		run(t, "ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", s.path(key))
	}
	// SYS_ADMIN lets systemd make the mounts of a hardened service.
	start := func(id string, flags ...string) (address string) {
		args := append([]string{"run", "-d", "--network", network, "--cgroupns", "private", "--cap-add", "SYS_ADMIN",
			"--security-opt", "apparmor=unconfined", "--tmpfs", "/run", "-v", s.path("ssh") + ":/keys:ro"}, flags...)
		s.boards[id] = run(t, "docker", append(args, image)...)
		t.Cleanup(func() {
			if t.Failed() {
				t.Logf("the journal of %q:\n%s", id, s.on(t, id, "journalctl -n 40 -u 'saraband*' || true"))
			}
			run(t, "docker", "rm", "-f", s.boards[id])
		})
		return run(t, "docker", "inspect", "-f", "{{range .NetworkSettings.Networks}}{{.IPAddress}}{{end}}", s.boards[id])
	}
	pty, err := os.Readlink(s.sonars["b"].Path)
	must(t, err)
	a := start("a", "--add-host", "behind-a.invalid:"+start(odd)) // a name that only a knows
	b := start("b", "-v", pty+":/dev/ttyUSB0")
	for id := range s.boards {
		s.awaitSSH(t, id)
	}
	// As on a real board, only its group may open the port. A pty is not of the
	// kind of a serial port, so it takes a user's own addition to the unit.
	s.on(t, "b", `chgrp dialout /dev/ttyUSB0; chmod 660 /dev/ttyUSB0; cd /etc/systemd/system; mkdir saraband-agent.service.d
		printf '[Service]\nDeviceAllow=/dev/ttyUSB0 rw\n' >saraband-agent.service.d/pty.conf`)

	hostKey, err := os.ReadFile(s.path("ssh/host.pub"))
	must(t, err)
	s.write(t, "known_hosts", "board "+string(hostKey))
	s.write(t, "ssh_config", fmt.Sprintf(`
		Host a
			HostName %s
		Host b stranger
			HostName %s
		Host c
			HostName behind-a.invalid
			ProxyJump root@a
		Host a b c
			HostKeyAlias board
		Host *
			IdentityFile %s
			IdentityAgent none
			UserKnownHostsFile %s
			RequestTTY force`, a, b, s.path("ssh/user"), s.path("known_hosts")))
}

func (s *site) awaitSSH(t *testing.T, id string) {
	testtool.Eventually(t, "sshd", func() bool {
		return exec.Command("docker", "exec", s.boards[id], "systemctl", "is-active", "ssh").Run() == nil
	})
}

// inventory writes the site's inventory, with one more line of defaults.
func (s *site) inventory(t *testing.T, more string) {
	s.write(t, "boards.yaml", fmt.Sprintf(`
version: 1
broker: %s
nodes: run.yaml
defaults:
  energy: {a: 0.1, b: 1, c: 2, sleep: 0.01}
  %s
hosts:
  - {id: a, ssh: root@a, sonars: [{driver: ping1d, address: %q}]}
  - {id: b, ssh: pi@b, sonars: [{driver: ping1d, device: /dev/ttyUSB0}]}
  - {id: %q, ssh: pi@c, sonars: [{driver: ping1d, address: %q}]}
  - {id: gone, ssh: "ssh://127.0.0.1:%d", virtual_sonar: true, position: {x: 0, y: 0}}
  - {id: stranger, ssh: pi@stranger, virtual_sonar: true, position: {x: 0, y: 0}}
  - {id: guest, ssh: guest@b, virtual_sonar: true, position: {x: 0, y: 0}}
`, s.broker, more, s.sonars["a"].Address, odd, s.sonars[odd].Address, s.closedPort))
}

func (s *site) path(name string) string { return filepath.Join(s.dir, name) }

func (s *site) write(t *testing.T, name, text string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(s.path(name)), 0o755))
	must(t, os.WriteFile(s.path(name), []byte(text), 0o644))
}

func (s *site) command(args ...string) *exec.Cmd {
	cmd := exec.Command(s.saraband, args...)
	cmd.Dir, cmd.Env = s.dir, []string{"PATH=" + os.Getenv("PATH"), "SARABAND_HOME=" + s.path("home")}
	return cmd
}

// on runs a script on a board as root.
func (s *site) on(t *testing.T, id, script string) string {
	t.Helper()
	return run(t, "docker", "exec", s.boards[id], "sh", "-ec", script)
}

// begin starts a deployment. end returns "OUTCOME: REASON" for each node.
func (s *site) begin(t *testing.T, flags ...string) (end func() map[string]string) {
	var stdout, stderr bytes.Buffer
	cmd := s.command(append([]string{"deploy", "boards.yaml", "-F", "ssh_config", "--json"}, flags...)...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	must(t, cmd.Start())
	return func() map[string]string {
		t.Helper()
		var results []deploy.Result
		if err := errors.Join(cmd.Wait(), json.Unmarshal(stdout.Bytes(), &results)); len(results) == 0 {
			t.Fatalf("%s: %v\n%s", cmd, err, &stderr)
		}
		said, status := map[string]string{}, 0
		for _, r := range results {
			said[string(r.Node)] = fmt.Sprintf("%s: %s", r.Outcome, r.Reason)
			t.Logf("%s: %s", r.Node, said[string(r.Node)])
			if !r.Outcome.Good() {
				status = 1
			}
		}
		if got := cmd.ProcessState.ExitCode(); got != status {
			t.Errorf("the exit status is %d, want %d", got, status)
		}
		return said
	}
}

func (s *site) deploy(t *testing.T, flags ...string) map[string]string {
	t.Helper()
	return s.begin(t, flags...)()
}

// installed lists a board's files of Saraband's, with their modes, owners and sums.
func (s *site) installed(t *testing.T, id string) string {
	t.Helper()
	return s.on(t, id, `find /etc /usr/local -path '*saraband*' ! -path '*.service.d*' \
		-printf '%p %m %u\n' -type f -exec sha256sum {} \; | sort`)
}

func (s *site) process(t *testing.T, id string) string {
	t.Helper()
	return s.on(t, id, "systemctl show -p MainPID --value saraband-agent")
}
