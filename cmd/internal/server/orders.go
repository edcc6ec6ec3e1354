package server

import (
	"context"
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"saraband/cmd/internal/server/api"
	"saraband/field"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/planner"
	"saraband/testbed/runfile"
)

// orderTimeout is how long an order waits for a planner that is busy computing.
const orderTimeout = time.Minute

// control is the way to a run's planner while that runs.
type control struct {
	console *planner.Console
	ended   <-chan struct{}
	spec    *runfile.Spec
	joined  []field.Node // the nodes that spec lacks
}

// actions gives each action's name in the journal, and the fields that its order may have.
var actions = map[api.Action]struct {
	stored history.Action
	fields []string
}{
	api.On:        {history.ForceOn, []string{"nodes"}},
	api.Off:       {history.ForceOff, []string{"nodes"}},
	api.Auto:      {history.Auto, []string{"nodes"}},
	api.Retire:    {history.Retire, []string{"nodes"}},
	api.Recharged: {history.Recharged, []string{"nodes", "energy_mah"}},
	api.Add:       {history.Add, []string{"nodes", "x", "y", "like", "min_radius", "max_radius", "capacity_mah", "energy_mah", "heading", "beams", "beam_width", "position_error", "panel_watts"}},
	api.Set:       {history.Set, []string{"coverage_target", "policy", "until"}},
	api.Pause:     {history.Pause, []string{"off"}},
	api.Resume:    {history.Unpause, nil},
	api.Replan:    {history.Replan, nil},
}

// order hands an order to the planner, and answers once that has stored it.
func (s *server) order(r *http.Request) (receipt api.Receipt, err error) {
	request, err := decodeOrder(r)
	if err != nil {
		return receipt, err
	}
	id, c, err := s.queue.control(r.PathValue("run"))
	if err != nil {
		return receipt, err
	}
	o := history.Order{Action: actions[request.Action].stored, Policy: request.Policy, Until: request.Until}
	switch {
	case request.Action == api.Add:
		o.Added, receipt.Warnings, err = s.describeAdded(c, &request)
	case request.Off:
		o.Action = history.PauseOff
	case request.CoverageTarget != nil:
		o.Target = *request.CoverageTarget
	default:
		o.Nodes, o.Charge = request.Nodes, request.Charge
	}
	if err == nil {
		err = c.give(r.Context(), o)
	}
	if err != nil {
		return receipt, err
	}
	s.log.Info("order stored", "run", id, "action", request.Action, "nodes", request.Nodes, "from", r.RemoteAddr)
	receipt.Added = o.Added
	receipt.Run, _, err = s.queue.get(string(id))
	return receipt, err
}

func decodeOrder(r *http.Request) (o api.Order, err error) {
	const form = `an order, such as {"action": "off", "nodes": ["a"]}`
	body, err := decode[json.RawMessage](r, form)
	if err != nil {
		return o, err
	}
	var fields map[string]json.RawMessage
	err = json.Unmarshal(body, &fields)
	if err == nil {
		err = json.Unmarshal(body, &o)
	}
	if err != nil {
		return o, input.Errorf("the body must be %s: %w", form, err)
	}
	action, known := actions[o.Action]
	if !known {
		return o, input.Errorf("the action must be one of %q, not %q", slices.Sorted(maps.Keys(actions)), o.Action)
	}
	allowed := append([]string{"action"}, action.fields...)
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if !slices.Contains(allowed, name) {
			return o, input.Errorf("%q does not belong to the action %q, whose fields are: %s", name, o.Action, strings.Join(allowed, ", "))
		}
	}
	// To the planner a target of zero means no change.
	if o.CoverageTarget != nil && *o.CoverageTarget == 0 {
		return o, input.Errorf("the coverage target must be above 0 and at most 1, not 0; to keep a run going at any coverage, set until to stopped")
	}
	slices.Sort(o.Nodes)
	o.Nodes = slices.Compact(o.Nodes)
	return o, nil
}

// give is [planner.Console.Give] that also returns when the planner ends.
func (c control) give(ctx context.Context, o history.Order) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	go func() {
		select {
		case <-ctx.Done():
		case <-c.ended:
			cancel(api.Errorf(http.StatusConflict, "the run was ending, and did not take the order; see \"saraband status\""))
		case <-time.After(orderTimeout):
			cancel(api.Errorf(http.StatusConflict, "the planner was too busy to take the order; try again"))
		}
	}()
	return c.console.Give(ctx, o)
}

// control returns the way to a run's planner, or why the run takes no orders now.
func (q *queue) control(ref string) (history.RunID, control, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	r, err := q.find(ref)
	if err != nil {
		return "", control{}, err
	}
	var why string
	switch run := &r.Run; {
	case run.State.Over():
		why = "is over (" + string(run.State) + "); resume it first"
	case r.Stopping:
		why = "is stopping; resume it when it has stopped"
	case run.State == api.Running && r.control.console != nil:
		return run.ID, r.control, nil
	case run.State == api.Queued:
		why = "is queued, and takes orders only once it is running"
	case run.Reason != "":
		why = "is still " + run.Reason + ", and takes orders only once it is running"
	default:
		why = "is still starting, and takes orders only once it is running"
	}
	return "", control{}, api.Errorf(http.StatusConflict, "run %s %s", r.Run.ID, why)
}
