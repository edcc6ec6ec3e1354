package store

import (
	"cmp"

	"saraband/field/history"
	"saraband/internal/input"
	"saraband/store/export"
	"saraband/store/journal"
	"saraband/store/postgres"
	"saraband/store/sweepresult"
)

// DB has moved.
//
// Deprecated: Use [postgres.DB].
type DB = postgres.DB

// Deleted has moved.
//
// Deprecated: Use [postgres.Deleted].
type Deleted = postgres.Deleted

// Deletion has moved.
//
// Deprecated: Use [postgres.Deletion].
type Deletion = postgres.Deletion

// Entry has moved.
//
// Deprecated: Use [history.Entry].
type Entry = history.Entry

// File has moved.
//
// Deprecated: Use [journal.File].
type File = journal.File

// Folder has moved.
//
// Deprecated: Use [journal.Folder].
type Folder = journal.Folder

// Follower has moved.
//
// Deprecated: Use [postgres.Follower].
type Follower = postgres.Follower

// Journal has moved.
//
// Deprecated: Use [journal.Reader].
type Journal = journal.Reader

// Loaded has moved.
//
// Deprecated: Use [postgres.Loaded].
type Loaded = postgres.Loaded

// Map has moved.
//
// Deprecated: Use [export.Map].
type Map = export.Map

// MapOptions has moved.
//
// Deprecated: Use [export.MapOptions].
type MapOptions = export.MapOptions

// Query has moved.
//
// Deprecated: Use [postgres.Query].
type Query = postgres.Query

// Reopened has moved.
//
// Deprecated: Use [journal.Reopened].
type Reopened = journal.Reopened

// Server has moved.
//
// Deprecated: Use [postgres.Server].
type Server = postgres.Server

// Source has moved.
//
// Deprecated: Use [history.Source].
type Source = history.Source

// SweepResults has moved.
//
// Deprecated: Use [sweepresult.File].
type SweepResults = sweepresult.File

// ErrFinished has moved.
//
// Deprecated: Use [journal.ErrFinished].
var ErrFinished = journal.ErrFinished

// ErrNoPostgres has moved.
//
// Deprecated: Use [postgres.ErrNoPostgres].
var ErrNoPostgres = postgres.ErrNoPostgres

// ErrNoRun has moved.
//
// Deprecated: Use [history.ErrNoRun].
var ErrNoRun = history.ErrNoRun

// CreateFolder has moved.
//
// Deprecated: Use [journal.CreateFolder].
func CreateFolder(dir string, run history.Run, extra ...File) (*Folder, error) {
	return journal.CreateFolder(dir, run, extra...)
}

// ReopenFolder has moved. This one refuses a finished run.
//
// Deprecated: Use [journal.ReopenFolder].
func ReopenFolder(dir string) (*Folder, Reopened, error) {
	f, found, err := journal.ReopenFolder(dir)
	if err == nil && found.End.Status == history.Finished {
		return nil, Reopened{}, cmp.Or(f.Abandon(found), input.Errorf("%s: %w (%s)", dir, ErrFinished, found.End.Reason))
	}
	return f, found, err
}

// MendFolder has moved.
//
// Deprecated: Use [journal.RepairFolder].
func MendFolder(dir string) error { return journal.RepairFolder(dir) }

// OpenJournal has moved.
//
// Deprecated: Use [journal.Open].
func OpenJournal(dir string) (*Journal, error) { return journal.Open(dir) }

// ListFolders has moved.
//
// Deprecated: Use [journal.ListFolders].
func ListFolders(parents ...string) []Entry { return journal.ListFolders(parents...) }

// HoldsRun has moved.
//
// Deprecated: Use [journal.HoldsRun].
func HoldsRun(dir string) bool { return journal.HoldsRun(dir) }

// Pick has moved.
//
// Deprecated: Use [history.Pick].
func Pick(runs []Entry, ref string) (Entry, error) { return history.Pick(runs, ref) }

// ExportCSV has moved.
//
// Deprecated: Use [export.CSV].
func ExportCSV(source Source, dir string, replace bool) error {
	return export.CSV(source, dir, replace)
}

// ReadMap has moved.
//
// Deprecated: Use [export.ReadMap].
func ReadMap(source Source, o MapOptions) (*Map, error) { return export.ReadMap(source, o) }

// OpenSweepResults has moved.
//
// Deprecated: Use [sweepresult.Open].
func OpenSweepResults(dir string, reserved ...string) (*SweepResults, error) {
	return sweepresult.Open(dir, reserved...)
}

// PrivateServer has moved.
//
// Deprecated: Use [postgres.PrivateServer].
func PrivateServer(home string) Server { return postgres.PrivateServer(home) }

// ParseServer has moved.
//
// Deprecated: Use [postgres.ParseServer].
func ParseServer(address string) (Server, error) { return postgres.ParseServer(address) }
