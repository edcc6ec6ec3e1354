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
	"saraband/cmd/internal/keys/keyfile"
	"saraband/internal/version"
	"saraband/wire"
	"saraband/wire/link"
)

// Run serves the node until ctx ends, and leaves its sonars off. A broker or a
// device that is missing is no error: the agent keeps trying it.
func Run(ctx context.Context, s Settings, log *slog.Logger) (err error) {
	key, uplink, err := s.identity()
	if err != nil {
		return err
	}
	claimed, err := claim(s.State)
	if err != nil {
		return err
	}
	defer claimed.Close()

	sonars, closeSonars, err := s.openSonars(ctx, log)
	if errors.Is(err, context.Canceled) {
		return nil
	} else if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, closeSonars()) }()

	cfg := agent.Config{
		ID: key.Node, Incarnation: wire.Incarnation(max(rand.Uint32(), 1)),
		Sonar: sonars, DetectEvery: time.Duration(s.DetectEvery),
		Battery: s.battery(), Position: s.Position.open(filepath.Join(s.State, positionFile)),
	}
	var known bool
	if cfg.Model, known = s.Model(); !known {
		log.Warn(unknownDraw)
	}
	if s.Sleeps() {
		cfg.DeepSleep = &agent.DeepSleep{Lead: cmp.Or(time.Duration(s.DeepSleep.Lead), defaultLead), Halt: s.DeepSleep.halt}
	}
	defer background(ctx, log, cfg.Battery)()
	defer background(ctx, log, cfg.Position)()

	h := &herald{state: s.State, log: log, status: Status{
		Version: statusVersion, PID: os.Getpid(), Node: key.Node, Software: version.String(), Settings: s.digest(),
	}}
	h.tell(false, "")
	defer h.withdraw()
	log.Info("starting", "node", key.Node, "testbed", key.Testbed, "broker", s.Broker, "software", version.String())

	uplink.Patient = true
	h.follow(&uplink)
	defer h.notify(daemon.SdNotifyStopping)
	return agent.New(cfg).Serve(ctx, agent.Uplink{
		Testbed: key.Testbed, Link: uplink, StateFile: filepath.Join(s.State, planFile),
		// Ready is not online: a board must finish booting without its broker.
		Connected: func() { h.notify(daemon.SdNotifyReady) },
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
