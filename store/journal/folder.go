package journal

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"

	"saraband/field/history"
	"saraband/internal/disk"
	"saraband/internal/input"
	"saraband/store/internal/framed"
	"saraband/store/internal/table"
)

// File is an extra file for a run's folder.
type File struct {
	Name string // without a folder
	Data []byte
}

// Folder writes the files of one run. While it is open it holds an exclusive
// lock on the journal. It is not safe for concurrent use.
type Folder struct {
	dir  string
	open []*framed.File // in the order of creation; nil once closed

	journal, rounds, nodeRounds, events *framed.File

	encoder  roundEncoder
	nodeRows table.NodeRounds
	summary  summary
	frame    bytes.Buffer
	text     []byte
	raised   bool  // the journal is known to have version 2
	failure  error // of the first failed append, after which no round is accepted
}

// CreateFolder starts a run's folder, making dir if need be. It overwrites
// nothing: if dir holds a run, or a file of a name that the run needs, it
// returns an input error and leaves dir as it was.
func CreateFolder(dir string, run history.Run, extra ...File) (*Folder, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, input.Errorf("cannot make the folder %q: %w; choose another with --out", dir, err)
	}
	f := &Folder{dir: dir, summary: newSummary(run), nodeRows: table.NewNodeRounds(run)}
	if err := f.start(run, extra); err != nil {
		// Remove the journal last: it is what reserves the folder.
		for _, file := range slices.Backward(f.open) {
			err = errors.Join(err, os.Remove(file.Name()), file.Close())
		}
		return nil, err
	}
	return f, nil
}

func (f *Folder) start(run history.Run, extra []File) (err error) {
	// Of two commands that race for a folder, only one can create the journal.
	if f.journal, err = f.create(FileName, diskFormat.Preamble()); err != nil {
		return err
	}
	if err := disk.Lock(f.journal.File, disk.Exclusive); err != nil {
		return err
	}
	for _, t := range f.tables() {
		if *t.file, err = f.create(t.name, []byte(t.columns+"\n")); err != nil {
			return err
		}
	}
	summary, err := f.summary.encode()
	if err != nil {
		return err
	}
	for _, content := range append([]File{{summaryFile, summary}}, extra...) {
		file, err := f.create(content.Name, content.Data)
		if err != nil {
			return err
		}
		if err := file.Sync(); err != nil {
			return err
		}
	}
	if runNeedsVersion2(run) {
		if err := f.raiseVersion(); err != nil {
			return err
		}
	}
	if err := f.commit(record{Run: newRunRecord(run)}); err != nil {
		return err
	}
	return disk.SyncDir(f.dir)
}

// csvFile is one of the files that are derived from the journal.
type csvFile struct {
	file          **framed.File
	name, columns string
}

// tables lists rounds.csv last, so that a round listed there has all its rows in the other files.
func (f *Folder) tables() []csvFile {
	return []csvFile{
		{&f.nodeRounds, table.NodeRoundsFile, f.nodeRows.Columns()},
		{&f.events, table.EventsFile, table.EventsColumns},
		{&f.rounds, table.RoundsFile, table.RoundsColumns},
	}
}

func (f *Folder) create(name string, data []byte) (*framed.File, error) {
	if name != filepath.Base(name) {
		return nil, fmt.Errorf("%q is not a plain file name", name)
	}
	path := filepath.Join(f.dir, name)
	created, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666) // refuses a dangling link too
	switch {
	case errors.Is(err, fs.ErrExist) && name == FileName:
		return nil, input.Errorf("%s already holds a run; choose another folder with --out", f.dir)
	case errors.Is(err, fs.ErrExist):
		return nil, input.Errorf("%s exists, and the run would overwrite it; choose another folder with --out", path)
	case errors.Is(err, fs.ErrPermission), errors.Is(err, syscall.EROFS):
		return nil, input.Errorf("%w; choose another folder with --out", err)
	case err != nil:
		return nil, err
	}
	file := &framed.File{File: created}
	f.open = append(f.open, file)
	return file, file.Append(data)
}

// commit appends a record to the journal, and fsyncs it.
func (f *Folder) commit(rec record) error { return framed.Commit(f.journal, &f.frame, rec) }

// Append stores the next round: in the journal, with an fsync, and then in the CSV
// files. It does not retain r. After an error every file still holds whole
// rounds, and only Finish and Close can be used.
func (f *Folder) Append(r *history.Round) error {
	if f.failure == nil {
		if err := f.append(r); err != nil {
			f.failure = fmt.Errorf("store round %d: %w", r.Number, err)
		}
	}
	return f.failure
}

// Rounds counts the rounds in the journal. That can include the one of a failed
// Append, which the CSV files then lack.
func (f *Folder) Rounds() int { return f.summary.Rounds }

func (f *Folder) append(r *history.Round) error {
	if next := f.summary.Rounds + 1; r.Number != next {
		return fmt.Errorf("round %d must come next", next)
	}
	rec, err := f.encoder.encode(r)
	if err != nil {
		return err
	}
	for _, t := range f.tables() {
		rec.Files = append(rec.Files, fileRecord{(*t.file).Size, (*t.file).Sum})
	}
	if roundNeedsVersion2(r) {
		if err := f.raiseVersion(); err != nil {
			return err
		}
	}
	if err := f.commit(record{Round: rec}); err != nil {
		return err
	}
	f.summary.observe(r)
	if err := f.appendRows(r); err != nil || !r.Resumed() {
		return err
	}
	return f.summary.replace(f.dir) // the run is now the latest, and lists read that from the summary
}

// appendRows adds a round of the journal to the CSV files.
func (f *Folder) appendRows(r *history.Round) error {
	// Write rounds.csv last, so that a round listed there has all its rows in the other files.
	f.text = f.nodeRows.Append(f.text[:0], r)
	if err := f.nodeRounds.Append(f.text); err != nil {
		return err
	}
	if err := f.events.Append(table.AppendEvents(f.text[:0], r)); err != nil {
		return err
	}
	return f.rounds.Append(table.AppendRound(f.text[:0], r))
}

// Finish records the end of the run, writes its summary and closes the folder.
func (f *Folder) Finish(end history.End) error {
	if f.open == nil {
		return fmt.Errorf("finish the run in %s: %w", f.dir, fs.ErrClosed)
	}
	f.summary.finish(end)
	err := errors.Join(f.commit(record{End: newEndRecord(end)}), f.summary.replace(f.dir), f.Close())
	if err != nil {
		return fmt.Errorf("finish the run in %s: %w", f.dir, err)
	}
	return nil
}

// Close closes the folder without ending its run. After Finish it does nothing.
func (f *Folder) Close() error {
	var err error
	for _, file := range slices.Backward(f.open) { // the locked journal comes last
		err = errors.Join(err, file.Sync(), file.Close())
	}
	f.open = nil
	return err
}
