package board

import (
	"log/slog"
	"os"
	"regexp"
	"strings"
	"sync"

	"github.com/coreos/go-systemd/v22/daemon"

	"saraband/wire/link"
)

// herald tells the log, the status file and systemd how the connection stands.
type herald struct {
	state string
	log   *slog.Logger

	mu     sync.Mutex
	status Status
	posted *os.File
}

// numbers, such as the local port, make each repeat of an error look new.
var numbers = regexp.MustCompile(`\d+`)

// tell passes over repeats, so that an outage does not wear the flash.
func (h *herald) tell(online bool, why string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.posted != nil && online == h.status.Online && numbers.ReplaceAllString(why, "") == numbers.ReplaceAllString(h.status.Error, "") {
		return
	}
	h.status.Online, h.status.Error = online, why
	if online {
		h.log.Info("online", "node", h.status.Node)
		h.notify("STATUS=online")
	} else if why != "" {
		h.notify("STATUS=offline: " + strings.ReplaceAll(why, "\n", " "))
	}
	posted, err := h.status.post(h.state)
	if err != nil {
		h.log.Error("the status file is not written, so wait-online will fail", "error", err)
	}
	h.withdraw()
	h.posted = posted
}

func (h *herald) withdraw() {
	if h.posted != nil {
		h.posted.Close() //nolint:errcheck // it only ends the lock
	}
}

func (h *herald) notify(state string) {
	if _, err := daemon.SdNotify(false, state); err != nil {
		h.log.Warn("systemd was not notified", "error", err)
	}
}

// follow has a link tell the herald how it stands.
func (h *herald) follow(cfg *link.Config) {
	cfg.Log = h.log
	cfg.OnUp = func() { h.tell(true, "") }
	cfg.OnDown = func(err error) { h.tell(false, err.Error()) }
	cfg.OnFail = cfg.OnDown
}
