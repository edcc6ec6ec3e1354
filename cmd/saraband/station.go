package main

import (
	"cmp"
	"errors"
	"log/slog"
	"net"

	"github.com/urfave/cli/v2"

	"saraband/broker"
	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server"
	"saraband/internal/input"
	"saraband/testbed/mqttnet"
	"saraband/testbed/runfile"
	"saraband/wire"
	"saraband/wire/link"
)

// stationConfig chooses a run's broker and its guards. Call release after the run.
func stationConfig(c *cli.Context, spec *runfile.Spec, log *slog.Logger) (cfg mqttnet.Config, release func(), err error) {
	cfg, release = mqttnet.Config{Embedded: broker.Config{Addr: c.String("listen"), Insecure: c.Bool("insecure")}, Log: log}, func() {}
	cfg.Testbed = wire.Testbed(c.String("testbed"))
	if cfg.Outside, err = plannersBroker(c); err != nil || cfg.Outside.URL != "" {
		return cfg, release, err
	}
	if spec.External {
		cfg.Embedded.Addr = listenAddress(c)
	}

	var ring *keys.Ring
	switch exposed := spec.External || beyondLoopback(cfg.Embedded.Addr); {
	case exposed && !cfg.Embedded.Insecure:
		if ring, release, err = holdTestbed(c, log); err != nil {
			return cfg, nil, err
		}
	case spec.External:
		return cfg, release, nil
	default:
		ring = keys.Ephemeral(cmp.Or(cfg.Testbed, wire.DefaultTestbed))
	}
	cfg.Testbed, cfg.Embedded.TLS, cfg.Embedded.Authority, cfg.Uplink = ring.Testbed(), ring.ServerTLS(), ring, ring.NewLoan().Uplink
	return cfg, release, nil
}

// plannersBroker is [outsideBroker] for a command that could embed one instead.
func plannersBroker(c *cli.Context) (link.Config, error) {
	cfg, err := outsideBroker(c)
	if cfg.URL != "" && c.String("listen") != "" {
		return link.Config{}, input.Errorf("--listen is for the embedded broker, and --broker names another; give only one")
	}
	return cfg, err
}

// holdTestbed opens the testbed folder, and keeps other planners out of it.
func holdTestbed(c *cli.Context, log *slog.Logger) (ring *keys.Ring, release func(), err error) {
	folder, err := keys.Locate(c.String("dir"))
	if err != nil {
		return nil, nil, err
	}
	if !folder.Exists() {
		return nil, nil, input.Errorf("a broker for other processes needs keys, and %s holds no testbed; "+
			"make one with \"saraband init\", name one with --dir, or do without keys with --insecure", folder)
	}
	if name, err := folder.Testbed(); err == nil && c.String("testbed") != "" && c.String("testbed") != string(name) {
		return nil, nil, input.Errorf("--testbed: the keys in %s are for testbed %q; leave the flag out, or name another --dir", folder, name)
	}
	held, err := server.Lock(string(folder))
	if err != nil {
		return nil, nil, err
	}
	if ring, err = folder.Open(log); err != nil {
		return nil, nil, errors.Join(err, held.Close())
	}
	return ring, func() { _ = held.Close() }, nil
}

const listenDefault = "127.0.0.1:8883; with --insecure, port 1883"

// listenAddress is where a broker listens for agents in other processes.
func listenAddress(c *cli.Context) string {
	if c.Bool("insecure") {
		return cmp.Or(c.String("listen"), "127.0.0.1:1883")
	}
	return cmp.Or(c.String("listen"), "127.0.0.1:8883")
}

// beyondLoopback is false for a malformed address, which the broker refuses.
func beyondLoopback(address string) bool {
	host, _, err := net.SplitHostPort(address)
	ip := net.ParseIP(cmp.Or(host, "0.0.0.0"))
	return err == nil && ip != nil && !ip.IsLoopback()
}
