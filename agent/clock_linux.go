package agent

import (
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/sys/unix"
)

// monotonicClock is the time since boot, which survives a restart of the process and keeps counting
// during a suspend.
var monotonicClock = sync.OnceValue(func() clock {
	boot, err := os.ReadFile("/proc/sys/kernel/random/boot_id")
	if err != nil || unix.ClockGettime(unix.CLOCK_BOOTTIME, new(unix.Timespec)) != nil {
		return processClock()
	}
	return clock{strings.TrimSpace(string(boot)), func() time.Duration {
		var t unix.Timespec
		_ = unix.ClockGettime(unix.CLOCK_BOOTTIME, &t) // it worked above
		return time.Duration(t.Nano())
	}}
})
