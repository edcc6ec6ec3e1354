package server

import (
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"saraband/cmd/internal/server/alert"
	"saraband/cmd/internal/server/api"
	"saraband/field/history"
	"saraband/internal/version"
	"saraband/testbed/forecast"
)

// metrics has no label for a node or a run, so the number of series is fixed.
type metrics struct {
	handler          http.Handler
	rounds, messages prometheus.Counter
	steps, stoodIn   prometheus.Counter
	planTime         prometheus.Histogram
}

func newMetrics(s *server) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), snapshot{s})
	add := promauto.With(registry)
	return &metrics{
		handler:  promhttp.HandlerFor(registry, promhttp.HandlerOpts{}),
		rounds:   add.NewCounter(prometheus.CounterOpts{Name: "saraband_rounds_total", Help: "Rounds stored."}),
		messages: add.NewCounter(prometheus.CounterOpts{Name: "saraband_messages_total", Help: "Messages of stored rounds, to and from the planner."}),
		steps:    add.NewCounter(prometheus.CounterOpts{Name: "saraband_steps_total", Help: "SARA steps of stored rounds, summed over the nodes."}),
		stoodIn:  add.NewCounter(prometheus.CounterOpts{Name: "saraband_steps_stood_in_total", Help: "SARA steps that the planner took in an agent's place."}),
		planTime: add.NewHistogram(prometheus.HistogramOpts{
			Name: "saraband_plan_seconds", Help: "Time from a round's survey to its last confirmation.",
			Buckets: prometheus.ExponentialBuckets(0.01, 2, 15),
		}),
	}
}

func (m *metrics) observe(r *history.Round) {
	m.rounds.Inc()
	m.messages.Add(float64(r.Messages))
	m.steps.Add(float64(r.Steps))
	m.stoodIn.Add(float64(r.StoodIn))
	if r.Gap == "" { // a settled round was never planned
		m.planTime.Observe(r.PlanTime.Seconds())
	}
}

// snapshot collects metrics from the server's current state at each scrape.
type snapshot struct{ *server }

// Describe leaves the collector unchecked, since some series come and go.
func (snapshot) Describe(chan<- *prometheus.Desc) {}

