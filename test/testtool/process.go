package testtool

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// Daemon starts a server and waits until its output holds ready, since an open
// port could be someone else's. stop kills it and waits until it is gone. The
// error is for a server that exits at once, as when its port was taken.
func Daemon(t testing.TB, cmd *exec.Cmd, ready string) (stop func(), err error) {
	t.Helper()
	log, err := os.CreateTemp(t.TempDir(), "log")
	if err != nil {
		return nil, err
	}
	defer log.Close()
	cmd.Stdout, cmd.Stderr = log, log
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	exited := make(chan struct{})
	go func() {
		defer close(exited)
		_ = cmd.Wait() // the log tells more than the exit status
	}()
	stop = func() {
		_ = cmd.Process.Kill() // fails only if it has exited already
		<-exited
	}
	t.Cleanup(stop)

	Eventually(t, cmd.Path+" to start", func() bool {
		var text []byte
		select {
		case <-exited:
			text, _ = os.ReadFile(log.Name())
			err = fmt.Errorf("%s exited:\n%s", cmd.Path, text)
		default:
			text, err = os.ReadFile(log.Name())
		}
		return err != nil || strings.Contains(string(text), ready)
	})
	return stop, err
}

// FreePorts returns n different ports of loopback that were free a moment ago.
func FreePorts(t testing.TB, n int) []int {
	t.Helper()
	ports := make([]int, n)
	for i := range ports {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		defer listener.Close()
		ports[i] = listener.Addr().(*net.TCPAddr).Port
	}
	return ports
}
