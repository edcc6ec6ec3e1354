package tcp

import "golang.org/x/sys/unix"

func setLinearTimeouts(fd uintptr) {
	_ = unix.SetsockoptInt(int(fd), unix.IPPROTO_TCP, unix.TCP_THIN_LINEAR_TIMEOUTS, 1)
}
