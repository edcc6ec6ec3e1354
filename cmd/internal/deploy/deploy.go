// Package deploy puts agents onto boards over SSH.
//
// [Load] reads an inventory, and [Deployer.Run] works through its hosts. A host
// takes two connections: one to see what the board has, and one to send what
// differs. The change itself is a job of the board's systemd, so that it ends in
// the new version or the earlier one whatever becomes of the connection. The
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

// Outcome is what became of a host.
type Outcome string

// The outcomes. A dry run gives the one that success would have.
const (
	Installed  Outcome = "installed"
	Updated    Outcome = "updated"
	Unchanged  Outcome = "unchanged"
	Removed    Outcome = "removed"
	RolledBack Outcome = "rolled back"
	Failed     Outcome = "failed"
)

// Good reports whether the host is as it was asked to be.
func (o Outcome) Good() bool { return o != RolledBack && o != Failed }

// Result is a host's outcome. Its reason quotes the board, and may hold anything.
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
	// OnStep and OnResult tell of progress, from several goroutines at once.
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
	has, err := d.survey(ctx, h)
	switch {
	case err != nil:
		return "", "", err
	case !d.Remove:
		return d.install(ctx, h, has)
	case len(has.files) == 0 && !has.interrupted:
		return Unchanged, "no agent is installed", nil
	case d.DryRun:
		return Removed, "the agent, its settings and its key", nil
	}
	return d.change(ctx, h, order{remove: true})
}

func (d *Deployer) install(ctx context.Context, h Host, has state) (Outcome, string, error) {
	agent, err := d.Agents.binary(ctx, has.machine)
	if err != nil {
		return "", "", err
	}
	key, err := d.Keys.find(h, has.key, d.DryRun)
	if err != nil {
		return "", "", err
	}
	want, err := filesFor(h.Settings, agent, key)
	if err != nil {
		return "", "", err
	}
	o, changes := has.differences(want)
	if len(changes) == 0 {
		if !has.online && !d.DryRun {
			d.OnStep(h.ID, "waiting for the node")
			if err := d.awaitOnline(ctx, h); err != nil {
				return "", "", fmt.Errorf("up to date, but %w", err)
			}
		} else if !has.online {
			return Unchanged, "up to date, but not online", nil
		}
		return Unchanged, "up to date and online", nil
	}

	success, what := Updated, strings.Join(changes, ", ")
	if len(has.files) == 0 {
		success, what = Installed, "the agent for "+architectures[has.machine].name
	}
	if was := nodeOf(has.key); was != "" && was != h.ID {
		what += fmt.Sprintf(" (the board was node %q)", was)
	}
	if d.DryRun {
		return success, what, nil
	}
	outcome, reason, err := d.change(ctx, h, o)
	if outcome == Installed {
		return success, what + "; online", nil
	}
	return outcome, reason, err
}

// change sends an order, and waits for the board's verdict.
func (d *Deployer) change(ctx context.Context, h Host, o order) (Outcome, string, error) {
	bundle, err := o.pack()
	if err != nil {
		return "", "", err
	}
	var outcome Outcome
	var reasons []string
	var sent bool
	d.OnStep(h.ID, "sending")
	err = d.SSH.run(ctx, h.SSH, d.script(receiveScript), bundle, func(word, text string) {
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

func (d *Deployer) awaitOnline(ctx context.Context, h Host) error {
	return d.SSH.run(ctx, h.SSH, d.script(awaitScript), nil, func(string, string) {})
}
