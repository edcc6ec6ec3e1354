package bench

import (
	"math/rand/v2"
	"os"
	"runtime"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// The two addresses of a mirror. What is sent to the far host arrives at the near one.
const nearHost, farHost = "192.0.2.1", "192.0.2.2"

// mirror moves this goroutine, and so the processes that it starts, into a new network namespace.
// Its one device hands each IP packet back with the addresses swapped, after a delay, or loses it.
// So both ends of a connection are the kernel's own TCP, and no netem is needed.
func mirror(b *testing.B, delay time.Duration, loss float64) (stop func()) {
	runtime.LockOSThread() // for good: the thread ends with the goroutine
	if err := unix.Unshare(unix.CLONE_NEWNET); err != nil {
		b.Fatalf("a network namespace needs root: %v", err)
	}
	const device = "mirror"
	fd := must(unix.Open("/dev/net/tun", unix.O_RDWR|unix.O_CLOEXEC|unix.O_NONBLOCK, 0))(b)
	request := must(unix.NewIfreq(device))(b)
	request.SetUint16(unix.IFF_TUN | unix.IFF_NO_PI)
	check(b, unix.IoctlIfreq(fd, unix.TUNSETIFF, request))
	tun := os.NewFile(uintptr(fd), device)
	command(b, ".", "ip", "link", "set", "lo", "up")
	command(b, ".", "ip", "address", "add", nearHost, "peer", farHost, "dev", device)
	command(b, ".", "ip", "link", "set", device, "txqueuelen", "10000", "up")

	type packet struct {
		data []byte
		due  time.Time
	}
	flying := make(chan packet, 100_000)
	go func() {
		defer close(flying)
		rng, buffer := rand.New(rand.NewPCG(1, 1)), make([]byte, 1500)
		for {
			n, err := tun.Read(buffer)
			if err != nil {
				return
			}
			if ipv4 := buffer[0]>>4 == 4; ipv4 && rng.Float64() >= loss {
				data := append([]byte(nil), buffer[:n]...)
				copy(data[12:16], buffer[16:20]) // the checksums are sums, so a swap keeps them right
				copy(data[16:20], buffer[12:16])
				flying <- packet{data, time.Now().Add(delay)}
			}
		}
	}()
	go func() {
		for p := range flying {
			time.Sleep(time.Until(p.due))
			_, _ = tun.Write(p.data) // it fails only once the device is closed
		}
	}()
	return func() { check(b, tun.Close()) }
}
