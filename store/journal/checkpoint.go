package journal

import (
	"fmt"
	"time"

	"saraband/field/history"
)

type checkpointRecord struct {
	Elapsed  time.Duration `cbor:"1,keyasint"`
	At       timestamp     `cbor:"2,keyasint"`
	Cause    string        `cbor:"3,keyasint,omitempty"`
	Coverage float64       `cbor:"4,keyasint,omitempty"`
}

func (c *checkpointRecord) checkpoint() history.Checkpoint {
	return history.Checkpoint{Elapsed: c.Elapsed, At: c.At.time(), Cause: history.Cause(c.Cause), Coverage: c.Coverage}
}

// AppendCheckpoint appends a checkpoint to the journal, and fsyncs it.
func (f *Folder) AppendCheckpoint(c history.Checkpoint) error {
	if f.failure != nil {
		return f.failure
	}
	if err := f.commit(record{Checkpoint: &checkpointRecord{c.Elapsed, timestampOf(c.At), string(c.Cause), c.Coverage}}); err != nil {
		f.failure = fmt.Errorf("store a checkpoint: %w", err)
		return f.failure
	}
	f.summary.extend(c)
	return f.summary.replace(f.dir) // a standing watch has no end at which to write it
}

// Checkpoint implements [history.Checkpointer].
func (j *Reader) Checkpoint() history.Checkpoint { return j.checkpoint }

// CheckpointSeq counts the checkpoints and ends that follow the last round read. It tells
// which of two readers is further on, as times cannot: a checkpoint may be back-dated.
func (j *Reader) CheckpointSeq() int { return j.checkpointSeq }
