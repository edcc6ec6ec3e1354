package server

import (
	"errors"
	"net/http"
	"time"

	"saraband/cmd/internal/server/api"
	"saraband/cmd/internal/swarm"
	"saraband/internal/input"
	"saraband/internal/version"
	"saraband/testbed/runfile"
)

// maxBody leaves room for some 500,000 nodes.
const maxBody = 64 << 20

func (s *server) routes() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", s.requireRole(readers, s.metrics.handler))
	mux.Handle("GET "+api.Prefix+"/status", s.requireRole(readers, jsonHandler(s, http.StatusOK, s.status)))
	mux.Handle("GET "+api.Prefix+"/runs/{run}", s.requireRole(readers, jsonHandler(s, http.StatusOK, s.getRun)))
	mux.Handle("GET "+api.Prefix+"/runs/{run}/events", s.requireRole(readers, jsonHandler(s, http.StatusOK, s.listEvents)))
	mux.Handle("GET "+api.Prefix+"/runs/{run}/detections", s.requireRole(readers, jsonHandler(s, http.StatusOK, s.listDetections)))
	mux.Handle("GET "+api.Prefix+"/runs/{run}/forecast", s.requireRole(readers, jsonHandler(s, http.StatusOK, s.getForecast)))
	mux.Handle("GET "+api.Prefix+"/alerts", s.requireRole(readers, jsonHandler(s, http.StatusOK, s.alerts)))
	mux.Handle("POST "+api.Prefix+"/runs", s.requireRole(operators, jsonHandler(s, http.StatusCreated, s.submit)))
	mux.Handle("POST "+api.Prefix+"/runs/{run}/stop", s.requireRole(operators, jsonHandler(s, http.StatusAccepted, s.stop)))
	mux.Handle("POST "+api.Prefix+"/runs/{run}/resume", s.requireRole(operators, jsonHandler(s, http.StatusAccepted, s.resume)))
	mux.Handle("POST "+api.Prefix+"/runs/{run}/orders", s.requireRole(operators, jsonHandler(s, http.StatusAccepted, s.order)))
	mux.Handle("POST "+api.Prefix+"/check", s.requireRole(operators, jsonHandler(s, http.StatusOK, s.check)))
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

// jsonHandler turns a function that returns a value or an error into a JSON handler.
func jsonHandler[T any](s *server, status int, handle func(*http.Request) (T, error)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		value, err := handle(r)
		if err == nil {
			api.Reply(w, status, value)
			return
		}
		apiErr, ok := errors.AsType[*api.Error](err)
		switch {
		case ok:
		case input.IsBad(err):
			apiErr = api.Errorf(http.StatusBadRequest, "%v", err)
		default:
			s.log.Error("a request failed", "route", r.Pattern, "error", err)
			apiErr = api.Errorf(http.StatusInternalServerError, "the server failed: %v", err)
		}
		api.Reply(w, apiErr.Status, apiErr)
	})
}
