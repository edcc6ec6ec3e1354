package disk

import (
	"fmt"
	"os"
	"syscall"
)

// LockMode says how a file is locked. A lock is released when its process exits.
type LockMode int

// The modes of a lock. Only Wait blocks.
const (
	Exclusive LockMode = syscall.LOCK_EX | syscall.LOCK_NB
	Shared    LockMode = syscall.LOCK_SH | syscall.LOCK_NB
	Wait      LockMode = syscall.LOCK_EX
)

// ErrLocked is wrapped by the error for a lock that someone else holds.
var ErrLocked error = syscall.EWOULDBLOCK

// Lock locks an open file or folder with flock. The lock belongs to the descriptor,
// so it survives a rename and can be passed to a child process.
func Lock(file *os.File, mode LockMode) error {
	if err := syscall.Flock(int(file.Fd()), int(mode)); err != nil {
		return fmt.Errorf("lock %s: %w", file.Name(), err)
	}
	return nil
}

// OpenLock opens or creates a lock file, and locks it.
func OpenLock(path string, mode LockMode) (*os.File, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return nil, err
	}
	if err := Lock(file, mode); err != nil {
		_ = file.Close() // nothing was written
		return nil, err
	}
	return file, nil
}

// Unlock releases a lock and closes its file. Closing alone is not enough, since
// a child between its fork and its exec shares the descriptor.
func Unlock(file *os.File) {
	_, _ = syscall.Flock(int(file.Fd()), syscall.LOCK_UN), file.Close()
}
