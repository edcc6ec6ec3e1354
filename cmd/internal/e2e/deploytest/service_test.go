//go:build deploy

package deploytest

import (
	"os/exec"
	"runtime"
	"strings"
	"testing"

	"saraband/test/testtool"
)

// A base is a container without a network, in which the user pi follows docs/boards.md.
// It is its own board too, so the server and the agent must get along.
type base struct{ container string }

func (b base) command(script string) *exec.Cmd {
	return exec.Command("docker", "exec", "-u", "pi", "-w", "/home/pi", b.container, "bash", "-ec", script)
}

func (b base) do(t *testing.T, script string) string {
	t.Helper()
	return output(t, b.command(script))
}

func (b base) await(t *testing.T, script, want string) {
	t.Helper()
	testtool.Eventually(t, want+" from "+script, func() bool {
		said, _ := b.command(script).Output() // it may fail until the service is up
		return strings.Contains(string(said), want)
	})
}

func newBase(t *testing.T) base {
	keys := t.TempDir()
	for _, key := range []string{"/host", "/user"} {
		run(t, "ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", keys+key)
	}
	run(t, "chmod", "755", keys)
	b := base{run(t, "docker", "run", "-d", "--network", "none", "--cgroupns", "private", "--cap-add", "SYS_ADMIN", "--hostname", "localhost",
		"--security-opt", "apparmor=unconfined", "--tmpfs", "/run", "-v", keys+":/keys:ro", "-v", released(t, "saraband_*_"+runtime.GOARCH+".deb")+":/base.deb:ro",
		run(t, "./board-image"))}
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(b.do(t, "sudo journalctl -n 60 -u 'saraband*' || true"))
		}
		run(t, "docker", "rm", "-f", b.container)
	})
	// The image comes from this machine's packages, so this machine's PostgreSQL runs in it.
	run(t, "bash", "-ec", `set -o pipefail; programs=$(echo /usr/lib/postgresql/*/bin/{initdb,postgres})
		tar -ch --hard-dereference --exclude bitcode $programs /usr/lib/postgresql/*/lib /usr/share/{postgresql,zoneinfo} $(ldd $programs | awk '/=>/ {print $3}' | sort -u) |
			docker exec -i "$0" tar -x -C / --skip-old-files --keep-directory-symlink`, b.container)
	b.await(t, "sudo systemctl is-active --quiet ssh && echo up", "up")
	b.do(t, `sudo install -d -m 700 -o pi . .ssh; sudo install -m 600 -o pi /keys/user .ssh/id_ed25519
		echo "127.0.0.1 $(cat /keys/host.pub)" >.ssh/known_hosts
		echo '{name: garden, agents: external, until: stopped, pace: 1s, area: 4x4, nodes: [{id: gate, x: 2, y: 2}]}' >run.yaml
		echo '{version: 1, broker: "mqtts://127.0.0.1:8883", nodes: run.yaml, hosts: [{id: gate, ssh: pi@127.0.0.1, virtual_sonar: true}]}' >inventory.yaml`)
	return b
}

func TestTheServerAsAService(t *testing.T) {
	t.Parallel()
	const (
		install = "sudo dpkg --install --force-depends /base.deb >/dev/null; " // the image's own packages are unknown to dpkg
		state   = "sudo systemctl show saraband-server -p ActiveState -p UnitFileState -p NRestarts"
	)
	b := newBase(t)
	resumed := func(times string) {
		t.Helper()
		b.await(t, `sarabandctl sql --format csv "select 'resumed ' || count(*) from events where kind = 'run_resumed'"`, "resumed "+times)
	}

	contains(t, b.do(t, install+state), "ActiveState=inactive", "UnitFileState=disabled")
	contains(t, b.do(t, "! sarabandctl status 2>&1"), "systemctl enable --now saraband-server")
	complaints := b.do(t, "sudo systemd-analyze verify --man=no saraband-server.service 2>&1")
	if complaints != "" {
		t.Error(complaints)
	}
	t.Log(b.do(t, "set -o pipefail; sudo systemd-analyze security --offline=true --threshold=20 /usr/lib/systemd/system/saraband-server.service | tail -1"))

	b.do(t, "echo SARABAND_HOST=base.local | sudo tee -a /etc/default/saraband-server; sudo systemctl enable --now saraband-server")
	contains(t, b.do(t, "proc=/proc/$(sudo systemctl show -p MainPID --value saraband-server); stat -c user=%U $proc; cat $proc/status"),
		"user=saraband-server", "NoNewPrivs:\t1", "CapBnd:\t0000000000000000")
	contains(t, b.do(t, "sarabandctl deploy inventory.yaml --dry-run; sarabandctl keys list --json"), "would be installed", "[]")
	contains(t, b.do(t, "sarabandctl deploy inventory.yaml"), "installed", "online")
	contains(t, b.do(t, "sarabandctl check inventory.yaml"), "can start this run")
	b.do(t, "sarabandctl run inventory.yaml --detach")
	b.await(t, "sarabandctl status", "running")
	// No command has asked for the database yet, so the service has made the cluster under its own rules.
	b.await(t, "sudo sh -c 'cat /proc/$(head -1 /var/lib/saraband-server/postgres/server/data/postmaster.pid)/cgroup'", "saraband-server.service")
	b.await(t, `sarabandctl sql "select name from runs where rounds > 1"`, "garden")
	contains(t, b.do(t, "sarabandctl init"), "base.local")
	contains(t, b.do(t, "sarabandctl report latest; stat -c 'owner=%U' *.html; stat -c 'home=%U %a' ."), "owner=pi", "home=pi 700")

	b.do(t, "sudo systemctl kill --signal KILL --kill-whom main saraband-server")
	resumed("1")
	contains(t, b.do(t, state), "NRestarts=1")
	contains(t, b.do(t, install+state), "ActiveState=active", "UnitFileState=enabled") // as an upgrade does
	resumed("2")

	contains(t, b.do(t, "sarabandctl backup garden.tar.gz; stat -c '%U %a' garden.tar.gz; ! sarabandctl backup garden.tar.gz 2>&1"), "pi 600", "exists")
	contains(t, b.do(t, "sudo dpkg --purge saraband; sudo ls /var/lib/saraband-server/testbed; "+state), "ca.key", "runs", "ActiveState=inactive")
	b.do(t, "sudo rm -r /var/lib/saraband-server; "+install+"sarabandctl restore garden.tar.gz; sudo systemctl enable --now saraband-server")
	resumed("3")
	contains(t, b.do(t, "sarabandctl deploy inventory.yaml"), "up to date and online")
	b.await(t, `sarabandctl sql "select rolname from pg_roles"`, "saraband_reader")
}
