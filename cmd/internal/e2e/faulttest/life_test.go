package faulttest

import (
	"math"
	"path/filepath"
	"testing"
	"time"

	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server/alert"
	"saraband/cmd/internal/server/api"
	"saraband/field/energy"
	"saraband/field/history"
	"saraband/test/pgtest"
	"saraband/test/testtool"
)

// lowerTarget is one that the eastern four boards meet.
const lowerTarget = 0.8

// life is a site with the two programs that an operator has watching it.
type life struct {
	*site
	hook *webhook
	sub  subscriber
}

func TestAFieldsLife(t *testing.T) {
	t.Parallel()
	l := &life{hook: newWebhook(t)}
	l.site = newSite(t, "--alert-url", l.hook.url, "--alert-disk", "0", "--alert-days", "0")
	l.sub = l.subscribe(l.broker)
	l.watch(energy.Day, "until: stopped\n")
	l.publishesTheTruth(target)
	retired, failing, swapped := l.boards[0], l.boards[1], l.boards[4]

	rebooted := l.mostNeeded()
	l.detection(rebooted)
	l.reboot(rebooted)
	began := time.Now()
	l.batterySwap(swapped)
	l.order("node_retired", retired, "node", "retire")
	if least, _ := trueCoverage(l.sonars(), began).between(began, time.Now()); least < target || retired.radius() != 0 {
		t.Errorf("in the maintenance the sonars covered as little as %.3f; the retired one is at %v m", least, retired.radius())
	}
	retiredAt := time.Now()
	l.newTarget(failing)
	testtool.Eventually(t, "MQTT to have had the webhook's alerts", func() bool { return len(heard[alert.Alert](l.sub, "alerts")) == len(l.hook.all()) })
	expectLines(t, "the alerts on MQTT", summaries(heard[alert.Alert](l.sub, "alerts")), summaries(l.hook.all())...)

	l.kill()
	l.restart()
	l.restoreElsewhere()

	began = time.Now()
	failing.boot()
	l.hook.next(alert.NodeLost, alert.Resolved)
	l.sub.tells("events", began, happening{Kind: history.NodeReturned, Node: failing.id})
	l.publishesTheTruth(lowerTarget)
	if last := retired.sonar().at(time.Now()); last.from.After(retiredAt) {
		t.Errorf("the retired sonar went to %v m at %v", last.radius, last.from)
	}
	l.stop()
	testtool.Eventually(t, "the run's end in the new database", func() (ended bool) {
		return l.ask("select ended_at is not null and rounds = $1 from runs", len(l.rounds())).Scan(&ended) == nil && ended
	})
	agree(t, l.dir, l.db)

	// Whether a restart leaves coverage unconfirmed for long enough depends on the machine.
	expectLines(t, "the webhook", summaries(l.hook.all(), alert.CoverageUnconfirmed, alert.CoverageLow),
		"node_lost raised "+string(rebooted.id), "node_lost resolved "+string(rebooted.id),
		"node_low raised se", "node_low resolved se", "node_lost raised nw", "node_lost resolved nw")
	l.sub.shows("no run and no alert", func(state fieldState) bool { return state.Online && state.Run == "" && state.Alerts == 0 })
}

// publishesTheTruth checks that the sonars meet a target, and that the state says what they cover.
func (l *life) publishesTheTruth(want float64) {
	l.t.Helper()
	l.sub.shows("the sonars' coverage, at the target", func(state fieldState) bool {
		truth := covered(l.sonars(), time.Now())
		return state.Confirmed && state.Target == want && truth >= want && math.Abs(state.Coverage-truth) < gridError
	})
}

// order gives a command for a board, and waits for its event on MQTT.
func (l *life) order(event history.EventKind, b *board, args ...string) {
	l.t.Helper()
	began := time.Now()
	l.command(append(args, string(b.id))...).ends(0)
	l.sub.tells("events", began, happening{Kind: event, Node: b.id})
}

