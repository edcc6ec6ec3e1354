package faulttest

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"saraband/cmd/internal/server/alert"
	"saraband/field"
	"saraband/field/history"
	"saraband/test/testtool"
)

// webhook is the receiver of --alert-url.
type webhook struct {
	t   *testing.T
	url string

	mu     sync.Mutex
	hung   chan struct{} // unless it is nil, requests wait for it to close, and then fail
	alerts []alert.Alert
	seen   map[int64]bool // the messages that next has returned
}

func newWebhook(t *testing.T) *webhook {
	t.Helper()
	h := &webhook{t: t, seen: map[int64]bool{}}
	server := httptest.NewServer(h)
	t.Cleanup(func() {
		if server.Close(); t.Failed() {
			t.Logf("the webhook got\n%s", strings.Join(summaries(h.all()), "\n"))
		}
	})
	h.url = server.URL
	return h
}

func (h *webhook) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	var a alert.Alert
	err := json.NewDecoder(r.Body).Decode(&a)
	if err != nil || a.Text == "" || a.At.IsZero() {
		h.t.Errorf("the webhook got %+v: %v", a, err)
	}
	h.mu.Lock()
	hung := h.hung
	// A kill between a delivery and its record repeats the message, which its number shows.
	if hung == nil && (len(h.alerts) == 0 || h.alerts[len(h.alerts)-1].Seq != a.Seq) {
		h.alerts = append(h.alerts, a)
	}
	h.mu.Unlock()
	if hung != nil {
		select {
		case <-hung:
		case <-r.Context().Done():
		}
		w.WriteHeader(http.StatusServiceUnavailable)
	}
}

// hang makes the webhook take connections and never answer, until mend is called.
func (h *webhook) hang() (mend func()) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.hung = make(chan struct{})
	return func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		close(h.hung)
		h.hung = nil
	}
}

func (h *webhook) all() []alert.Alert {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.Clone(h.alerts)
}

// next waits for a message of a kind and status that it has not returned before.
func (h *webhook) next(kind alert.Kind, status alert.Status) (found alert.Alert) {
	h.t.Helper()
	testtool.Eventually(h.t, fmt.Sprintf("the webhook to get %s %s", kind, status), func() bool {
		return slices.ContainsFunc(h.all(), func(a alert.Alert) bool {
			found = a
			return a.Kind == kind && a.Status == status && !h.seen[a.Seq]
		})
	})
	h.seen[found.Seq] = true
	return found
}

// summaries has a line for each message, such as "node_lost raised sw", but for the given kinds.
func summaries(alerts []alert.Alert, except ...alert.Kind) (lines []string) {
	for _, a := range alerts {
		if !slices.Contains(except, a.Kind) {
			lines = append(lines, strings.TrimSpace(fmt.Sprintf("%s %s %s", a.Kind, a.Status, a.Node)))
		}
	}
	return lines
}

// subscriber is mosquitto_sub on the topics that are meant for other programs.
type subscriber struct{ *process }

// subscribe connects as the watcher, or to an open broker as nobody, and waits for the state.
func (s *server) subscribe(broker string) subscriber {
	s.t.Helper()
	at, err := url.Parse(broker)
	must(s.t, err)
	cmd := exec.Command(testtool.Need(s.t, "mosquitto_sub"), "-h", at.Hostname(), "-p", at.Port(), "-F", "%t %r %p")
	for _, name := range []string{"alerts", "events", "detections", "state"} {
		cmd.Args = append(cmd.Args, "-t", "saraband/default/"+name)
	}
	if at.Scheme == "mqtts" {
		cmd.Args, cmd.Env = append(cmd.Args, "--cafile", s.folder.CAFile()), []string{"XDG_CONFIG_HOME=" + string(s.folder)}
	}
	sub := subscriber{spawn(s.t, cmd)}
	sub.await("saraband/default/state ")
	return sub
}

// heard returns the messages of one topic so far.
func heard[T any](sub subscriber, name string) (messages []T) {
	sub.t.Helper()
	for line := range strings.Lines(sub.said()) {
		rest, found := strings.CutPrefix(line, "saraband/default/"+name+" ")
		if found && strings.HasSuffix(line, "\n") {
			var message T
			_, payload, _ := strings.Cut(rest, " ")
			must(sub.t, json.Unmarshal([]byte(payload), &message))
			messages = append(messages, message)
		}
	}
	return messages
}

// fieldState is a message of the topic "state".
type fieldState struct {
	Online, Confirmed         bool
	Run                       history.RunID
	Round, Dead, Lost, Alerts int
	Coverage                  float64
	Target                    float64  `json:"coverage_target"`
	DaysLeft                  *float64 `json:"days_left"`
	At                        time.Time
}

// happening is a message of the topic "events" or "detections".
type happening struct {
	Kind     history.EventKind
	Node     field.NodeID
	Distance float64
	At       time.Time
}

// shows waits until the latest state fits.
func (sub subscriber) shows(what string, fits func(fieldState) bool) {
	sub.t.Helper()
	testtool.Eventually(sub.t, "the state to show "+what, func() bool {
		states := heard[fieldState](sub, "state")
		return len(states) > 0 && fits(states[len(states)-1])
	})
}

// tells waits for a message that fits, and that is dated between since and now.
func (sub subscriber) tells(name string, since time.Time, want happening) {
	sub.t.Helper()
	testtool.Eventually(sub.t, fmt.Sprintf("%s to have %+v", name, want), func() bool {
		return slices.ContainsFunc(heard[happening](sub, name), func(got happening) bool {
			want.At = got.At
			return got == want && got.At.After(since.Add(-slack)) && got.At.Before(time.Now().Add(slack))
		})
	})
}

// wasRetained checks that the first state came from the broker's store.
func (sub subscriber) wasRetained() {
	sub.t.Helper()
	_, first, _ := strings.Cut(sub.said(), "saraband/default/state ")
	if !strings.HasPrefix(first, "1 ") {
		sub.t.Errorf("the state is not retained: %s", first)
	}
}
