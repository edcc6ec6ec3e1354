package tcp_test

import (
	"net"
	"testing"

	"golang.org/x/sys/unix"

	"saraband/internal/tcp"
)

func TestTheKernelTakesTheOption(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	conn, err := net.Dial("tcp", listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	tcp.RetrySteadily(conn)

	file, err := conn.(*net.TCPConn).File()
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if on, err := unix.GetsockoptInt(int(file.Fd()), unix.IPPROTO_TCP, unix.TCP_THIN_LINEAR_TIMEOUTS); on != 1 || err != nil {
		t.Errorf("the option is %d: %v", on, err)
	}
}
