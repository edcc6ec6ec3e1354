package release

import (
	"os"
	"testing"
)

// The fixture's weather file is gone, so its folder alone must give the sun.
func TestARunsFolderKeepsItsSun(t *testing.T) {
	s := newSite(t)
	must(t, os.CopyFS(s.dir, os.DirFS("testdata/v2-weather")))
	s.saraband("sim", "roof/run.yaml", "--out", "again", "--db", "none")
	s.sameFigures("again/node_rounds.csv", "roof/node_rounds.csv")

	s.replace("roof/run.yaml", "rounds: 5", "rounds: 11")
	s.saraband("sim", "roof/run.yaml", "--out", "unbroken", "--db", "none")
	s.saraband("run", "--resume", "roof", "--insecure", "--listen", freeAddresses(t, 1)[0], "--db", "none")
	s.sameFigures("roof/node_rounds.csv", "unbroken/node_rounds.csv")
}
