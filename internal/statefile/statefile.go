// Package statefile reads and writes the small versioned JSON files in which
// programs keep their state.
package statefile

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"saraband/internal/disk"
)

// ErrDamaged means that data is not a versioned JSON object of the expected form.
// It hides the decoder's own error, which could quote a password.
var ErrDamaged = errors.New("it is damaged")

// Decode parses a JSON object whose "version" or "format_version" is from
// 1 to newest.
func Decode[T any](data []byte, newest int, into *T) error {
	var head struct {
		Version       int `json:"version"`
		FormatVersion int `json:"format_version"`
	}
	err := json.Unmarshal(data, &head)
	switch version := max(head.Version, head.FormatVersion); {
	case version > newest:
		return fmt.Errorf("it has format version %d, and this release reads up to %d; use a newer Saraband", version, newest)
	case err != nil || version < 1 || json.Unmarshal(data, into) != nil:
		return ErrDamaged
	}
	return nil
}

// Read is [Decode] for a file. If there is none, the error wraps fs.ErrNotExist.
func Read[T any](path string, newest int, into *T) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := Decode(data, newest, into); err != nil {
		return fmt.Errorf("%s cannot be used: %w", path, err)
	}
	return nil
}

// Public is the mode of an agent's files. All may read them, so that the agent's
// account can take over what root has written.
const Public fs.FileMode = 0o644

// Write replaces a file atomically, so that a power cut leaves the old contents or the new.
func Write[T any](path string, value T, mode fs.FileMode) error {
	data, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return fmt.Errorf("write %s: %w", path, err)
	}
	return disk.Replace(path, append(data, '\n'), mode)
}
