package server

import (
	"net/http"
	"time"

	"saraband/cmd/internal/server/alert"
	"saraband/cmd/internal/server/api"
	"saraband/cmd/internal/swarm"
	"saraband/field/history"
	"saraband/internal/version"
	"saraband/testbed/forecast"
	"saraband/testbed/runfile"
)

// maxBody leaves room for some 500,000 nodes.
const maxBody = 64 << 20

func (s *server) routes() http.Handler {
	mux := http.NewServeMux()
	read := func(path string, h http.Handler) { mux.Handle("GET "+api.Prefix+path, s.requireRole(readers, h)) }
	operate := func(path string, h http.Handler) { mux.Handle("POST "+api.Prefix+path, s.requireRole(operators, h)) }
	mux.Handle("GET /metrics", s.requireRole(readers, s.metrics.handler))
	read("/status", jsonHandler(s, http.StatusOK, s.status))
	read("/runs/{run}", jsonHandler(s, http.StatusOK, s.getRun))
	read("/runs/{run}/events", jsonHandler(s, http.StatusOK, s.listEvents))
	read("/runs/{run}/detections", jsonHandler(s, http.StatusOK, s.listDetections))
	read("/runs/{run}/forecast", jsonHandler(s, http.StatusOK, s.getForecast))
	read("/alerts", jsonHandler(s, http.StatusOK, s.alerts))
	operate("/runs", jsonHandler(s, http.StatusCreated, s.submit))
	operate("/runs/{run}/stop", jsonHandler(s, http.StatusAccepted, s.stop))
	operate("/runs/{run}/resume", jsonHandler(s, http.StatusAccepted, s.resume))
	operate("/runs/{run}/orders", jsonHandler(s, http.StatusAccepted, s.order))
	operate("/check", jsonHandler(s, http.StatusOK, s.check))
	mux.Handle("POST "+swarm.Path, s.requireRole(swarms, http.HandlerFunc(s.handleSwarm)))
	s.dashboard.Mount(mux)

	// Health probes may use any host name and need no token; they reveal almost nothing.
	outer := http.NewServeMux()
	outer.Handle("GET /healthz", jsonHandler(s, http.StatusOK, func(*http.Request) (health, error) { return health{true}, nil }))
	outer.Handle("GET /readyz", jsonHandler(s, http.StatusOK, s.ready))
	outer.Handle("/", s.protect(mux))
	return outer
}

type health struct {
	OK bool `json:"ok"`
}

func (s *server) ready(*http.Request) (health, error) {
	if !s.station.Up() {
		return health{}, api.Errorf(http.StatusServiceUnavailable, "the server has lost its broker")
	}
	return health{true}, nil
}

func (s *server) status(*http.Request) (api.Status, error) {
	status := api.Status{Version: version.String(), StartedAt: s.started, BrokerUp: s.station.Up(), Runs: s.queue.list(), Nodes: []api.Node{}}
	for _, n := range s.station.Nodes() {
		status.Nodes = append(status.Nodes, api.Node{
			ID: n.ID, Online: n.Online, X: n.Reading.X, Y: n.Reading.Y, Charge: n.Reading.Charge, Capacity: n.Reading.Capacity,
			Radius: n.Reading.Radius, Version: n.Software, LastSeen: n.LastSeen.UTC(), LastFault: n.LastFault, LastFaultAt: n.LastFaultAt.UTC(),
		})
	}
	return status, nil
}

type alertList struct {
	Alerts []alert.Alert `json:"alerts"`
	// Forecast is that of the run in progress, which is Run.
	Run      history.RunID     `json:"run,omitempty"`
	Forecast *forecast.Summary `json:"forecast,omitempty"`
}

func (s *server) alerts(*http.Request) (alertList, error) {
	list := alertList{Alerts: s.monitor.Active()}
	if run := inProgress(s.queue.list()); run != nil && run.Forecast != nil {
		list.Run, list.Forecast = run.ID, run.Forecast
	}
	return list, nil
}

func (s *server) getRun(r *http.Request) (api.Run, error) {
	run, changed, err := s.queue.get(r.PathValue("run"))
	if err != nil || run.State.Over() || run.Revision != r.URL.Query().Get("after") {
		return run, err
	}
	select {
	case <-changed:
	case <-r.Context().Done():
	case <-time.After(api.LongPollTimeout):
	}
	run, _, err = s.queue.get(string(run.ID))
	return run, err
}

func (s *server) submit(r *http.Request) (api.Run, error) {
	submission, err := decode[api.Submission](r, submissionForm)
	if err != nil {
		return api.Run{}, err
	}
	return s.enqueue(submission)
}

func (s *server) enqueue(submission api.Submission) (run api.Run, err error) {
	err = s.queue.withSpec(submission, func(spec *runfile.Spec, tempDir string) error {
		if err := s.checkVirtualIDs(spec); err != nil {
			return err
		}
		run, err = s.queue.add(spec, tempDir, s.beamWarnings(spec, nil))
		return err
	})
	if err == nil {
		s.log.Info("run queued", "run", run.ID, "name", run.Name, "nodes", run.Nodes, "ahead", run.Ahead)
	}
	return run, err
}

func (s *server) stop(r *http.Request) (api.Run, error) {
	run, err := s.queue.stop(r.PathValue("run"))
	if err == nil {
		s.log.Info("run stop requested", "run", run.ID, "from", r.RemoteAddr)
	}
	return run, err
}

func (s *server) resume(r *http.Request) (api.Run, error) {
	run, err := s.queue.requeue(r.PathValue("run"))
	if err == nil {
		s.log.Info("run queued again", "run", run.ID, "from", r.RemoteAddr)
	}
	return run, err
}
