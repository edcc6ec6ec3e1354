package server

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"sync"
	"time"

	"saraband/cmd/internal/server/api"
	"saraband/field/history"
	"saraband/internal/wait"
	"saraband/testbed/forecast"
)

const (
	// After a forecast in the background, the next waits restFactor times as long as it took, and
	// at least minRest. They therefore take at most a fifth of one core.
	restFactor, minRest = 4, 2 * time.Second
	backgroundBudget    = 10 * time.Minute
	requestBudget       = 90 * time.Second // within the API's transferTimeout
)

var errPreempted = errors.New("a forecast was requested")

// A forecaster lets one forecast run at a time. A requested one displaces that in the background.
// Forecasts read the journal, and share no lock with the planner while they run.
type forecaster struct {
	turn sync.Mutex // held while one runs

	mu        sync.Mutex
	requested bool                    // a request has the turn, or waits for it
	preempt   context.CancelCauseFunc // of the latest in the background
}

func (f *forecaster) inBackground(ctx context.Context, dir string) (*forecast.Report, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	f.mu.Lock()
	requested := f.requested
	f.preempt = cancel
	f.mu.Unlock()
	if requested || !f.turn.TryLock() {
		return nil, errPreempted
	}
	defer f.turn.Unlock()
	o := forecast.Defaults()
	o.Swaps, o.Budget = 0, backgroundBudget
	return forecast.Run(ctx, dir, o)
}

func (f *forecaster) onRequest(ctx context.Context, dir string, o forecast.Options) (*forecast.Report, error) {
	f.mu.Lock()
	busy := f.requested
	f.requested = true
	if f.preempt != nil {
		f.preempt(errPreempted)
	}
	f.mu.Unlock()
	if busy {
		return nil, api.Errorf(http.StatusTooManyRequests, "the server is making another forecast; try again in a minute")
	}
	defer func() {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.requested = false
	}()
	f.turn.Lock()
	defer f.turn.Unlock()
	o.Budget = min(cmp.Or(o.Budget, requestBudget), requestBudget)
	return forecast.Run(ctx, dir, o)
}

func (s *server) getForecast(r *http.Request) (*forecast.Report, error) {
	o, err := api.ForecastOptions(r.URL.Query())
	if err != nil {
		return nil, err
	}
	run, _, err := s.queue.get(r.PathValue("run"))
	if err != nil {
		return nil, err
	}
	if run.Latest == nil {
		return nil, api.Errorf(http.StatusConflict, "run %s has no round yet; forecast it once it has one", run.ID)
	}
	report, err := s.forecaster.onRequest(r.Context(), run.Dir, o)
	if err != nil && r.Context().Err() != nil {
		return nil, api.Errorf(http.StatusServiceUnavailable, "the forecast was cancelled")
	}
	return report, err
}

// keepForecast forecasts the current run anew after it has stored rounds, until ctx ends.
func (s *server) keepForecast(ctx context.Context, id history.RunID, dir string) {
	for known := 0; ctx.Err() == nil; {
		run, changed, _ := s.queue.get(string(id)) // runs never leave the queue
		// Until a run has resumed, its journal does not show that it is under way, and the dates would ignore its pace.
		if run.State != api.Running || run.Rounds() <= known || run.Latest.Gap != "" {
			select {
			case <-changed:
			case <-ctx.Done():
			}
			continue
		}
		began := time.Now()
		report, err := s.forecaster.inBackground(ctx, dir)
		switch {
		case err == nil:
			known = report.Round
			s.queue.updateRun(id, func(r *record) { r.Run.Forecast = new(report.Summary) })
		case ctx.Err() == nil && !errors.Is(err, errPreempted):
			known = run.Rounds()
			s.queue.updateRun(id, func(r *record) { r.Run.Forecast = nil })
			s.log.Warn("cannot forecast the run", "run", id, "error", err)
		}
		_ = wait.Sleep(ctx, max(minRest, restFactor*time.Since(began))) // the loop notices the end of ctx
	}
}
