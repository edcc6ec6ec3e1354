package link

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/eclipse/paho.mqtt.golang/packets"

	"saraband/internal/input"
	"saraband/test/testtool"
)

// logLines receives a log line by line.
type logLines chan string

func (l logLines) Write(p []byte) (int, error) {
	l <- string(p)
	return len(p), nil
}

func (l logLines) logger() *slog.Logger {
	return slog.New(slog.NewTextHandler(l, &slog.HandlerOptions{Level: slog.LevelDebug}))
}

func dialError(t *testing.T, cfg Config) error {
	t.Helper()
	l, err := Dial(t.Context(), cfg)
	if err == nil {
		l.Close()
	}
	return err
}

func TestURLs(t *testing.T) {
	for url, want := range map[string]string{
		"mqtt://host":          "mqtt://host:1883",
		"TCP://host:7/":        "mqtt://host:7",
		"mqtts://host":         "mqtts://host:8883",
		"ssl://[::1]":          "mqtts://[::1]:8883",
		"tls://u:sesame@h:443": "mqtts://h:443",
	} {
		if got, err := (Config{URL: url}).endpoint(); err != nil || got.String() != want {
			t.Errorf("%s: got %v, %v; want %s", url, got, err, want)
		}
	}
	for _, cfg := range []Config{
		{}, {URL: "host:1883"}, {URL: "http://host"}, {URL: "mqtt://"}, {URL: "mqtt://host:0"}, {URL: "mqtt://host:65536"},
		{URL: "mqtt://host/topic"}, {URL: "mqtt://host?password=sesame"}, {URL: "mqtt://u:sesame"}, {URL: "u:sesame@host"},
		{URL: "mqtt://u:sesame%@host"}, {URL: "mqtt://u:1/sesame@host"}, {URL: "mqtt://u:1#sesame@host"},
		{URL: "mqtt://host", TLS: &tls.Config{}}, {URL: "mqtt://host", Password: "sesame"},
	} {
		if _, err := cfg.endpoint(); !input.IsBad(err) || strings.Contains(err.Error(), "sesame") {
			t.Errorf("%q: got %v, want an input error without the password", cfg.URL, err)
		}
	}
	if err := dialError(t, Config{Patient: true}); !input.IsBad(err) {
		t.Errorf("a patient Dial without a URL gave %v", err)
	}
}

func FuzzURL(f *testing.F) {
	for _, url := range []string{"mqtt://host", "tls://u:p@[::1]:8883/", "host:1883"} {
		f.Add(url)
	}
	f.Fuzz(func(t *testing.T, url string) {
		e, err := Config{URL: url}.endpoint()
		if err != nil && !input.IsBad(err) {
			t.Errorf("%v is not an input error", err)
		}
		if err == nil && strings.Contains(e.String(), "@") {
			t.Errorf("%v shows credentials", e)
		}
	})
}

func TestStoppedBroker(t *testing.T) {
	s := embedded(t)
	s.stop()
	expectError(t, dialError(t, Config{URL: s.url}), s.url, "connection refused", "start the broker")
}

func TestRefusedSubscription(t *testing.T) {
	err := dialError(t, Config{
		URL:     embedded(t).url,
		Filters: []string{"fine", "$share/group"}, // a shared subscription that lacks its filter
		OnUp:    func() { t.Error("OnUp ran") },
	})
	expectError(t, err, `refused the subscription to "$share/group"`)
}

func TestRefusalWithAnUnknownCode(t *testing.T) {
	url := fake(t, func(conn net.Conn) {
		const unsupportedVersion = "\x20\x02\x00\x84" // a CONNACK with MQTT 5's code
		if _, err := packets.ReadPacket(conn); err == nil {
			_, _ = io.WriteString(conn, unsupportedVersion)
		}
	})
	expectError(t, dialError(t, Config{URL: url}), "refused the connection")
	expectError(t, dialError(t, Config{URL: url, Filters: echo}), "refused the connection")
}

