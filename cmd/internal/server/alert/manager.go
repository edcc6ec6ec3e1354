package alert

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"saraband/field/history"
	"saraband/internal/input"
	"saraband/internal/statefile"
)

const (
	formatVersion = 1

	// gatherTime is how long a change waits for others of its kind, to share their message.
	gatherTime = 2 * time.Second
	// A kind of one run is told of burst times without delay, and then once in each refillTime.
	burst, refillTime = 6, 5 * time.Minute

	maxNodes = 250 // in a message
)

// Config sets up a [Manager].
type Config struct {
	File    string // keeps its state across restarts
	Testbed string
	// Receivers get every message, in order. The state file knows them by their keys.
	Receivers map[string]Receiver
	Log       *slog.Logger
}

// A Manager knows which conditions hold, and tells of their changes. Its methods are safe for
// concurrent use. Only Flush and Deliver wait for the disk, the log or the network.
type Manager struct {
	cfg Config

	mu     sync.Mutex
	state  state
	dirty  bool          // the file is out of date
	posted chan struct{} // closed and replaced when the outbox has more to deliver
	ready  int64         // the last Seq that may be delivered

	saving     sync.Mutex // orders the writes of the file
	saveFailed bool       // guarded by saving
}

// state is the content of the state file.
type state struct {
	FormatVersion int      `json:"format_version"`
	Groups        []*group `json:"conditions"`
	// Ends has the end of each run that needs no further notice. It is nil until that is first known.
	Ends map[history.RunID]time.Time `json:"ends"`
	Seq  int64                       `json:"seq"` // of the last message
	// Outbox has the latest messages that some receiver lacks, and Delivered the last Seq that each has.
	Outbox    []Alert          `json:"outbox"`
	Delivered map[string]int64 `json:"delivered"`
}

// A group is the conditions of one kind and run. Its maps are replaced and never changed.
type group struct {
	Kind   Kind      `json:"kind"`
	Run    Run       `json:"run,omitzero"`
	Since  time.Time `json:"since"` // when Active last stopped being empty
	Active Details   `json:"active,omitempty"`
	Told   Details   `json:"told,omitempty"`
	Ended  bool      `json:"run_ended,omitempty"`

	changedAt time.Time // when Active began to differ from Told; zero if it does not
	limiter   *rate.Limiter
}

// Open loads the state that the last manager left.
func Open(cfg Config) (*Manager, error) {
	m := &Manager{cfg: cfg, dirty: true, posted: make(chan struct{})}
	err := statefile.Read(cfg.File, formatVersion, &m.state)
	switch {
	case errors.Is(err, statefile.ErrDamaged), slices.Contains(m.state.Groups, nil):
		// The field must not go unwatched for the sake of its alerts.
		cfg.Log.Error("the alerts' state is damaged; active alerts are raised again, and unsent ones are lost", "file", cfg.File)
		m.state = state{}
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return nil, input.Errorf("%w, or remove the file to have active alerts raised again", err)
	}
	delivered := map[string]int64{}
	for name := range cfg.Receivers {
		seq, known := m.state.Delivered[name]
		if !known {
			seq = m.state.Seq
		}
		delivered[name] = seq
	}
	m.state.FormatVersion, m.state.Delivered, m.ready = formatVersion, delivered, m.state.Seq
	return m, nil
}

// Set says for which nodes a kind of condition holds now. The caller must not change details afterwards.
func (m *Manager) Set(kind Kind, run Run, details Details) {
	m.mu.Lock()
	defer m.mu.Unlock()
	g := m.find(kind, run.ID)
	if g == nil {
		if len(details) == 0 {
			return
		}
		g = &group{Kind: kind, Run: run}
		m.state.Groups = append(m.state.Groups, g)
	}
	if len(g.Active) == 0 && len(details) > 0 {
		g.Since = time.Now().UTC()
	}
	m.dirty = m.dirty || !sameNodes(g.Active, details)
	g.Active, g.Ended = details, false
}

func sameNodes(a, b Details) bool {
	return maps.EqualFunc(a, b, func(_, _ string) bool { return true })
}

func (m *Manager) find(kind Kind, run history.RunID) *group {
	for _, g := range m.state.Groups {
		if g.Kind == kind && g.Run.ID == run {
			return g
		}
	}
	return nil
}

// Holds returns what was last set, perhaps before a restart. The caller must not change it.
func (m *Manager) Holds(kind Kind, run history.RunID) Details {
	m.mu.Lock()
	defer m.mu.Unlock()
	return cmp.Or(m.find(kind, run), &group{}).Active
}

