//go:build deploy

package deploytest

import (
	"os/exec"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"saraband/test/testtool"
)

// twoHosts makes a container into the board "gate", and puts the host "base" beside it, in network
// and mount namespaces of its own. Each has an avahi, and one cable joins them to nothing else.
const twoHosts = `
echo nameserver 127.0.0.1 >/etc/resolv.conf
echo '127.0.1.1 gate' >>/etc/hosts
mkdir -p /run/avahi-daemon /root/.ssh /root/field /opt
dpkg-deb --extract /base.deb /opt/base
echo 'avahi:*:102:65534::/:/bin/false' >>/etc/passwd
echo avahi:x:102: >>/etc/group
for host in base gate; do
	printf '[server]\nhost-name=%s\nenable-dbus=no\n' $host >/etc/avahi/$host.conf
done
install -m 600 /keys/user /root/.ssh/id_ed25519
echo "gate.local $(cat /keys/host.pub)" >/root/.ssh/known_hosts

avahi='avahi-daemon --no-drop-root --no-chroot --no-rlimits -f /etc/avahi'
systemd-run --unit base -p PrivateNetwork=yes -p TemporaryFileSystem=/run/avahi-daemon -p Type=exec $avahi/base.conf
base=$(systemctl show -p MainPID --value base)
ip link add lan type veth peer name lan netns $base
ip address add 192.0.2.2/24 dev lan
ip link set lan up
nsenter -t $base -n sh -ec 'ip address add 192.0.2.1/24 dev lan; ip link set lan up'
systemd-run --unit gate $avahi/gate.conf

cat >/root/field/boards.yaml <<END
{version: 1, broker: "mqtts://base.local:8883", hosts: [{id: gate, ssh: guest@gate.local, virtual_sonar: true, position: {x: 2, y: 2}}]}
END
echo $base`

// The released agent is static, so it can find base.local only through the board's own programs,
// and must do so within its unit's limits.
func TestTheGuideWithLocalNamesAndASudoPassword(t *testing.T) {
	t.Parallel()
	keys := t.TempDir()
	for _, key := range []string{"/host", "/user"} {
		run(t, "ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", keys+key)
	}
	run(t, "chmod", "755", keys)
	container := run(t, "docker", "run", "-d", "--network", "none", "--cgroupns", "private", "--hostname", "gate",
		"--cap-add", "SYS_ADMIN", "--cap-add", "NET_ADMIN", "--security-opt", "apparmor=unconfined", "--tmpfs", "/run",
		"-v", keys+":/keys:ro", "-v", released(t, "saraband_*_"+runtime.GOARCH+".deb")+":/base.deb:ro", run(t, "./board-image"))
	onBoard := func(script string) *exec.Cmd { return exec.Command("docker", "exec", container, "sh", "-ec", script) }
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(output(t, onBoard("journalctl -n 60 || true")))
		}
		run(t, "docker", "rm", "-f", container)
	})
	testtool.Eventually(t, "sshd", func() bool { return onBoard("systemctl is-active ssh").Run() == nil })
	base := output(t, onBoard(twoHosts))
	onBase := func(script string) *exec.Cmd {
		return exec.Command("docker", "exec", container, "nsenter", "-t", base, "-n", "-m",
			"sh", "-ec", "cd /root/field; PATH=/opt/base/usr/bin:$PATH; "+script)
	}
	_, err := testtool.Daemon(t, onBase("saraband serve --db none --listen :8883 --host base.local"), "serving")
	must(t, err)
	testtool.Eventually(t, "the hosts to know each other", func() bool {
		return onBoard("getent ahosts base.local").Run() == nil && onBase("getent ahosts gate.local").Run() == nil
	})

	refusal, _ := onBase("saraband deploy boards.yaml").Output() // it must fail, with this advice
	advice := regexp.MustCompile(`passwordless sudo.* run: (.*)`).FindSubmatch(refusal)
	if advice == nil {
		t.Fatalf("sudo is not named as the cause:\n%s", refusal)
	}
	paste := onBase("ssh guest@gate.local")
	paste.Args = append([]string{"docker", "exec", "-i"}, paste.Args[2:]...)
	paste.Stdin = strings.NewReader(string(advice[1]) + "\nsudo -K\n") // the image accepts any password
	output(t, paste)

	contains(t, output(t, onBase("saraband deploy boards.yaml")), "installed", "; online")
	contains(t, output(t, onBase("saraband status")), "gate")
}
