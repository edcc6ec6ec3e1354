// Package journal keeps a run in a folder: its journal, and the CSV files and the
// summary that are derived from that. It links no database driver.
//
// The journal is the truth: a round counts once [Folder.Append] has synced it
// there. [Open] reads one, also while it grows.
package journal

import "saraband/store/internal/framed"

// FileName is the name of the journal in a run's folder.
const FileName = "journal"

const summaryFile = "summary.json"

var format = framed.Format{Magic: "saraband-journal", Version: 1}
