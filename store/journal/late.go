package journal

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"saraband/field"
	"saraband/field/history"
	"saraband/internal/disk"
	"saraband/store/internal/framed"
)

// The errors with which [LateWriter.Append] says why it stored nothing.
var (
	ErrBusy        = errors.New("a planner has the journal")
	ErrUnknownNode = errors.New("the node was not part of the run")
)

// A LateWriter adds detections to the journal of a run that no planner has open. An end stays
// the run's end. It holds locks only within Append, and is
// not safe for concurrent use.
type LateWriter struct {
	dir    string
	reader *Reader
	nodes  map[field.NodeID]bool
	stored map[field.NodeID]seqSet
}

// OpenLateWriter opens the journal in a run's folder for late detections.
func OpenLateWriter(dir string) (*LateWriter, error) {
	reader, err := Open(dir)
	if err != nil {
		return nil, err
	}
	w := &LateWriter{dir: dir, reader: reader, nodes: map[field.NodeID]bool{}, stored: map[field.NodeID]seqSet{}}
	for _, n := range reader.Run().Nodes {
		w.nodes[n.ID] = true
	}
	reader.OnDetections(func(all []history.Detection) error {
		for _, d := range all {
			w.stored[d.Node] = w.stored[d.Node].with(d.Seq)
		}
		return nil
	})
	return w, nil
}

// Append stores those of a node's detections that the journal lacks, and fsyncs it.
func (w *LateWriter) Append(node field.NodeID, detections []history.Detection) error {
	// The first read may be long, and so is done before anyone has to wait for it.
	if err := w.catchUp(); err != nil {
		return err
	}
	if !w.nodes[node] {
		return ErrUnknownNode
	}
	folder, err := openLocked(w.dir, os.O_RDONLY, func(f *os.File) error { return disk.Lock(f, disk.Exclusive) })
	if err != nil {
		return err
	}
	defer disk.Unlock(folder)
	file, err := openLocked(filepath.Join(w.dir, FileName), os.O_WRONLY, lockForWriting)
	if err != nil {
		return err
	}
	defer disk.Unlock(file)

	read, readErr := w.reader.frames.File.Stat()
	locked, err := file.Stat()
	if err := errors.Join(readErr, err, w.catchUp()); err != nil {
		return err
	}
	if !os.SameFile(read, locked) || locked.Size() < w.reader.frames.Offset {
		return fmt.Errorf("%s has been replaced since it was opened", file.Name())
	}
	var fresh []detectionRecord
	for _, d := range detections {
		if d.Node == node && !w.stored[node].has(d.Seq) {
			fresh = append(fresh, newDetectionRecord(d))
		}
	}
	if len(fresh) == 0 {
		return file.Sync() // an earlier append may have failed at its fsync
	}
	// A record after a torn one would make the journal a damaged one.
	end := &framed.File{File: file, Size: w.reader.frames.Offset}
	if err := end.Truncate(end.Size); err != nil {
		return err
	}
	return framed.Commit(end, new(bytes.Buffer), record{Detections: fresh})
}

// Close closes the journal.
func (w *LateWriter) Close() error { return w.reader.Close() }

// catchUp reads the records that are new, including those that Append wrote.
func (w *LateWriter) catchUp() error {
	for round, err := range w.reader.Rounds() {
		if err != nil {
			return err
		}
		for _, n := range round.Joined {
			w.nodes[n.ID] = true
		}
	}
	return nil
}

func openLocked(path string, flag int, lock func(*os.File) error) (*os.File, error) {
	file, err := os.OpenFile(path, flag, 0)
	if err != nil {
		return nil, err
	}
	if err = lock(file); errors.Is(err, disk.ErrLocked) {
		err = ErrBusy
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

// A seqSet holds a node's seqs as ranges, of which there is about one for each start of its agent.
type seqSet []seqRange

type seqRange struct{ first, last int64 }

func (s seqSet) has(seq int64) bool {
	return slices.ContainsFunc(s, func(r seqRange) bool { return r.first <= seq && seq <= r.last })
}

func (s seqSet) with(seq int64) seqSet {
	for i, r := range slices.Backward(s) {
		if r.first <= seq && seq-1 <= r.last {
			s[i].last = max(r.last, seq)
			return s
		}
	}
	return append(s, seqRange{seq, seq})
}
