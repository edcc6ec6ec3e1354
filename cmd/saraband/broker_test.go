package main

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"saraband/cmd/internal/connect"
	"saraband/cmd/internal/keys"
	"saraband/test/testtool"
	"saraband/wire/link"
)

// documented returns the file that docs/brokers.md gives for a path, with pairs
// of old and new text replaced.
func documented(t *testing.T, path string, pairs ...string) string {
	t.Helper()
	_, text, found := strings.Cut(read(t, "../../docs/brokers.md"), "```sh\n# "+path+"\n")
	if !found {
		t.Fatalf("the docs give no %s", path)
	}
	text, _, _ = strings.Cut(text, "```")
	return strings.NewReplacer(pairs...).Replace(text)
}

// serverCertificate returns an authority's file, and one with a certificate for loopback and its key.
func serverCertificate(t *testing.T) (ca, pair string) {
	t.Helper()
	folder := keys.Folder(filepath.Join(t.TempDir(), "testbed"))
	if _, err := folder.Init(keys.Setup{Hosts: []string{"localhost"}}); err != nil {
		t.Fatal(err)
	}
	return folder.CAFile(), filepath.Join(string(folder), "server.pem")
}

func passwordOf(user string) string { return "secret-of-" + user }

// login returns the flags for connecting as a user.
func login(t *testing.T, ca, user string, urls ...string) []string {
	t.Helper()
	flags := []string{"--broker-ca", ca, "--broker-user", user, "--broker-password-file", write(t, "password", passwordOf(user)+"\n")}
	for _, url := range urls {
		flags = append(flags, "--broker", url)
	}
	return flags
}

// guardedMosquitto starts Mosquitto as the docs say.
func guardedMosquitto(t *testing.T, extra string) (url, ca string) {
	t.Helper()
	ca, pair := serverCertificate(t)
	passwords := write(t, "passwords", "")
	for _, user := range []string{"planner", "swarm", "lab", "watcher", "node-n007"} {
		if out, err := exec.Command(testtool.Need(t, "mosquitto_passwd"), "-b", passwords, user, passwordOf(user)).CombinedOutput(); err != nil {
			t.Fatal(err, string(out))
		}
	}
	config := documented(t, "/etc/mosquitto/conf.d/saraband.conf", "listener 8883\n", "", "set_tcp_nodelay true\n", "",
		"/etc/mosquitto/server.crt", pair, "/etc/mosquitto/server.key", pair, "/etc/mosquitto/passwords", passwords,
		"/etc/mosquitto/acl", write(t, "acl", documented(t, "/etc/mosquitto/acl")))
	return "mqtts://" + testtool.Mosquitto(t, config+extra).Addr, ca
}

// equalsSim runs a file with the given flags, and compares that with its simulation.
func equalsSim(t *testing.T, file string, flags ...string) {
	t.Helper()
	sim, run := filepath.Join(t.TempDir(), "sim"), filepath.Join(t.TempDir(), "run")
	succeed(t, "sim", write(t, "sim.yaml", smallField), "--out", sim)
	succeed(t, append([]string{"run", file, "--db", "none", "--out", run}, flags...)...)
	if want := read(t, sim, "node_rounds.csv"); read(t, run, "node_rounds.csv") != want || strings.Count(want, "\n") < 5*30 {
		t.Errorf("the run differs from its simulation, which has %d lines", strings.Count(want, "\n"))
	}
}

const externalField = smallField + "agents: external\npace: 0s\n"

func TestMosquittoEqualsSim(t *testing.T) {
	url, ca := guardedMosquitto(t, "")
	t.Run("in one process", func(t *testing.T) {
		t.Setenv(connect.PasswordVariable, passwordOf("lab"))
		equalsSim(t, write(t, "run.yaml", smallField), "--broker", url, "--broker-ca", ca, "--broker-user", "lab")
	})
	t.Run("in shards", func(t *testing.T) {
		file := write(t, "run.yaml", externalField)
		for _, shard := range []string{"1/2", "2/2"} {
			launch(t, append([]string{"swarm", file, "--shard", shard}, login(t, ca, "swarm", url)...)...).await("hosting nodes=15")
		}
		equalsSim(t, file, login(t, ca, "planner", url)...)
	})
}

