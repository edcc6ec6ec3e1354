package server

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"saraband/cmd/internal/server/api"
	"saraband/field/history"
	"saraband/internal/disk"
	"saraband/internal/statefile"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

// maxQueued limits the number of runs that have not ended.
const maxQueued = 1000

// errStopped is the cancellation cause of a run that is stopped on request.
var errStopped = errors.New("stopped on request")

// record is what is stored of a run in the queue. The run's journal is the
// source of truth for its rounds, so the record is not rewritten for each round.
type record struct {
	FormatVersion int    `json:"format_version"`
	Position      int    `json:"position"`         // in the order of queueing
	Folder        string `json:"folder,omitempty"` // under RunsDir; set before the folder is made
	Stopping      bool   `json:"stopping,omitempty"`
	// Run's pointers and slices are shared with readers: replace them, never change them.
	Run api.Run `json:"run"`

	end     history.End // the journal's, when it was last read
	control control     // empty unless its planner is running
	// loaded says that this process has seen the run in the database. The stored
	// Run.InDatabase says only that it was meant for one.
	loaded bool
}

// queue holds every run that has been submitted to a testbed, in order.
type queue struct {
	dir   string // the testbed folder
	epoch string // random; distinguishes this process's revisions from another's

	mu       sync.Mutex
	records  []*record
	current  *record // the one that the worker has taken
	cancel   context.CancelCauseFunc
	revision int
	changed  chan struct{} // closed and replaced at each change
}

func openQueue(dir string) (*queue, error) {
	q := &queue{dir: dir, epoch: rand.Text()[:8], changed: make(chan struct{})}
	if err := os.MkdirAll(q.path(""), 0o700); err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(q.path(""))
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		path := filepath.Join(q.path(""), entry.Name())
		if strings.HasPrefix(entry.Name(), disk.DraftPrefix) {
			_ = os.RemoveAll(path) // a leftover temporary folder is harmless
			continue
		}
		if !entry.IsDir() {
			continue
		}
		r, err := readJSON[record](filepath.Join(path, recordFile))
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return nil, err
		}
		if r.Run.State == api.Running { // under the last server; this one has yet to resume it
			r.Run.State, r.Run.Coverage = api.Starting, 0
		}
		q.records = append(q.records, &r)
	}
	slices.SortFunc(q.records, func(a, b *record) int { return cmp.Compare(a.Position, b.Position) })
	return q, nil
}

// path returns a run's folder in the queue.
func (q *queue) path(id history.RunID) string { return filepath.Join(q.dir, QueueDir, string(id)) }

// withSpec parses a submission in a temporary folder, which is removed when use returns.
func (q *queue) withSpec(s api.Submission, use func(spec *runfile.Spec, tempDir string) error) error {
	tempDir, err := os.MkdirTemp(q.path(""), disk.DraftPrefix)
	if err != nil {
		return fmt.Errorf("store the run: %w", err)
	}
	defer func() { _ = os.RemoveAll(tempDir) }() // on failure, the next start removes it
	spec, err := unpack(tempDir, s)
	if err != nil {
		return err
	}
	return use(spec, tempDir)
}

// add queues the run in a temporary folder, and returns once it is synced to disk.
func (q *queue) add(spec *runfile.Spec, tempDir string, warnings []api.Warning) (api.Run, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	r := &record{FormatVersion: formatVersion, Position: 1, Run: api.Run{ID: testbed.NewRunID(), State: api.Queued, QueuedAt: time.Now().UTC()}}
	r.Run.Describe(spec)
	r.Run.Warnings = warnings
	if n := len(q.records); n > 0 {
		r.Position += q.records[n-1].Position
	}
	if q.ahead(r) >= maxQueued {
		return api.Run{}, api.Errorf(http.StatusTooManyRequests, "the queue is full, with %d runs; wait, or stop some", maxQueued)
	}
	err := statefile.Write(filepath.Join(tempDir, recordFile), *r, 0o600)
	if err == nil {
		err = os.Rename(tempDir, q.path(r.Run.ID))
	}
	if err == nil {
		err = disk.SyncDir(q.path(""))
	}
	if err != nil {
		return api.Run{}, fmt.Errorf("store the run: %w", err)
	}
	q.records = append(q.records, r)
	q.notify()
	return q.view(r, q.ahead(r)), nil
}

// requeue puts a run that has ended at the end of the queue. What the database
// lacks of it is still due.
func (q *queue) requeue(ref string) (api.Run, error) {
	q.mu.Lock()
	r, err := q.findEnded(ref)
	if err != nil {
		q.mu.Unlock()
		return api.Run{}, err
	}
	seen := *r
	q.mu.Unlock()
	p, err := q.replay(&seen)
	if err != nil {
		return api.Run{}, err
	}

	q.mu.Lock()
	defer q.mu.Unlock()
	r, err = q.findEnded(string(seen.Run.ID))
	if err != nil {
		return api.Run{}, err
	}
	again := *r
	again.Position, again.Stopping = q.records[len(q.records)-1].Position+1, false
	run := &again.Run
	run.State, run.Reason, run.Unfit, run.NotResumed, run.QueuedAt, run.EndedAt = api.Queued, "", nil, "", time.Now().UTC(), time.Time{}
	p.apply(&again)
	if err := q.save(&again); err != nil {
		return api.Run{}, err
	}
	q.records = append(slices.DeleteFunc(q.records, func(other *record) bool { return other == r }), &again)
	q.notify()
	return q.view(&again, q.ahead(&again)), nil
}

