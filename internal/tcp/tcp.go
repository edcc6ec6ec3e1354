// Package tcp tunes the connections between agents and their broker.
package tcp

import "net"

// RetrySteadily makes a connection that has little in flight repeat a lost packet at even intervals,
// for its first few tries. By default each wait is twice the last, so that on a lossy link the
// unluckiest of many nodes holds up a step for seconds. Only Linux offers this.
func RetrySteadily(conn net.Conn) {
	socket, ok := conn.(*net.TCPConn)
	if !ok {
		return
	}
	if raw, err := socket.SyscallConn(); err == nil {
		_ = raw.Control(setLinearTimeouts) // the connection works without it
	}
}
