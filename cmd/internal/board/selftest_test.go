package board

import (
	"strings"
	"testing"
	"time"

	"saraband/broker"
	"saraband/cmd/internal/keys"
	"saraband/field"
)

func TestSelfTestDetectsAWrongClock(t *testing.T) {
	folder, out := keys.Folder(t.TempDir()), t.TempDir()
	made, err := folder.Init(keys.Setup{Hosts: []string{"localhost"}})
	must(t, err)
	_, err = folder.Add([]field.NodeID{"n"}, out, false)
	must(t, err)
	ring, err := folder.Open(nil)
	must(t, err)
	b, err := broker.Start(broker.Config{TLS: ring.ServerTLS(), Authority: ring})
	must(t, err)
	defer b.Close()
	s := Settings{Broker: b.URL(), Key: keys.KeyPath(out, "n"), State: t.TempDir(), VirtualSonar: true}

	for now, want := range map[time.Time]string{
		time.Unix(60, 0):                "",
		made.Expires.AddDate(0, 0, 1):   "broker",
		made.Expires.AddDate(500, 0, 0): "clock broker",
	} {
		var failures []string
		(&selfTest{Settings: s, timeout: time.Minute, now: func() time.Time { return now }}).run(t.Context(), func(f Finding) {
			if f.Verdict == Failed {
				failures = append(failures, f.Part)
				if !strings.Contains(f.Text, now.UTC().Format(time.DateTime)) || !strings.Contains(f.Text, setTheClock) {
					t.Errorf("at %v: %+v", now, f)
				}
			}
		})
		if got := strings.Join(failures, " "); got != want {
			t.Errorf("at %v the failures are %q, want %q", now, got, want)
		}
	}
}
