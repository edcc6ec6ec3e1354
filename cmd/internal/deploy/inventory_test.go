package deploy

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"saraband/internal/input"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func load(t *testing.T, text string) ([]Host, error) {
	t.Helper()
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "row.csv"), []byte("id,x,y\n007,1,2\nb,3,2\nc,5,2\n"), 0o600))
	must(t, os.WriteFile(filepath.Join(dir, "boards.yaml"), []byte(text), 0o600))
	hosts, _, err := Load(filepath.Join(dir, "boards.yaml"))
	return hosts, err
}

const head = "broker: mqtts://base\nnodes: row.csv\ndefaults: {virtual_sonar: true}\nhosts:\n"

func TestTheExampleLoads(t *testing.T) {
	hosts, _, err := Load(example)
	must(t, err)
	if s := hosts[2].Settings; len(hosts) != 5 || s.Sonars[0].Driver != "ping1d" || *s.Position.Y != 8 || s.Broker != "mqtts://base.local:8883" {
		t.Errorf("got %+v", hosts)
	}
}

func TestAHostsOwnPositionBeatsTheListedOne(t *testing.T) {
	hosts, err := load(t, head+`
- {id: 007, ssh: a}
- {id: b, ssh: "pi@[fe80::1%eth0]", position: {x: 9, y: 9}, broker: "mqtts://other"}
- {id: c, ssh: c, position: {source: gpsd, origin: {lat: 1, lon: 2}}}`)
	must(t, err)
	if a, b, c := hosts[0].Settings, hosts[1].Settings, hosts[2].Settings; *a.Position.X != 1 || *b.Position.X != 9 || c.Position.X != nil || b.Broker != "mqtts://other" {
		t.Errorf("got %+v", hosts)
	}
}

func TestAnErrorIsReportedOnceWithItsLine(t *testing.T) {
	const two = "- {id: b, ssh: b}\n- {id: c, ssh: c}"
	for text, want := range map[string]string{
		head: "hosts: list the boards",
		head + "- {ssh: b, position: {x: 1, y: 1}}":        ":5: hosts[1].id: give the node's id",
		head + "- {id: b}":                                 ":5: hosts[1].ssh: give the board",
		head + "- {id: b, ssh: -oProxyCommand=x}":          "options belong in your SSH config",
		head + "- {id: b, ssh: pi@-oProxyCommand}":         "options belong in your SSH config",
		head + "- {id: b, ssh: 'a$(id)'}":                  "expected HOST",
		head + "- {id: b, ssh: 'pi@a:22'}":                 "write ssh://pi@a:22",
		head + "- {id: b, ssh: b}\n- {id: b, ssh: c}":      ":6: hosts[2].id: host 1 is already node",
		head + "- {id: b, ssh: b}\n- {id: c, ssh: b}":      ":6: hosts[2].ssh: host 1 is already this board",
		head + "- {id: z, ssh: b}":                         `row.csv has no position for "z"`,
		head + "- {id: b, ssh: b, key: /k}":                "deploy puts the key in",
		head + "- {id: b, ssh: b, sonar: []}":              `did you mean "sonars"?`,
		"version: 2\n" + head + two:                        "upgrade saraband",
		strings.Replace(head, "row", "no", 1) + two:        ":2: nodes: ",
		strings.Replace(head, "mqtts://base", "", 1) + two: ":1: broker: give the broker's URL",
	} {
		if _, err := load(t, text); !input.IsBad(err) || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s\ngot %v, want only %q", text, err, want)
		}
	}
}

func TestOnlyTakesListsAndIDsWithCommas(t *testing.T) {
	hosts := []Host{{ID: "gate"}, {ID: "a,b"}, {ID: "pond"}, {ID: "oak"}}
	got, err := Only(hosts, []string{"oak,gate", "a,b"})
	if err != nil || len(got) != 3 || got[2].ID != "oak" {
		t.Errorf("got %v, %v", got, err)
	}
	if _, err := Only(hosts, []string{"gatr"}); !input.IsBad(err) || !strings.Contains(err.Error(), `did you mean "gate"`) {
		t.Errorf("got %v", err)
	}
}