func (s snapshot) Collect(out chan<- prometheus.Metric) {
	emit := func(kind prometheus.ValueType, name, help string, value float64, labels prometheus.Labels) {
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc("saraband_"+name, help, nil, labels), kind, value)
	}
	gauge := func(name, help string, value float64) { emit(prometheus.GaugeValue, name, help, value, nil) }
	counter := func(name, help string, n int64) { emit(prometheus.CounterValue, name, help, float64(n), nil) }
	byState := func(name, help string, counts map[string]int) {
		for state, n := range counts {
			emit(prometheus.GaugeValue, name, help, float64(n), prometheus.Labels{"state": state})
		}
	}
	emit(prometheus.GaugeValue, "build_info", "The server's version.", 1, prometheus.Labels{"version": version.String()})

	runs := map[string]int{}
	for _, state := range []api.State{api.Queued, api.Starting, api.Running, api.Finished, api.Stopped, api.Failed} {
		runs[string(state)] = 0
	}
	all := s.queue.list()
	for _, run := range all {
		runs[string(run.State)]++
	}
	current := inProgress(all)
	byState("runs", "Runs submitted to the testbed.", runs)
	if current != nil && current.Latest != nil {
		r := current.Latest
		gauge("round", "The latest round of the run in progress.", float64(r.Number))
		gauge("round_timestamp_seconds", "When that round's plan took effect.", timestamp(r.At))
		gauge("coverage_ratio", "Share of the area that is confirmed to be covered now.", current.Coverage)
		gauge("planned_coverage_ratio", "Share of the area covered by the latest plan, confirmed or not.", current.PlannedCoverage)
		gauge("coverage_confirmed", "Whether the latest plan is confirmed to be in force.", oneIf(current.UnconfirmedCause == ""))
		if current.UnconfirmedCause != "" {
			gauge("unconfirmed_since_timestamp_seconds", "When coverage stopped being confirmed.", timestamp(current.UnconfirmedSince))
		}
		if current.TimeAtTarget != nil {
			gauge("time_at_target_ratio", "Share of the run's field time at or above its target.", *current.TimeAtTarget)
		}
		if f := current.Forecast; f != nil {
			gauge("forecast_days_left", "Field days until coverage is forecast to fall below the target.", f.DaysLeft)
			gauge("forecast_earliest_days_left", "The same at the early end of the forecast's range.", max(f.Earliest.Day-current.Days, 0))
			gauge("forecast_outlasts", "Whether the field outlasts the forecast, so that the days left are a lower bound.", oneIf(f.Verdict == forecast.Outlasts))
		}
		gauge("max_coverage_ratio", "Share of the area that could be covered in that round.", r.MaxCoverage)
		gauge("coverage_target_ratio", "Coverage that the run in progress aims for.", current.CoverageTarget)
		nodes := map[string]int{"awake": r.Awake, "asleep": r.Asleep, "dead": r.Dead, "lost": r.Lost, "unconfirmed": 0}
		if current.InGap() {
			nodes["awake"], nodes["asleep"], nodes["unconfirmed"] = 0, 0, r.Awake+r.Asleep
		}
		byState("nodes", "Nodes in that round.", nodes)
	}

	agents := map[string]int{"online": 0, "offline": 0}
	for _, n := range s.station.Nodes() {
		if n.Online {
			agents["online"]++
		} else {
			agents["offline"]++
		}
	}
	byState("agents", "Agents seen since the server started.", agents)
	gauge("swarms", "Swarms that are registered.", float64(s.swarms.Count()))
	counter("messages_dropped_total", "Messages dropped as malformed or implausible.", s.station.Dropped())
	counter("api_refused_total", "Requests refused for their token, host or origin.", s.refused.Load())

	alerts := s.monitor.Counts()
	for kind, n := range alerts {
		emit(prometheus.GaugeValue, "alerts", "Conditions that hold now, counting each node.", float64(n), prometheus.Labels{"kind": string(kind)})
	}
	for receiver, n := range s.monitor.Undelivered() {
		emit(prometheus.GaugeValue, "alerts_undelivered", "Alerts that a receiver has yet to take.", float64(n), prometheus.Labels{"receiver": receiver})
	}
	counter("feed_dropped_total", "Events and detections that could not be published.", s.feed.dropped.Load())
	if s.cfg.DB != nil {
		gauge("database_behind", "Whether the database has lacked part of a journal for 15 s or more.", oneIf(alerts[alert.DatabaseBehind] > 0))
	}
	free, known := s.freeBytes()
	if known {
		gauge("disk_free_bytes", "Room for the testbed's folder and its runs.", free)
	}
	if !s.cfg.Insecure {
		serverEnd, authorityEnd := s.ring.Expiry()
		for certificate, end := range map[string]time.Time{"server": serverEnd, "authority": authorityEnd} {
			emit(prometheus.GaugeValue, "certificate_expiry_timestamp_seconds", "When a certificate ends.", timestamp(end), prometheus.Labels{"certificate": certificate})
		}
	}

	gauge("broker_up", "Whether the server is connected to its broker.", oneIf(s.station.Up()))
	if embedded := s.station.Broker(); embedded != nil {
		stats := embedded.Stats()
		gauge("broker_clients", "Clients connected to the embedded broker.", float64(stats.Clients))
		counter("broker_received_total", "Messages published to it.", stats.Received)
		counter("broker_sent_total", "Messages that it wrote to clients.", stats.Sent)
		counter("broker_dropped_total", "Messages lost to a client's full queue.", stats.Dropped)
		for kind, n := range map[string]int64{
			"stalled": stats.Stalled, "refused": stats.Refused, "denied": stats.Denied, "revoked": stats.Revoked,
			"malformed": stats.Malformed, "oversized": stats.Oversized, "throttled": stats.Throttled,
			"turned_away": stats.TurnedAway, "overdrawn": stats.Overdrawn, "displaced": stats.Displaced,
		} {
			emit(prometheus.CounterValue, "broker_guarded_total", "Times that it enforced a client's rights or limits.",
				float64(n), prometheus.Labels{"kind": kind})
		}
	}
}

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// timestamp returns seconds since 1970, to the millisecond.
func timestamp(t time.Time) float64 { return float64(t.UnixMilli()) / 1000 }
