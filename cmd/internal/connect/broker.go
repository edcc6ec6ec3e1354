package connect

import (
	"cmp"
	"errors"
	"log/slog"
	"os"
	"slices"
	"strings"

	"saraband/broker"
	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/keys/keyfile"
	"saraband/cmd/internal/server"
	"saraband/internal/hostname"
	"saraband/internal/input"
	"saraband/testbed/mqttnet"
	"saraband/wire"
	"saraband/wire/link"
)

// PasswordVariable holds an outside broker's password. There is no flag for it,
// since other users can read a command line.
const PasswordVariable = "SARABAND_BROKER_PASSWORD"

// Broker holds the flags that choose a broker. Any may be empty.
type Broker struct {
	// An outside broker: --broker and --broker-*.
	URLs                                          []string
	CAFile, CertFile, KeyFile, User, PasswordFile string
	// The embedded broker: --listen, --insecure and --dir.
	Listen   string
	Insecure bool
	Dir      string

	Testbed wire.Testbed
}

// Cluster returns the connection settings for each --broker.
func (b Broker) Cluster() (brokers []link.Config, err error) {
	// An environment variable that is set but empty gives an empty URL.
	urls := slices.DeleteFunc(slices.Clone(b.URLs), func(url string) bool { return url == "" })
	if len(urls) == 0 {
		if cmp.Or(b.CAFile, b.CertFile, b.KeyFile, b.User, b.PasswordFile) != "" {
			return nil, input.Errorf("--broker-ca, --broker-cert, --broker-key, --broker-user and --broker-password-file " +
				"are for an outside broker; name that with --broker URL")
		}
		return nil, nil
	}

	cfg := link.Config{Username: b.User, Password: os.Getenv(PasswordVariable)}
	if b.PasswordFile != "" {
		text, err := keyfile.ReadSecret(b.PasswordFile)
		if err != nil {
			return nil, input.Errorf("--broker-password-file: %w", err)
		}
		cfg.Password = strings.TrimRight(string(text), "\r\n")
		if cfg.Password == "" {
			return nil, input.Errorf("--broker-password-file: %s is empty; write the password into it", b.PasswordFile)
		}
	}
	if cfg.TLS, err = keys.BrokerTLS(b.CAFile, b.CertFile, b.KeyFile); err != nil {
		return nil, err
	}
	for _, url := range urls {
		cfg.URL = url
		brokers = append(brokers, cfg)
	}
	return brokers, nil
}

// Outside returns the settings for a planner's outside broker. They have no URL
// if the planner is to embed a broker.
func (b Broker) Outside() (link.Config, error) {
	brokers, err := b.Cluster()
	switch {
	case err != nil || len(brokers) == 0:
		return link.Config{}, err
	case len(brokers) > 1:
		return link.Config{}, input.Errorf("this command takes one --broker, but got %d; name any one node of the cluster", len(brokers))
	case b.Listen != "":
		return link.Config{}, input.Errorf("--listen is for the embedded broker, and --broker names another; give only one")
	}
	return brokers[0], nil
}

// ListenAddress is where the embedded broker listens for agents in other processes.
func (b Broker) ListenAddress() string {
	if b.Insecure {
		return cmp.Or(b.Listen, "127.0.0.1:1883")
	}
	return cmp.Or(b.Listen, "127.0.0.1:8883")
}

// Station chooses the broker, TLS and authentication for one run, whose agents
// are external or else virtual. Call release after the run.
func (b Broker) Station(external bool, log *slog.Logger) (cfg mqttnet.Config, release func(), err error) {
	cfg, release = mqttnet.Config{Testbed: b.Testbed, Embedded: broker.Config{Addr: b.Listen, Insecure: b.Insecure}, Log: log}, func() {}
	if cfg.Outside, err = b.Outside(); err != nil || cfg.Outside.URL != "" {
		return cfg, release, err
	}
	if external {
		cfg.Embedded.Addr = b.ListenAddress()
	}

	var ring *keys.Ring
	switch exposed := external || beyondLoopback(cfg.Embedded.Addr); {
	case exposed && !b.Insecure:
		if ring, release, err = b.lockTestbed(log); err != nil {
			return cfg, nil, err
		}
	case external:
		return cfg, release, nil
	default:
		ring = keys.NewMemoryRing(b.Testbed)
	}
	cfg.Testbed, cfg.Embedded.TLS, cfg.Embedded.Authority, cfg.Uplink = ring.Testbed(), ring.ServerTLS(), ring, ring.NewEphemeralKeys().Uplink
	return cfg, release, nil
}

// lockTestbed opens the testbed folder, and locks it against other planners.
func (b Broker) lockTestbed(log *slog.Logger) (ring *keys.Ring, release func(), err error) {
	folder, err := keys.Locate(b.Dir)
	if err != nil {
		return nil, nil, err
	}
	if !folder.Exists() {
		return nil, nil, input.Errorf("a broker for other processes needs keys, and %s holds no testbed; "+
			"make one with \"saraband init\", name one with --dir, or do without keys with --insecure", folder)
	}
	if name, err := folder.Testbed(); err == nil && b.Testbed != "" && b.Testbed != name {
		return nil, nil, input.Errorf("--testbed: the keys in %s are for testbed %q; leave the flag out, or name another --dir", folder, name)
	}
	lock, err := server.Lock(string(folder))
	if err != nil {
		return nil, nil, err
	}
	if ring, err = folder.Open(log); err != nil {
		return nil, nil, errors.Join(err, lock.Close())
	}
	return ring, func() { _ = lock.Close() }, nil
}

// beyondLoopback is false for a malformed address, which the broker refuses.
func beyondLoopback(address string) bool {
	at, err := hostname.ParseListen(address)
	return err == nil && !at.Addr().IsLoopback()
}
