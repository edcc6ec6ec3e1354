// Package framed reads and writes append-only files of checksummed records.
//
// A file is a magic string, a version, and then frames, one for each record. A
// frame is three little-endian uint32s (the payload's length, the payload's
// checksum, and the checksum of those two) and the payload, which is CBOR. The
// length has a checksum so that a damaged one cannot be mistaken for a torn write
// and hide the records after it.
package framed

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"slices"

	"github.com/fxamacker/cbor/v2"

	"saraband/internal/input"
)

const (
	frameHeadSize = 12
	readAhead     = 256 << 10 // bytes
	// MaxPayload is in bytes, and is enough for a million nodes.
	MaxPayload = 256 << 20
)

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	little     = binary.LittleEndian

	// ErrTorn means that the file ends in a partially written record.
	ErrTorn = errors.New("the last record is torn")
	// ErrWrongFormat means that the file is of another kind.
	ErrWrongFormat = errors.New("the file has another format")
)

// DamageError reports corrupt data, as opposed to an I/O error.
type DamageError string

func (d DamageError) Error() string { return string(d) }

func checksum(data []byte) uint32 { return crc32.Checksum(data, castagnoli) }

// Format is a kind of framed file, with the newest version that this release reads.
type Format struct {
	Magic   string
	Version uint32
}

// Preamble returns the bytes that a file starts with.
func (f Format) Preamble() []byte { return little.AppendUint32([]byte(f.Magic), f.Version) }

// ReadPreamble checks the start of r's file, and moves r to the first frame. It
// returns ErrTorn if the file ends within the preamble, and ErrWrongFormat for
// any other kind of file. A version from a later release is an input error.
func (f Format) ReadPreamble(r *Reader) error {
	head := make([]byte, len(f.Preamble()))
	n, err := r.File.ReadAt(head, 0)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	switch version := little.Uint32(head[len(f.Magic):]); {
	case n < len(head) && bytes.HasPrefix(f.Preamble(), head[:n]):
		return ErrTorn
	case n < len(head) || !bytes.HasPrefix(head, []byte(f.Magic)) || version == 0:
		return ErrWrongFormat
	case version > f.Version:
		return input.Errorf("%s has format version %d, and this release reads up to %d; use a newer Saraband", r.File.Name(), version, f.Version)
	}
	r.Offset = int64(n)
	return r.Refresh()
}

// Commit appends rec to file as one frame, which it builds in buf, and fsyncs it.
func Commit[R any](file *File, buf *bytes.Buffer, rec R) error {
	var blank [frameHeadSize]byte
	buf.Reset()
	buf.Write(blank[:])
	if err := cbor.MarshalToBuffer(rec, buf); err != nil {
		return err
	}
	head, payload := buf.Bytes()[:frameHeadSize], buf.Bytes()[frameHeadSize:]
	if len(payload) > MaxPayload {
		return fmt.Errorf("a record of %d bytes exceeds the limit of %d", len(payload), MaxPayload)
	}
	little.PutUint32(head, uint32(len(payload)))
	little.PutUint32(head[4:], checksum(payload))
	little.PutUint32(head[8:], checksum(head[:8]))
	if err := file.Append(buf.Bytes()); err != nil {
		return err
	}
	return file.Sync()
}

// Reader reads the frames of a file that may still grow.
type Reader struct {
	File   *os.File
	Offset int64 // of the next frame
	Size   int64 // of the file, at the last Refresh

	buffer   []byte // read ahead, since most frames are too small to be worth a system call
	bufferAt int64
}

// Refresh updates Size to include what has been written since the last call.
func (r *Reader) Refresh() error {
	info, err := r.File.Stat()
	if err != nil {
		return err
	}
	if info.Size() != r.Size {
		// The writer may be between its write and its fsync, and the database
		// must not get a round that the journal could lose in a power cut.
		// This fails on read-only media, where there is no writer.
		_ = r.File.Sync()
	}
	r.Size, r.buffer = info.Size(), r.buffer[:0] // a torn last frame may have been replaced
	return nil
}

// Decode returns the record at r.Offset and the offset of the next, without
// advancing r. At the end of the file it returns io.EOF or ErrTorn.
func Decode[R any](r *Reader, mode cbor.DecMode) (rec R, next int64, err error) {
	payload, next, err := r.Payload(r.Offset)
	if err != nil {
		return rec, 0, err
	}
	if err := mode.Unmarshal(payload, &rec); err != nil {
		return rec, 0, DamageError("a record cannot be decoded: " + err.Error())
	}
	return rec, next, nil
}

// Payload verifies the frame at an offset, and returns its payload, which is valid until
// the next call, and the offset of the next frame. Its errors are those of [Decode].
func (r *Reader) Payload(offset int64) (payload []byte, next int64, err error) {
	start := offset + frameHeadSize
	if offset == r.Size {
		return nil, 0, io.EOF
	} else if start > r.Size {
		return nil, 0, ErrTorn
	}

	head, err := r.read(offset, frameHeadSize)
	if err != nil {
		return nil, 0, err
	}
	length, sum := int64(little.Uint32(head)), little.Uint32(head[4:])
	switch {
	case checksum(head[:8]) != little.Uint32(head[8:]):
		return nil, 0, r.tornOrDamaged(start, "a record's header fails its checksum")
	case length > MaxPayload:
		return nil, 0, DamageError("a record is longer than the format allows")
	case start+length > r.Size:
		return nil, 0, ErrTorn
	}

	payload, err = r.read(start, length)
	if err != nil {
		return nil, 0, err
	}
	if checksum(payload) != sum {
		return nil, 0, r.tornOrDamaged(start+length, "a record fails its checksum")
	}
	return payload, start + length, nil
}

// read returns n bytes of the file, which are valid until the next call.
func (r *Reader) read(offset, n int64) ([]byte, error) {
	if offset < r.bufferAt || offset+n > r.bufferAt+int64(len(r.buffer)) {
		size := int(max(n, min(readAhead, r.Size-offset)))
		r.buffer = slices.Grow(r.buffer[:0], size)[:size]
		got, err := r.File.ReadAt(r.buffer, offset)
		r.buffer, r.bufferAt = r.buffer[:got], offset
		if int64(got) < n {
			return nil, err
		}
	}
	return r.buffer[offset-r.bufferAt:][:n], nil
}

// tornOrDamaged classifies a bad frame by what follows it. After a power cut a file
// may be longer than its data, and the rest reads as zeros.
func (r *Reader) tornOrDamaged(from int64, fault DamageError) error {
	rest := io.NewSectionReader(r.File, from, r.Size-from)
	chunk := make([]byte, 4096)
	for {
		n, err := rest.Read(chunk)
		switch {
		case len(bytes.TrimLeft(chunk[:n], "\x00")) > 0:
			return fault
		case errors.Is(err, io.EOF):
			return ErrTorn
		case err != nil:
			return err
		}
	}
}
