package board

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"time"

	"github.com/coreos/go-systemd/v22/daemon"

	"saraband/field"
	"saraband/internal/disk"
	"saraband/internal/statefile"
	"saraband/internal/version"
	"saraband/internal/wait"
)

// The files of the state folder.
const (
	planFile     = "plan.json"
	chargeFile   = "charge.json"
	positionFile = "position.json"
	statusFile   = "status.json"
)

const statusVersion = 1

// Status is what a running agent tells other processes on its board. It is a file format. The agent
// holds a lock on the file while it runs, so a stale file is recognised and ignored.
type Status struct {
	Version  int          `json:"version"`
	PID      int          `json:"pid"`
	Node     field.NodeID `json:"node"`
	Software string       `json:"software"`
	Settings string       `json:"settings_sha256"`
	Online   bool         `json:"online"`
	// Error is why the last connection ended or the last attempt failed.
	Error string `json:"error,omitempty"`
}

var (
	errNotRunning = errors.New("no agent is running")
	errRunning    = errors.New("an agent is running")
)

// lockState locks the state folder, and with it the devices, until the returned file is closed.
func lockState(state string) (*os.File, error) {
	if err := os.MkdirAll(state, 0o755); err != nil {
		return nil, fmt.Errorf("%w; make the state folder, and give it to the agent's account", err)
	}
	folder, err := os.Open(state)
	if err != nil {
		return nil, fmt.Errorf("%w; use the agent's account, or root", err)
	}
	if err = disk.Lock(folder, disk.Exclusive); err == nil {
		return folder, nil
	}
	folder.Close() //nolint:errcheck // nothing was written
	if errors.Is(err, disk.ErrLocked) {
		return nil, fmt.Errorf("%w with the state folder %s; stop it first (systemctl stop saraband-agent)", errRunning, state)
	}
	return nil, err
}

// write replaces the status file and locks it. The status is valid while the returned file is open.
func (s Status) write(state string) (*os.File, error) {
	draft, err := disk.NewDraft(filepath.Join(state, statusFile), statefile.Public)
	if err != nil {
		return nil, err
	}
	err = errors.Join(disk.Lock(draft.File, disk.Exclusive), draft.Chmod(statefile.Public), json.NewEncoder(draft).Encode(s))
	if err == nil {
		err = draft.Publish()
	}
	if err != nil {
		draft.Discard()
		return nil, err
	}
	return draft.File, nil
}

func readStatus(state string) (Status, error) {
	file, err := os.Open(filepath.Join(state, statusFile))
	if errors.Is(err, fs.ErrNotExist) {
		return Status{}, errNotRunning
	} else if err != nil {
		return Status{}, err
	}
	defer file.Close()
	if err := disk.Lock(file, disk.Shared); !errors.Is(err, disk.ErrLocked) {
		return Status{}, cmp.Or(err, errNotRunning)
	}
	var s Status
	if err := json.NewDecoder(file).Decode(&s); err != nil || s.Version != statusVersion {
		return Status{}, errors.New("the running agent is from another release; restart it")
	}
	return s, nil
}

func (s Settings) digest() string {
	text, _ := s.Marshal() // it fails only for an unsupported type
	return fmt.Sprintf("%x", sha256.Sum256(text))
}

// WaitOnline waits until an agent of this release runs with these settings and
// is connected to its broker. If ctx ends first, it says what was missing.
func WaitOnline(ctx context.Context, s Settings) (Status, error) {
	for digest := s.digest(); ; {
		status, err := readStatus(s.State)
		switch {
		case errors.Is(err, errNotRunning):
			err = fmt.Errorf("%w with the state folder %s; see `journalctl -u saraband-agent`", err, s.State)
		case err != nil:
		case status.Software != version.String():
			err = fmt.Errorf("the running agent is release %s, not %s; restart it", status.Software, version.String())
		case status.Settings != digest:
			err = errors.New("the running agent was started with other settings; restart it")
		case !status.Online:
			err = fmt.Errorf("node %q is not online: %s", status.Node, cmp.Or(status.Error, s.Broker+" has not answered yet; check the host, the port and any firewall"))
		default:
			return status, nil
		}
		if wait.Sleep(ctx, 100*time.Millisecond) != nil {
			return status, err
		}
	}
}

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
