package journal

import (
	"encoding/json"
	"os"
	"path/filepath"

	"saraband/field/history"
)

// ListFolders returns the runs whose folders are directly inside the given
// ones. It skips whatever is not a run.
func ListFolders(parents ...string) []history.Entry {
	var runs []history.Entry
	for _, parent := range parents {
		children, _ := os.ReadDir(parent) // it does not exist before the first run
		for _, child := range children {
			dir := filepath.Join(parent, child.Name())
			var s summary
			data, err := os.ReadFile(filepath.Join(dir, summaryFile))
			if err == nil && json.Unmarshal(data, &s) == nil && s.RunID != "" && HoldsRun(dir) {
				runs = append(runs, history.Entry{
					ID: s.RunID, Name: s.Name, Policy: s.Policy, Status: s.Status, StartedAt: s.StartedAt, ResumedAt: s.ResumedAt, Dir: dir,
				})
			}
		}
	}
	return runs
}

// HoldsRun reports whether dir has a journal, valid or not.
func HoldsRun(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, FileName))
	return dir != "" && err == nil
}
