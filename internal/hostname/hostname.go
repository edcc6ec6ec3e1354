// Package hostname resolves and dials host names as the machine's other programs do.
//
// A static Go program reads only /etc/hosts and DNS. It cannot load the C library's modules, which
// know names such as base.local (mDNS), so this package asks getent first.
package hostname

import (
	"cmp"
	"context"
	"net"
	"net/netip"
	"os/exec"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/singleflight"
)

const (
	// lookupTimeout is above the 5 s after which avahi gives a name up.
	lookupTimeout = 10 * time.Second
	dialTimeout   = 30 * time.Second
	// headStart is how long an address is tried before the next is tried beside it (RFC 8305).
	headStart = 300 * time.Millisecond
)

// lookups lets the agents of a swarm, which connect at once, share one process.
var lookups singleflight.Group

// Lookup returns a host's addresses, best first. If the system has none, Go's resolver is asked.
func Lookup(ctx context.Context, host string) ([]string, error) {
	if found := askSystem(ctx, host); len(found) > 0 {
		return found, nil
	}
	return net.DefaultResolver.LookupHost(ctx, host)
}

// askSystem returns nothing if there is no getent, or if the host needs none.
func askSystem(ctx context.Context, host string) []string {
	if _, err := netip.ParseAddr(host); err == nil || host == "" || host == "localhost" {
		return nil
	}
	answer := lookups.DoChan(host, func() (any, error) {
		// Other callers may be waiting, so the first one's context must not end the lookup.
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), lookupTimeout)
		defer cancel()
		out, err := exec.CommandContext(ctx, "getent", "--", "ahosts", host).Output()
		return string(out), err
	})
	select {
	case <-ctx.Done():
		return nil
	case result := <-answer:
		out, _ := result.Val.(string)
		return addressesIn(out)
	}
}

// addressesIn reads getent's lines, which start with an address and repeat it for each kind of socket.
func addressesIn(text string) (all []string) {
	for line := range strings.Lines(text) {
		first, _, _ := strings.Cut(strings.TrimSpace(line), " ")
		if _, err := netip.ParseAddr(first); err == nil && !slices.Contains(all, first) {
			all = append(all, first)
		}
	}
	return all
}

// Dial is [net.Dialer.DialContext] for "tcp" or "udp", with the addresses that [Lookup] gives.
func Dial(ctx context.Context, network, address string) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, dialTimeout)
	defer cancel()
	host, port, _ := net.SplitHostPort(address) // the dialler reports a malformed address
	if found := askSystem(ctx, host); len(found) > 0 {
		return dialAny(ctx, network, found, port)
	}
	return new(net.Dialer).DialContext(ctx, network, address)
}

// dialAny returns the first connection that is made, or else the first failure.
func dialAny(ctx context.Context, network string, hosts []string, port string) (net.Conn, error) {
	type attempt struct {
		conn net.Conn
		err  error
	}
	ended, over := make(chan attempt), make(chan struct{})
	defer close(over)
	var failure error
	for pending := 0; pending > 0 || len(hosts) > 0; {
		var next <-chan time.Time
		if len(hosts) > 0 {
			address := net.JoinHostPort(hosts[0], port)
			hosts, pending, next = hosts[1:], pending+1, time.After(headStart)
			go func() {
				conn, err := new(net.Dialer).DialContext(ctx, network, address)
				select {
				case ended <- attempt{conn, err}:
				case <-over:
					if err == nil {
						conn.Close()
					}
				}
			}()
		}
		select {
		case <-next:
		case a := <-ended:
			if a.err == nil {
				return a.conn, nil
			}
			pending, failure = pending-1, cmp.Or(failure, a.err)
		}
	}
	return nil, failure
}
