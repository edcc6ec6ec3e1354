package faulttest

import (
	"crypto"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server/alert"
	"saraband/cmd/internal/server/api"
	"saraband/field/energy"
	"saraband/test/testtool"
)

// active asks the API for the alerts that hold, with the viewer's token.
func (s *server) active() []alert.Alert {
	s.t.Helper()
	var body struct{ Alerts []alert.Alert }
	must(s.t, json.Unmarshal(s.view("/api/v1/alerts"), &body))
	if body.Alerts == nil {
		s.t.Fatal("the API gave no list of alerts")
	}
	return body.Alerts
}

func expectLines(t *testing.T, what string, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s:\n got %q\nwant %q", what, got, want)
	}
}

func TestAPowerCutOf200NodesIsOneAlertThatAHungWebhookGetsLater(t *testing.T) {
	t.Parallel()
	hook := newWebhook(t)
	mend := hook.hang()
	s := newServer(t, "--alert-url", hook.url, "--alert-disk", "0", "--alert-low", "0").start()
	sub := s.subscribe(s.broker)
	s.queue(runFile(t, "area: 150x150\nnodes: {generate: 220}\ndefaults: {capacity_mah: 1000000}\ncoverage_target: 0.01\npace: 1s\n"+
		fmt.Sprintf("faults: [{at: 1d, for: %.0fd, do: kill, nodes: {count: 200}}]\n", 8+stepTimeout().Seconds())+timeouts()))
	sub.shows("the cut", func(state fieldState) bool { return state.Lost == 200 })
	testtool.Eventually(t, "the alert on MQTT", func() bool { return strings.Contains(sub.said(), "200 nodes lost") })
	s.reaches(api.Running, s.run().Latest.Number+3)
	sub.await("resolved: ")
	sub.shows("the nodes' return", func(state fieldState) bool { return state.Lost == 0 && state.Alerts == 0 })
	if n := s.metrics()[`saraband_alerts_undelivered{receiver="webhook"}`]; n < 1 || len(hook.all()) > 0 {
		t.Errorf("the hung webhook lacks %v alerts", n)
	}

	mend()
	for _, status := range []alert.Status{alert.Raised, alert.Resolved} {
		if a := hook.next(alert.NodeLost, status); a.Count != 200 || len(a.Nodes) != 200 || a.Run != s.run().ID {
			t.Errorf("the message is %+v", a)
		}
	}
	expectLines(t, "the webhook", summaries(hook.all(), alert.CoverageUnconfirmed), "node_lost raised", "node_lost resolved")
	s.await(`"msg":"alert","kind":"node_lost","status":"raised"`)
}

func TestFaultyDeadAndSilentBoardsAreToldAndResolved(t *testing.T) {
	t.Parallel()
	hook := newWebhook(t)
	s := newSite(t, "--alert-url", hook.url, "--alert-disk", "0").watch(energy.Day, "until: stopped\n")
	b := s.mostNeeded()
	s.command("node", "recharged", string(b.id), "--mah", "0.001").ends(0)
	dead := hook.next(alert.NodeDead, alert.Raised)
	if !strings.Contains(dead.Text, "(0.00 mAh do not last") {
		t.Errorf("the alert gives the charge otherwise than its event does: %s", dead.Text)
	}
	s.command("node", "recharged", string(b.id)).ends(0)
	hook.next(alert.NodeDead, alert.Resolved)

	b = s.mostNeeded()
	b.kill()
	b.write("sonar.sh", strings.Replace(sonarScript, `range) become "$value"; echo ok`, `range) echo error no transducer`, 1))
	b.boot()
	if faulty := hook.next(alert.NodeFaulty, alert.Raised); faulty.Node != b.id || !strings.Contains(faulty.Text, "no transducer") || dead.Node == "" {
		t.Errorf("the messages are %+v and %+v", dead, faulty)
	}

	cutPower(s.boards...)
	hook.next(alert.CoverageUnconfirmed, alert.Raised)
	b.write("sonar.sh", sonarScript)
	boot(s.boards...)
	hook.next(alert.CoverageUnconfirmed, alert.Resolved)
	hook.next(alert.NodeFaulty, alert.Resolved)
	s.meetsTheTarget()
}

func TestALowDiskIsToldOnceAcrossRestarts(t *testing.T) {
	t.Parallel()
	hook := newWebhook(t)
	s := newServer(t, "--alert-url", hook.url, "--alert-disk", "1e12").start()
	if a := hook.next(alert.DiskLow, alert.Raised); !strings.Contains(a.Text, string(s.folder)) {
		t.Errorf("the message is %+v", a)
	}
	s.kill()
	expectLines(t, "the API", summaries(s.start().active()), "disk_low raised")
	s.kill()
	s.flags[3] = "0.001"
	s.start()
	hook.next(alert.DiskLow, alert.Resolved)
	expectLines(t, "the API", summaries(s.active()))
	expectLines(t, "the webhook", summaries(hook.all()), "disk_low raised", "disk_low resolved")
}

func TestADatabaseThatIsBehindIsToldAndMeasured(t *testing.T) {
	t.Parallel()
	db, hook := newPostgres(t), newWebhook(t)
	s := newServer(t, "--db", db.url, "--alert-url", hook.url, "--run", runFile(t, endlessField)).start()
	testtool.Eventually(t, "a round in the database", db.holds("select rounds > 0 from runs"))
	measures := func(want float64) {
		t.Helper()
		if got, found := s.metrics()["saraband_database_behind"]; !found || got != want {
			t.Errorf("the metric is %v (found: %v), want %v", got, found, want)
		}
	}
	measures(0)
	db.kill()
	hook.next(alert.DatabaseBehind, alert.Raised)
	measures(1)
	missed := s.run().Latest.Number
	db.start()
	hook.next(alert.DatabaseBehind, alert.Resolved)
	measures(0)
	if !db.holds("select rounds >= $1 from runs", missed)() {
		t.Error("the alert was resolved before the database had caught up")
	}
}

