// Package testtool holds what the tests of several packages share: finding
// programs, waiting on conditions and running servers.
package testtool

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// timeout is generous because only a failing test waits that long, and a busy
// machine must not fail a sound one.
const timeout = 30 * time.Second

// Need returns the path of a program, from PATH or from /usr/sbin. Without the
// program the test is skipped, or fails if the variable CI is set.
func Need(t testing.TB, tool string) string {
	t.Helper()
	for _, name := range []string{tool, filepath.Join("/usr/sbin", tool)} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	stop := t.Skipf
	if os.Getenv("CI") != "" {
		stop = t.Fatalf
	}
	stop("%s is not installed; scripts/install-tools installs what the tests need", tool)
	return ""
}

// Eventually polls until holds returns true, and fails the test after 30
// seconds. what completes the words "waiting for".
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	deadline := time.Now().Add(timeout)
	for pause := time.Millisecond; !holds(); pause = min(2*pause, 50*time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s after %v", what, timeout)
		}
		time.Sleep(pause)
	}
}

// Receive returns the next value from ch, and fails the test after 30 seconds.
// what completes the words "waiting for".
func Receive[T any](t testing.TB, what string, ch <-chan T) T {
	t.Helper()
	var v T
	select {
	case v = <-ch:
	case <-time.After(timeout):
		t.Fatalf("gave up waiting for %s after %v", what, timeout)
	}
	return v
}
