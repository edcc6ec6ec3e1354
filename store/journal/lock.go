package journal

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"saraband/internal/disk"
)

// HasWriter reports whether a process has the journal open for writing, as its planner
// does. A run that has no end and no writer was killed.
func (j *Reader) HasWriter() bool { return hasWriter(j.frames.File.Name()) }

// HasWriter is [Reader.HasWriter] for a run's folder, and reads nothing of its journal.
func HasWriter(dir string) bool { return hasWriter(filepath.Join(dir, FileName)) }

// hasWriter holds a shared lock for an instant, since flock has no other way to ask.
func hasWriter(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer disk.Unlock(file)
	return errors.Is(disk.Lock(file, disk.Shared), disk.ErrLocked)
}

// lockForWriting takes a journal's exclusive lock. It waits for readers that are asking
// [hasWriter], so that a dashboard cannot make a resume fail, but never for a writer.
func lockForWriting(file *os.File) error {
	const timeout, pause = 5 * time.Second, time.Millisecond
	deadline := time.Now().Add(timeout)
	for {
		err := disk.Lock(file, disk.Exclusive)
		if !errors.Is(err, disk.ErrLocked) || hasWriter(file.Name()) || time.Now().After(deadline) {
			return err
		}
		time.Sleep(pause)
	}
}

// reserve keeps every [LateWriter], in any process, from a run's journal until release is
// called, so that [ReopenFolder] does not take one for another planner. It waits for an append
// that is under way. Any number of callers may reserve a folder at once.
func reserve(dir string) (release func()) {
	folder, err := os.Open(dir)
	if err != nil {
		return func() {} // whoever opens the journal reports this better
	}
	for errors.Is(disk.Lock(folder, disk.LockMode(syscall.LOCK_SH)), syscall.EINTR) {
		continue // after any other error a LateWriter cannot lock the folder either
	}
	return func() { disk.Unlock(folder) }
}
