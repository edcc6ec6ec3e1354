package agent

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"saraband/internal/statefile"
)

// load restores the agent from its state file, if there is one.
func (a *Agent) load(path string, c clock) error {
	saved, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err == nil {
		err = a.Restore(c.name, c.now(), saved)
	}
	if err != nil {
		return fmt.Errorf("state file %s: %w", path, err)
	}
	return nil
}

// save replaces the state file so that a power cut leaves the old or the new.
// If the board is about to be down for a known time, that counts as gone by.
func (a *Agent) save(path string, c clock, down time.Duration) error {
	data, err := a.Memory(c.name, c.now()+down)
	if err != nil {
		return err
	}
	return statefile.Write(path, json.RawMessage(data), statefile.Public)
}
