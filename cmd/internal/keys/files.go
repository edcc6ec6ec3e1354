package keys

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"saraband/internal/disk"
	"saraband/internal/input"
)

const (
	secretMode fs.FileMode = 0o600
	publicMode fs.FileMode = 0o644
)

func writeJSON[T any](path string, value T) error {
	data, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return fmt.Errorf("write %s: %w", path, err)
	}
	return disk.Replace(path, append(data, '\n'), secretMode)
}

func readJSON[T any](path string) (value T, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return value, damaged(path, err)
	}
	var head struct{ Version int }
	switch err := json.Unmarshal(data, &head); {
	case err != nil:
		return value, damaged(path, err)
	case head.Version > version:
		return value, input.Errorf("%s has version %d, and this release knows up to %d; use a newer Saraband", path, head.Version, version)
	case head.Version < 1:
		return value, damaged(path, errors.New("it has no version"))
	}
	if err := json.Unmarshal(data, &value); err != nil {
		return value, damaged(path, err)
	}
	return value, nil
}

func damaged(path string, cause error) error {
	return input.Errorf("%s cannot be used: %w; restore it from a backup", path, cause)
}
