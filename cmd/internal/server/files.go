package server

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"saraband/internal/disk"
	"saraband/internal/input"
)

// What a server keeps in its testbed folder.
const (
	lockFile    = "serve.lock"
	addressFile = "serve.json"
	queueDir    = "queue" // a folder for each run that was ever queued
	runsDir     = "runs"  // a folder for each run that has started

	// In a folder of the queue.
	recordFile = "record.json"
	runFile    = "run.yaml"
	nodeFile   = "nodes.csv"

	formatVersion = 1
)

// versioned opens each JSON file of the server's.
type versioned struct {
	FormatVersion int `json:"format_version"`
}

// Lock claims a testbed folder for one planner, until the file is closed or the process dies.
func Lock(dir string) (*os.File, error) {
	file, err := os.OpenFile(filepath.Join(dir, lockFile), os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return nil, input.Errorf("cannot use the testbed folder: %w; choose another with --dir", err)
	}
	err = syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
	if errors.Is(err, syscall.EWOULDBLOCK) {
		err = input.Errorf("another saraband serve or run holds the testbed %s; end it, hand it the run with --server local, or choose another folder with --dir", dir)
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

type address struct {
	versioned
	URL string `json:"url"`
}

// Address returns where the server of a testbed folder listens, or last did.
func Address(dir string) (string, error) {
	a, err := readJSON[address](filepath.Join(dir, addressFile))
	if errors.Is(err, fs.ErrNotExist) {
		return "", input.Errorf("no server has run in the testbed %s; start \"saraband serve\", or name one with --server or --dir", dir)
	}
	return a.URL, err
}

func readJSON[T address | record](path string) (value T, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return value, err
	}
	var head versioned
	if json.Unmarshal(data, &head) == nil && head.FormatVersion > formatVersion {
		return value, input.Errorf("%s has format version %d, and this release reads up to %d; use a newer Saraband",
			path, head.FormatVersion, formatVersion)
	}
	if err := json.Unmarshal(data, &value); err != nil || head.FormatVersion < 1 {
		return value, input.Errorf("%s is damaged; restore it from a copy, or remove it", path)
	}
	return value, nil
}

func writeJSON[T address | record](path string, value T) error {
	data, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return err
	}
	return disk.Replace(path, append(data, '\n'), 0o600)
}
