package framed

import (
	"errors"
	"os"
)

// File is a new file that grows by whole pieces.
type File struct {
	*os.File
	Size int64
}

// Create fails if anything, even a dangling link, has that path.
func Create(path string) (*File, error) {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	return &File{File: file}, nil
}

// Append writes all of piece or, on a full disk for instance, none of it.
func (f *File) Append(piece []byte) error {
	if _, err := f.WriteAt(piece, f.Size); err != nil {
		return errors.Join(err, f.Truncate(f.Size))
	}
	f.Size += int64(len(piece))
	return nil
}

// SyncAndClose closes the file once all of it is on the disk.
func (f *File) SyncAndClose() error { return errors.Join(f.Sync(), f.Close()) }
