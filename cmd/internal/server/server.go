// Package server is the testbed daemon: a broker, a queue of runs that are
// executed one at a time, and the HTTP API of package api. Start at [Serve].
//
// It keeps its state in the testbed's folder, and can crash safely at any point:
// the next start reloads the queue, and resumes the interrupted run from its journal.
package server

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"saraband/broker"
	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/swarm"
	"saraband/cmd/internal/web"
	"saraband/internal/hostname"
	"saraband/internal/input"
	"saraband/internal/statefile"
	"saraband/internal/version"
	"saraband/store/postgres"
	"saraband/testbed"
	"saraband/testbed/mqttnet"
	"saraband/testbed/runfile"
	"saraband/wire/link"
)

// The API's timeouts.
const (
	headerTimeout   = 10 * time.Second
	transferTimeout = 2 * time.Minute // for a whole request or response, and for the next request
	shutdownTimeout = 3 * time.Second
)

// noListener is the [Config.Dashboard] that serves the dashboard only on the API's address.
const noListener = "none"

// Config sets up a server.
type Config struct {
	// Folder is the testbed's, and is initialised from Setup if necessary.
	Folder keys.Folder
	Setup  keys.Setup
	// API and MQTT are the IP addresses and ports to listen on.
	API, MQTT string
	// Dashboard is the address of the dashboard's plain-HTTP listener: empty for
	// the default, or "none". The API's address has the dashboard in any case.
	Dashboard string
	// Outside, if it has a URL, is the broker, and MQTT is not used.
	Outside link.Config
	// Insecure disables TLS, and lets anyone use the embedded broker. The
	// API still needs its tokens.
	Insecure bool
	// Swarms, unless zero, is how many swarms a run of virtual nodes waits for.
	// With zero the server hosts such nodes itself.
	Swarms int
	// DB is filled from each run's journal, unless it is nil.
	DB *postgres.Server
	// FirstRun, unless nil, is queued if the testbed has never had a run.
	FirstRun *runfile.Spec
	Alerting Alerting
	Log      *slog.Logger
}

// server is what the worker and the API's handlers share.
type server struct {
	cfg        Config
	log        *slog.Logger
	started    time.Time
	names      []string // the host names that the API accepts
	ring       *keys.Ring
	ephemeral  *keys.EphemeralKeys // for the virtual agents of this process
	station    *mqttnet.Station
	swarms     *swarm.Coordinator
	queue      *queue
	metrics    *metrics
	monitor    *monitor
	feed       *feed
	forecaster forecaster
	refused    atomic.Int64 // requests

	dashboard *web.Dashboard
}

// Serve runs a server until ctx ends. It then suspends the run in progress, so
// that the nodes keep their plan, and returns nil.
func Serve(ctx context.Context, cfg Config) (err error) {
	s := &server{cfg: cfg, log: cmp.Or(cfg.Log, slog.New(slog.DiscardHandler)), started: time.Now().UTC()}
	addr, err := hostname.ParseListen(cfg.API)
	if err != nil {
		return input.Errorf("API address %q: write an IP address and a port, such as 127.0.0.1:8443, or :8443 for all addresses", cfg.API)
	}
	if err := s.initialise(); err != nil {
		return err
	}
	lock, err := Lock(string(cfg.Folder))
	if err != nil {
		return err
	}
	defer lock.Close()
	if s.queue, err = openQueue(string(cfg.Folder)); err != nil {
		return err
	}
	s.queue.refresh(s.log)

	listener, err := net.Listen("tcp", addr.String())
	if err != nil {
		return fmt.Errorf("start the API: %w; choose another address with --api", err)
	}
	defer listener.Close()
	late, stationConfig := s.lateDetections(), s.stationConfig()
	defer late.Close()
	s.feed = newFeed(s)
	stationConfig.LateDetections, stationConfig.OnDetections = late.Store, s.feed.sendDetections
	stationConfig.Will = &link.Message{Topic: s.feed.topic("state"), Payload: []byte(offlineState)}
	if s.station, err = mqttnet.Open(ctx, stationConfig); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.station.Close()) }()
	s.swarms, s.metrics = s.newCoordinator(), newMetrics(s)
	s.monitor, err = newMonitor(s)
	if err != nil {
		return err
	}

	if cfg.FirstRun != nil && len(s.queue.list()) == 0 {
		if _, err := s.enqueue(Pack(cfg.FirstRun)); err != nil {
			return err
		}
	}
	return s.serve(ctx, listener)
}

