// Package journal keeps a run in a folder: its journal, and the CSV files and the
// summary that are derived from that. It links no database driver.
//
// The journal is the source of truth: a round counts once [Folder.Append] has
// fsynced it there. [Open] reads a journal, even while it is being written.
package journal

// FileName is the name of the journal in a run's folder.
const FileName = "journal"

const summaryFile = "summary.json"
