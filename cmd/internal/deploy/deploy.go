// Package deploy puts agents onto boards over SSH.
//
// [Load] reads an inventory, and [Deployer.Run] works through its hosts. A host takes two
// connections: one to see what the board has, and one to send what differs. The change itself runs
// as a systemd job on the board, so it completes or rolls back even if the connection drops. The
// board's side is in the scripts under onboard/.
package deploy

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"saraband/field"
)

// Outcome is the result of deploying to a host.
type Outcome string

// The outcomes. A dry run gives the one that a successful deployment would have.
const (
	Installed  Outcome = "installed"
	Updated    Outcome = "updated"
	Unchanged  Outcome = "unchanged"
	Removed    Outcome = "removed"
	RolledBack Outcome = "rolled back"
	Failed     Outcome = "failed"
)

// Good reports whether the host is in the requested state.
func (o Outcome) Good() bool { return o != RolledBack && o != Failed }

// Result is a host's outcome. Reason includes output of the board, so it is untrusted text.
type Result struct {
	Node    field.NodeID `json:"node"`
	SSH     string       `json:"ssh"`
	Outcome Outcome      `json:"result"`
	Reason  string       `json:"reason"`
}

// A Deployer installs or removes agents.
type Deployer struct {
	SSH    SSH
	Agents *Agents
	Keys   Keys // not needed to remove
	// Wait is how long a new agent has to start, and then to come online.
	Wait           time.Duration
	Parallel       int
	DryRun, Remove bool
	// OnStep and OnResult report progress. They are called concurrently.
	OnStep   func(node field.NodeID, step string)
	OnResult func(Result)
}

// Run returns a result for each host, in their order.
func (d *Deployer) Run(ctx context.Context, hosts []Host) []Result {
	results := make([]Result, len(hosts))
	var work errgroup.Group
	work.SetLimit(d.Parallel)
	for i, h := range hosts {
		work.Go(func() error {
			outcome, reason, err := d.host(ctx, h)
			if err != nil {
				outcome, reason = Failed, err.Error()
			}
			results[i] = Result{h.ID, h.SSH, outcome, reason}
			d.OnResult(results[i])
			return nil
		})
	}
	_ = work.Wait() // a host's error is its result
	return results
}

func (d *Deployer) host(ctx context.Context, h Host) (Outcome, string, error) {
	d.OnStep(h.ID, "connecting")
	current, err := d.survey(ctx, h)
	switch {
	case err != nil:
		return "", "", err
	case !d.Remove:
		return d.install(ctx, h, current)
	case len(current.files) == 0 && !current.interrupted:
		return Unchanged, "no agent is installed", nil
	case d.DryRun:
		return Removed, "the agent, its settings and its key", nil
	}
	return d.change(ctx, h, changeSet{remove: true})
}

func (d *Deployer) install(ctx context.Context, h Host, current boardState) (Outcome, string, error) {
	agent, err := d.Agents.binary(ctx, current.machine)
	if err != nil {
		return "", "", err
	}
	key, err := d.Keys.find(h, current.key, d.DryRun)
	if err != nil {
		return "", "", err
	}
	want, err := filesFor(h.Settings, agent, key)
	if err != nil {
		return "", "", err
	}
	set, changes := current.differences(want)
	if len(changes) == 0 {
		return d.checkOnline(ctx, h, current)
	}

	success, what := Updated, strings.Join(changes, ", ")
	if len(current.files) == 0 {
		success, what = Installed, "the agent for "+architectures[current.machine].name
	}
	if was := nodeOf(current.key); was != "" && was != h.ID {
		what += fmt.Sprintf(" (the board was node %q)", was)
	}
	if d.DryRun {
		return success, what, nil
	}
	outcome, reason, err := d.change(ctx, h, set)
	if outcome == Installed {
		return success, what + "; online", nil
	}
	return outcome, reason, err
}

// change sends a change set, and waits for the board's result.
func (d *Deployer) change(ctx context.Context, h Host, set changeSet) (Outcome, string, error) {
	var outcome Outcome
	var reasons []string
	var sent bool
	d.OnStep(h.ID, "sending")
	err := d.SSH.run(ctx, h.SSH, d.script(receiveScript), set.pack(), func(word, text string) {
		switch word {
		case "sent":
			sent = true
			d.OnStep(h.ID, "restarting")
		case "reason":
			reasons = append(reasons, text)
		case "outcome":
			outcome = Outcome(text)
		}
	})
	switch {
	case outcome == Installed, outcome == Removed, outcome == RolledBack, outcome == Failed:
		return outcome, strings.Join(reasons, "; "), nil
	case err != nil && sent:
		return "", "", fmt.Errorf("%w; the board finishes the change or undoes it by itself, so deploy again to see which", err)
	}
	return "", "", cmp.Or(err, errors.New("the board's job ended without a result; see `journalctl -u saraband-deploy` there"))
}

// checkOnline gives the outcome of a board that is up to date. It waits for one that is offline.
func (d *Deployer) checkOnline(ctx context.Context, h Host, current boardState) (Outcome, string, error) {
	if !current.online {
		if d.DryRun {
			return Unchanged, "up to date, but not online", nil
		}
		d.OnStep(h.ID, "waiting for the node")
		if err := d.SSH.run(ctx, h.SSH, d.script(awaitScript), nil, func(string, string) {}); err != nil {
			return "", "", fmt.Errorf("up to date, but %w", err)
		}
	}
	return Unchanged, "up to date and online", nil
}
