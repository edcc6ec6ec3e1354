package disk

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// DraftPrefix begins the name of a file or folder that is not complete yet.
const DraftPrefix = ".draft-"

// A Draft is a temporary file that is renamed over another once it is complete.
// Its name is fixed, so that power cuts leave at most one behind. A path must
// therefore have only one writer at a time.
type Draft struct {
	*os.File
	path string
}

// NewDraft starts a replacement for path. The umask applies to mode.
func NewDraft(path string, mode fs.FileMode) (*Draft, error) {
	name := filepath.Join(filepath.Dir(path), DraftPrefix+filepath.Base(path))
	_ = os.Remove(name) // a crash or another account may have left it
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	return &Draft{file, path}, err
}

// Publish renames the draft to its final name. The file stays open, and is not synced.
func (d *Draft) Publish() error { return os.Rename(d.Name(), d.path) }

// Discard closes the draft, and removes it unless it has been published.
func (d *Draft) Discard() {
	_, _ = d.Close(), os.Remove(d.Name()) // the next draft removes what is left
}

// ByUmask is the mode for [Replace] of a file that follows the user's umask.
const ByUmask fs.FileMode = 0o666

// Replace writes a whole file atomically, with exactly the given mode unless that
// is [ByUmask]. It fsyncs the file and its folder before it returns.
func Replace(path string, data []byte, mode fs.FileMode) error {
	draft, err := NewDraft(path, mode)
	if err != nil {
		return fmt.Errorf("write %s: %w", path, err)
	}
	_, err = draft.Write(data)
	if err == nil && mode != ByUmask {
		err = draft.Chmod(mode)
	}
	if err = errors.Join(err, draft.Sync(), draft.Close()); err == nil {
		err = draft.Publish()
	}
	if err != nil {
		draft.Discard()
		return fmt.Errorf("write %s: %w", path, err)
	}
	return SyncDir(filepath.Dir(path))
}

// SyncDir fsyncs a folder, so that its entries survive a power cut.
func SyncDir(path string) error {
	dir, err := os.Open(path)
	if err != nil {
		return err
	}
	_ = dir.Sync() // some file systems cannot, and the files themselves are synced
	return dir.Close()
}
