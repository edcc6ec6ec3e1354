package keys_test

import (
	"bufio"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"saraband/broker"
	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/keys/keyfile"
	"saraband/field"
	"saraband/internal/input"
	"saraband/test/testtool"
)

func TestOnlyValidCredentialsAreAdmitted(t *testing.T) {
	s := newSite(t)
	a, b := s.add("a"), s.add("b")
	operator, err := s.folder.Token(keys.Operator)
	must(t, err)
	for what, c := range map[string][2]string{
		"no credentials":           {},
		"no password":              {a.User},
		"another node's password":  {a.User, b.Password},
		"another spelling":         {"node-%61", a.Password},
		"a key as a virtual one":   {"virtual-a", a.Password},
		"a key as the watcher's":   {"watcher", a.Password},
		"an API token":             {"operator", operator},
		"a password as a username": {a.Password, a.User},
	} {
		s.refuses(what, s.options(c[0], c[1]))
	}
	if _, err := dial(t, options(s.broker, a.User, a.Password)); err == nil {
		t.Error("connected without TLS")
	}
	s.connect(a)
	if log := read(t, s.log); !strings.Contains(log, "refused") || strings.Contains(log, a.Password) || strings.Contains(log, b.Password) || strings.Contains(log, operator) {
		t.Errorf("the log must tell of refusals and hold no secret:\n%s", log)
	}
}

func TestNodeKeepsToItsOwnTopics(t *testing.T) {
	s := newSite(t)
	key := s.add("a/+")
	c := s.connect(key)
	const own = "saraband/bed/from/a%2F%2B/status"
	foreign := []string{
		"saraband/bed/from/b/status", "saraband/bed/from/a%2F%2Bb/status", "saraband/bed/from/a/status",
		"saraband/bed/to/a%2F%2B/apply", "saraband/bed/to/b/apply", "saraband/other/from/a%2F%2B/status",
	}
	for _, topic := range foreign {
		c.Publish(topic, 0, false, "x")
		s.refuses("a will on "+topic, s.options(key.User, key.Password).SetWill(topic, "x", 0, false))
	}
	c.Publish(own, 0, false, "x")
	s.hears(own) // and so none before it

	filters := []string{
		"#", "saraband/bed/#", "saraband/bed/to/+/apply", "saraband/bed/to/b/+", "saraband/+/to/a%2F%2B/+",
		own, "$share/g/saraband/bed/to/b/+", "$SYS/#",
	}
	for _, filter := range filters {
		if subscribe(t, c, filter) != nil {
			t.Errorf("subscribed to %s", filter)
		}
	}
	if got, want := s.broker.Stats().Denied, int64(len(foreign)+len(filters)); got != want {
		t.Errorf("counted %d denials, want %d", got, want)
	}
	commands := subscribe(t, c, key.Testbed.Commands(key.Node))
	must(t, s.broker.Publish("saraband/bed/to/a%2F%2B/ping", nil))
	testtool.Receive(t, "its own command", commands)
}

func TestWatcherReadsItsTestbedAndWritesNothing(t *testing.T) {
	s := newSite(t)
	password, err := s.folder.Token(keys.Watcher)
	must(t, err)
	c := s.connect(keyfile.Key{User: "watcher", Password: password})
	c.Publish("saraband/bed/to/a/end", 0, false, "x")
	c.Publish("saraband/bed/from/a/status", 0, false, "x")
	all := subscribe(t, c, "#")
	if len(s.heard) > 0 || s.broker.Stats().Denied != 2 {
		t.Errorf("the watcher published: %+v", s.broker.Stats())
	}
	s.refuses("a will", s.options("watcher", password).SetWill("saraband/bed/to/a/end", "x", 0, false))
	if _, ok := s.ring.Role(password); ok {
		t.Error("the watcher's password is an API token")
	}

	must(t, s.broker.Publish("saraband/bedlam/to/a/ping", nil))
	must(t, s.broker.Publish("saraband/bed/to/a/ping", nil))
	if got := testtool.Receive(t, "a message", all); got != "saraband/bed/to/a/ping" {
		t.Errorf("read %s", got)
	}

	must(t, s.folder.Rotate(keys.Watcher))
	s.cutsOff(c)
	s.refuses("the old password", s.options("watcher", password))
}

func TestRevokingAndReplacingEndOpenConnections(t *testing.T) {
	s := newSite(t)
	a, b := s.add("a"), s.add("b")
	first, err := dial(t, s.options(a.User, a.Password).SetWill("saraband/bed/from/a/status", "gone", 0, false))
	must(t, err)
	other := s.connect(b)

	_, err = s.folder.Revoke([]field.NodeID{"typo", "a"})
	if !input.IsBad(err) || !strings.Contains(err.Error(), "typo") {
		t.Errorf("got %v, want an error about the unknown node", err)
	}
	s.cutsOff(first)
	s.hears("saraband/bed/from/a/status")
	s.refuses("a revoked key", s.options(a.User, a.Password))
	other.Publish("saraband/bed/from/b/status", 0, false, "x")
	s.hears("saraband/bed/from/b/status")

	s.connect(s.add("a"))
	s.refuses("the key from before the revocation", s.options(a.User, a.Password))
	s.add("b")
	s.cutsOff(other)
}

