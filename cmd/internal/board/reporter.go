package board

import (
	"log/slog"
	"os"
	"regexp"
	"strings"
	"sync"

	"github.com/coreos/go-systemd/v22/daemon"
)

// statusReporter reports the connection's state to the log, the status file and systemd.
type statusReporter struct {
	state string
	log   *slog.Logger

	mu     sync.Mutex
	status Status
	file   *os.File
}

// numbers are ignored when errors are compared, since the local port differs on each attempt.
var numbers = regexp.MustCompile(`\d+`)

// update ignores a repeat of the same state, so that an outage does not wear the flash.
func (r *statusReporter) update(online bool, why string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.file != nil && online == r.status.Online && numbers.ReplaceAllString(why, "") == numbers.ReplaceAllString(r.status.Error, "") {
		return
	}
	r.status.Online, r.status.Error = online, why
	if online {
		r.log.Info("online", "node", r.status.Node)
		r.notify("STATUS=online")
	} else if why != "" {
		r.notify("STATUS=offline: " + strings.ReplaceAll(why, "\n", " "))
	}
	file, err := r.status.write(r.state)
	if err != nil {
		r.log.Error("cannot write the status file, so wait-online will fail", "error", err)
	}
	r.unlock()
	r.file = file
}

// unlock releases the lock on the status file. Closing a nil file is harmless.
func (r *statusReporter) unlock() { _ = r.file.Close() }

func (r *statusReporter) notify(state string) {
	if _, err := daemon.SdNotify(false, state); err != nil {
		r.log.Warn("cannot notify systemd", "error", err)
	}
}
