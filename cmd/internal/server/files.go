package server

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"saraband/internal/disk"
	"saraband/internal/input"
	"saraband/internal/statefile"
)

// The files that a server keeps in its testbed folder.
const (
	LockFile    = "serve.lock"
	AddressFile = "serve.json"
	alertsFile  = "alerts.json"
	QueueDir    = "queue" // a folder for each run that was ever queued
	RunsDir     = "runs"  // a folder for each run that has started

	// In a folder of the queue.
	recordFile = "record.json"
	runFile    = "run.yaml"
	nodeFile   = "nodes.csv"
	wallFile   = "walls.geojson"
	sunFile    = "sun.csv"

	formatVersion = 1
)

// Lock reserves a testbed folder for one planner, until the file is closed or the process dies.
func Lock(dir string) (*os.File, error) {
	file, err := disk.OpenLock(filepath.Join(dir, LockFile), disk.Exclusive)
	if errors.Is(err, disk.ErrLocked) {
		return nil, input.Errorf("another saraband serve or run holds the testbed %s; stop it, submit the run to it with --server local, or choose another folder with --dir", dir)
	} else if err != nil {
		return nil, input.Errorf("cannot use the testbed folder: %w; choose another with --dir", err)
	}
	return file, nil
}

type address struct {
	FormatVersion int    `json:"format_version"`
	URL           string `json:"url"`
}

// Address returns where the server of a testbed folder listens, or last did.
func Address(dir string) (string, error) {
	a, err := readJSON[address](filepath.Join(dir, AddressFile))
	if errors.Is(err, fs.ErrNotExist) {
		return "", input.Errorf("no server has run in the testbed %s; start \"saraband serve\", or name one with --server or --dir", dir)
	}
	return a.URL, err
}

func readJSON[T address | record](path string) (value T, err error) {
	err = statefile.Read(path, formatVersion, &value)
	switch {
	case errors.Is(err, statefile.ErrDamaged):
		err = input.Errorf("%w; restore it from a backup, or remove it", err)
	case err != nil:
		err = input.Errorf("%w", err)
	}
	return value, err
}
