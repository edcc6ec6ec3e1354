package framed

import (
	"errors"
	"hash/crc32"
	"io"
	"os"
)

// File is an append-only file that never ends in a partial append.
type File struct {
	*os.File
	Size int64
	Sum  uint32 // the CRC-32C of all that has been appended or kept
}

// Append writes all of piece or, on a full disk for instance, none of it.
func (f *File) Append(piece []byte) error {
	if _, err := f.WriteAt(piece, f.Size); err != nil {
		return errors.Join(err, f.Truncate(f.Size))
	}
	f.Size, f.Sum = f.Size+int64(len(piece)), crc32.Update(f.Sum, castagnoli, piece)
	return nil
}

// Keep cuts the file down to its first size bytes, and reports whether that succeeded. It
// changes nothing unless they start with head and have the given CRC-32C.
func (f *File) Keep(head string, size int64, sum uint32) bool {
	start, hash := make([]byte, len(head)), crc32.New(castagnoli)
	_, headErr := f.ReadAt(start, 0)
	n, err := io.Copy(hash, io.NewSectionReader(f, 0, size))
	if headErr != nil || err != nil || string(start) != head || n != size || hash.Sum32() != sum {
		return false
	}
	f.Size, f.Sum = size, sum
	return f.Truncate(size) == nil
}
