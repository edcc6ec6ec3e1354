package server

import (
	"errors"
	"log/slog"
	"path/filepath"
	"time"

	"saraband/cmd/internal/server/api"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/store/journal"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

// past is what the journal says of a run whose planner is not running.
type past struct {
	tally     *api.Tally
	spec      *runfile.Spec // from the run's own folder, where its limits can be edited; nil if unreadable
	startedAt time.Time     // zero if the run has no journal yet
	end       history.End   // empty if the run has none, or was resumed after it
}

func (p *past) started() bool { return !p.startedAt.IsZero() }

// apply brings a record up to date with its journal.
func (p *past) apply(r *record) {
	if p.spec != nil {
		r.Run.Describe(p.spec)
	}
	if p.started() {
		p.tally.Fill(&r.Run)
		r.Run.StartedAt, r.end = p.startedAt, p.end
	}
}

// runDir returns the folder of a run's journal. The record must have a Folder.
func (q *queue) runDir(r *record) string { return filepath.Join(q.dir, RunsDir, r.Folder) }

// replay reads a run's journal, which can take a while, so q.mu should not be held.
func (q *queue) replay(r *record) (*past, error) {
	p := &past{tally: api.NewTally(r.Run.CoverageTarget)}
	if r.Folder == "" {
		return p, nil
	}
	reader, err := journal.Open(q.runDir(r))
	if input.IsBad(err) && r.Run.First == nil {
		return p, nil // a crash may have left a half-made folder
	} else if err != nil {
		return nil, err
	}
	defer reader.Close()
	p.tally = api.NewTally(reader.Run().CoverageTarget) // an order may have changed the record's
	for round, err := range reader.Rounds() {
		if err != nil {
			return nil, err
		}
		p.tally.Observe(round)
	}
	for _, o := range reader.Waiting() {
		p.tally.Order(&o)
	}
	last := reader.Checkpoint()
	p.tally.Extend(last)
	p.startedAt = reader.Run().StartedAt.UTC()
	p.end, _ = reader.End()
	p.spec, _ = testbed.SpecOf(q.runDir(r)) // resuming the run reports a failure

	// A killed planner writes nothing, so the last checkpoint may look confirmed.
	switch {
	case !r.Run.RealTime || reader.Count() == 0:
	case p.end.Status != "":
		p.tally.Interrupt(history.RunStopped, p.end.At)
	default:
		p.tally.Interrupt(history.PlannerDown, last.At)
	}
	return p, nil
}

// refresh brings the records up to date with their journals. It must be called
// before the queue is shared, so that the API never serves a stale figure.
func (q *queue) refresh(log *slog.Logger) {
	for _, r := range q.records {
		// An ended run's record is final, unless an older release wrote it.
		over := r.Run.State.Over()
		if over && (r.Run.Latest == nil || r.Run.TimeAtTarget != nil) {
			continue
		}
		spec, specErr := runfile.LoadFiles(q.path(r.Run.ID))
		if specErr == nil {
			r.Run.Describe(spec)
		}
		p, err := q.replay(r)
		if err == nil {
			p.apply(r)
		} else {
			r.Run.Coverage = 0
		}
		if over && err == nil {
			err = q.save(r)
		}
		err = errors.Join(specErr, err)
		if err != nil && !over { // the folders of ended runs may have been archived
			log.Warn("a run's figures may be out of date", "run", r.Run.ID, "error", err)
		}
	}
}
