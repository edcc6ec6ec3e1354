package journal

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"time"

	"saraband/field/history"
	"saraband/internal/disk"
	"saraband/internal/input"
	"saraband/store/internal/framed"
	"saraband/store/internal/table"
)

// Reopened is what [ReopenFolder] found.
type Reopened struct {
	Run    history.Run
	Ended  bool        // it has an end, and so was not killed
	End    history.End // if so
	LastAt time.Time   // when its last round came into force; zero if there is none
	Torn   int64       // bytes of an unfinished last record, which was dropped
	// Checkpoint says how long the last round is known to have lasted.
	Checkpoint history.Checkpoint
	Waiting    []history.Order // accepted, but not yet in effect
}

// ReopenFolder opens a run's folder so that the run can be resumed. It drops a torn
// last record, and brings the other files up to date with the journal. The summary says that
// the run is running until [Folder.Finish] or [Folder.Abandon].
func ReopenFolder(dir string) (_ *Folder, found Reopened, err error) {
	defer reserve(dir)()
	journal, err := Open(dir)
	if err != nil {
		return nil, found, err
	}
	defer journal.Close()
	f := &Folder{dir: dir, summary: newSummary(journal.Run()), nodeRows: table.NewNodeRounds(journal.Run())}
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
	err = lockForWriting(file)
	if errors.Is(err, disk.ErrLocked) {
		return nil, found, input.Errorf("another planner is running in %s; stop that one first", dir)
	} else if err != nil {
		return nil, found, err
	}

	if err := f.restore(journal); err != nil {
		return nil, found, err
	}
	if err := f.summary.replace(dir); err != nil {
		return nil, found, err
	}
	f.journal.Size = journal.frames.Offset
	if err := errors.Join(f.journal.Truncate(f.journal.Size), f.journal.Sync()); err != nil {
		return nil, found, err
	}
	found = Reopened{Run: journal.Run(), LastAt: journal.decoder.round.At, Torn: journal.torn, Checkpoint: journal.checkpoint, Waiting: journal.waiting}
	found.End, found.Ended = journal.End()
	return f, found, nil
}

// Abandon closes a reopened folder whose run is not resumed after all, and puts the
// end that it had back into its summary.
func (f *Folder) Abandon(found Reopened) error {
	if found.Ended {
		f.summary.finish(found.End)
	}
	return errors.Join(f.summary.replace(f.dir), f.Close())
}

// RepairFolder rebuilds the other files of a run that has ended from its
// journal. A kill just after the end record leaves them out of date.
func RepairFolder(dir string) error {
	f, found, err := ReopenFolder(dir)
	if err != nil {
		return err
	}
	return f.Abandon(found)
}

// ErrFinished means that a run has finished, and that resuming it would add no round.
var ErrFinished = errors.New("the run has finished")

// restore reads the journal into the summary, and mends the CSV files, which a kill can
// leave out of date or truncated in mid-row. They stay as they are if the journal is damaged.
func (f *Folder) restore(journal *Reader) error {
	for round, err := range journal.Rounds() {
		if err != nil {
			return err
		}
		f.summary.observe(round)
	}
	f.summary.extend(journal.checkpoint)
	if f.keepTables(journal.decoder.files) {
		return f.appendRows(&journal.decoder.round)
	}
	return f.rebuild()
}

// keepTables opens the CSV files and cuts them back to what a round recorded of them. It
// reports whether all were intact that far, and have the columns of this release.
func (f *Folder) keepTables(files []fileRecord) bool {
	tables := f.tables()
	if len(files) != len(tables) {
		return false
	}
	for i, t := range slices.Backward(tables) { // rounds.csv must not list a round that the others lack
		file, err := os.OpenFile(filepath.Join(f.dir, t.name), os.O_RDWR|syscall.O_NOFOLLOW, 0)
		if err != nil {
			return false
		}
		*t.file = &framed.File{File: file}
		if !(*t.file).Keep(t.columns+"\n", files[i].Size, files[i].Sum) {
			_ = file.Close() // it is about to be replaced
			return false
		}
		f.open = append(f.open, *t.file)
	}
	return true
}

// rebuild writes the CSV files anew.
func (f *Folder) rebuild() error {
	journal, err := Open(f.dir)
	if err != nil {
		return err
	}
	defer journal.Close()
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
			err = f.appendRows(round)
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
