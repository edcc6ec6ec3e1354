package server

import (
	"fmt"
	"net/http"
	"time"

	"saraband/cmd/internal/server/api"
	"saraband/field"
	"saraband/internal/say"
	"saraband/testbed/mqttnet"
	"saraband/testbed/runfile"
)

// checkTimeout limits how long a check waits for nodes to answer.
const checkTimeout = 5 * time.Second

// check says whether a run could start now, and changes nothing.
func (s *server) check(r *http.Request) (api.Check, error) {
	submission, err := decode[api.Submission](r, submissionForm)
	if err != nil {
		return api.Check{}, err
	}
	check := api.Check{Unfit: []api.Unfit{}, Warnings: []api.Warning{}}
	err = s.queue.withSpec(submission, func(spec *runfile.Spec, _ string) error {
		check.Allowed = spec.MaxMissing
		switch err := s.checkVirtualIDs(spec); {
		case !s.station.Up():
			check.Reason = "the server has lost its broker"
		case err != nil:
			check.Reason = err.Error()
		case !spec.External:
			if n := s.swarms.Count(); n < s.cfg.Swarms {
				check.Reason = fmt.Sprintf("the server has %d of its %s; start more with \"saraband swarm\"", n, say.Count(s.cfg.Swarms, "swarm"))
			}
		default:
			unfit := s.station.WaitReady(r.Context(), spec, min(spec.Timeouts.Join, checkTimeout))
			check.Unfit = newUnfit(unfit)
			if len(unfit) > spec.MaxMissing {
				check.Reason = unfitReason(len(unfit), spec.MaxMissing)
			}
			check.Warnings = append(readingWarnings(spec.Nodes, s.station.Nodes(), unfit), s.beamWarnings(spec, nil)...)
		}
		return nil
	})
	check.Ready = check.Reason == ""
	return check, err
}

func newUnfit(unfit []mqttnet.Unfit) []api.Unfit {
	all := make([]api.Unfit, len(unfit))
	for i, u := range unfit {
		all[i] = api.Unfit(u)
	}
	return all
}

func unfitReason(unfit, allowed int) string {
	return fmt.Sprintf("missing or unfit nodes: %d, and the run allows %d; fix them, or raise max_missing in the run file", unfit, allowed)
}

// beamWarnings covers the run's own nodes and those that joined it.
func (s *server) beamWarnings(spec *runfile.Spec, joined []field.Node) (warnings []api.Warning) {
	if !spec.External {
		return nil
	}
	for _, m := range append(s.station.Mismatches(spec.Nodes), s.station.Mismatches(joined)...) {
		warnings = append(warnings, api.Warning(m))
	}
	return warnings
}

// maxPositionError is the position error, as a fraction of a node's largest
// radius, above which the planned coverage says little about the real coverage.
const maxPositionError = 0.25

// readingWarnings skips unfit nodes, whose readings may be stale or empty.
func readingWarnings(listed []field.Node, reported []mqttnet.NodeStatus, unfit []mqttnet.Unfit) []api.Warning {
	fit := make(map[field.NodeID]*mqttnet.NodeStatus, len(reported))
	for i := range reported {
		fit[reported[i].ID] = &reported[i]
	}
	for _, u := range unfit {
		delete(fit, u.Node)
	}
	warnings := []api.Warning{}
	for i := range listed {
		want, is := &listed[i], fit[listed[i].ID]
		if is == nil {
			continue
		}
		limit, at := maxPositionError*want.MaxRadius, is.Reading
		if at.Measured && at.Charge == 0 {
			warnings = append(warnings, api.Warning{
				Node: want.ID, Reason: "its battery reads empty, so the run will count it as dead; charge it, or check its gauge",
			})
		}
		if at.PositionError > limit {
			warnings = append(warnings, api.Warning{Node: want.ID, Reason: fmt.Sprintf(
				"its position may be off by %.3g m, which is large for its radius of %v m; survey it, or use a better receiver",
				at.PositionError, want.MaxRadius)})
		}
		if apart := at.Sub(want.Position).Norm(); apart > limit {
			warnings = append(warnings, api.Warning{Node: want.ID, Reason: fmt.Sprintf(
				"it reports %.7g, %.7g, which is %.3g m from its listed %.7g, %.7g; check its position, its origin and the node file",
				at.X, at.Y, apart, want.Position.X, want.Position.Y)})
		}
	}
	return warnings
}
