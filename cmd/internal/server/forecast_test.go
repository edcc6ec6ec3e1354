package server

import (
	"context"
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"

	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server/api"
	"saraband/field/geom"
	"saraband/planner/policy"
	"saraband/store/journal"
	"saraband/test/testtool"
	"saraband/testbed"
	"saraband/testbed/forecast"
	"saraband/testbed/runfile"
)

// stalling is a policy that keeps all nodes on, and does something else first.
type stalling func()

func (first stalling) Plan(f *policy.Field) []geom.Metres {
	first()
	return f.Offers()
}

// The first policy to be made is the run's own, and any other is a forecast's.
func TestRoundsGoOnWhileAForecastIsStuck(t *testing.T) {
	var made, stuck atomic.Int64
	release := make(chan struct{})
	defer close(release)
	name := "stalling-" + string(testbed.NewRunID())
	err := policy.Register(policy.Definition{Name: name, New: func(policy.Settings) policy.Policy {
		if made.Add(1) == 1 {
			return stalling(func() {})
		}
		return stalling(func() {
			stuck.Add(1)
			<-release
		})
	}})
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	cfg := Config{
		Folder: keys.Folder(filepath.Join(dir, "testbed")), API: "127.0.0.1:0", MQTT: "127.0.0.1:0", Dashboard: noListener,
		FirstRun: longRun(t, "pace: 20ms\npolicy: "+name+"\n"),
	}
	served := make(chan error, 1)
	go func() { served <- Serve(ctx, cfg) }()

	rounds := func() (n int) {
		reader, err := journal.Open(journal.ListFolders(filepath.Join(string(cfg.Folder), RunsDir))[0].Dir)
		if err != nil {
			t.Fatal(err)
		}
		defer reader.Close()
		for _, err := range reader.Rounds() {
			if err != nil {
				t.Fatal(err)
			}
			n++
		}
		return n
	}
	testtool.Eventually(t, "a forecast to begin", func() bool { return stuck.Load() > 0 })
	before := rounds()
	testtool.Eventually(t, "20 more rounds", func() bool { return rounds() >= before+20 })
	if n := stuck.Load(); n != 1 {
		t.Errorf("%d forecasts ran at once", n)
	}
	stop()
	if err := testtool.Receive(t, "the server to end", served); err != nil {
		t.Error(err)
	}
}

func longRun(t *testing.T, more string) *runfile.Spec {
	t.Helper()
	path := filepath.Join(t.TempDir(), "run.yaml")
	err := os.WriteFile(path, []byte("version: 1\narea: 4x4\nnodes: [{id: a, x: 2, y: 2}]\ndefaults: {capacity_mah: 1e9}\n"+more), 0o600)
	if err != nil {
		t.Fatal(err)
	}
	spec, err := runfile.Load(path, runfile.Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	return spec
}

func TestARequestCancelsTheBackgroundAndTurnsAnotherAway(t *testing.T) {
	dir := t.TempDir()
	// At this interval, no forecast reaches its horizon while the test runs.
	_, err := testbed.Run(t.Context(), longRun(t, "interval: 1s\nrounds: 2\n"), testbed.Options{Out: dir})
	if err != nil {
		t.Fatal(err)
	}
	var f forecaster
	background, requested := make(chan error, 1), make(chan error, 1)
	go func() {
		_, err := f.inBackground(t.Context(), dir)
		background <- err
	}()
	testtool.Eventually(t, "the background to begin", func() bool {
		f.mu.Lock()
		defer f.mu.Unlock()
		return f.preempt != nil
	})
	ctx, hangUp := context.WithCancel(t.Context())
	defer hangUp()
	go func() {
		_, err := f.onRequest(ctx, dir, forecast.Defaults())
		requested <- err
	}()
	if err := testtool.Receive(t, "the background to end", background); !errors.Is(err, errPreempted) {
		t.Errorf("the background ended with %v", err)
	}
	_, err = f.onRequest(ctx, dir, forecast.Defaults())
	if refusal, ok := errors.AsType[*api.Error](err); !ok || refusal.Status != http.StatusTooManyRequests {
		t.Errorf("a second request got %v", err)
	}
	hangUp()
	if err := testtool.Receive(t, "the request to end", requested); !errors.Is(err, context.Canceled) {
		t.Errorf("the request ended with %v", err)
	}
}
