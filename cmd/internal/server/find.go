package server

import (
	"cmp"
	"errors"
	"net/http"
	"slices"

	"saraband/cmd/internal/server/api"
	"saraband/field/history"
)

// find returns the run that ref names; see [history.Pick]. The caller must hold q.mu.
func (q *queue) find(ref string) (*record, error) {
	entries, nextStatus := make([]history.Entry, len(q.records)), history.Running
	for i, r := range q.records {
		run := &r.Run
		entries[i] = history.Entry{
			ID: run.ID, Name: run.Name, Policy: run.Policy, Status: history.Status(run.State),
			StartedAt: cmp.Or(run.StartedAt, run.QueuedAt), ResumedAt: run.QueuedAt,
		}
		if !run.State.Over() { // the first of these is the run in progress
			entries[i].Status, nextStatus = nextStatus, history.Queued
		}
	}
	switch found, err := history.Pick(entries, ref); {
	case err == nil:
		return q.records[slices.Index(entries, found)], nil
	case !errors.Is(err, history.ErrNoRun):
		return nil, api.Errorf(http.StatusConflict, "%v", err)
	case ref == api.Current:
		return nil, api.Errorf(http.StatusNotFound, "no run is in progress")
	default:
		return nil, api.Errorf(http.StatusNotFound, "%v; \"saraband status\" lists them", err)
	}
}
