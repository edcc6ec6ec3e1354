package backup

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server"
	"saraband/internal/disk"
	"saraband/store/journal"
)

const (
	maxInMemory = 16 << 20 // bytes of one file
	maxAttempts = 100
)

// leftOut belongs to the processes of one machine. The private cluster is here only if the
// testbed's folder is the data folder too, and the journals rebuild it.
var leftOut = []string{keys.LockFile, server.LockFile, lostAndFound, server.AddressFile, "postgres"}

// An entry is a file or folder as it was at the snapshot.
type entry struct {
	name string // within the testbed's folder
	info fs.FileInfo
	// A file that only grows is streamed later, up to the size in info. One that may be replaced is in data.
	streamed bool
	data     []byte
}

// snapshot lists a folder as it was at one moment, without holding up its server.
//
// The lock keeps the keys still. The queue is read before and after the runs, so that each
// record was in force when its journal was measured. A journal may end in a torn record, and
// the files derived from it may lag, but only in a run whose record has the server repair them.
func snapshot(ctx context.Context, dir string) ([]entry, error) {
	lock, err := os.Open(filepath.Join(dir, keys.LockFile))
	if err == nil { // a backup makes no file, since it may run as root or on a read-only disk
		defer disk.Unlock(lock)
		err = disk.Lock(lock, disk.LockMode(syscall.LOCK_SH))
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for range maxAttempts {
		before, beforeErr := scan(dir, server.QueueDir)
		all, err := scan(dir, ".")
		after, afterErr := scan(dir, server.QueueDir)
		err = errors.Join(beforeErr, err, afterErr, context.Cause(ctx))
		if err != nil || slices.EqualFunc(before, after, func(a, b entry) bool { return a.name == b.name && bytes.Equal(a.data, b.data) }) {
			return all, err
		}
	}
	return nil, errors.New("its queue keeps changing; try again when fewer runs start and end")
}

// scan lists name and all below it. It follows links, since the runs may be on another disk.
func scan(dir, name string) ([]entry, error) {
	full := filepath.Join(dir, name)
	info, err := os.Stat(full)
	e := entry{name: name, info: info}
	var children []fs.DirEntry
	switch {
	case err != nil:
	case info.IsDir():
		children, err = os.ReadDir(full)
	case !info.Mode().IsRegular():
		return nil, nil
	case path.Base(name) == journal.FileName, strings.HasPrefix(name, server.RunsDir+"/") && path.Ext(name) == ".csv", info.Size() > maxInMemory:
		e.streamed = true
	default:
		e.data, err = os.ReadFile(full)
	}
	if errors.Is(err, fs.ErrNotExist) {
		if _, err := os.Lstat(full); errors.Is(err, fs.ErrNotExist) {
			return nil, nil // it has just been removed, whereas a broken link may be a disk that is not mounted
		}
	}
	if err != nil {
		return nil, err
	}

	// A journal is measured last, so that nothing derived from it is ahead of it.
	at := slices.IndexFunc(children, func(child fs.DirEntry) bool { return child.Name() == journal.FileName })
	if at >= 0 {
		children = slices.Concat(children[:at], children[at+1:], children[at:at+1])
	}
	entries := []entry{e}
	for _, child := range children {
		childName := path.Join(name, child.Name())
		if strings.HasPrefix(child.Name(), disk.DraftPrefix) || slices.Contains(leftOut, childName) {
			continue
		}
		below, err := scan(dir, childName)
		if err != nil {
			return nil, err
		}
		entries = append(entries, below...)
	}
	return entries, nil
}
