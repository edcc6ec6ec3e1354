package hostname

import (
	"cmp"
	"net"
	"net/netip"
	"strconv"
)

// ParseListen parses an address to listen on, IP:PORT. No IP means all addresses, and the
// only name that it takes is localhost.
func ParseListen(address string) (netip.AddrPort, error) {
	host, port, _ := net.SplitHostPort(address) // a failure leaves no port, which fails below
	if host == "localhost" {
		host = "127.0.0.1"
	}
	return netip.ParseAddrPort(net.JoinHostPort(cmp.Or(host, "0.0.0.0"), port))
}

// Dialable reports whether an address has the form HOST:PORT, with a port that is a number above zero.
func Dialable(address string) bool {
	host, port, _ := net.SplitHostPort(address) // as above
	n, err := strconv.ParseUint(port, 10, 16)
	return err == nil && n > 0 && host != ""
}