// shortenCertificate makes the server's certificate end in a month.
func shortenCertificate(t *testing.T, folder keys.Folder) {
	t.Helper()
	caFile, file := filepath.Join(string(folder), "ca.key"), filepath.Join(string(folder), "server.pem")
	ca, err := tls.LoadX509KeyPair(caFile, caFile)
	must(t, err)
	pair, err := tls.LoadX509KeyPair(file, file)
	must(t, err)
	pair.Leaf.NotAfter = time.Now().AddDate(0, 1, 0)
	der, err := x509.CreateCertificate(rand.Reader, pair.Leaf, ca.Leaf, pair.PrivateKey.(crypto.Signer).Public(), ca.PrivateKey)
	must(t, err)
	_, key := pem.Decode([]byte(read(t, file)))
	must(t, os.WriteFile(file, append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}), key...), 0o600))
}

func TestACertificateThatCannotBeRenewedIsTold(t *testing.T) {
	t.Parallel()
	hook := newWebhook(t)
	s := newServer(t, "--alert-url", hook.url)
	launch(t, "init", "--dir", string(s.folder), "--db", "none").ends(0)
	shortenCertificate(t, s.folder)
	key, safe := filepath.Join(string(s.folder), "ca.key"), filepath.Join(t.TempDir(), "ca.key")
	must(t, os.Rename(key, safe))
	s.start()
	left := func() time.Duration {
		return time.Until(time.Unix(int64(s.metrics()[`saraband_certificate_expiry_timestamp_seconds{certificate="server"}`]), 0))
	}
	if a := hook.next(alert.CertificateExpiring, alert.Raised); !strings.Contains(a.Text, "ca.key") || left() > 32*energy.Day {
		t.Errorf("with %v left, the message is %+v", left(), a)
	}
	must(t, os.Rename(safe, key))
	hook.next(alert.CertificateExpiring, alert.Resolved)
	if left() < keys.RenewBefore {
		t.Errorf("the new certificate has %v left", left())
	}
}

func TestTheRetainedStateGoesOfflineWithTheServer(t *testing.T) {
	t.Parallel()
	for _, end := range []syscall.Signal{syscall.SIGKILL, syscall.SIGTERM} {
		t.Run(end.String(), func(t *testing.T) {
			t.Parallel()
			broker := testtool.Mosquitto(t, "").URL
			s := newServer(t, "--broker", broker, "--run", runFile(t, smallField+"pace: 1h\n")).start()
			run := s.reaches(api.Running, 1)
			live := func(state fieldState) bool {
				return state.Online && state.Confirmed && state.Run == run.ID && state.Round >= 1 && state.Coverage > 0 && time.Since(state.At) < time.Minute
			}
			offline := func(state fieldState) bool { return state == fieldState{} }
			sub := s.subscribe(broker)
			sub.shows("the run", live)
			s.subscribe(broker).wasRetained()
			s.signal(end)
			sub.shows("that the server is gone", offline)
			late := s.subscribe(broker)
			late.wasRetained()
			late.shows("that to a newcomer", offline)
			s.kill()
			s.start()
			sub.shows("the run again", live)
		})
	}
}

func TestANodeCannotPublishToOtherProgramsTopics(t *testing.T) {
	t.Parallel()
	s, out := newServer(t).start(), t.TempDir()
	launch(t, "keys", "add", "--dir", string(s.folder), "--out", out, "a").ends(0)
	var key struct{ User, Password string }
	must(t, json.Unmarshal([]byte(read(t, out, "a.key")), &key))
	at, err := url.Parse(s.broker)
	must(t, err)
	sub := s.subscribe(s.broker)
	publish := func(topic string, flags ...string) (accepted bool) {
		args := []string{"-h", at.Hostname(), "-p", at.Port(), "--cafile", s.folder.CAFile(), "-u", key.User, "-P", key.Password}
		args = append(args, "-q", "1", "-m", `{"forged":true}`, "-t", "saraband/default/"+topic)
		p := spawn(t, exec.Command(testtool.Need(t, "mosquitto_pub"), append(args, flags...)...))
		testtool.Receive(t, "mosquitto_pub to end", p.exited)
		return p.cmd.ProcessState.Success()
	}
	testtool.Eventually(t, "its own topic to take a message", func() bool { return publish("from/a/note") })
	topics := []string{"state", "alerts", "events", "detections"}
	for _, topic := range topics {
		publish(topic, "--retain")
		if publish("from/a/note", "--will-topic", "saraband/default/"+topic, "--will-payload", "forged") {
			t.Errorf("a Last Will on %s was accepted", topic)
		}
	}
	if denied := s.metrics()[`saraband_broker_guarded_total{kind="denied"}`]; denied < float64(len(topics)) {
		t.Errorf("the broker denied %v messages", denied)
	}
	// The run's state follows whatever the broker let through.
	s.queue(runFile(t, smallField+"pace: 1h\n"))
	sub.shows("a run", func(state fieldState) bool { return state.Round > 0 })
	if said := sub.said() + s.subscribe(s.broker).said(); strings.Contains(said, "forged") {
		t.Errorf("the watcher got\n%s", said)
	}
}
