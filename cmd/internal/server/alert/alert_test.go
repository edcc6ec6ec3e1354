package alert

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"saraband/field"
	"saraband/field/history"
)

var garden = Run{ID: "0123456789abcdef", Name: "garden"}

// rig drives a manager as a server does, on the clock of a synctest bubble. Of its
// two receivers, "steady" always works, and "flaky" fails while down is set.
type rig struct {
	*Manager
	t    *testing.T
	file string
	stop func()

	mu   sync.Mutex
	down bool
	got  map[string][]Alert
}

func withRig(t *testing.T, test func(*testing.T, *rig)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		r := &rig{t: t, file: filepath.Join(t.TempDir(), "alerts.json"), stop: func() {}, got: map[string][]Alert{}}
		r.restart()
		defer func() { r.stop() }()
		test(t, r)
	})
}

func (r *rig) restart() {
	r.t.Helper()
	r.stop()
	receivers := map[string]Receiver{}
	for _, name := range []string{"steady", "flaky"} {
		receivers[name] = func(_ context.Context, a Alert) error {
			r.mu.Lock()
			defer r.mu.Unlock()
			if r.down && name == "flaky" {
				return errors.New("down")
			}
			r.got[name] = append(r.got[name], a)
			return nil
		}
	}
	m, err := Open(Config{File: r.file, Testbed: "default", Receivers: receivers, Log: slog.New(slog.DiscardHandler)})
	if err != nil {
		r.t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(r.t.Context())
	var delivering sync.WaitGroup
	delivering.Go(func() { m.Deliver(ctx) })
	r.Manager, r.stop = m, func() {
		cancel()
		delivering.Wait()
	}
}

func (r *rig) setDown(down bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.down = down
}

func (r *rig) pass(span time.Duration) {
	for end := time.Now().Add(span); time.Now().Before(end); time.Sleep(time.Second) {
		r.Flush(time.Now())
	}
	synctest.Wait()
}

// take returns what a receiver has got since the last call.
func (r *rig) take(name string) []Alert {
	r.mu.Lock()
	defer r.mu.Unlock()
	got := r.got[name]
	r.got[name] = nil
	return got
}

// expect lets a minute pass, and checks the texts that a receiver has got since the last call.
func (r *rig) expect(name string, want ...string) {
	r.t.Helper()
	r.pass(time.Minute)
	var texts []string
	for _, a := range r.take(name) {
		texts = append(texts, a.Text)
	}
	if !slices.Equal(texts, want) {
		r.t.Errorf("%s got %q, want %q", name, texts, want)
	}
}

func silent(n int) Details {
	d := Details{}
	for i := range n {
		d[field.NodeID(fmt.Sprintf("n%03d", i))] = "silent"
	}
	return d
}

func TestChangesThatComeTogetherShareAMessage(t *testing.T) {
	withRig(t, func(t *testing.T, r *rig) {
		for n := range 200 {
			r.Set(NodeLost, garden, silent(n+1))
			r.Flush(time.Now())
			time.Sleep(5 * time.Millisecond)
		}
		const names = "n000, n001, n002, n003, n004, n005, n006, n007, n008, n009 and 190 more"
		r.expect("steady", "run garden: 200 nodes lost: "+names+" (n000: silent)")
		if active := r.Active(); len(active) != 1 || active[0].Count != 200 || r.Counts()[NodeLost] != 200 {
			t.Errorf("active are %+v", active)
		}
		r.Set(NodeLost, garden, nil)
		r.expect("steady", "resolved: run garden: 200 nodes lost: "+names)
		if active := r.Active(); len(active) != 0 {
			t.Errorf("active are %+v", active)
		}
	})
}

func TestOnlyTheDifferenceIsTold(t *testing.T) {
	withRig(t, func(_ *testing.T, r *rig) {
		r.Set(NodeLost, garden, Details{"a": "silent"})
		r.expect("steady", "run garden: node a lost (silent)")
		r.Set(NodeLost, garden, Details{"a": "still silent"})
		r.Set(DiskLow, Run{}, Whole("for a moment"))
		r.pass(time.Second)
		r.Set(DiskLow, Run{}, nil)
		r.expect("steady")
		r.Set(NodeLost, garden, Details{"b": "two\nlines"})
		r.expect("steady", "resolved: run garden: node a lost", "run garden: node b lost (two lines)")
	})
}

func TestAFlappingNodeIsLimitedAndItsLastStateTold(t *testing.T) {
	withRig(t, func(t *testing.T, r *rig) {
		for i := range 60 { // half an hour
			r.Set(NodeLost, garden, silent(1-i%2))
			r.pass(30 * time.Second)
		}
		flaps := r.take("steady")
		if most := burst + int(30*time.Minute/refillTime); len(flaps) < burst || len(flaps) > most {
			t.Fatalf("60 changes gave %d messages, want %d to %d", len(flaps), burst, most)
		}
		r.Set(DiskLow, Run{}, Whole("1 MB"))
		r.pass(gatherTime + time.Second)
		flaps = append(flaps, r.take("steady")...)
		if !slices.ContainsFunc(flaps, func(a Alert) bool { return a.Kind == DiskLow }) {
			t.Error("the limit of one kind held up another")
		}
		r.pass(refillTime)
		flaps = slices.DeleteFunc(append(flaps, r.take("steady")...), func(a Alert) bool { return a.Kind == DiskLow })
		if last := flaps[len(flaps)-1]; last.Status != Resolved {
			t.Errorf("the node is back, and the last message is %+v", last)
		}
	})
}

func TestADeadReceiverGetsAllInOrderAcrossARestart(t *testing.T) {
	withRig(t, func(t *testing.T, r *rig) {
		r.setDown(true)
		want := []string{"run garden: node a lost (silent)", "resolved: run garden: node a lost", "run garden: node b lost (silent)"}
		r.Set(NodeLost, garden, Details{"a": "silent"})
		r.expect("steady", want[0])
		r.Set(NodeLost, garden, Details{"b": "silent"})
		r.expect("steady", want[1:]...)
		if n := r.Undelivered(); n["flaky"] != 3 || n["steady"] != 0 {
			t.Errorf("undelivered are %v", n)
		}
		r.restart()
		r.Set(NodeLost, garden, Details{"b": "silent"})
		r.expect("flaky")
		r.setDown(false)
		r.expect("flaky", want...)
		r.expect("steady")
	})
}

func TestAFullOutboxSaysWhatItDropped(t *testing.T) {
	withRig(t, func(t *testing.T, r *rig) {
		r.stop()
		for i := range maxOutbox + 7 {
			r.Set(NodeLost, Run{ID: history.RunID(fmt.Sprint(i))}, silent(1))
		}
		r.pass(gatherTime + time.Second)
		r.restart()
		r.pass(time.Second)
		got := r.take("flaky")
		if len(got) != maxOutbox+1 || got[0].Kind != Dropped || !strings.HasPrefix(got[0].Text, "7 alerts") || got[1].Seq != 8 {
			t.Errorf("got %d messages, which begin %+v", len(got), got[:min(2, len(got))])
		}
	})
}

func TestARunsEndIsToldOnceAndClosesItsAlerts(t *testing.T) {
	withRig(t, func(_ *testing.T, r *rig) {
		ends := map[Run]history.End{{ID: "old"}: {Status: history.Finished, At: time.Now()}}
		r.SetRuns(map[history.RunID]bool{garden.ID: true}, ends)
		r.Set(NodeDead, garden, Details{"a": "empty"})
		r.expect("steady", "run garden: node a dead (empty)")
		ends[garden] = history.End{Status: history.Failed, Reason: "the disk is full", At: time.Now()}
		r.SetRuns(nil, ends)
		r.expect("steady", "run garden failed (the disk is full)", "closed, as the run has ended: run garden: node a dead")
		r.restart()
		r.SetRuns(nil, ends)
		r.expect("steady")
	})
}

func TestAlertsOutlastADamagedOrUnwritableFile(t *testing.T) {
	withRig(t, func(t *testing.T, r *rig) {
		if err := os.WriteFile(r.file, []byte(`{"format_version": 1, "condi`), 0o600); err != nil {
			t.Fatal(err)
		}
		r.restart()
		if err := errors.Join(os.Remove(r.file), os.Mkdir(r.file, 0o700)); err != nil {
			t.Fatal(err)
		}
		r.Set(DiskLow, Run{}, Whole("0 MB"))
		r.expect("steady", "disk nearly full (0 MB)")
	})
}

func TestTheWebhookSendsPlainTextAndKeepsItsAddressSecret(t *testing.T) {
	bodies, statuses := make(chan Alert, 1), make(chan int, 1)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var a Alert
		if err := json.NewDecoder(r.Body).Decode(&a); err != nil || r.Header.Get("Content-Type") != "application/json" {
			t.Errorf("the request is no JSON: %v", err)
		}
		bodies <- a
		w.Header().Set("Location", "/elsewhere")
		w.WriteHeader(<-statuses)
	}))
	defer server.Close()
	send, err := Webhook(server.URL + "/secret")
	if err != nil {
		t.Fatal(err)
	}
	for _, status := range []int{200, 204, 302, 400, 404, 429, 500} {
		statuses <- status
		err := send(t.Context(), Alert{Testbed: "default", Text: "node <!here> @all lost"})
		if (err == nil) != (status < 300) || errors.Is(err, errRejected) != (status == 400) {
			t.Errorf("status %d gave %v", status, err)
		}
		if text := (<-bodies).Text; text != "Saraband default: node &lt;!here&gt; @\u200ball lost" {
			t.Errorf("the text is %q", text)
		}
	}
	server.Close()
	if err := send(t.Context(), Alert{}); err == nil || strings.Contains(err.Error(), "secret") || strings.Contains(err.Error(), "127.0.0.1") {
		t.Errorf("a closed port gave %v", err)
	}
	for _, address := range []string{"secret", "file:///secret", "https:///secret"} {
		if _, err := Webhook(address); err == nil || strings.Contains(err.Error(), "secret") {
			t.Errorf("%q gave %v", address, err)
		}
	}
}