func TestMosquittoKeepsUsersToTheirRights(t *testing.T) {
	url, ca := guardedMosquitto(t, "")
	file := write(t, "run.yaml", externalField+"timeouts: {join: 1s}\n")
	o := saraband(t, append([]string{"swarm", file}, login(t, ca, "stranger", url)...)...)
	contains(t, o.stderr, `refused the credentials of user "stranger"`)
	if strings.Contains(o.stderr, passwordOf("stranger")) {
		t.Error("the error shows the password")
	}
	launch(t, append([]string{"swarm", file}, login(t, ca, "watcher", url)...)...).await("hosting")
	contains(t, saraband(t, append([]string{"run", file, "--db", "none"}, login(t, ca, "planner", url)...)...).stderr, "unfit nodes: 30", "never seen")
}

func TestBrokerTakesAClientCertificate(t *testing.T) {
	public, private, _ := ed25519.GenerateKey(rand.Reader)
	self := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), NotBefore: time.Now().Add(-time.Hour)}
	self.Subject.CommonName = "client"
	der, err := x509.CreateCertificate(rand.Reader, self, self, public, private)
	if err != nil {
		t.Fatal(err)
	}
	secret, _ := x509.MarshalPKCS8PrivateKey(private)
	cert := write(t, "client.crt", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})))
	key := write(t, "client.key", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: secret})))

	url, ca := guardedMosquitto(t, "require_certificate true\ncafile "+cert)
	args := append([]string{"swarm", write(t, "run.yaml", smallField)}, login(t, ca, "swarm", url)...)
	if status := launch(t, args...).end(nil); status != 1 {
		t.Errorf("status %d without the certificate", status)
	}
	launch(t, append(args, "--broker-cert", cert, "--broker-key", key)...).await("hosting nodes=30")
}

// natsCluster starts three NATS servers as the docs say, and returns their monitoring ports too.
func natsCluster(t *testing.T) (urls []string, ca string, monitors []int) {
	t.Helper()
	program, ports := testtool.Need(t, "nats-server"), testtool.FreePorts(t, 9)
	routes, listeners, monitors := ports[:3], ports[3:6], ports[6:]
	at := func(port int) string { return fmt.Sprint("127.0.0.1:", port) }
	ca, pair := serverCertificate(t)
	for i, name := range []string{"a", "b", "c"} {
		config := documented(t, "/etc/nats-server.conf", "server_name: a", "server_name: "+name, ":4222", ":-1", "/var/lib/nats", t.TempDir(),
			"0.0.0.0:6222", at(routes[i]), "0.0.0.0:8883", at(listeners[i]), "/etc/nats/server.crt", pair, "/etc/nats/server.key", pair,
			"a.example.org:6222", at(routes[0]), "b.example.org:6222", at(routes[1]), "c.example.org:6222", at(routes[2]))
		if other := regexp.MustCompile(`0\.0\.0\.0|example`).FindString(config); other != "" {
			t.Fatalf("the test would leave loopback for %s", other)
		}
		cmd := exec.Command(program, "--config", write(t, "nats.conf", config+"http: "+at(monitors[i])))
		cmd.Env = append(os.Environ(), "PLANNER_PASSWORD="+passwordOf("planner"), "SWARM_PASSWORD="+passwordOf("swarm"), "N007_PASSWORD="+passwordOf("node-n007"))
		if _, err := testtool.Daemon(t, cmd, "Server is ready"); err != nil {
			t.Fatal(err)
		}
		urls = append(urls, "mqtts://"+at(listeners[i]))
	}
	trust, err := keys.LoadCA("--broker-ca", ca)
	if err != nil {
		t.Fatal(err)
	}
	for _, url := range urls {
		testtool.Eventually(t, "the cluster to take MQTT clients", func() bool {
			conn, err := link.Dial(t.Context(), link.Config{URL: url, TLS: trust, Username: "swarm", Password: passwordOf("swarm")})
			if err == nil {
				conn.Close()
			}
			return err == nil
		})
	}
	return urls, ca, monitors
}

func TestNATSClusterEqualsSim(t *testing.T) {
	urls, ca, monitors := natsCluster(t)
	file := write(t, "run.yaml", externalField)
	launch(t, slices.Concat([]string{"swarm", file}, login(t, ca, "swarm", urls...))...).await("hosting nodes=30")
	equalsSim(t, file, login(t, ca, "planner", urls[0])...)
	for _, port := range monitors {
		testtool.Eventually(t, "a third of the agents on each server", func() bool {
			response, err := http.Get(fmt.Sprintf("http://127.0.0.1:%d/varz", port))
			if err != nil {
				t.Fatal(err)
			}
			defer response.Body.Close()
			var server struct{ Connections int }
			return json.NewDecoder(response.Body).Decode(&server) == nil && server.Connections == 10
		})
	}
}