// SetRuns says which runs there are. It closes the conditions of all that are not open,
// and gives notice of each end that is new. The ends that it first learns of are not new.
func (m *Manager) SetRuns(open map[history.RunID]bool, ends map[Run]history.End) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, g := range m.state.Groups {
		if g.Run.ID != "" && !open[g.Run.ID] && !g.Ended {
			g.Active, g.Ended, m.dirty = nil, len(g.Active) > 0, m.dirty || len(g.Active) > 0
		}
	}
	known := maps.Clone(m.state.Ends)
	m.state.Ends = map[history.RunID]time.Time{}
	for id := range open {
		if !known[id].IsZero() { // a run that is queued again may keep its end
			m.state.Ends[id] = known[id]
		}
	}
	for _, run := range slices.SortedFunc(maps.Keys(ends), func(a, b Run) int { return ends[a].At.Compare(ends[b].At) }) {
		end := ends[run]
		m.state.Ends[run.ID] = end.At
		kind := map[history.Status]Kind{history.Finished: RunFinished, history.Failed: RunFailed}[end.Status]
		if kind != "" && known != nil && !known[run.ID].Equal(end.At) {
			m.post(Alert{Kind: kind, Run: run.ID, At: end.At.UTC(), Status: Notice, Text: oneLine(fmt.Sprintf("%v %s (%s)", run, end.Status, end.Reason))})
		}
	}
}

// Active returns an alert for each kind and run with a condition that holds, oldest first.
func (m *Manager) Active() []Alert {
	m.mu.Lock()
	defer m.mu.Unlock()
	active := []Alert{}
	for _, g := range m.state.Groups {
		if len(g.Active) > 0 {
			active = append(active, g.describe(Raised, g.Active, g.Since))
		}
	}
	slices.SortStableFunc(active, func(a, b Alert) int { return a.At.Compare(b.At) })
	return active
}

// Counts returns how many conditions hold of each kind, counting each node.
func (m *Manager) Counts() map[Kind]int {
	m.mu.Lock()
	defer m.mu.Unlock()
	counts := map[Kind]int{}
	for kind := range titles {
		counts[kind] = 0
	}
	for _, g := range m.state.Groups {
		counts[g.Kind] += len(g.Active)
	}
	return counts
}

// Flush makes the messages that are due, stores and logs them, and then lets them be
// delivered. Call it several times a second, from one goroutine.
func (m *Manager) Flush(now time.Time) {
	m.mu.Lock()
	m.state.Groups = slices.DeleteFunc(m.state.Groups, func(g *group) bool {
		m.tell(g, now)
		return len(g.Active)+len(g.Told) == 0 && g.limiter.TokensAt(now) >= burst
	})
	fresh := slices.Clone(m.after(m.ready))
	m.mu.Unlock()

	m.save()
	for _, a := range fresh {
		level := slog.LevelInfo
		if a.Status == Raised || a.Kind == RunFailed {
			level = slog.LevelWarn
		}
		m.cfg.Log.Log(context.Background(), level, "alert", "kind", a.Kind, "status", a.Status, "run", a.Run, "text", a.Text)
	}
	if len(fresh) > 0 {
		m.mu.Lock()
		defer m.mu.Unlock()
		close(m.posted)
		m.ready, m.posted = fresh[len(fresh)-1].Seq, make(chan struct{})
	}
}

// tell posts how a group differs from what was last told of it, if that is due. A change that
// is undone before then is never told, which is what bounds a flapping condition.
func (m *Manager) tell(g *group, now time.Time) {
	if g.limiter == nil {
		g.limiter = rate.NewLimiter(rate.Every(refillTime), burst)
	}
	if sameNodes(g.Active, g.Told) {
		g.changedAt = time.Time{}
		return
	}
	g.changedAt = cmp.Or(g.changedAt, now)
	if now.Sub(g.changedAt) < gatherTime || !g.limiter.AllowN(now, 1) {
		return
	}
	resolved, raised := g.Told.without(g.Active), g.Active.without(g.Told)
	if len(resolved) > 0 {
		m.post(g.describe(Resolved, resolved, g.changedAt))
	}
	if len(raised) > 0 {
		m.post(g.describe(Raised, raised, g.changedAt))
	}
	g.Told, g.changedAt = g.Active, time.Time{}
}

// save writes the state file if it is out of date. Alerts go out even if that fails,
// since a full disk is one of them.
func (m *Manager) save() {
	m.saving.Lock()
	defer m.saving.Unlock()
	m.mu.Lock()
	if !m.dirty {
		m.mu.Unlock()
		return
	}
	m.dirty = false
	copied := m.state
	copied.Groups, copied.Outbox, copied.Delivered = nil, slices.Clone(copied.Outbox), maps.Clone(copied.Delivered)
	for _, g := range m.state.Groups {
		copied.Groups = append(copied.Groups, new(*g))
	}
	m.mu.Unlock()

	err := statefile.Write(m.cfg.File, copied, 0o600)
	if err != nil {
		if !m.saveFailed {
			m.cfg.Log.Error("cannot save the alerts' state; a restart may repeat or lose alerts", "error", err)
		}
		m.mu.Lock()
		m.dirty = true
		m.mu.Unlock()
	}
	m.saveFailed = err != nil
}
