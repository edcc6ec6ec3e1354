package server

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"saraband/internal/disk"
	"saraband/internal/wait"
	"saraband/testbed/mqttnet"
	"saraband/wire/link"
)

// The delay before a run tries an obstacle again doubles from the minimum to the maximum.
const minRetryDelay, maxRetryDelay = 500 * time.Millisecond, 15 * time.Second

// errNodeKeys is wrapped by a failure to list the nodes that have keys.
var errNodeKeys = errors.New("cannot read the testbed's node keys")

// obstacle says what a run must wait for, if it could not start or go on for a
// cause that would fail the runs behind it too. Otherwise it returns nothing.
func (s *server) obstacle(err error) string {
	switch {
	case err == nil:
		return ""
	case errors.Is(err, mqttnet.ErrRival):
		return "another planner to leave the testbed"
	case !s.station.Up(), errors.Is(err, link.ErrDown), errors.Is(err, syscall.ECONNREFUSED):
		return "the broker"
	case errors.Is(err, errNodeKeys):
		return fmt.Sprintf("a repair: %v", err)
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT), errors.Is(err, syscall.EROFS):
		return fmt.Sprintf("room on the disk: %v", err)
	}
	dir := filepath.Join(s.queue.dir, RunsDir)
	err = checkWritable(dir)
	if err != nil {
		return fmt.Sprintf("%s to be writable: %v", dir, errors.Unwrap(err))
	}
	return ""
}

// checkWritable makes dir if need be, and checks that a folder can be made in it.
func checkWritable(dir string) error {
	err := os.MkdirAll(dir, 0o777)
	if err != nil {
		return err
	}
	probe, err := os.MkdirTemp(dir, disk.DraftPrefix)
	if err != nil {
		return err
	}
	return os.Remove(probe)
}

// awaitBroker returns once the server has its broker.
func (s *server) awaitBroker(ctx context.Context) error {
	if !s.station.Up() {
		s.setWaiting("the broker")
	}
	for !s.station.Up() {
		if wait.Sleep(ctx, 100*time.Millisecond) != nil {
			return context.Cause(ctx)
		}
	}
	return nil
}

// setWaiting tells API clients what keeps the current run from starting.
func (s *server) setWaiting(what string) {
	s.queue.update(func(r *record) { r.Run.Reason = "waiting for " + what })
}
