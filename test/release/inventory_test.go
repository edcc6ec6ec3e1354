package release

import (
	"os"
	"runtime"
	"testing"
)

func TestInventoryStillDeploys(t *testing.T) {
	machine := map[string]string{"linux/amd64": "x86_64", "linux/arm64": "aarch64"}[runtime.GOOS+"/"+runtime.GOARCH]
	if machine == "" {
		t.Skip("the agent built here is not one for a board")
	}
	s := newSite(t)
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
}
