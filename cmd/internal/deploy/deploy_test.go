package deploy

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"saraband/agent/sonar"
	"saraband/cmd/internal/board"
	"saraband/cmd/internal/keys"
	"saraband/field"
	"saraband/test/testtool"
)

func TestSilentHostTimesOutWithoutBlockingOthers(t *testing.T) {
	testtool.Need(t, "ssh")
	silent, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer silent.Close()
	d := Deployer{
		SSH: SSH{Config: os.DevNull, Silence: 3 * time.Second}, Parallel: 1,
		OnStep: func(field.NodeID, string) {}, OnResult: func(Result) {},
	}
	got := d.Run(t.Context(), []Host{
		{SSH: "ssh://" + silent.Addr().String()},
		{SSH: fmt.Sprint("ssh://127.0.0.1:", testtool.FreePorts(t, 1)[0])},
	})
	for i, want := range []string{"no answer for 3s", "Connection refused"} {
		if got[i].Outcome != Failed || !strings.Contains(got[i].Reason, want) {
			t.Errorf("got %+v, want %q", got[i], want)
		}
	}
}

func TestAUnitAllowsOnlyTheDevicesThatItsSettingsName(t *testing.T) {
	with := func(c sonar.Config) board.Settings { return board.Settings{Sonars: []sonar.Config{c}} }
	for _, c := range []struct {
		want     string
		settings board.Settings
	}{
		{"[]", with(sonar.Config{Driver: "ping1d", Address: "sonar:9090"})},
		{"[char-tty?*]", board.Settings{Position: board.Position{Port: "/dev/ttyACM0"}}},
		{"[char-i2c]", with(sonar.Config{Driver: "srf", Device: "/dev/i2c-1"})},
		{"[char-tty?* char-gpiochip]", with(sonar.Config{Driver: "maxsonar", Device: "/dev/ttyS0", GPIOChip: "chip"})},
		{"[char-tty?* char-i2c char-gpiochip]", with(sonar.Config{Driver: "exec", Command: []string{"/opt/sonar"}})},
	} {
		made, err := filesFor(c.settings, nil, nil)
		must(t, err)
		if got := fmt.Sprintf("%s", regexp.MustCompile(`char-\S+`).FindAll(made[unitFile], -1)); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestEachMachineGetsItsOwnAgent(t *testing.T) {
	dir := t.TempDir()
	put := func(arch string, machine elf.Machine) []byte {
		header := elf.Header32{Ident: [16]byte{0x7f, 'E', 'L', 'F', 1, 1, 1}, Machine: uint16(machine), Version: 1}
		data, err := binary.Append(nil, binary.LittleEndian, header)
		must(t, err)
		must(t, os.Mkdir(filepath.Join(dir, "linux-"+arch), 0o700))
		must(t, os.WriteFile(filepath.Join(dir, "linux-"+arch, "saraband-agent"), data, 0o600))
		return data
	}
	arm32, arm64 := put("armv6", elf.EM_ARM), put("arm64", elf.EM_AARCH64)
	put("amd64", elf.EM_ARM)
	agents := LocateAgents(dir)
	for machine, want := range map[string][]byte{"armv6l": arm32, "armv7l": arm32, "aarch64": arm64} {
		if got, err := agents.binary(t.Context(), machine); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s: got %x, %v", machine, got, err)
		}
	}
	for machine, want := range map[string]string{"x86_64": "not a Linux program for amd64", "mips": `no agent for a "mips"`} {
		if _, err := agents.binary(t.Context(), machine); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", machine, err)
		}
	}
}

func TestKeyIsCreatedOnceAndNeverReplacedImplicitly(t *testing.T) {
	t.Chdir(t.TempDir())
	folder := keys.Folder(filepath.Join(t.TempDir(), "testbed"))
	_, err := folder.Init(keys.Setup{Hosts: []string{"base"}})
	must(t, err)
	find := func(id field.NodeID, onBoard []byte, dryRun bool) (string, error) {
		k, err := TestbedKeys(folder)
		must(t, err)
		key, err := k.find(Host{ID: id, Settings: board.Settings{Broker: "mqtts://base"}}, onBoard, dryRun)
		return string(key), err
	}
	gives := func(id field.NodeID, onBoard, want string) {
		t.Helper()
		if got, err := find(id, []byte(onBoard), false); err != nil || got != want {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	}
	refuses := func(id field.NodeID, onBoard, want string) {
		t.Helper()
		if _, err := find(id, []byte(onBoard), false); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}

	_, err = find("a", nil, true)
	if nodes, _ := folder.Nodes(); err != nil || len(nodes) != 0 {
		t.Fatalf("a dry run made %v, %v", nodes, err)
	}
	first, err := find("a", nil, false)
	must(t, err)
	other, err := find("b", nil, false)
	must(t, err)
	gives("a", other, first)

	must(t, os.RemoveAll(filepath.Join(string(folder), "keys")))
	gives("a", first, first)
	refuses("a", "", "keys add --replace")

	_, err = folder.Add([]field.NodeID{"a"}, "keys", true)
	must(t, err)
	second, err := os.ReadFile(keys.KeyPath("keys", "a"))
	must(t, err)
	gives("a", first, string(second))

	_, err = folder.Revoke([]field.NodeID{"a"})
	must(t, err)
	refuses("a", string(second), "revoked")
}
