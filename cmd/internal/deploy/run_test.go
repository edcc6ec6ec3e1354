package deploy

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"saraband/agent/sonar"
	"saraband/cmd/internal/board"
	"saraband/field/geom"
	"saraband/internal/input"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

const example = "../../../examples/boards/inventory.yaml"

func TestTheExampleMeetsItsTargetWithItsRealBeams(t *testing.T) {
	spec, err := LoadRun(example, runfile.Overrides{})
	must(t, err)
	for _, n := range spec.Nodes {
		if n.Beams == (geom.Beams{}) {
			t.Errorf("%s counts as a disk", n.ID)
		}
	}
	if outlook := testbed.Assess(spec); !outlook.Reachable || len(spec.Warnings) > 0 {
		t.Errorf("got %+v and %q", outlook, spec.Warnings)
	}
}

// loadRun loads an inventory of one board, whose node has the given traits in the run file.
func loadRun(t *testing.T, traits, sonars string) (*runfile.Spec, error) {
	t.Helper()
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "run.yaml"), []byte("{area: 9x9, nodes: [{id: a, x: 1, y: 1, "+traits+"}]}"), 0o600))
	must(t, os.WriteFile(filepath.Join(dir, "boards.yaml"), []byte("broker: mqtts://base\nnodes: run.yaml\nhosts:\n- {id: a, ssh: a, sonars: ["+sonars+"]}"), 0o600))
	return LoadRun(filepath.Join(dir, "boards.yaml"), runfile.Overrides{})
}

const (
	srf08 = "{driver: srf, model: srf08, device: /dev/i2c-1"
	ping2 = "{driver: ping1d, model: ping2, device: /dev/ttyUSB0"
	i2cxl = "{driver: maxsonar-i2c, device: /dev/i2c-2"
)

func TestSonarsAndTraitsCombine(t *testing.T) {
	for _, c := range []struct {
		traits, sonars string
		want           geom.Beams
		warning        string
	}{
		{"", srf08 + ", heading: 0}, " + ping2 + ", heading: 100}", geom.NewBeams(geom.Beam{Width: 55}, geom.Beam{Heading: 100, Width: 25}), ""},
		{"", i2cxl + ", heading: 9, beam_width: 40}", geom.EvenBeams(9, 1, 40), ""},
		{"", srf08 + "}", geom.Beams{}, `boards.yaml:4: node "a": the run counts it as a full disk, but its sonars sense at most 15.2% of the circle`},
		{"", i2cxl + "}", geom.Beams{}, "no width is published"},
		{"", "{driver: exec, command: [x], min_radius: 1, max_radius: 6}", geom.Beams{}, ""},
		{"heading: 270, beam_width: 55", srf08 + ", heading: -90}", geom.EvenBeams(270, 1, 55), ""},
		{"heading: 90, beam_width: 55", srf08 + "}", geom.EvenBeams(90, 1, 55), ""},
		{"heading: 90, beam_width: 30", i2cxl + "}", geom.EvenBeams(90, 1, 30), ""},
		{"beams: 2, beam_width: 55", srf08 + "}", geom.EvenBeams(0, 2, 55), "counts it as 30.5% of the circle (55° wide at 0°, 55° wide at 180°), but its sonars sense at most 15.2%"},
	} {
		spec, err := loadRun(t, c.traits, c.sonars)
		must(t, err)
		warnings := strings.Join(spec.Warnings, "\n")
		if got := spec.Nodes[0].Beams; got != c.want || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s with %s: got %v and %q", c.traits, c.sonars, got.List(), warnings)
		}
	}
}

func TestBadBeamsAreRefused(t *testing.T) {
	for _, c := range []struct{ traits, sonars, want string }{
		{"", i2cxl + ", heading: 9}", ":4: hosts[1].sonars[1].beam_width: a heading needs a width"},
		{"", srf08 + ", heading: 9}, " + ping2 + "}", "sonars[2].heading: sonar 1 has a heading"},
		{"", srf08 + ", heading: 361}", "from -360 to 360"},
		{"", srf08 + ", heading: north}", "degrees clockwise from north"},
		{"", srf08 + ", beam_width: 0}", "above 0 and at most 360"},
		{"heading: 80, beam_width: 55", srf08 + ", heading: 90}", `:4: hosts[1].sonars: the sonars of node "a" sense 15.2% of the circle (55° wide at 90°), but run.yaml gives it`},
	} {
		if _, err := loadRun(t, c.traits, c.sonars); !input.IsBad(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s with %s: got %v, want %q", c.traits, c.sonars, err, c.want)
		}
	}
}

func TestASonarsHeadingTurnsItsNodeAwayFromAWall(t *testing.T) {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "run.yaml"), []byte("{area: 9x9, walls: [[[1, 0], [1, 9]]], nodes: [{id: a, x: 1, y: 1}]}"), 0o600))
	must(t, os.WriteFile(filepath.Join(dir, "boards.yaml"), []byte("{broker: 'mqtts://b', nodes: run.yaml, hosts: [{id: a, ssh: a, sonars: ["+srf08+", heading: 90}]}]}"), 0o600))
	spec, err := LoadRun(filepath.Join(dir, "boards.yaml"), runfile.Overrides{})
	must(t, err)
	if got := spec.Nodes[0].Beams; got != geom.EvenBeams(90, 1, 55) {
		t.Errorf("got %v", got.List())
	}
}

func TestAnOldAgentIsGivenNoKeyThatItCannotRead(t *testing.T) {
	old := []byte(`yaml:"max_radius,omitempty"`)
	s := board.Settings{Sonars: []sonar.Config{{Driver: "srf", Model: "srf08", Device: "/dev/i2c-1"}}}
	written, err := filesFor(s, old, nil)
	must(t, err)
	if text := string(written[settingsFile]); strings.Contains(text, "beam") || strings.Contains(text, "heading") {
		t.Errorf("settings with no headings became:\n%s", text)
	}
	s.Sonars[0].Heading = new(geom.Degrees(0))
	if _, err := filesFor(s, old, nil); err == nil || !strings.Contains(err.Error(), "too old") {
		t.Errorf("got %v", err)
	}
}
