package release

import (
	"os"
	"runtime"
	"strings"
	"testing"
)

func TestInventoryStillDeploys(t *testing.T) {
	machine := map[string]string{"linux/amd64": "x86_64", "linux/arm64": "aarch64"}[runtime.GOOS+"/"+runtime.GOARCH]
	if machine == "" {
		t.Skip("the agent built here is not one for a board")
	}
	s := newSite(t)
	s.add(fixtures + "-beams")
	// This stands in for ssh, and answers as a bare board does.
	s.write("mock/ssh", "#!/bin/sh\necho @machine "+machine+"\n")
	must(t, os.Chmod(s.path("mock/ssh"), 0o700))
	s.env = append(s.env, "PATH="+s.path("mock"))
	must(t, os.Mkdir(s.path("builds"), 0o700))
	must(t, os.Symlink(programs, s.path("builds/linux-"+runtime.GOARCH)))

	type host struct{ Node, SSH, Result string }
	hosts := decode[[]host](t, s.saraband("deploy", "inventory/inventory.yaml", "--agents", "builds", "--dry-run", "--json"))
	expect(t, "the hosts", hosts,
		host{"gate", "pi@127.0.0.1", "installed"},
		host{"shed", "ssh://pi@127.0.0.1:2222", "installed"},
		host{"well", "localhost", "installed"})

	// This fails unless deploy can tell that the agent reads headings.
	hosts = decode[[]host](t, s.saraband("deploy", "boards/inventory.yaml", "--only", "gate", "--agents", "builds", "--dry-run", "--json"))
	expect(t, "the host with a heading", hosts, host{"gate", "pi@gate.local", "installed"})
}

func TestAnInventoryWithNoHeadingsGivesTheSameRunAndAWarning(t *testing.T) {
	s := newSite(t)
	said, err := s.command("saraband", "check", "inventory/inventory.yaml", "--area", "12x8").CombinedOutput()
	must(t, err)
	for _, want := range []string{
		s.saraband("check", "--nodes", "inventory/nodes.csv", "--area", "12x8"),
		`node "gate": the run counts it as a full disk, but its sonars sense at most 15.2% of the circle`,
		`node "shed": the run counts it as a full disk, but its sonars sense at most 8.3% of the circle`,
	} {
		if !strings.Contains(string(said), want) {
			t.Errorf("want %q in:\n%s", want, said)
		}
	}
}

func TestAnInventoryKeepsItsBeams(t *testing.T) {
	s := newSite(t)
	s.add(fixtures + "-beams")
	s.saraband("sim", "boards/inventory.yaml", "--rounds", "1", "--db", "none", "--out", "out")
	expect(t, "the beams", s.columns("out/nodes.csv", "id", "heading", "beams", "beam_width", "beam_angles"),
		"gate,,,,20:55 70:55", "oak,185,1,30,", "pond,95,1,30,", "shed,,,,285:55 335:55", "well,0,5,72,")
}
