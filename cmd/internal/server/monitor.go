package server

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"path/filepath"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server/alert"
	"saraband/cmd/internal/server/api"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/internal/say"
	"saraband/internal/wait"
	"saraband/store/postgres"
	"saraband/testbed/forecast"
)

const (
	checkInterval = 250 * time.Millisecond
	renewInterval = 10 * time.Second // between attempts to renew the certificate
	// maxDatabaseLag lets PostgreSQL restart, or load a burst of rounds, without an alert.
	maxDatabaseLag = 15 * time.Second
	// settleSteps is how many step timeouts coverage may be unconfirmed without an alert, unless
	// no node answers: one for a dropped node to return, and two to plan without it.
	settleSteps = 3
	defaultStep = 10 * time.Second // stands in until a run's own is known
	// recoveryFactor is how far above its threshold a level must rise to resolve its alert.
	recoveryFactor = 1.25
	megabyte       = 1e6
)

// Alerting says when a server raises alerts, and where they go besides its log and its broker.
type Alerting struct {
	Webhook   alert.Receiver // may be nil
	LowCharge float64        // the share of its capacity below which a node is low
	MinFreeMB float64        // the free space below which the disk is nearly full
	DaysAhead float64        // the forecast field days below which coverage is about to end
}

// A monitor finds out which conditions hold, and tells its manager.
type monitor struct {
	*alert.Manager
	s *server

	follower atomic.Pointer[postgres.Follower] // of the run whose planner runs
	step     atomic.Int64                      // the latest run's step timeout, in nanoseconds
	// runs keeps a stale list of runs from closing the conditions of one that has just begun.
	runs sync.Mutex

	// These belong to the goroutine that calls check.
	unconfirmed, behind onset
	renewedAt           time.Time
}

// onset is when a problem was first seen, or zero while there is none.
type onset struct{ time.Time }

// lasted notes whether there is a problem now, and reports whether it has lasted so long.
func (o *onset) lasted(problem bool, span time.Duration) bool {
	if !problem {
		o.Time = time.Time{}
		return false
	}
	o.Time = cmp.Or(o.Time, time.Now())
	return time.Since(o.Time) >= span
}

// newMonitor must be called before any run starts, so that it sees each one end.
func newMonitor(s *server) (*monitor, error) {
	receivers := map[string]alert.Receiver{"mqtt": s.feed.sendAlert}
	if s.cfg.Alerting.Webhook != nil {
		receivers["webhook"] = s.cfg.Alerting.Webhook
	}
	manager, err := alert.Open(alert.Config{
		File: filepath.Join(string(s.cfg.Folder), alertsFile), Testbed: string(s.ring.Testbed()), Receivers: receivers, Log: s.log,
	})
	if err != nil {
		return nil, err
	}
	m := &monitor{Manager: manager, s: s}
	m.check()
	return m, nil
}

// run checks the conditions until ctx ends, and once more, so that what is unsent is stored.
func (m *monitor) run(ctx context.Context) {
	for more := true; more; {
		more = wait.Sleep(ctx, checkInterval) == nil
		m.check()
	}
}

func (m *monitor) check() {
	runs := m.checkRuns()
	current := inProgress(runs)
	if current != nil {
		m.checkConfirmation(current)
		m.checkForecast(current)
	} else {
		m.unconfirmed = onset{}
	}
	m.checkDatabase(runs, current)
	m.checkDisk()
	m.checkCertificates()
	m.Flush(time.Now())
}

// inProgress returns the first run that is not over, or nil.
func inProgress(runs []api.Run) *api.Run {
	for i := range runs {
		if !runs[i].State.Over() {
			return &runs[i]
		}
	}
	return nil
}

func subject(run *api.Run) alert.Run { return alert.Run{ID: run.ID, Name: run.Name} }

func (m *monitor) checkRuns() []api.Run {
	m.runs.Lock()
	defer m.runs.Unlock()
	runs, open, ends := m.s.queue.list(), map[history.RunID]bool{}, map[alert.Run]history.End{}
	for _, run := range runs {
		if run.State.Over() {
			ends[subject(&run)] = history.End{Status: history.Status(run.State), Reason: run.Reason, At: run.EndedAt}
		} else {
			open[run.ID] = true
		}
	}
	m.SetRuns(open, ends)
	return runs
}

