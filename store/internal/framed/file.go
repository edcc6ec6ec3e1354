package framed

import (
	"errors"
	"os"
)

// File is an append-only file that never ends in a partial append.
type File struct {
	*os.File
	Size int64
}

// Append writes all of piece or, on a full disk for instance, none of it.
func (f *File) Append(piece []byte) error {
	if _, err := f.WriteAt(piece, f.Size); err != nil {
		return errors.Join(err, f.Truncate(f.Size))
	}
	f.Size += int64(len(piece))
	return nil
}
