package faulttest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"syscall"
	"testing"
	"time"

	"saraband/test/testtool"
	"saraband/wire"
)

func TestABrokersFailureOnlyDelaysARound(t *testing.T) {
	t.Parallel()
	for name, fault := range map[string]syscall.Signal{"killed": syscall.SIGKILL, "frozen": syscall.SIGSTOP} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			program, port := testtool.Need(t, "mosquitto"), testtool.FreePorts(t, 1)[0]
			config, url := filepath.Join(t.TempDir(), "mosquitto.conf"), fmt.Sprint("mqtt://127.0.0.1:", port)
			must(t, os.WriteFile(config, fmt.Appendf(nil, "listener %d 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n", port), 0o600))
			start := func() *process {
				p := spawn(t, exec.Command(program, "-c", config))
				p.await(" running\n")
				return p
			}
			mosquitto := start()

			struck, first := make(chan error, 1), mosquitto.cmd.Process
			strike := sync.OnceFunc(func() { struck <- first.Signal(fault) })
			listen(t, url, func(e wire.Envelope) {
				if head := e.Message.Head(); head.Round >= 3 && head.Step > 0 { // among the exchanges
					strike()
				}
			})
			file, dir := runFile(t, smallField+timeouts()), t.TempDir()
			planner := launch(t, "run", file, "--broker", url, "--out", dir, "--db", "none")
			must(t, testtool.Receive(t, "the third round", struck))
			time.Sleep(outage())
			before := roundsIn(dir)
			if fault == syscall.SIGKILL {
				start()
			} else {
				mosquitto.signal(syscall.SIGCONT)
			}
			heals(t, "the round after the broker's return", func() bool { return roundsIn(dir) > before })
			planner.ends(0, "finished after 20 rounds")
			equalsSim(t, dir, file)
		})
	}
}
