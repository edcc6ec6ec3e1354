package sweepresult

import (
	"bytes"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/fxamacker/cbor/v2"

	"saraband/internal/disk"
	"saraband/internal/input"
	"saraband/internal/say"
	"saraband/store/internal/framed"
	"saraband/store/journal"
)

// resultsFile has a frame that starts the sweep, and one for each run.
const resultsFile = "results"

// A reader of the first version would take a run that outlasts its Duration for damage.
// So a file gets the second with its first run that has a Duration.
var (
	firstFormat = framed.Format{Magic: "saraband-results", Version: 1}
	format      = framed.Format{Magic: firstFormat.Magic, Version: 2}
)

// sweepRecord has one entry. Readers skip keys that they do not know.
type sweepRecord struct {
	Start *sweepStart `cbor:"1,keyasint,omitempty"`
	Run   *Run        `cbor:"2,keyasint,omitempty"`
}

type sweepStart struct {
	ID string `cbor:"1,keyasint"`
	At int64  `cbor:"2,keyasint"` // Unix seconds
}

// sweepDecoding raises the library's limit on arrays: a long run has many Lows.
var sweepDecoding, _ = cbor.DecOptions{MaxArrayElements: framed.MaxPayload}.DecMode() // the options are valid

// File is the append-only file of a sweep's finished runs, which only one
// process at a time can have open. It is not safe for concurrent use.
type File struct {
	file  framed.File
	start sweepStart
	runs  []*Run
	torn  int64
	frame bytes.Buffer
}

// Open opens the results file in a sweep's folder, or creates it. It refuses
// to create one in a folder that has any of the reserved names, which the
// caller means to overwrite.
func Open(dir string, reserved ...string) (*File, error) {
	path := filepath.Join(dir, resultsFile)
	if _, err := os.Lstat(path); err != nil {
		for _, name := range slices.Concat(reserved, []string{journal.FileName}) {
			if _, err := os.Lstat(filepath.Join(dir, name)); err == nil {
				return nil, input.Errorf("%s has %q but holds no sweep; give another --out", dir, name)
			}
		}
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, input.Errorf("cannot make the sweep's folder: %w; give another --out", err)
	}
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, input.Errorf("cannot store the sweep's results: %w; give another --out", err)
	}
	s := &File{file: framed.File{File: file}}
	err = disk.Lock(file, disk.Exclusive)
	if errors.Is(err, disk.ErrLocked) {
		err = input.Errorf("another sweep is running in %s; wait for it, or give another --out", dir)
	} else if err == nil {
		err = s.load()
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return s, nil
}

// load reads the file and drops a torn last record, or initialises a new file.
func (s *File) load() error {
	frames := framed.Reader{File: s.file.File}
	err := format.ReadPreamble(&frames)
	if err == nil {
		err = s.read(&frames)
	}
	switch {
	case errors.Is(err, framed.ErrWrongFormat):
		return input.Errorf("%s is not the results of a sweep; give another --out", s.file.Name())
	case errors.Is(err, framed.ErrTorn): // new, or killed while it was being created
	case err != nil:
		return err
	}

	if s.start.ID != "" {
		s.file.Size, s.torn = frames.Offset, frames.Size-frames.Offset
		return s.file.Truncate(s.file.Size)
	}
	var id [8]byte
	_, _ = rand.Read(id[:]) // it cannot fail
	s.start = sweepStart{ID: hex.EncodeToString(id[:]), At: time.Now().Unix()}
	if err := errors.Join(s.file.Truncate(0), s.file.Append(firstFormat.Preamble())); err != nil {
		return err
	}
	return errors.Join(framed.Commit(&s.file, &s.frame, sweepRecord{Start: &s.start}), disk.SyncDir(filepath.Dir(s.file.Name())))
}

// read reads records up to the end of the file or a torn record.
func (s *File) read(frames *framed.Reader) error {
	for {
		rec, next, err := framed.Decode[sweepRecord](frames, sweepDecoding)
		if err == nil {
			err = s.apply(rec)
		}
		if errors.Is(err, io.EOF) || errors.Is(err, framed.ErrTorn) {
			return nil
		} else if _, damaged := errors.AsType[framed.DamageError](err); damaged {
			return input.Errorf("%s is damaged at byte %d, after %s: %w; restore it from a copy, or cut it to that length",
				s.file.Name(), frames.Offset, say.Count(len(s.runs), "whole run"), err)
		} else if err != nil {
			return err
		}
		frames.Offset = next
	}
}

func (s *File) apply(rec sweepRecord) error {
	switch {
	case (s.start.ID == "") != (rec.Start != nil):
		return framed.DamageError("the sweep does not start with the first record")
	case rec.Start != nil:
		s.start = *rec.Start
	case rec.Run != nil && !isComplete(rec.Run):
		return framed.DamageError("a run lacks its end or its series")
	case rec.Run != nil:
		s.runs = append(s.runs, rec.Run)
	}
	return nil
}

// isComplete checks the invariants that users of a result rely on.
func isComplete(r *Run) bool {
	_, ended := r.Lifetime(r.Target)
	return (ended || r.Duration > 0) && r.Step > 0 && len(r.Series) > 0 && !slices.ContainsFunc(r.Series, func(s Series) bool {
		return s.Nodes < 1 || len(s.Samples) == 0 || len(s.Samples) != len(r.Series[0].Samples)
	})
}

// ID identifies the sweep in the database. It lasts as long as the folder.
func (s *File) ID() string { return s.start.ID }

// StartedAt returns when the sweep first started.
func (s *File) StartedAt() time.Time { return time.Unix(s.start.At, 0) }

// Runs returns the runs in the file, oldest first.
func (s *File) Runs() []*Run { return s.runs }

// Torn returns the size in bytes of the unfinished last record that opening
// dropped, or zero.
func (s *File) Torn() int64 { return s.torn }

// Append adds a run, and returns once it is on the disk.
func (s *File) Append(r *Run) error {
	var err error
	if r.Duration > 0 {
		_, err = s.file.WriteAt(format.Preamble(), 0) // it changes one byte, so it cannot tear
	}
	if err == nil {
		err = framed.Commit(&s.file, &s.frame, sweepRecord{Run: r})
	}
	if err != nil {
		return fmt.Errorf("store a run of the sweep: %w", err)
	}
	s.runs = append(s.runs, r)
	return nil
}

// Close lets another process open the file.
func (s *File) Close() error {
	defer disk.Unlock(s.file.File)
	return s.file.Sync()
}
