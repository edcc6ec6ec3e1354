package main

import (
	"os"
	"path/filepath"
	"testing"

	"saraband/cmd/internal/server/api"
)

const dayAndNight = "time,W/m2\n2025-06-01 00:00:00,0\n2025-06-01 12:00:00,333.3\n"

func TestTheSunOutlivesItsFileOnAServerAndInABackup(t *testing.T) {
	sun := write(t, "roof.csv", dayAndNight)
	file := write(t, "run.yaml", "{area: 6x6, until: stopped, pace: 1h, nodes: [{id: a, x: 3, y: 3, panel_watts: 2}], harvest: {repeat: true}}")
	contains(t, succeed(t, "check", file, "--harvest", sun).stdout, "2 W on 1 node", "from 1 June, repeating; a watt of panel gives 600 mAh")

	s := startServer(t)
	s.queue(file, "--harvest", sun)
	if err := os.Remove(sun); err != nil {
		t.Fatal(err)
	}
	s.reaches(0, api.Running, 1)
	s.fails(2, "its panel must be from 0", "node", "add", "b", "--x", "1", "--y", "1", "--panel-watts", "-1")
	s.orders("node add b --x 1 --y 1", "panel of 2 W")
	archive := s.backUp()
	s.shutDown()

	restored := restoreServer(t, archive)
	restored.reaches(0, api.Running, 2)
	restored.orders("node add c --x 5 --y 5 --panel-watts 7.5", "panel of 7.5 W")
	kept, _ := filepath.Glob(filepath.Join(string(restored.folder), "runs", "*", "sun.csv"))
	if len(kept) != 1 || read(t, kept[0]) != dayAndNight {
		t.Errorf("the restored run does not keep its sun: %q", kept)
	}
}
