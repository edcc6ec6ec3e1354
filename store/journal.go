package store

import (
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
)

// Journal reads the journal of a run, which may still be going. It holds one
// round in memory at a time, and is for one goroutine.
type Journal struct {
	frames   frameReader
	decoder  roundDecoder
	run      history.Run
	rounds   int
	end      *history.End
	torn     int64 // bytes of the unfinished last record at which Rounds stopped
	detected func([]history.Detection) error
}

// OpenJournal opens the journal in a run's folder.
func OpenJournal(dir string) (*Journal, error) {
	file, err := os.Open(filepath.Join(dir, journalFile))
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) {
		return nil, input.Errorf("%s holds no journal; name the folder that a run's --out made", dir)
	} else if err != nil {
		return nil, err
	}
	j := &Journal{frames: frameReader{file: file}}
	if err := j.readStart(); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return j, nil
}

func (j *Journal) readStart() error {
	path := j.frames.file.Name()
	head := make([]byte, len(journalFormat.preamble()))
	_, err := j.frames.file.ReadAt(head, 0)
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, syscall.EISDIR) {
		return err
	}
	if ok, err := journalFormat.recognise(path, head); err != nil {
		return err
	} else if !ok {
		return input.Errorf("%s is not a Saraband journal; name the folder that a run's --out made", path)
	}

	j.frames.offset = int64(len(head))
	if err := j.frames.look(); err != nil {
		return err
	}
	rec, next, err := j.peek()
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, errTorn):
		return input.Errorf("%s ends before its run starts, so it holds no history; run again into a new folder", path)
	case err != nil:
		return j.explain(err)
	case rec.Run == nil:
		return j.explain(damage("the first record is not a run"))
	}
	j.run, j.frames.offset = rec.Run.run(), next
	return nil
}

// Run returns what was known before the first round.
func (j *Journal) Run() history.Run { return j.run }

// Rounds yields the rounds that have not been read yet, up to the present end
// of the file; a later call goes on from there. A round is valid until the next
// one is read. An error is the last thing yielded.
func (j *Journal) Rounds() iter.Seq2[*history.Round, error] {
	return func(yield func(*history.Round, error) bool) {
		j.torn = 0
		err := j.frames.look()
		for err == nil {
			var round *history.Round
			if round, err = j.advance(); round != nil && !yield(round, nil) {
				return
			}
		}
		if errors.Is(err, errTorn) {
			j.torn = j.frames.size - j.frames.offset
		} else if !errors.Is(err, io.EOF) {
			yield(nil, j.explain(err))
		}
	}
}

// End returns how the run ended, if an end follows the last round read.
func (j *Journal) End() (history.End, bool) {
	if j.end == nil {
		return history.End{}, false
	}
	return *j.end, true
}

// Close closes the file.
func (j *Journal) Close() error { return j.frames.file.Close() }

// peek returns the record at the offset, and the offset of the next.
func (j *Journal) peek() (rec record, next int64, err error) {
	payload, err := j.frames.peek()
	if err != nil {
		return record{}, 0, err
	}
	rec, err = decodeRecord(payload)
	return rec, j.frames.after(payload), err
}

// advance takes in one record, and returns it if it is a round.
func (j *Journal) advance() (*history.Round, error) {
	var round *history.Round
	rec, next, err := j.peek()
	switch {
	case err != nil:
		return nil, err
	case rec.Run != nil:
		return nil, damage("a second run starts")
	case rec.End != nil:
		j.end = rec.End.end()
	case rec.Detections != nil && j.detected != nil:
		if err := j.detected(each(rec.Detections, detectionRecord.detection)); err != nil {
			return nil, err
		}
	case rec.Round != nil:
		if rec.Round.Number != j.rounds+1 {
			return nil, damage(fmt.Sprintf("round %d is out of order", rec.Round.Number))
		}
		if round, err = j.decoder.decode(rec.Round); err != nil {
			return nil, err
		}
		j.rounds, j.end = round.Number, nil // a run that had ended may go on
	}
	j.frames.offset = next
	return round, nil
}

func (j *Journal) explain(err error) error {
	if _, damaged := errors.AsType[damage](err); !damaged {
		return err
	}
	return input.Errorf("%s is damaged at byte %d, after %d whole rounds: %w; restore it from a copy",
		j.frames.file.Name(), j.frames.offset, j.rounds, err)
}
