package mqttnet

import (
	"errors"
	"fmt"

	"saraband/field"
	"saraband/field/history"
	"saraband/store/journal"
)

// maxOpenJournals bounds the journals that [RunFolders] keeps open so as to read each only once.
const maxOpenJournals = 16

// RunFolders stores late detections in the journals of their runs. Give its Store to
// [Config.LateDetections], and close it after the station.
type RunFolders struct {
	// Find returns a run's folder, or "" if there is none.
	Find func(history.RunID) string
	// Stored, if set, is called once a journal has the detections, even if it had them
	// before. They are acknowledged only if it returns nil.
	Stored func(run history.RunID, dir string) error

	open map[history.RunID]openJournal
}

type openJournal struct {
	*journal.LateWriter
	dir string
}

// Store implements [Config.LateDetections].
func (f *RunFolders) Store(run history.RunID, node field.NodeID, detections []history.Detection) error {
	j, err := f.journal(run)
	if err != nil {
		return err
	}
	switch err := j.Append(node, detections); {
	case errors.Is(err, journal.ErrUnknownNode):
		return ErrUnknownRun
	case errors.Is(err, journal.ErrBusy):
		return ErrRunBusy
	case err != nil:
		delete(f.open, run) // the next attempt looks afresh, since the folder may have been moved or restored
		return errors.Join(fmt.Errorf("store detections in %s: %w", j.dir, err), j.Close())
	case f.Stored != nil:
		return f.Stored(run, j.dir)
	}
	return nil
}

func (f *RunFolders) journal(run history.RunID) (openJournal, error) {
	if j, ok := f.open[run]; ok {
		return j, nil
	}
	dir := f.Find(run)
	if !journal.HoldsRun(dir) {
		return openJournal{}, ErrUnknownRun
	}
	writer, err := journal.OpenLateWriter(dir)
	if err != nil {
		return openJournal{}, err
	}
	if f.open == nil || len(f.open) == maxOpenJournals {
		f.Close()
	}
	f.open[run] = openJournal{writer, dir}
	return f.open[run], nil
}

// Close closes the journals.
func (f *RunFolders) Close() {
	for _, j := range f.open {
		_ = j.Close() // it is open only for reading
	}
	f.open = map[history.RunID]openJournal{}
}