func (l *life) detection(b *board) {
	began := time.Now()
	b.write("echo", "1.5\n")
	l.sub.tells("detections", began, happening{Node: b.id, Distance: 1.5})
	b.write("echo", "none\n")
}

func (l *life) reboot(b *board) {
	began := time.Now()
	b.kill()
	l.hook.next(alert.NodeLost, alert.Raised)
	l.sub.tells("events", began, happening{Kind: history.NodeLost, Node: b.id})
	l.sub.shows("the loss", func(state fieldState) bool { return state.Lost == 1 && state.Alerts == 1 })
	l.publishesTheTruth(target)
	b.boot()
	l.hook.next(alert.NodeLost, alert.Resolved)
	l.publishesTheTruth(target)
}

// batterySwap runs a battery low, and replaces it as the manual says.
func (l *life) batterySwap(b *board) {
	l.order("node_recharged", b, "node", "recharged", "--mah", "300")
	l.hook.next(alert.NodeLow, alert.Raised)
	l.order("node_forced_off", b, "node", "off")
	if b.radius() != 0 {
		l.t.Errorf("the sonar that is off is at %v m", b.radius())
	}
	b.kill()
	testtool.Eventually(l.t, "the board to be missed", func() bool { return l.metrics()[`saraband_agents{state="offline"}`] == 1 })
	b.boot()
	l.awaitBoards()
	l.order("node_recharged", b, "node", "recharged")
	l.order("node_forced_on", b, "node", "on")
	rounds := l.rounds()
	if charge := row(rounds[len(rounds)-1], b).Charge; b.radius() != maxRadius || charge < capacity-1 {
		l.t.Errorf("the sonar that is on is at %v m, with %v mAh", b.radius(), charge)
	}
	l.order("node_auto", b, "node", "auto")
	l.hook.next(alert.NodeLow, alert.Resolved)
}

// newTarget loses a board that none can stand in for, and settles for less.
func (l *life) newTarget(b *board) {
	b.kill()
	l.hook.next(alert.NodeLost, alert.Raised)
	l.hook.next(alert.CoverageLow, alert.Raised)
	if truth := l.statesTheTruth(); truth >= target {
		l.t.Errorf("the alert is false: the sonars cover %.3f", truth)
	}
	l.command("set", "--coverage-target", "0.8").ends(0)
	l.hook.next(alert.CoverageLow, alert.Resolved)
	l.publishesTheTruth(lowerTarget)
}

// restart starts the server, and checks that it goes on with the orders and the alert that it had.
func (l *life) restart() {
	l.t.Helper()
	began := time.Now()
	l.sub.kill()
	l.start()
	l.sub, l.dir = l.subscribe(l.broker), l.run().Dir
	l.plans("a round after the restart", func(r *api.Round) bool { return r.At.After(began) && r.Lost == 1 && r.Dead == 1 })
	l.publishesTheTruth(lowerTarget)
	l.subscribe(l.broker).wasRetained()
	expectLines(l.t, "the active alerts", summaries(l.active(), alert.CoverageUnconfirmed), "node_lost raised nw")
}

// restoreElsewhere moves the testbed to an empty folder and database, by a backup that misses the last round.
func (l *life) restoreElsewhere() {
	archive := filepath.Join(l.t.TempDir(), "backup.tar.gz")
	launch(l.t, "backup", "--dir", string(l.folder), archive).ends(0)
	l.command("replan").ends(0)
	l.kill()
	l.folder, l.db, l.conn = keys.Folder(filepath.Join(l.t.TempDir(), "testbed")), pgtest.URL(l.t), nil
	l.flags = []string{"--db", l.db, "--alert-url", l.hook.url, "--alert-disk", "0", "--alert-days", "0"}
	launch(l.t, "restore", "--dir", string(l.folder), archive).ends(0)
	l.restart()
}