// initialise creates any keys that are missing from the folder, and loads them all.
func (s *server) initialise() error {
	setup := s.cfg.Setup
	setup.RenewLater = true // the monitor does it, and raises an alert if it cannot
	for _, text := range []string{s.cfg.API, s.cfg.MQTT} {
		// Clients check the certificate against the address that they dial.
		if addr, err := hostname.ParseListen(text); err == nil && !addr.Addr().IsUnspecified() && addr.Addr() != localhost {
			setup.Hosts = append(setup.Hosts, addr.Addr().String())
		}
	}
	report, err := s.cfg.Folder.Init(setup)
	if err != nil {
		return err
	}
	if len(report.Written) > 0 {
		s.log.Info("testbed initialised", "dir", s.cfg.Folder, "files", report.Written, "hosts", report.Hosts)
	}
	if s.ring, err = s.cfg.Folder.Open(s.log); err != nil {
		return err
	}
	s.names, s.ephemeral = report.Hosts, s.ring.NewEphemeralKeys()
	return nil
}

var localhost = netip.AddrFrom4([4]byte{127, 0, 0, 1})

func (s *server) stationConfig() mqttnet.Config {
	cfg := mqttnet.Config{
		Testbed: s.ring.Testbed(), Outside: s.cfg.Outside, Embedded: broker.Config{Addr: s.cfg.MQTT, Insecure: s.cfg.Insecure}, Log: s.log,
	}
	if cfg.Outside.URL == "" && !s.cfg.Insecure {
		cfg.Embedded.TLS, cfg.Embedded.Authority, cfg.Uplink = s.ring.ServerTLS(), s.ring, s.ephemeral.Uplink
	}
	return cfg
}

// serve answers the API and works through the queue.
func (s *server) serve(ctx context.Context, listener net.Listener) error {
	at, scheme := listener.Addr().(*net.TCPAddr).AddrPort(), "http://"
	if at.Addr().IsUnspecified() {
		at = netip.AddrPortFrom(localhost, at.Port())
	}
	if s.cfg.Insecure {
		s.log.Warn("insecure: tokens cross the network in the clear, and an embedded broker admits anyone")
	} else {
		listener, scheme = tls.NewListener(listener, s.ring.ServerTLS()), "https://"
	}
	url := scheme + netip.AddrPortFrom(at.Addr().Unmap(), at.Port()).String()
	if err := statefile.Write(filepath.Join(string(s.cfg.Folder), AddressFile), address{formatVersion, url}, 0o600); err != nil {
		return err
	}

	s.dashboard = web.New(s.guardDashboard, filepath.Join(s.queue.dir, RunsDir))
	defer s.dashboard.Close()
	routes, page := s.routes(), url+"/"
	if s.cfg.Dashboard != noListener {
		// Browsers warn about the testbed's private CA, and loopback needs no TLS.
		plain, stop, err := s.dashboard.ListenWith(s.cfg.Dashboard, s.plainRoutes(routes))
		if err != nil {
			return err
		}
		defer stop()
		page = plain
	}

	// Cancelling serving suspends the run, and releases long-polling requests.
	serving, end := context.WithCancelCause(context.WithoutCancel(ctx))
	httpServer := &http.Server{
		Handler: routes, BaseContext: func(net.Listener) context.Context { return serving },
		ReadHeaderTimeout: headerTimeout, ReadTimeout: transferTimeout, WriteTimeout: transferTimeout, IdleTimeout: transferTimeout,
		MaxHeaderBytes: 16 << 10,
		// Any client can cause these errors, for example with a failed TLS handshake.
		ErrorLog: slog.NewLogLogger(s.log.Handler(), slog.LevelDebug),
	}
	mqtt := "outside"
	if embedded := s.station.Broker(); embedded != nil {
		mqtt = embedded.URL()
	}
	s.log.Info("serving", "api", url, "broker", mqtt, "testbed", s.ring.Testbed(), "dir", s.cfg.Folder, "version", version.String())
	s.log.Info("the dashboard is ready", "url", page, "token_file", s.cfg.Folder.TokenFile(keys.Viewer))

	var group sync.WaitGroup
	serveErr := make(chan error, 1)
	group.Go(func() { serveErr <- httpServer.Serve(listener) })
	// What tells of the runs outlasts them, so that it has their last rounds.
	telling, stopTelling := context.WithCancel(context.WithoutCancel(ctx))
	group.Go(func() {
		defer stopTelling()
		s.work(serving)
	})
	group.Go(func() { s.monitor.run(telling) })
	group.Go(func() { s.monitor.Deliver(telling) })
	group.Go(func() { s.feed.run(telling) })
	if s.cfg.DB != nil {
		group.Go(func() { s.backfill(serving) })
	}
	var err error
	select {
	case <-ctx.Done():
	case err = <-serveErr:
	}

	s.log.Info("shutting down")
	end(testbed.ErrSuspended)
	closing, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownTimeout)
	defer cancel()
	if httpServer.Shutdown(closing) != nil {
		_ = httpServer.Close() // this can only repeat the listener's error
	}
	group.Wait()
	return err
}
