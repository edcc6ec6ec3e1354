package journal

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"syscall"

	"saraband/field/history"
	"saraband/internal/input"
	"saraband/internal/say"
	"saraband/store/internal/framed"
)

// Reader reads the journal of a run, which may still be in progress. It holds one
// round in memory at a time, and is not safe for concurrent use.
type Reader struct {
	frames        framed.Reader
	decoder       roundDecoder
	run           history.Run
	rounds        int
	end           *history.End
	checkpoint    history.Checkpoint
	checkpointSeq int
	waiting       []history.Order
	torn          int64
	onDetections  func([]history.Detection) error
}

// Open opens the journal in a run's folder.
func Open(dir string) (*Reader, error) {
	file, err := os.Open(filepath.Join(dir, FileName))
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) {
		return nil, input.Errorf("%s holds no journal; give a run's output folder (its --out)", dir)
	} else if err != nil {
		return nil, err
	}
	j := &Reader{frames: framed.Reader{File: file}}
	if err := j.readStart(); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return j, nil
}

func (j *Reader) readStart() error {
	path := j.frames.File.Name()
	err := format.ReadPreamble(&j.frames)
	if errors.Is(err, framed.ErrWrongFormat) || errors.Is(err, framed.ErrTorn) || errors.Is(err, syscall.EISDIR) {
		return input.Errorf("%s is not a Saraband journal; give a run's output folder (its --out)", path)
	} else if err != nil {
		return err
	}
	rec, next, err := framed.Decode[record](&j.frames, decoding)
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, framed.ErrTorn):
		return input.Errorf("%s ends before its run starts, so it holds no history; run again into a new folder", path)
	case err != nil:
		return j.explain(err)
	case rec.Run == nil:
		return j.explain(framed.DamageError("the first record is not a run"))
	}
	j.run, j.frames.Offset = rec.Run.run(), next
	return nil
}

// Run returns what was known before the first round.
func (j *Reader) Run() history.Run { return j.run }

// Rounds yields the rounds that have not been read yet, up to the present end
// of the file; a later call continues from there. A round is valid until the next
// one is read. An error is the last thing yielded.
func (j *Reader) Rounds() iter.Seq2[*history.Round, error] {
	return func(yield func(*history.Round, error) bool) {
		j.torn = 0
		err := j.frames.Refresh()
		for err == nil {
			var round *history.Round
			round, err = j.advance()
			if round != nil && !yield(round, nil) {
				return
			}
		}
		if errors.Is(err, framed.ErrTorn) {
			j.torn = j.frames.Size - j.frames.Offset
		} else if !errors.Is(err, io.EOF) {
			yield(nil, j.explain(err))
		}
	}
}

// End returns how the run ended, if an end follows the last round and checkpoint read.
func (j *Reader) End() (history.End, bool) {
	if j.end == nil {
		return history.End{}, false
	}
	return *j.end, true
}

// Count returns how many rounds have been read.
func (j *Reader) Count() int { return j.rounds }

// Torn returns the size in bytes of the unfinished last record at which
// [Reader.Rounds] stopped, or zero.
func (j *Reader) Torn() int64 { return j.torn }

// Close closes the file.
func (j *Reader) Close() error { return j.frames.File.Close() }

// How the records of these kinds start: a CBOR map with one entry, and its key.
var detectionsPrefix, checkpointPrefix = []byte{0xa1, 4}, []byte{0xa1, 5}

// skipUnwanted verifies and passes the records that need no decoding: detections that nobody
// takes, and each checkpoint that another follows. They are nearly all the records of a long watch.
func (j *Reader) skipUnwanted() {
	checkpoints := 0
	for offset := j.frames.Offset; ; {
		payload, next, err := j.frames.Payload(offset)
		switch {
		case err != nil:
			return // decoding meets it again
		case bytes.HasPrefix(payload, checkpointPrefix):
			j.frames.Offset, j.checkpointSeq = offset, j.checkpointSeq+min(checkpoints, 1)
			checkpoints++
		case j.onDetections != nil || !bytes.HasPrefix(payload, detectionsPrefix):
			return
		case checkpoints == 0:
			j.frames.Offset = next
		}
		offset = next
	}
}

// advance reads one record, and returns it if it is a round.
func (j *Reader) advance() (*history.Round, error) {
	j.skipUnwanted()
	var round *history.Round
	rec, next, err := framed.Decode[record](&j.frames, decoding)
	switch {
	case err != nil:
		return nil, err
	case rec.Run != nil:
		return nil, framed.DamageError("a second run starts")
	case rec.End != nil:
		j.end = rec.End.end()
		j.checkpointSeq++
	case rec.Checkpoint != nil:
		j.checkpoint, j.end = rec.Checkpoint.checkpoint(), nil // one that follows an end is from a resumed run
		j.checkpointSeq++
	case rec.Order != nil:
		j.waiting = append(j.waiting, rec.Order.order())
	case rec.Detections != nil:
		if err := j.handOver(rec.Detections); err != nil {
			return nil, err
		}
	case rec.Round != nil:
		if rec.Round.Number != j.rounds+1 {
			return nil, framed.DamageError(fmt.Sprintf("round %d is out of order", rec.Round.Number))
		}
		if rec.Round.Orders > uint(len(j.waiting)) {
			return nil, framed.DamageError(fmt.Sprintf("round %d follows orders that are missing", rec.Round.Number))
		}
		if err := j.handOver(rec.Round.Detections); err != nil {
			return nil, err
		}
		if round, err = j.decoder.decode(rec.Round); err != nil {
			return nil, err
		}
		if n := rec.Round.Orders; n > 0 {
			round.Orders, j.waiting = j.waiting[:n:n], j.waiting[n:]
		}
		j.rounds, j.end = round.Number, nil // a run that had ended may be resumed
		j.checkpoint, j.checkpointSeq = round.Checkpoint(), 0
	}
	j.frames.Offset = next
	return round, nil
}

func (j *Reader) explain(err error) error {
	if _, damaged := errors.AsType[framed.DamageError](err); !damaged {
		return err
	}
	return input.Errorf("%s is damaged at byte %d, after %s: %w; restore it from a copy",
		j.frames.File.Name(), j.frames.Offset, say.Count(j.rounds, "whole round"), err)
}
