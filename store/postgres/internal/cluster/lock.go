package cluster

import (
	"context"
	"errors"
	"os"
	"time"

	"saraband/internal/disk"
	"saraband/internal/wait"
)

// tryLock returns the locked file, or nil if a conflicting lock is held.
func tryLock(path string, how disk.LockMode) (*os.File, error) {
	file, err := disk.OpenLock(path, how)
	if errors.Is(err, disk.ErrLocked) {
		return nil, nil
	}
	return file, err
}

// lock waits for a lock.
func lock(ctx context.Context, path string, how disk.LockMode) (file *os.File, err error) {
	err = poll(ctx, func() (bool, error) {
		file, err = tryLock(path, how)
		return file != nil, err
	})
	return file, err
}

// isLocked reports whether anyone holds a lock on the file.
func isLocked(path string) (bool, error) {
	file, err := tryLock(path, disk.Exclusive)
	if file != nil {
		disk.Unlock(file)
	}
	return file == nil && err == nil, err
}

// poll calls done until it reports true or fails, or ctx ends.
func poll(ctx context.Context, done func() (bool, error)) error {
	for {
		if ok, err := done(); ok || err != nil {
			return err
		}
		if wait.Sleep(ctx, 10*time.Millisecond) != nil {
			return context.Cause(ctx)
		}
	}
}
