package testbed

import (
	"context"
	"log/slog"
	"time"

	"saraband/field"
	"saraband/field/history"
)

// A run of external agents logs what its operator would want to be told.

func (r *runner) logCheckpoint(c history.Checkpoint) {
	ends := c.Cause == history.RunStopped && c.Elapsed != r.cfg.Last.Elapsed
	if c.Cause != "" && c.Cause != r.unconfirmed && !ends {
		r.Log.Warn("coverage is unconfirmed", "since", c.At.Truncate(time.Second), "cause", c.Cause.Explain())
		r.unconfirmed = c.Cause
	}
}

func (r *runner) logRound(round *history.Round) {
	for _, e := range round.Events {
		switch e.Kind {
		case history.PolicyFailed, history.PolicyChanged:
			r.Log.Warn(string(e.Kind), "round", round.Number, "detail", e.Detail)
		case history.PolicyRecovered:
			r.Log.Info(string(e.Kind), "round", round.Number, "detail", e.Detail)
		default:
		}
	}
	if !r.cfg.External {
		return
	}
	r.logMismatches()
	log := r.Log.With("round", round.Number)
	for _, kind := range []history.EventKind{
		history.NodeLost, history.NodeUnfit, history.NodeDied, history.NodeSetAside, history.NodeReturned, history.NodeMoved, history.NodeJoined,
	} {
		logEvents(log, round, kind)
	}
	switch {
	case round.Gap != "":
		log.Info("gap settled", "from", round.At.Truncate(time.Second), "coverage", round.Coverage, "basis", round.Basis)
		return
	case r.unconfirmed != "":
		log.Info("coverage is confirmed again", "coverage", round.Coverage)
		r.unconfirmed = ""
	}
	target := r.result.TimeAtTarget.Target
	switch below := round.Below(target); {
	case below && !r.below:
		log.Warn("coverage is below the target", "coverage", round.Coverage, "target", target)
	case r.below && !below:
		log.Info("coverage meets the target again", "coverage", round.Coverage)
	}
	r.below = round.Below(target)
}

// logMismatches warns once of each node whose agent reports other beams than the run counts on.
// It is called for each round too, since an agent may come late or be given new settings.
func (r *runner) logMismatches() {
	if !r.cfg.External || r.Station == nil {
		return
	}
	logged := r.mismatches
	r.mismatches = map[field.NodeID]string{}
	for _, m := range append(r.Station.Mismatches(r.spec.Nodes), r.Station.Mismatches(r.joined)...) {
		if r.mismatches[m.Node] = m.Reason; logged[m.Node] != m.Reason {
			r.Log.Warn("the stated coverage is not the real one", "node", m.Node, "reason", m.Reason)
		}
	}
}

// logEvents logs the first of a round's events of one kind, and their number, so
// that a power cut is one line.
func logEvents(log *slog.Logger, round *history.Round, kind history.EventKind) {
	var first history.Event
	count := 0
	for _, e := range round.Events {
		if e.Kind == kind {
			if count == 0 {
				first = e
			}
			count++
		}
	}
	if count == 0 {
		return
	}
	level := slog.LevelWarn
	if kind == history.NodeReturned || kind == history.NodeMoved || kind == history.NodeJoined {
		level = slog.LevelInfo
	}
	log.Log(context.Background(), level, string(kind), "nodes", count, "first", first.Node, "detail", first.Detail)
}
