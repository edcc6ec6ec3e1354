package broker

import (
	"cmp"
	"crypto/tls"
	"log/slog"
	"strings"

	"saraband/internal/hostname"
	"saraband/internal/input"
)

// Config sets up a broker. The zero value is a broker on loopback that lets
// every client do everything.
type Config struct {
	// Addr is the IP address, or localhost, and the port to listen on. The
	// default, 127.0.0.1:0, takes a free port.
	Addr string
	// TLS, unless nil, is required of every client.
	TLS *tls.Config
	// Authority, unless nil, says who may connect and what each may do.
	Authority Authority
	// Insecure allows a non-loopback Addr without TLS or an Authority.
	// Whichever of them is set still applies.
	Insecure bool
	// Log receives warnings about dropped messages and refused or disconnected
	// clients. Nil discards them.
	Log *slog.Logger

	limits limits // set by tests
}

// limits bound the resources that network clients can use. Zero means the default.
type limits struct {
	packetBytes   int // of a packet after its fixed header; a client that sends more is disconnected
	packetRate    int // packets read per second and connection, after a burst of as many; the rest wait
	connections   int // all sockets
	pending       int // sockets not yet admitted
	subscriptions int // filters of one connection
}

// effectiveLimits fills in the defaults. In the result, a packetRate of 0 means no limit.
func (c Config) effectiveLimits() limits {
	bytes, rate := 16<<10, 5000
	if c.Authority == nil && !c.Insecure { // a client may then be a planner
		bytes, rate = maxPacket, 0
	}
	return limits{
		packetBytes:   min(cmp.Or(c.limits.packetBytes, bytes), maxPacket),
		packetRate:    cmp.Or(c.limits.packetRate, rate),
		connections:   cmp.Or(c.limits.connections, 20_000),
		pending:       cmp.Or(c.limits.pending, 1024),
		subscriptions: cmp.Or(c.limits.subscriptions, 32),
	}
}

// address parses Addr, and refuses it if it would expose an insecure broker to other machines.
func (c Config) address() (string, error) {
	addr := cmp.Or(c.Addr, "127.0.0.1:0")
	parsed, err := hostname.ParseListen(addr)
	if err != nil {
		return "", input.Errorf("broker address %q: write an IP address and a port, such as 127.0.0.1:1883, or :8883 for all addresses", addr)
	}
	if missing := c.missingSecurity(); missing != "" && !c.Insecure && !parsed.Addr().IsLoopback() {
		return "", input.Errorf("broker address %q is not a loopback address, and the broker has no %s; "+
			"use the keys of `saraband init`, listen on 127.0.0.1, or accept the risk with --insecure", addr, missing)
	}
	return parsed.String(), nil
}

// missingSecurity names which of TLS and credentials are missing, if any.
func (c Config) missingSecurity() string {
	var missing []string
	if c.TLS == nil {
		missing = append(missing, "TLS")
	}
	if c.Authority == nil {
		missing = append(missing, "credentials")
	}
	return strings.Join(missing, " and no ")
}