func TestCredentials(t *testing.T) {
	file := filepath.Join(t.TempDir(), "passwords")
	check(t, exec.Command(testtool.Need(t, "mosquitto_passwd"), "-c", "-b", file, "node", "sesame/1").Run())
	m := testtool.Mosquitto(t, "allow_anonymous false\npassword_file "+file)

	expectError(t, dialError(t, Config{URL: m.URL}), "without credentials")
	wrong := "mqtt://node:sesame2@" + m.Addr
	err := dialError(t, Config{URL: wrong})
	expectError(t, err, `credentials of user "node"`)

	log := make(logLines, 100)
	open(t, Config{URL: wrong, Patient: true, Log: log.logger()})
	said := err.Error() + testtool.Receive(t, "the refusal in the log", log)
	open(t, Config{URL: wrong, Password: "sesame/1", Filters: echo, Log: log.logger()}).echo(t, "in")
	open(t, Config{URL: "mqtt://node:sesame%2F1@" + m.Addr, Filters: echo}).echo(t, "in")
	for len(log) > 0 {
		said += <-log
	}
	if strings.Contains(said, "sesame") {
		t.Errorf("a password shows in:\n%s", said)
	}
}

// selfSigned writes a certificate for 127.0.0.1 and its key into one file.
func selfSigned(t *testing.T) (file string, roots *x509.CertPool) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	check(t, err)
	template := &x509.Certificate{IPAddresses: []net.IP{{127, 0, 0, 1}}, NotAfter: time.Now().Add(time.Hour)}
	template.Subject.CommonName = "test broker"
	cert, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	check(t, err)
	secret, err := x509.MarshalPKCS8PrivateKey(key)
	check(t, err)
	text := append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: cert}),
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: secret})...)
	file, roots = filepath.Join(t.TempDir(), "broker.pem"), x509.NewCertPool()
	check(t, os.WriteFile(file, text, 0o600))
	roots.AppendCertsFromPEM(text)
	return file, roots
}

func TestTLS(t *testing.T) {
	file, roots := selfSigned(t)
	m := testtool.Mosquitto(t, fmt.Sprintf("certfile %s\nkeyfile %s", file, file))
	url := "mqtts://" + m.Addr

	open(t, Config{URL: url, TLS: &tls.Config{RootCAs: roots}, Filters: echo}).echo(t, "in private")
	expectError(t, dialError(t, Config{URL: url}), m.Addr+": tls: ", "unknown authority", "trust the authority")
	expectError(t, dialError(t, Config{URL: url, TLS: &tls.Config{RootCAs: roots, ServerName: "other"}}), "use a host name")
	expectError(t, dialError(t, Config{URL: m.URL}), "mqtts://")
	plain := strings.Replace(embedded(t).url, "mqtt", "mqtts", 1)
	expectError(t, dialError(t, Config{URL: plain}), "mqtt://")
}

func TestProxyVariablesAreIgnored(t *testing.T) {
	proxy := strings.Replace(fake(t, func(conn net.Conn) { conn.Close() }), "mqtt", "socks5", 1)
	t.Setenv("ALL_PROXY", proxy)
	t.Setenv("all_proxy", proxy)
	open(t, Config{URL: embedded(t).url, Filters: echo}).echo(t, "direct")
}

func TestDialOfASilentServerCanBeCancelled(t *testing.T) {
	for name, serve := range map[string]func(net.Conn){
		"no CONNACK": func(net.Conn) {},
		"no SUBACK":  func(conn net.Conn) { admit(conn) },
	} {
		t.Run(name, func(t *testing.T) {
			reached := make(chan struct{}, 2)
			cfg := Config{Filters: echo, URL: fake(t, func(conn net.Conn) {
				serve(conn)
				reached <- struct{}{}
			})}
			ctx, cancel := context.WithCancel(t.Context())
			go func() {
				<-reached
				cancel()
			}()
			if _, err := Dial(ctx, cfg); !errors.Is(err, context.Canceled) {
				t.Errorf("Dial gave %v", err)
			}

			cfg.Patient = true
			p := open(t, cfg)
			testtool.Receive(t, "the patient link", reached)
			p.Close()
			if len(p.up) > 0 {
				t.Error("OnUp ran")
			}
		})
	}
}

func TestTooManyOpenFiles(t *testing.T) {
	url := embedded(t).url
	var limit syscall.Rlimit
	check(t, syscall.Getrlimit(syscall.RLIMIT_NOFILE, &limit))
	check(t, syscall.Setrlimit(syscall.RLIMIT_NOFILE, &syscall.Rlimit{Cur: 3, Max: limit.Max}))
	err := dialError(t, Config{URL: url})
	check(t, syscall.Setrlimit(syscall.RLIMIT_NOFILE, &limit))
	expectError(t, err, "too many open files", "the limit is 3", "ulimit -n")
}