// take waits for the first run that is not over, and makes it the current one.
// The context that it returns ends when that run is to stop.
func (q *queue) take(ctx context.Context) (context.Context, history.RunID, bool) {
	for ctx.Err() == nil {
		q.mu.Lock()
		if at := slices.IndexFunc(q.records, func(r *record) bool { return !r.Run.State.Over() }); at >= 0 {
			defer q.mu.Unlock()
			q.current = q.records[at]
			ctx, q.cancel = context.WithCancelCause(ctx)
			if q.current.Stopping {
				q.cancel(errStopped)
			}
			return ctx, q.current.Run.ID, true
		}
		changed := q.changed
		q.mu.Unlock()
		select {
		case <-changed:
		case <-ctx.Done():
		}
	}
	return nil, "", false
}

// taken returns a copy of the current run's record.
func (q *queue) taken() record {
	q.mu.Lock()
	defer q.mu.Unlock()
	return *q.current
}

// update changes the current run in memory.
func (q *queue) update(change func(*record)) {
	q.mu.Lock()
	defer q.mu.Unlock()
	change(q.current)
	q.notify()
}

// updateRun is update for a caller that may have outlived the run's turn.
func (q *queue) updateRun(id history.RunID, change func(*record)) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.current != nil && q.current.Run.ID == id {
		change(q.current)
		q.notify()
	}
}

// commit changes the current run in memory and then saves it to disk.
func (q *queue) commit(change func(*record)) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	r := q.current
	change(r)
	if r.Run.State.Over() {
		q.cancel(nil)
		q.current = nil
	}
	q.notify()
	return q.save(r)
}

// stop removes a waiting run from the queue, or tells the current one to stop.
func (q *queue) stop(ref string) (api.Run, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	r, err := q.find(ref)
	switch {
	case err != nil:
		return api.Run{}, err
	case r.Run.State.Over():
		return api.Run{}, api.Errorf(http.StatusConflict, "run %s is over already: %s", r.Run.ID, r.Run.State)
	case r == q.current:
		r.Stopping = true
		q.cancel(errStopped)
	case r.Run.State != api.Queued: // the worker is about to resume it
		r.Stopping = true
	default:
		r.Run.End(stoppedEnd(r.end))
	}
	q.notify()
	return q.view(r, 0), q.save(r)
}

// compared notes why the database lacks part of a run or, with no reason, that it has all.
// It does nothing if the run has been queued, has ended or has had late detections since.
func (q *queue) compared(run api.Run, behind string) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	r, err := q.find(string(run.ID))
	if err != nil || !r.Run.QueuedAt.Equal(run.QueuedAt) || !r.Run.EndedAt.Equal(run.EndedAt) || r.Run.Behind != run.Behind {
		return err
	}
	r.Run.Behind, r.loaded = behind, behind == ""
	q.notify()
	if behind == run.Behind {
		return nil
	}
	return q.save(r)
}

// get returns a run, and a channel that is closed when it may have changed.
func (q *queue) get(ref string) (api.Run, <-chan struct{}, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	r, err := q.find(ref)
	if err != nil {
		return api.Run{}, nil, err
	}
	return q.view(r, q.ahead(r)), q.changed, nil
}

func (q *queue) list() []api.Run {
	q.mu.Lock()
	defer q.mu.Unlock()
	runs, ahead := make([]api.Run, len(q.records)), 0
	for i, r := range q.records {
		runs[i] = q.view(r, ahead)
		if !r.Run.State.Over() {
			ahead++
		}
	}
	return runs
}

// The caller of the methods below must hold q.mu.

func (q *queue) findEnded(ref string) (*record, error) {
	r, err := q.find(ref)
	if err == nil && !r.Run.State.Over() {
		return nil, api.Errorf(http.StatusConflict, "run %s is %s; only a run that has ended can be resumed", r.Run.ID, r.Run.State)
	}
	return r, err
}

func (q *queue) save(r *record) error {
	if err := statefile.Write(filepath.Join(q.path(r.Run.ID), recordFile), *r, 0o600); err != nil {
		return fmt.Errorf("store the state of run %s: %w", r.Run.ID, err)
	}
	return nil
}

func (q *queue) notify() {
	q.revision++
	close(q.changed)
	q.changed = make(chan struct{})
}

func (q *queue) ahead(of *record) (n int) {
	for _, r := range q.records {
		if r.Position < of.Position && !r.Run.State.Over() {
			n++
		}
	}
	return n
}

func (q *queue) view(r *record, ahead int) api.Run {
	run := r.Run
	run.Revision = fmt.Sprintf("%s-%d", q.epoch, q.revision)
	run.InDatabase = r.loaded && run.Behind == ""
	if run.Forecast != nil { // the days count down between forecasts
		run.Forecast = new(*run.Forecast)
		run.Forecast.DaysLeft = max(run.Forecast.End.Day-run.Days, 0)
	}
	if run.State == api.Queued {
		run.Ahead = ahead
	}
	if r.Folder != "" && (run.First != nil || !run.StartedAt.IsZero()) {
		run.Dir = q.runDir(r)
	}
	return run
}
