// Package forecast says what is left of a stored run's life: when its coverage falls below the
// target, where, and which batteries to swap. Start at [Run].
//
// It continues the run in memory with the real planner, as a resume would, so a virtual run without
// faults is forecast exactly. A battery whose charge was measured drains as its history shows.
package forecast

import (
	"context"
	"errors"
	"fmt"
	"time"

	"saraband/field/energy"
	"saraband/internal/input"
	"saraband/internal/say"
)

// Options say how much a forecast does.
type Options struct {
	HorizonDays float64 // of field time, from the present
	Simulations int     // the best estimate, and the others for its range
	Swaps       int     // how many batteries a visit can swap; zero asks for no advice
	// Budget, unless zero, is the time after which the forecast makes do with what it has.
	Budget time.Duration
}

// Defaults returns the options of the command.
func Defaults() Options {
	return Options{HorizonDays: 1825, Simulations: 5, Swaps: 5, Budget: 5 * time.Minute}
}

const (
	maxHorizonDays = 36500
	maxSimulations = 100
)

// Check says what is wrong with the options, if anything.
func (o Options) Check() error {
	switch {
	case !(o.HorizonDays > 0 && o.HorizonDays <= maxHorizonDays):
		return input.Errorf("horizon: give a number of days above 0 and up to %d, not %g", maxHorizonDays, o.HorizonDays)
	case o.Simulations < 1 || o.Simulations > maxSimulations:
		return input.Errorf("simulations: give a count from 1 to %d, not %d", maxSimulations, o.Simulations)
	case o.Swaps < 0:
		return input.Errorf("swap: give a count of batteries, or 0 for no advice, not %d", o.Swaps)
	case o.Budget < 0:
		return input.Errorf("budget: give a time such as 30s, or 0 for no limit, not %v", say.Duration(o.Budget))
	}
	return nil
}

var errBudget = errors.New("the forecast's time is up")

// Run forecasts the run in a folder, which may be under way. It only reads the folder, and uses one core.
func Run(ctx context.Context, dir string, o Options) (*Report, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	p, err := readPresent(ctx, dir)
	if err != nil {
		return nil, err
	}
	if o.Budget > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, o.Budget, errBudget)
		defer cancel()
	}
	f := &forecaster{present: p, fit: fitDraws(p.nodes), assumptions: p.assumptions()}
	f.horizon = p.now + time.Duration(o.HorizonDays*float64(energy.Day))
	if sun := p.spec.Sun; len(sun.Rates) > 0 && !sun.Repeats && sun.End() > p.now && sun.End() < f.horizon {
		f.horizon = sun.End()
		f.assume("The forecast looks no further than the weather file, which ends on day %.6g.", energy.Days(f.horizon))
	}

	best, err := f.simulate(ctx, variant{})
	switch {
	case errors.Is(err, errBudget) && best.end > p.now:
		f.assume("The time budget ran out on day %.6g, before the horizon.", energy.Days(best.end))
	case errors.Is(err, errBudget):
		return nil, fmt.Errorf("%v was too short to simulate one round; give the forecast a larger budget", say.Duration(o.Budget))
	case err != nil:
		return nil, err
	}
	r := f.report(best)
	if err == nil {
		err = f.addRange(ctx, r, o.Simulations)
		if err == nil {
			err = f.addSwap(ctx, r, o.Swaps)
		}
		if errors.Is(err, errBudget) {
			f.assume("The time budget ran out, so the range or the advice on swaps is incomplete.")
		} else if err != nil {
			return nil, err
		}
	}
	r.Basis.Assumptions = f.assumptions
	return r, nil
}

// A forecaster makes one report.
type forecaster struct {
	*present
	fit         fit
	horizon     time.Duration // field time
	assumptions []string
}

func (f *forecaster) assume(format string, figure ...any) {
	f.assumptions = append(f.assumptions, fmt.Sprintf(format, figure...))
}

func (f *forecaster) report(best outcome) *Report {
	end := f.moment(best.end)
	r := &Report{
		FormatVersion: FormatVersion, Run: f.run.ID, Name: f.run.Name, Policy: f.controls.Policy,
		Summary: Summary{
			Round: f.rounds, From: f.moment(f.now), Target: f.controls.Target, Verdict: best.verdict,
			End: end, Earliest: end, Latest: end, DaysLeft: energy.Days(max(best.end-f.now, 0)), OpenEnded: best.verdict == Outlasts,
		},
		Coverage: best.last.Coverage, Deaths: best.deaths,
		Basis: Basis{Simulations: 1, Nodes: len(f.nodes), Field: f.fit.field, Draws: []Draw{}},
	}
	for _, n := range f.nodes {
		if draw, ok := f.fit.nodes[n.ID]; ok {
			r.Basis.Draws = append(r.Basis.Draws, Draw{n.ID, draw.Factor})
		}
	}
	if best.verdict != Outlasts {
		r.Hole = f.findHole(best.last.Nodes)
	}
	return r
}

// addRange widens the report's range by simulations with other seeds and other plausible draws.
func (f *forecaster) addRange(ctx context.Context, r *Report, simulations int) error {
	for r.Verdict != Below && r.Basis.Simulations < simulations {
		other, err := f.simulate(ctx, variant{number: r.Basis.Simulations})
		if err != nil {
			return err
		}
		end := f.moment(other.end)
		if end.Day < r.Earliest.Day {
			r.Earliest = end
		} else if end.Day > r.Latest.Day {
			r.Latest = end
		}
		r.OpenEnded = r.OpenEnded || other.verdict == Outlasts
		r.Basis.Simulations++
	}
	return nil
}
