package board

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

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
