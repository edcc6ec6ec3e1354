package agent

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"time"

	"saraband/field"
	"saraband/internal/disk"
	"saraband/internal/statefile"
)

const (
	// backlogSuffix makes the backlog file's name from the state file's.
	backlogSuffix = ".detections"
	// saveAfter is how long a detection may wait for its acknowledgement before it is written.
	saveAfter = 1500 * time.Millisecond
	// backlogSlack is how many bytes beyond twice its compact size the file grows before it is
	// rewritten. So rewriting never costs much more than the appends before it did.
	backlogSlack = 1 << 20
	// detectionBytes is the usual size of a detection in the file.
	detectionBytes = 128
)

// A backlogFile keeps the queue of detections across a restart. It is apart from the state file and
// is appended to, so that a long queue is not written again for each detection or round. It exists
// only while it holds detections.
type backlogFile struct {
	path  string
	node  field.NodeID
	clock clock
	queue *detectionQueue

	size, compactSize int           // in bytes, now and when last rewritten
	damaged           bool          // an append could be unreadable, so the next save rewrites
	stored            []detectionID // acknowledgements that the file lacks
	storedAt, savedAt time.Duration // of the first of those, and of the last attempt to save
}

// backlogLine is one line of the file. It is a file format.
type backlogLine struct {
	Version int          `json:"version"`
	Node    field.NodeID `json:"node"`
	boot
	Stored []detectionID `json:"stored,omitempty"` // each ends the part of a series that is acknowledged
	Heard  []detection   `json:"heard,omitempty"`
}

// load fills the queue from the file. It skips lines that it cannot use, such as one that a power
// cut tore, and then returns an error.
func (f *backlogFile) load() error {
	data, err := os.ReadFile(f.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for text := range bytes.Lines(data) {
		var line backlogLine
		switch fault := statefile.Decode(text, stateVersion, &line); {
		case fault != nil:
			err = fault
		case line.Node != f.node:
			err = fmt.Errorf("it is of node %q", line.Node)
		default:
			f.replay(line)
		}
	}
	f.size, f.compactSize = len(data), len(f.queue.pending)*detectionBytes
	f.damaged = err != nil || !bytes.HasSuffix(data, []byte("\n"))
	if err != nil {
		return fmt.Errorf("a line of %s: %w", f.path, err)
	}
	return nil
}

func (f *backlogFile) replay(line backlogLine) {
	q := f.queue
	var earlier *boot
	if line.Clock != f.clock.name {
		if len(q.boots) == 0 || q.boots[len(q.boots)-1].Clock != line.Clock {
			q.boots = append(q.boots, new(boot))
		}
		earlier = q.boots[len(q.boots)-1]
		*earlier = line.boot // the last reading is the best, since the wall clock may have been set late
	}
	for _, last := range line.Stored {
		q.drop(last)
	}
	for _, d := range line.Heard {
		d.boot, d.saved = earlier, true
		q.add(d)
	}
}

// noteStored records that detections in the file have been acknowledged.
func (f *backlogFile) noteStored(last detectionID) {
	if len(f.stored) == 0 {
		f.storedAt = f.clock.now()
	}
	f.stored = append(slices.DeleteFunc(f.stored, last.sameSeries), last)
}

// unsaved returns the detections that the file lacks, which are the newest.
func (f *backlogFile) unsaved() []detection {
	pending := f.queue.pending
	from := len(pending)
	for from > 0 && !pending[from-1].saved {
		from--
	}
	return pending[from:]
}

// due returns when the file should next be saved.
func (f *backlogFile) due() time.Duration {
	changed := never
	if len(f.stored) > 0 {
		changed = f.storedAt
	}
	if unsaved := f.unsaved(); len(unsaved) > 0 {
		changed = min(changed, unsaved[0].At)
	}
	switch {
	case changed != never:
		return max(changed, f.savedAt) + saveAfter // a save that failed is not retried at once
	case f.size > 0:
		return f.savedAt + saveEvery // a fresh reading of the clocks keeps the ages right after a power cut
	}
	return never
}

// save brings the file up to date with the queue.
func (f *backlogFile) save() (err error) {
	f.savedAt = f.clock.now()
	line := backlogLine{Version: stateVersion, Node: f.node, boot: boot{f.clock.name, f.savedAt, time.Now().UTC()}}
	switch {
	case len(f.queue.pending) == 0:
		err = f.remove()
	case f.size == 0 || f.damaged || f.size > 2*f.compactSize+backlogSlack:
		err = f.rewrite(line)
	case f.append(line) != nil:
		err = f.rewrite(line) // the file may be gone, or belong to another account
	}
	f.damaged = err != nil
	if err != nil {
		return err
	}
	unsaved := f.unsaved()
	for i := range unsaved {
		unsaved[i].saved = true
	}
	f.stored = nil
	return nil
}

// remove does not sync the folder: if the file comes back, its detections are merely sent again.
func (f *backlogFile) remove() error {
	if f.size > 0 {
		if err := os.Remove(f.path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	f.size, f.queue.boots = 0, nil
	return nil
}

func (f *backlogFile) append(line backlogLine) error {
	line.Stored, line.Heard = f.stored, f.unsaved()
	data, err := json.Marshal(line)
	if err != nil {
		return err
	}
	file, err := os.OpenFile(f.path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	n, err := file.Write(append(data, '\n'))
	f.size += n
	return errors.Join(err, file.Sync(), file.Close())
}

// rewrite replaces the file with a line for each boot since the oldest detection, ending in present.
func (f *backlogFile) rewrite(present backlogLine) error {
	heard := map[*boot][]detection{}
	for _, d := range f.queue.pending {
		heard[d.boot] = append(heard[d.boot], d)
	}
	var data bytes.Buffer
	for _, b := range slices.Concat(f.queue.boots, []*boot{nil}) {
		line := present
		line.Heard = heard[b]
		if b != nil {
			line.boot = *b
		}
		if len(line.Heard) > 0 || data.Len() > 0 {
			if err := json.NewEncoder(&data).Encode(line); err != nil {
				return err
			}
		}
	}
	if err := disk.Replace(f.path, data.Bytes(), statefile.Public); err != nil {
		return err
	}
	f.size, f.compactSize = data.Len(), data.Len()
	return nil
}