func TestDamagedListLeavesTheFieldConnected(t *testing.T) {
	s := newSite(t)
	key := s.add("a")
	token, err := s.folder.Token(keys.Viewer)
	must(t, err)
	if role, _ := s.ring.Role(token); role != keys.Viewer {
		t.Fatalf("the viewer's token has the role %q", role)
	}
	must(t, os.WriteFile(filepath.Join(string(s.folder), "nodes.json"), []byte("{"), 0o600))
	must(t, s.folder.Rotate(keys.Viewer))
	testtool.Eventually(t, "the old token to end", func() bool { _, ok := s.ring.Role(token); return !ok })
	s.connect(key)
	if !strings.Contains(read(t, s.log), "nodes.json") {
		t.Error("the log does not name the file")
	}
}

func TestEphemeralKeysAreNeverForRealNodes(t *testing.T) {
	s := newSite(t)
	s.add("revoked")
	_, err := s.folder.Revoke([]field.NodeID{"revoked"})
	must(t, err)
	s.add("real")
	ephemeral := s.ring.NewEphemeralKeys()
	for _, id := range []field.NodeID{"real", "revoked"} {
		if _, err := ephemeral.Issue(id); !input.IsBad(err) {
			t.Errorf("%s: got %v", id, err)
		}
	}

	v, err := ephemeral.Issue("v")
	must(t, err)
	w, err := ephemeral.Issue("w")
	must(t, err)
	s.refuses("another node's ephemeral key", s.options(w.User, v.Password))
	s.refuses("an ephemeral key as a real one", s.options("node-real", v.Password))
	cv, cw := s.connect(v), s.connect(w)
	s.add("v")
	s.cutsOff(cv)
	s.refuses("an ephemeral key whose node has its own", s.options(v.User, v.Password))
	cw.Publish("saraband/bed/from/real/status", 0, false, "x")
	cw.Publish("saraband/bed/from/w/status", 0, false, "x")
	s.hears("saraband/bed/from/w/status")

	ephemeral.RevokeAll()
	s.cutsOff(cw)
	s.refuses("a returned key", s.options(w.User, w.Password))
}

func TestMemoryRingLetsAnyoneWatchOnly(t *testing.T) {
	ring := keys.NewMemoryRing("")
	b, err := broker.Start(broker.Config{TLS: ring.ServerTLS(), Authority: ring})
	must(t, err)
	defer b.Close()
	anyone, err := dial(t, options(b, "", ""))
	must(t, err)
	all := subscribe(t, anyone, "saraband/#")
	anyone.Publish("saraband/default/to/v/end", 0, false, "x")
	testtool.Eventually(t, "the denial", func() bool { return b.Stats().Denied == 1 })

	key, err := ring.NewEphemeralKeys().Issue("v")
	must(t, err)
	agent, err := dial(t, options(b, key.User, key.Password))
	must(t, err)
	agent.Publish("saraband/default/from/v/status", 0, false, "x")
	if got := testtool.Receive(t, "a message", all); got != "saraband/default/from/v/status" {
		t.Errorf("read %s", got)
	}
	if _, err := dial(t, options(b, "watcher", "")); err == nil {
		t.Error("a watcher that does not exist got in")
	}
	if _, ok := ring.Role(""); ok {
		t.Error("the empty token has a role")
	}
}

func TestMosquittoClients(t *testing.T) {
	pub := testtool.Need(t, "mosquitto_pub")
	testtool.Need(t, "mosquitto_sub")
	s := newSite(t)
	key := s.add("a")
	address, err := url.Parse(s.broker.URL())
	must(t, err)
	publish := func(version, node string, args ...string) string {
		args = append(args, "-h", "127.0.0.1", "-p", address.Port(), "--cafile", s.folder.CAFile(),
			"-V", version, "-q", "1", "-m", "hello", "-t", "saraband/bed/from/"+node+"/status")
		out, _ := exec.CommandContext(t.Context(), pub, args...).CombinedOutput()
		return string(out)
	}
	for _, version := range []string{"311", "5"} {
		for _, out := range []string{
			publish(version, "a"),
			publish(version, "a", "-u", key.User, "-P", "wrong"),
			publish(version, "b", "-u", key.User, "-P", key.Password),
		} {
			if out == "" {
				t.Errorf("MQTT %s: mosquitto_pub saw no failure", version)
			}
		}
	}
	if stats := s.broker.Stats(); len(s.heard) > 0 || stats.Refused != 4 || stats.Denied != 2 {
		t.Fatalf("%d messages got through; %+v", len(s.heard), stats)
	}

	// The very command that init prints.
	watch := exec.CommandContext(t.Context(), "sh", "-c", "exec env "+s.folder.WatchCommand("bed", address.Port())+" -C 1")
	stdout, err := watch.StdoutPipe()
	must(t, err)
	must(t, watch.Start())
	lines := make(chan string, 1)
	go func() {
		line, _ := bufio.NewReader(stdout).ReadString('\n')
		lines <- line
	}()
	testtool.Eventually(t, "mosquitto_sub to print", func() bool {
		if out := publish("311", "a", "-u", key.User, "-P", key.Password); out != "" {
			t.Fatal(out)
		}
		s.hears("saraband/bed/from/a/status")
		return len(lines) > 0
	})
	if line := <-lines; line != "saraband/bed/from/a/status hello\n" {
		t.Errorf("mosquitto_sub printed %q", line)
	}
	must(t, watch.Wait())
}
