// Package sonartest emulates sonars byte for byte, for the tests of any package:
// a Ping1D on a pty or UDP, a MaxSonar on a pty with a GPIO chip, and an I2C bus.
//
// The emulators follow the makers' documents and were not recorded from devices.
// They share no code with the drivers. All are safe for concurrent use, and end
// with their test.
package sonartest

import (
	"cmp"
	"os"
	"path/filepath"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/term"
)

// A Port is a serial adapter that can be unplugged and plugged in again.
type Port struct {
	// Path is a link to the present pty, like those in /dev/serial/by-id. Any
	// user may open the pty itself.
	Path string

	t       testing.TB
	receive func(data []byte)
	reader  sync.WaitGroup

	mu            sync.Mutex
	master, slave *os.File
}

func newPort(t testing.TB, receive func([]byte)) *Port {
	t.Helper()
	p := &Port{Path: filepath.Join(t.TempDir(), "tty"), t: t, receive: receive}
	t.Cleanup(p.Unplug)
	return p
}

// Plug makes a new pty appear at Path.
func (p *Port) Plug() {
	p.t.Helper()
	blocking, slave, err := pty.Open()
	if err != nil {
		p.t.Fatal(err)
	}
	defer blocking.Close()
	// Only a non-blocking file lets Close interrupt Read. A program started
	// meanwhile must not inherit the copy, or it would keep the port alive.
	syscall.ForkLock.RLock()
	fd, err := syscall.Dup(int(blocking.Fd()))
	syscall.CloseOnExec(fd)
	syscall.ForkLock.RUnlock()
	_, raw := term.MakeRaw(int(slave.Fd()))
	if err := cmp.Or(err, raw, syscall.SetNonblock(fd, true), slave.Chmod(0o666), os.Symlink(slave.Name(), p.Path)); err != nil {
		p.t.Fatal(err)
	}
	master := os.NewFile(uintptr(fd), "pty")

	p.mu.Lock()
	defer p.mu.Unlock()
	p.master, p.slave = master, slave // with no slave open, the master would read as ended
	p.reader.Go(func() {
		for buffer := make([]byte, 256); ; {
			n, err := master.Read(buffer)
			if err != nil {
				return
			}
			p.receive(buffer[:n])
		}
	})
}

// Unplug hangs up on whoever has the port open, and removes Path.
func (p *Port) Unplug() {
	p.mu.Lock()
	if p.master != nil {
		if err := cmp.Or(os.Remove(p.Path), p.master.Close(), p.slave.Close()); err != nil {
			p.t.Error(err)
		}
		p.master = nil
	}
	p.mu.Unlock()
	p.reader.Wait()
}

// send writes as a UART does: unread data is lost.
func (p *Port) send(data []byte) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.master != nil && p.master.SetWriteDeadline(time.Now().Add(time.Second)) == nil {
		_, _ = p.master.Write(data)
	}
}

// dribble sends data three bytes at a time, so that frames arrive in pieces.
func dribble(data []byte, send func([]byte)) {
	for ; len(data) > 0; data = data[min(3, len(data)):] {
		send(data[:min(3, len(data))])
		time.Sleep(100 * time.Microsecond)
	}
}
