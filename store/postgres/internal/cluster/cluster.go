// Package cluster runs the private PostgreSQL cluster that Saraband's commands
// share when no server is named.
//
// No process supervises it. Commands coordinate through file locks, which the
// kernel releases when their holder exits or is killed:
//
//	control.lock  exclusive, while a command starts or stops the server
//	users.lock    shared, by every command that uses the server
//	server.lock   exclusive, inherited by the server's own processes
//
// The first user starts the server and the last one stops it.
package cluster

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"saraband/internal/disk"
	"saraband/internal/wait"
)

// The contents of a cluster's folder.
const (
	controlLock = "control.lock"
	usersLock   = "users.lock"
	serverLock  = "server.lock"
	keepFile    = "keep-running"
	logFile     = "server.log"
	serverDir   = "server" // belongs to the server's account, and holds dataDir
	dataDir     = "data"
)

const stopTimeout = time.Minute

// Cluster is the folder of a private cluster, as an absolute path.
type Cluster string

// In returns the cluster in a Saraband data folder. An empty home means the
// user's: SARABAND_HOME, else the XDG data folder.
func In(home string) (Cluster, error) {
	if home == "" {
		var err error
		if home, err = disk.Home(); err != nil {
			return "", err
		}
	}
	dir, err := filepath.Abs(filepath.Join(home, "postgres"))
	return Cluster(dir), err
}

func (c Cluster) path(names ...string) string {
	return filepath.Join(string(c), filepath.Join(names...))
}

// Exists reports whether the cluster has been created.
func (c Cluster) Exists() bool {
	_, err := os.Stat(c.path(serverDir, dataDir))
	return err == nil
}

// Lease is one command's use of a running cluster.
type Lease struct {
	URL     string // for pgx and psql
	cluster Cluster
	users   *os.File
}

// Acquire returns a lease on the cluster, which it creates and starts if need be.
func (c Cluster) Acquire(ctx context.Context) (*Lease, error) {
	if err := os.MkdirAll(filepath.Dir(string(c)), 0o700); err != nil {
		return nil, fmt.Errorf("%w; set SARABAND_HOME to a folder that you can write", err)
	}
	if err := makePrivate(string(c)); err != nil {
		return nil, fmt.Errorf("%w; set SARABAND_HOME to a folder of your own", err)
	}
	control, err := lock(ctx, c.path(controlLock), disk.Exclusive)
	if err != nil {
		return nil, err
	}
	defer disk.Unlock(control)

	socketDir, err := c.socketDir()
	if err != nil {
		return nil, err
	}
	if err := c.ensureRunning(ctx, socketDir); err != nil {
		// An interrupted start must not leave a server that nobody uses.
		_, stopErr := c.stopIfIdle(ctx)
		return nil, errors.Join(err, stopErr)
	}
	users, err := lock(ctx, c.path(usersLock), disk.Shared)
	if err != nil {
		return nil, err
	}
	return &Lease{URL: socketURL(socketDir), cluster: c, users: users}, nil
}

// Keep leaves the server running after its last user, until [Cluster.Stop].
func (l *Lease) Keep() error { return os.WriteFile(l.cluster.path(keepFile), nil, 0o600) }

// Release ends the lease, and stops the server if nobody else needs it. It does
// so even if ctx is done.
func (l *Lease) Release(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), stopTimeout)
	defer cancel()
	control, err := lock(ctx, l.cluster.path(controlLock), disk.Exclusive)
	disk.Unlock(l.users)
	if err != nil {
		return err
	}
	defer disk.Unlock(control)
	_, err = l.cluster.stopIfIdle(ctx)
	return err
}

// Stop undoes [Lease.Keep], and reports whether the server is now down. If
// commands still use it, the last of them stops it.
func (c Cluster) Stop(ctx context.Context) (bool, error) {
	if _, err := os.Stat(string(c)); errors.Is(err, fs.ErrNotExist) {
		return true, nil
	}
	if err := makePrivate(string(c)); err != nil {
		return false, err
	}
	control, err := lock(ctx, c.path(controlLock), disk.Exclusive)
	if err != nil {
		return false, err
	}
	defer disk.Unlock(control)
	if err := removeIfExists(c.path(keepFile)); err != nil {
		return false, err
	}
	return c.stopIfIdle(ctx)
}

// stopIfIdle stops the server unless it is in use or kept running. The caller holds the control lock.
func (c Cluster) stopIfIdle(ctx context.Context) (stopped bool, err error) {
	if _, err := os.Stat(c.path(keepFile)); err == nil {
		return false, nil
	}
	if used, err := isLocked(c.path(usersLock)); used || err != nil {
		return false, err
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), stopTimeout)
	defer cancel()
	if err := c.shutDown(ctx); err != nil {
		return false, fmt.Errorf("stop the private cluster in %s: %w", c, err)
	}
	if link := c.socketSymlink(); link != "" {
		return true, removeIfExists(link)
	}
	return true, nil
}

// makePrivate makes a folder that only this user can enter. If it exists, it
// checks the owner and fixes the mode.
func makePrivate(dir string) error {
	if err := os.Mkdir(dir, 0o700); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	info, err := os.Lstat(dir)
	if err != nil {
		return err
	}
	if uid, _ := owner(info); int(uid) != os.Geteuid() {
		return fmt.Errorf("%s belongs to another user (uid %d)", dir, uid)
	}
	if !info.IsDir() {
		return fmt.Errorf("%s is not a folder", dir)
	}
	if info.Mode().Perm() != 0o700 {
		return os.Chmod(dir, 0o700)
	}
	return nil
}

func removeIfExists(path string) error {
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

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
