package keys_test

import (
	"crypto/rand"
	"crypto/tls"
	"log/slog"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"testing"

	paho "github.com/eclipse/paho.mqtt.golang"

	"saraband/broker"
	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/keys/keyfile"
	"saraband/field"
	"saraband/test/testtool"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// site is a testbed with a running broker.
type site struct {
	*testing.T
	folder keys.Folder
	out    string
	ring   *keys.Ring
	broker *broker.Broker
	heard  chan string // the topic of every message that got through
	log    string      // a path
}

func newSite(t *testing.T) *site {
	t.Helper()
	s := &site{T: t, folder: keys.Folder(t.TempDir()), out: t.TempDir(), heard: make(chan string, 64), log: filepath.Join(t.TempDir(), "log")}
	file, err := os.Create(s.log)
	must(t, err)
	t.Cleanup(func() { must(t, file.Close()) })
	log := slog.New(slog.NewTextHandler(file, &slog.HandlerOptions{Level: slog.LevelDebug}))

	_, err = s.folder.Init(keys.Setup{Testbed: "bed", Hosts: []string{"localhost"}})
	must(t, err)
	s.ring, err = s.folder.Open(log)
	must(t, err)
	s.broker, err = broker.Start(broker.Config{TLS: s.ring.ServerTLS(), Authority: s.ring, Log: log})
	must(t, err)
	t.Cleanup(func() { must(t, s.broker.Close()) })
	_, err = s.broker.Subscribe("#", func(topic string, _ []byte) { s.heard <- topic })
	must(t, err)
	return s
}

// add gives a node a new key, and waits until the broker knows it.
func (s *site) add(id field.NodeID) keyfile.Key {
	s.Helper()
	_, err := s.folder.Add([]field.NodeID{id}, s.out, true)
	must(s, err)
	key, err := keyfile.Load(keys.KeyPath(s.out, id))
	must(s, err)
	testtool.Eventually(s, "the key to count", func() bool {
		_, err := s.ring.Admit(key.User, key.Password)
		return err == nil
	})
	return key
}

func (s *site) options(user, password string) *paho.ClientOptions {
	trust, err := s.folder.ClientTLS()
	must(s, err)
	return options(s.broker, user, password).SetTLSConfig(trust)
}

func (s *site) connect(key keyfile.Key) paho.Client {
	s.Helper()
	c, err := dial(s.T, s.options(key.User, key.Password))
	must(s, err)
	return c
}

func (s *site) refuses(what string, opts *paho.ClientOptions) {
	s.Helper()
	before := s.broker.Stats().Refused
	if _, err := dial(s.T, opts); err == nil || s.broker.Stats().Refused != before+1 {
		s.Errorf("%s: got %v, want a refusal that is counted", what, err)
	}
}

func (s *site) hears(want string) {
	s.Helper()
	if got := testtool.Receive(s, want, s.heard); got != want {
		s.Fatalf("heard %s, want %s", got, want)
	}
}

func (s *site) cutsOff(c paho.Client) {
	s.Helper()
	testtool.Eventually(s, "the connection to end", func() bool { return !c.IsConnectionOpen() })
}

// options dial directly, whatever proxy the environment names.
func options(b *broker.Broker, user, password string) *paho.ClientOptions {
	return paho.NewClientOptions().AddBroker(b.URL()).SetClientID(rand.Text()).SetProtocolVersion(4).SetAutoReconnect(false).
		SetUsername(user).SetPassword(password).
		SetCustomOpenConnectionFn(func(u *url.URL, o paho.ClientOptions) (net.Conn, error) {
			if o.TLSConfig == nil {
				return net.Dial("tcp", u.Host)
			}
			return tls.Dial("tcp", u.Host, o.TLSConfig)
		})
}

func dial(t *testing.T, opts *paho.ClientOptions) (paho.Client, error) {
	t.Helper()
	c := paho.NewClient(opts)
	t.Cleanup(func() { c.Disconnect(100) })
	token := c.Connect()
	testtool.Receive(t, "CONNACK", token.Done())
	return c, token.Error()
}

// subscribe returns the topics that arrive, or nil if the filter is refused.
func subscribe(t *testing.T, c paho.Client, filter string) chan string {
	t.Helper()
	topics := make(chan string, 16)
	token := c.Subscribe(filter, 0, func(_ paho.Client, m paho.Message) { topics <- m.Topic() })
	testtool.Receive(t, "SUBACK", token.Done())
	must(t, token.Error())
	for _, code := range token.(*paho.SubscribeToken).Result() {
		if code >= 0x80 {
			return nil
		}
	}
	return topics
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}
