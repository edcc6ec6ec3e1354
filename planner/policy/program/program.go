package program

import (
	"errors"
	"slices"
	"time"

	"saraband/field/geom"
	"saraband/field/history"
	"saraband/planner/policy"
)

// program is the policy of one run. Its process starts when it is first needed, and
// again for the next plan after a failure.
type program struct {
	path     string
	options  Options
	settings policy.Settings

	process  *process // nil unless it runs
	checksum string   // of the file when the process started
	err      error    // of the last plan
	pastErr  error    // from showing it a round; the next plan reports it

	planned int       // the last round that it was asked to plan
	memo    []float64 // the last that was stored
	trial   trial
}

var errStopped = errors.New("the run was stopped")

// Plan implements [policy.Policy].
func (p *program) Plan(f *policy.Field) (radii []geom.Metres) {
	p.planned, p.err, p.pastErr = f.Round, p.pastErr, nil
	if p.err != nil {
		return nil
	}
	p.err = p.turn(func() error {
		p.trial.reset(f)
		if err := p.process.send(newRound(f, p.settings.Interval, p.memo)); err != nil {
			return err
		}
		for {
			line, err := p.process.receive()
			if err != nil {
				return err
			}
			r, err := parse(line, f)
			if err != nil {
				return err
			}
			if r.ask == "" {
				radii, f.Memo = r.plan, r.memo
				return nil
			}
			if err := p.process.send(p.trial.answer(r)); err != nil {
				return err
			}
		}
	})
	return radii
}

// Observe implements [policy.Observer]. It shows the program the rounds that it was not asked to plan.
func (p *program) Observe(r *history.Round) {
	if len(r.Memo) > 0 {
		p.memo = slices.Clone(r.Memo)
	}
	if (r.Number != p.planned || r.Gap != "") && p.err == nil && p.pastErr == nil {
		p.pastErr = p.turn(func() error { return p.process.send(newPast(r)) })
	}
}

// turn talks to the process within the timeout, and ends it if that fails.
func (p *program) turn(talk func() error) (err error) {
	select {
	case <-p.settings.Done:
		return errStopped
	default:
	}
	fresh := p.process == nil
	if fresh {
		p.checksum = checksum(p.path)
		if p.process, err = start(p.path, p.options, p.settings.Done); err != nil {
			return err
		}
	}
	p.process.allow(time.Now().Add(p.options.Timeout))
	if fresh {
		err = p.process.send(newStart(p.settings))
	}
	if err == nil {
		err = talk()
	}
	if err != nil {
		err, p.process = p.process.fail(err), nil
	}
	return err
}

// Err implements [policy.Fallible].
func (p *program) Err() error { return p.err }

// Checksum implements [policy.Loaded].
func (p *program) Checksum() string { return p.checksum }

// Close ends the process.
func (p *program) Close() error {
	if p.process != nil {
		p.process.Stop(exitGrace)
		p.process = nil
	}
	return nil
}
