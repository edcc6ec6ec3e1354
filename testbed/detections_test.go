package testbed

import (
	"context"
	"errors"
	"testing"
	"time"

	"saraband/agent"
	"saraband/agent/battery"
	"saraband/agent/position"
	"saraband/agent/sonar"
	"saraband/field/history"
	"saraband/store/postgres"
	"saraband/test/pgtest"
	"saraband/test/testtool"
	"saraband/testbed/runfile"
	"saraband/wire"
	"saraband/wire/link"
)

type echoingSonar struct {
	sonar.Virtual
	echoes chan sonar.Echo
}

func (s echoingSonar) Echoes() <-chan sonar.Echo { return s.echoes }

type gauge struct{ *battery.Modelled }

func (gauge) Level() (battery.Level, error) {
	return battery.Level{Charge: 900, Capacity: 1000, Measured: true}, nil
}

// One node is needed and hears echoes through a broker outage; the other powers down.
func TestDetectionsAndDeepSleepThroughARealBroker(t *testing.T) {
	t.Parallel()
	spec, err := runfile.Parse("run.yaml", []byte(`{area: 4x4, agents: external, defaults: {class: fixed},
		nodes: [{id: a, x: 2, y: 2}, {id: b, x: 2, y: 2, max_radius: 2}], timeouts: {step: 1s}}`), runfile.Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	mosquitto, url := testtool.Mosquitto(t, ""), pgtest.URL(t)
	echoes, halts := make(chan sonar.Echo), make(chan time.Duration, 1)
	for _, n := range spec.Nodes {
		cfg := agent.Config{
			ID: n.ID, Incarnation: 5, Model: n.Model, Position: position.Surveyed(n.Position), DetectEvery: 1,
			Sonar: sonar.Virtual{Smallest: 2, Largest: 2}, Battery: battery.NewModelled(battery.Level{}),
			DeepSleep: &agent.DeepSleep{Lead: time.Hour, Halt: func(_ context.Context, in time.Duration) error { halts <- in; return nil }},
		}
		if n.ID == "a" {
			cfg.Sonar, cfg.Battery = echoingSonar{sonar.Virtual{Smallest: 6, Largest: 6}, echoes}, gauge{new(battery.Modelled)}
		}
		done := make(chan error)
		go func() {
			done <- agent.New(cfg).Serve(t.Context(), agent.Uplink{Testbed: wire.DefaultTestbed, Link: link.Config{URL: mosquitto.URL}})
		}()
		t.Cleanup(func() {
			if err := <-done; err != nil {
				t.Error(err)
			}
		})
	}

	server, err := postgres.ParseServer(url)
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancelCause(t.Context())
	planned, ended := make(chan bool, 1), make(chan error)
	o := Options{Station: stationAt(t, mosquitto.URL), Out: t.TempDir(), DB: &server, Watch: func(*history.Round) { planned <- true }}
	go func() { _, err := Run(ctx, spec, o); ended <- err }()
	defer func() {
		if stop(errors.New("enough")); <-ended != nil {
			t.Error("the run failed")
		}
	}()
	testtool.Receive(t, "the first round", planned)
	if in := testtool.Receive(t, "a halt", halts); in > 23*time.Hour || in < 23*time.Hour-time.Minute {
		t.Errorf("the sleeper wakes in %v", in)
	}

	mosquitto.Stop()
	for range 100 {
		echoes <- sonar.Echo{Distance: 2.5}
		echoes <- sonar.Echo{Distance: 7}
	}
	mosquitto.Start()
	conn := pgtest.Connect(t, url)
	testtool.Eventually(t, "the detections and the source of each node's charge", func() bool {
		var ok bool
		return conn.QueryRow(t.Context(), `select count(*) = 100 and max(distance) = 2.5 and min(round) = 1 and
			(select array_agg(energy_measured order by node) from node_rounds) = '{t,f}' from detections`).Scan(&ok) == nil && ok
	})
}
