package main

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"strings"
	"testing"
	"time"

	"saraband/cmd/internal/keys"
	"saraband/field"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/test/sonartest"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

// withPing gives a node an emulated Ping1D with more settings, and returns its settings file.
func (s *site) withPing(node, more string) string {
	s.write(node+".yaml", fmt.Sprintf("{broker: 'mqtts://%s', key: %q, state: %q, position: {x: 2, y: 2}, energy: {b: 1}, sonars: [{driver: ping1d, address: %q, %s}]}",
		s.addr, keys.KeyPath(s.dir, field.NodeID(node)), s.path(node+"-state"), sonartest.NewPing1DUDP(s, "127.0.0.1:0").Address, more))
	return node + ".yaml"
}

func TestARunWarnsOfADiskAndCountsANewcomersBeams(t *testing.T) {
	s := newSite(t)
	station := s.station()
	s.startFrom(s.withPing("n1", ""))
	s.startFrom(s.withPing("n2", "heading: 90"))
	spec, err := runfile.Parse("run.yaml", []byte(oneNode+", open: true, pace: 200ms, until: stopped}"), runfile.Overrides{})
	must(t, err)
	log, err := os.Create(s.path("log"))
	must(t, err)
	defer log.Close()

	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	defer stop()
	var joined []field.Node
	_, err = testbed.Run(ctx, spec, testbed.Options{
		Station: station, Out: t.TempDir(), Log: slog.New(slog.NewTextHandler(log, nil)),
		Watch: func(r *history.Round) {
			if joined = append(joined, r.Joined...); len(joined) > 0 && r.Number > 2 {
				stop()
			}
		},
	})
	must(t, err)
	if len(joined) != 1 || joined[0].Beams != geom.EvenBeams(90, 1, 30) {
		t.Errorf("these joined: %+v", joined)
	}
	const want = `node=n1 reason="the run counts it as a full disk, but its sonars sense at most 8.3% of the circle; give each sonar a heading`
	if text := s.read("log"); !strings.Contains(text, want) || strings.Count(text, "the run counts it") != 1 {
		t.Errorf("the log has:\n%s", text)
	}
}

func TestSelftestSaysWhatTheSonarsSense(t *testing.T) {
	for more, want := range map[string]string{
		"":            "warning beams if a run gives this node no beams, the run counts it as a full disk, but its sonars sense at most 8.3% of the circle",
		"heading: 90": "ok beams the sonars sense 8.3% of the circle (30° wide at 90°)",
	} {
		t.Run(more, func(t *testing.T) {
			s := newSite(t)
			s.station()
			s.write("agent.yaml", s.read(s.withPing("n1", more)))
			s.expect("selftest --timeout 2s", 0, want)
		})
	}
}