func (m *monitor) checkConfirmation(run *api.Run) {
	unconfirmed := run.UnconfirmedCause != "" && run.Paused != api.PausedOff
	overdue := m.unconfirmed.lasted(unconfirmed, settleSteps*cmp.Or(time.Duration(m.step.Load()), defaultStep))
	switch {
	case !unconfirmed:
		m.Set(alert.CoverageUnconfirmed, subject(run), nil)
	case overdue, run.UnconfirmedCause == history.NoAnswer:
		m.Set(alert.CoverageUnconfirmed, subject(run),
			alert.Whole(fmt.Sprintf("since %s: %s", run.UnconfirmedSince.Format(time.RFC3339), run.UnconfirmedCause.Explain())))
	}
}

// checkForecast raises the alert of a field that is about to fail. That it has failed, or that
// nothing is known, is no recovery.
func (m *monitor) checkForecast(run *api.Run) {
	f, limit := run.Forecast, m.s.cfg.Alerting.DaysAhead
	if len(m.Holds(alert.CoverageEnding, run.ID)) > 0 {
		limit *= recoveryFactor
	}
	switch {
	case limit == 0, f != nil && (f.DaysLeft >= limit || run.MaxDays > 0 && run.MaxDays < f.End.Day):
		m.Set(alert.CoverageEnding, subject(run), nil)
	case f != nil && f.Verdict == forecast.Falls:
		m.Set(alert.CoverageEnding, subject(run), alert.Whole(fmt.Sprintf(`in %s, on %s; "saraband forecast" says which batteries to swap`,
			say.Days(math.Round(10*f.DaysLeft)/10), f.End.Date.Format(time.DateOnly))))
	}
}

func (m *monitor) checkDatabase(runs []api.Run, current *api.Run) {
	var reason string
	follower := m.follower.Load()
	if m.s.cfg.DB != nil {
		for _, run := range runs {
			if run.Behind != "" {
				reason = fmt.Sprintf("%v: %s", subject(&run), run.Behind)
			}
		}
	}
	if current != nil && follower != nil {
		err := follower.Behind()
		if err != nil {
			reason = fmt.Sprintf("%v: %v", subject(current), err)
		}
		// A refusal comes after its round was published, and the next round may be a day away.
		if input.IsBad(err) && current.Behind == "" {
			m.s.queue.updateRun(current.ID, func(r *record) { r.Run.Behind = err.Error() })
		}
	}
	// After a restart, only the resumed run's follower can tell that the database is back.
	unknown := m.s.cfg.DB != nil && current != nil && current.Latest != nil && follower == nil
	if m.behind.lasted(reason != "", maxDatabaseLag) || reason == "" && !unknown {
		m.Set(alert.DatabaseBehind, alert.Run{}, alert.Whole(reason))
	}
}

func (m *monitor) checkDisk() {
	free, known := m.s.freeBytes()
	if !known {
		return
	}
	limit := m.s.cfg.Alerting.MinFreeMB * megabyte
	if len(m.Holds(alert.DiskLow, "")) > 0 {
		limit *= recoveryFactor
	}
	var reason string
	if free < limit {
		reason = fmt.Sprintf("%.0f MB are free for %s; make room, as a run fails when the disk is full", free/megabyte, m.s.cfg.Folder)
	}
	m.Set(alert.DiskLow, alert.Run{}, alert.Whole(reason))
}

// freeBytes returns the room for the testbed's folder or for its runs, whichever has less.
func (s *server) freeBytes() (free float64, known bool) {
	for _, dir := range []string{s.queue.dir, filepath.Join(s.queue.dir, RunsDir)} {
		var stat syscall.Statfs_t
		if syscall.Statfs(dir, &stat) != nil {
			continue
		}
		room := float64(stat.Bavail) * float64(stat.Bsize)
		if !known || room < free {
			free, known = room, true
		}
	}
	return free, known
}

// checkCertificates renews the server's certificate when that is due, so its alert means that this failed.
func (m *monitor) checkCertificates() {
	if time.Since(m.renewedAt) < renewInterval {
		return
	}
	m.renewedAt = time.Now()
	var server, authority string
	if !m.s.cfg.Insecure {
		err := m.s.ring.Renew()
		serverEnd, authorityEnd := m.s.ring.Expiry()
		if err != nil {
			server = fmt.Sprintf("it is valid until %s, and cannot be renewed: %v", serverEnd.Format(time.DateOnly), err)
		}
		if time.Until(authorityEnd) < keys.RenewBefore {
			authority = fmt.Sprintf("it is valid until %s; check the clock, or make a new testbed folder and give each board a new key",
				authorityEnd.Format(time.DateOnly))
		}
	}
	m.Set(alert.CertificateExpiring, alert.Run{}, alert.Whole(server))
	m.Set(alert.AuthorityExpiring, alert.Run{}, alert.Whole(authority))
}
