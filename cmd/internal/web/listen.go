package web

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"sync"
	"syscall"
	"time"

	"saraband/internal/hostname"
	"saraband/internal/input"
)

// DefaultAddress is where [Dashboard.Listen] tries first.
const DefaultAddress = "127.0.0.1:8480"

const (
	headerTimeout   = 10 * time.Second
	transferTimeout = 2 * time.Minute
)

// Listen serves the dashboard over plain HTTP until stop is called. With an empty
// address it takes [DefaultAddress], or else any free port on loopback.
//
// Only a dashboard with a [Guard] may listen on other addresses, as in a container
// whose port is published on loopback. Either way a browser must use a loopback host
// name, so that no token crosses a network in the clear.
func (d *Dashboard) Listen(address string) (url string, stop func(), err error) {
	mux := http.NewServeMux()
	d.Mount(mux)
	return d.ListenWith(address, mux)
}

// ListenWith is [Dashboard.Listen] for routes among which the dashboard is mounted already.
func (d *Dashboard) ListenWith(address string, routes http.Handler) (url string, stop func(), err error) {
	at, err := hostname.ParseListen(cmp.Or(address, DefaultAddress))
	switch {
	case err != nil:
		return "", nil, input.Errorf("dashboard address %q: write an IP address and a port, such as %s", address, DefaultAddress)
	case !at.Addr().IsLoopback() && d.guard == nil:
		return "", nil, input.Errorf("dashboard address %q: this dashboard asks for no token, so it stays on loopback; "+
			"reach it with \"ssh -L\", or use \"saraband serve\"", address)
	}
	listener, err := net.Listen("tcp", at.String())
	if address == "" && errors.Is(err, syscall.EADDRINUSE) {
		listener, err = net.Listen("tcp", "127.0.0.1:0")
	}
	if err != nil {
		return "", nil, fmt.Errorf("start the dashboard: %w; choose another address with --dashboard-addr", err)
	}

	server := &http.Server{
		Handler: localOnly(routes), MaxHeaderBytes: 64 << 10, // browsers send along the cookies of every other port
		ReadHeaderTimeout: headerTimeout, ReadTimeout: transferTimeout, WriteTimeout: transferTimeout, IdleTimeout: transferTimeout,
	}
	var serving sync.WaitGroup
	serving.Go(func() { _ = server.Serve(listener) }) // the page shows when the server has gone

	host := at.Addr().String()
	if !at.Addr().IsLoopback() {
		host = "127.0.0.1"
	}
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	return "http://" + net.JoinHostPort(host, port) + "/", func() {
		_ = server.Close() // it can only repeat an error of the listener's
		serving.Wait()
	}, nil
}

// localOnly refuses other host names. That also stops DNS rebinding, which needs the attacker's own name.
func localOnly(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		host := r.Host
		if name, _, err := net.SplitHostPort(host); err == nil {
			host = name
		}
		if addr, _ := netip.ParseAddr(strings.Trim(host, "[]")); !addr.IsLoopback() && !strings.EqualFold(host, "localhost") {
			http.Error(w, "This dashboard answers only to localhost and 127.0.0.1. From elsewhere, use the server's HTTPS address, or ssh -L.",
				http.StatusMisdirectedRequest)
			return
		}
		next.ServeHTTP(w, r)
	})
}
