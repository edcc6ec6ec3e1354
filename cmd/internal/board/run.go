package board

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"github.com/coreos/go-systemd/v22/daemon"

	"saraband/agent"
	"saraband/agent/sonar"
	"saraband/cmd/internal/keys/keyfile"
	"saraband/internal/version"
	"saraband/wire"
	"saraband/wire/link"
)

// Run runs the agent until ctx ends, and leaves its sonars off. A missing broker or device is not
// an error: the agent keeps retrying it.
func Run(ctx context.Context, s Settings, log *slog.Logger) (err error) {
	key, uplink, err := s.identity()
	if err != nil {
		return err
	}
	lock, err := lockState(s.State)
	if err != nil {
		return err
	}
	defer lock.Close()

	sonars, closeSonars, err := s.openSonars(ctx, log)
	if errors.Is(err, context.Canceled) {
		return nil
	} else if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, closeSonars()) }()

	model, known := s.Model()
	if !known {
		log.Warn(unknownDraw)
	}
	cfg := agent.Config{
		ID: key.Node, Incarnation: wire.Incarnation(max(rand.Uint32(), 1)),
		Sonar: sonars, DetectEvery: time.Duration(s.DetectEvery), Model: model, Aim: sonar.Aim(s.Sonars),
		Battery: s.battery(), Position: s.Position.open(filepath.Join(s.State, positionFile)),
	}
	if s.Sleeps() {
		cfg.DeepSleep = &agent.DeepSleep{Lead: s.lead(), Halt: s.DeepSleep.halt}
	}
	defer background(ctx, log, cfg.Battery)()
	defer background(ctx, log, cfg.Position)()

	reporter := &statusReporter{state: s.State, log: log, status: Status{
		Version: statusVersion, PID: os.Getpid(), Node: key.Node, Software: version.String(), Settings: s.digest(),
	}}
	reporter.update(false, "")
	defer reporter.unlock()
	log.Info("starting", "node", key.Node, "testbed", key.Testbed, "broker", s.Broker, "software", version.String())

	uplink.Patient = true
	uplink.Log = log
	uplink.OnUp = func() { reporter.update(true, "") }
	uplink.OnDown = func(err error) { reporter.update(false, err.Error()) }
	uplink.OnFail = uplink.OnDown
	defer reporter.notify(daemon.SdNotifyStopping)
	return agent.New(cfg).Serve(ctx, agent.Uplink{
		Testbed: key.Testbed, Link: uplink, StateFile: filepath.Join(s.State, planFile),
		// Report ready before being online: a board must finish booting even without its broker.
		Connected: func() { reporter.notify(daemon.SdNotifyReady) },
	})
}

const unknownDraw = "a sonar's draw is unknown and counts as none; give energy in the settings, or run `saraband-agent calibrate`"

func (s Settings) identity() (keyfile.Key, link.Config, error) {
	key, err := keyfile.Load(s.Key)
	if errors.Is(err, os.ErrNotExist) {
		err = fmt.Errorf("%w; make the node's key with `saraband keys add NODE`, and copy it here", err)
	}
	if err != nil {
		return key, link.Config{}, err
	}
	uplink, err := key.Link(s.Broker)
	return key, uplink, err
}
