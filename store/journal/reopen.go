package journal

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"time"

	"saraband/field/history"
	"saraband/internal/disk"
	"saraband/internal/input"
	"saraband/store/internal/framed"
)

// Reopened is what [ReopenFolder] found.
type Reopened struct {
	Run    history.Run
	Ended  bool      // it was stopped or failed, rather than killed
	LastAt time.Time // when its last round came into force; zero if there is none
	Torn   int64     // bytes of an unfinished last record, which was dropped

	end history.End
}

// ReopenFolder opens the folder of a run that was killed, stopped or failed, so
// that it can be resumed. It drops a torn last record, and rebuilds the
// other files from the journal. A finished run is an input error that
// wraps [ErrFinished], and leaves the journal as it is.
func ReopenFolder(dir string) (_ *Folder, found Reopened, err error) {
	journal, err := Open(dir)
	if err != nil {
		return nil, found, err
	}
	defer journal.Close()
	f := &Folder{dir: dir, summary: newSummary(journal.Run())}
	defer func() {
		if err != nil {
			err = errors.Join(err, f.Close())
		}
	}()

	file, err := os.OpenFile(filepath.Join(dir, FileName), os.O_WRONLY, 0)
	if err != nil {
		return nil, found, err
	}
	f.journal = &framed.File{File: file}
	f.open = append(f.open, f.journal)
	if err := disk.Lock(file, disk.Exclusive); errors.Is(err, disk.ErrLocked) {
		return nil, found, input.Errorf("another planner is running in %s; stop that one first", dir)
	} else if err != nil {
		return nil, found, err
	}

	if err := f.rebuild(journal); err != nil {
		return nil, found, err
	}
	end, ended := journal.End()
	if ended && end.Status == history.Finished {
		f.summary.finish(end) // a kill may have come between the end record and the summary
	}
	if err := f.summary.replace(dir); err != nil {
		return nil, found, err
	}
	if f.summary.Status == history.Finished {
		return nil, found, input.Errorf("%s: %w (%s); to repeat it, run its run.yaml", dir, ErrFinished, end.Reason)
	}
	f.journal.Size = journal.frames.Offset
	if err := errors.Join(f.journal.Truncate(f.journal.Size), f.journal.Sync()); err != nil {
		return nil, found, err
	}
	return f, Reopened{Run: journal.Run(), Ended: ended, LastAt: journal.decoder.round.At, Torn: journal.torn, end: end}, nil
}

// RepairFolder rebuilds the other files of a run that has ended from its
// journal. A kill just after the end record leaves them out of date.
func RepairFolder(dir string) error {
	f, found, err := ReopenFolder(dir)
	if errors.Is(err, ErrFinished) {
		return nil
	} else if err != nil {
		return err
	}
	if found.Ended {
		f.summary.finish(found.end)
	}
	return errors.Join(f.summary.replace(dir), f.Close())
}

// ErrFinished means that a run has reached its end, and cannot be resumed.
var ErrFinished = errors.New("the run has finished")

// rebuild rewrites the CSV files, since a kill can leave them out of date or
// truncated in mid-row. The old ones stay if the journal is damaged.
func (f *Folder) rebuild(journal *Reader) (err error) {
	var drafts []*disk.Draft
	for _, t := range f.tables() {
		draft, err := disk.NewDraft(filepath.Join(f.dir, t.name), disk.ByUmask)
		if err != nil {
			return err
		}
		defer func() { _ = os.Remove(draft.Name()) }() // it is gone once published
		drafts, *t.file = append(drafts, draft), &framed.File{File: draft.File}
		f.open = append(f.open, *t.file)
		if err := (*t.file).Append([]byte(t.columns + "\n")); err != nil {
			return err
		}
	}
	for round, err := range journal.Rounds() {
		if err == nil {
			err = f.updateDerived(round)
		}
		if err != nil {
			return err
		}
	}
	for _, draft := range drafts {
		err = cmp.Or(err, draft.Publish())
	}
	return err
}
