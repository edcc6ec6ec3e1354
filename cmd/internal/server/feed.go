package server

import (
	"context"
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"sync/atomic"
	"time"

	"saraband/cmd/internal/server/alert"
	"saraband/cmd/internal/server/api"
	"saraband/field"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/wire"
)

const (
	// refreshInterval is the longest time between two messages of the state. It also mends a
	// broker's restart, and a Last Will that comes after the server has connected again.
	refreshInterval = 10 * time.Second
	maxBatches      = 1024 // of events or detections that wait to be published
	// lingerTime lets the embedded broker write the last messages, since closing it drops them.
	lingerTime = 100 * time.Millisecond

	offlineState = `{"online":false,"confirmed":false,"coverage":0}`
)

// A feed publishes the topics that are meant for other programs. Whoever gives it events or
// detections never waits for the broker.
type feed struct {
	s       *server
	batches chan func()
	dropped atomic.Int64 // events and detections

	// These belong to run.
	state   fieldState // as last published, but without its time
	stateAt time.Time
}

// fieldState is the message of the topic "state". Its keys are always there, for templates' sake.
type fieldState struct {
	Online    bool          `json:"online"`
	Run       history.RunID `json:"run"`
	Name      string        `json:"name"`
	State     api.State     `json:"state"`
	Paused    api.PauseMode `json:"paused"`
	Round     int           `json:"round"`
	Coverage  float64       `json:"coverage"`
	Target    float64       `json:"coverage_target"`
	Confirmed bool          `json:"confirmed"`
	Cause     history.Cause `json:"unconfirmed_cause"`
	Awake     int           `json:"awake"`
	Asleep    int           `json:"asleep"`
	Dead      int           `json:"dead"`
	Lost      int           `json:"lost"`
	Alerts    int           `json:"alerts"`
	At        time.Time     `json:"at"`
	// DaysLeft is rounded to a tenth of a field day, and null without a forecast.
	DaysLeft *float64 `json:"days_left"`
}

type eventMessage struct {
	Run    history.RunID     `json:"run"`
	Round  int               `json:"round"`
	Kind   history.EventKind `json:"kind"`
	Node   field.NodeID      `json:"node"`
	Detail string            `json:"detail"`
	At     time.Time         `json:"at"`
}

type detectionMessage struct {
	Run      history.RunID `json:"run"`
	Round    int           `json:"round"`
	Node     field.NodeID  `json:"node"`
	Seq      int64         `json:"seq,string"` // too large for a JavaScript number
	Sonar    int           `json:"sonar"`
	Distance geom.Metres   `json:"distance"`
	At       time.Time     `json:"at"`
}

func newFeed(s *server) *feed { return &feed{s: s, batches: make(chan func(), maxBatches)} }

func (f *feed) topic(name string) string {
	return "saraband/" + wire.Escape(string(f.s.ring.Testbed())) + "/" + name
}

func publish[T any](f *feed, name string, message T, retain bool) error {
	payload, err := json.Marshal(message)
	if err != nil {
		return err
	}
	return f.s.station.Publish(f.topic(name), payload, retain)
}

func (f *feed) sendAlert(_ context.Context, a alert.Alert) error {
	return publish(f, "alerts", a, false)
}

// enqueue has a message published for each item, or counts it as dropped.
func enqueue[T, M any](f *feed, name string, items []T, message func(T) M) {
	if len(items) == 0 {
		return
	}
	items = slices.Clone(items)
	select {
	case f.batches <- func() {
		for _, item := range items {
			if publish(f, name, message(item), false) != nil {
				f.dropped.Add(1)
			}
		}
	}:
	default:
		f.dropped.Add(int64(len(items)))
	}
}

func (f *feed) sendEvents(run history.RunID, round *history.Round) {
	number, at := round.Number, round.At.UTC()
	enqueue(f, "events", round.Events, func(e history.Event) eventMessage { return eventMessage{run, number, e.Kind, e.Node, e.Detail, at} })
}

func (f *feed) sendDetections(run history.RunID, detections []history.Detection) {
	enqueue(f, "detections", detections, func(d history.Detection) detectionMessage {
		return detectionMessage{run, d.Round, d.Node, d.Seq, d.Sonar, d.Distance, d.At.UTC()}
	})
}

// run publishes until ctx ends, and then marks the state offline.
func (f *feed) run(ctx context.Context) {
	ticker := time.NewTicker(checkInterval)
	defer ticker.Stop()
	f.refreshState()
	for ctx.Err() == nil {
		select {
		case send := <-f.batches:
			send()
		case <-ticker.C:
			f.refreshState()
		case <-ctx.Done():
		}
	}
	for range len(f.batches) {
		(<-f.batches)()
	}
	_ = f.s.station.Publish(f.topic("state"), []byte(offlineState), true) // if the connection is broken, its Last Will says the same
	if f.s.station.Broker() != nil {
		time.Sleep(lingerTime)
	}
}

// refreshState publishes the state if it has changed or is getting old.
func (f *feed) refreshState() {
	state := fieldState{Online: true, State: "idle", Alerts: len(f.s.monitor.Active())}
	run := inProgress(f.s.queue.list())
	if run != nil {
		state.Run, state.Name, state.State, state.Paused = run.ID, run.Name, run.State, run.Paused
		state.Coverage, state.Target, state.Cause = run.Coverage, run.CoverageTarget, run.UnconfirmedCause
		if run.Forecast != nil {
			state.DaysLeft = new(math.Round(10*run.Forecast.DaysLeft) / 10)
		}
		if run.Latest != nil {
			r := run.Latest
			state.Round, state.Awake, state.Asleep, state.Dead, state.Lost = r.Number, r.Awake, r.Asleep, r.Dead, r.Lost
			state.Confirmed = run.State == api.Running && run.UnconfirmedCause == ""
		}
	}
	if reflect.DeepEqual(state, f.state) && time.Since(f.stateAt) < refreshInterval {
		return
	}
	dated := state
	dated.At = time.Now().UTC()
	if publish(f, "state", dated, true) == nil {
		f.state, f.stateAt = state, time.Now()
	}
}
