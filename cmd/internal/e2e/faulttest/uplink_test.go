package faulttest

import (
	"net"
	"sync"
	"testing"
)

// uplink is a TCP proxy on loopback. While it is cut nothing crosses it, not even the
// close of a connection, so each side has to find out by its own timeouts.
type uplink struct {
	address string
	mu      sync.Mutex
	whole   chan struct{} // closed, unless it is cut
}

func newUplink(t *testing.T, target string) *uplink {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { must(t, listener.Close()) })
	u := &uplink{address: listener.Addr().String(), whole: make(chan struct{})}
	u.mend()
	go func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			go u.connect(near, target, t.Context().Done())
		}
	}()
	return u
}

func (u *uplink) cut() {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.whole = make(chan struct{})
}

func (u *uplink) mend() {
	u.mu.Lock()
	defer u.mu.Unlock()
	close(u.whole)
}

// passable waits until the uplink is whole, and returns false if the test ends first.
func (u *uplink) passable(done <-chan struct{}) bool {
	u.mu.Lock()
	whole := u.whole
	u.mu.Unlock()
	select {
	case <-whole:
		return true
	case <-done:
		return false
	}
}

func (u *uplink) connect(near net.Conn, target string, done <-chan struct{}) {
	defer near.Close()
	if !u.passable(done) {
		return
	}
	far, err := net.Dial("tcp", target)
	if err != nil {
		return
	}
	go u.carry(far, near, done)
	u.carry(near, far, done)
}

func (u *uplink) carry(to, from net.Conn, done <-chan struct{}) {
	defer to.Close()
	buffer := make([]byte, 1<<14)
	for {
		n, err := from.Read(buffer)
		if !u.passable(done) || err != nil {
			return
		}
		_, err = to.Write(buffer[:n])
		if err != nil {
			return
		}
	}
}
