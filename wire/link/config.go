package link

import (
	"cmp"
	"crypto/tls"
	"log/slog"
	"net"
	"net/url"
	"strconv"
	"time"

	"saraband/internal/input"
)

// Message is a payload and its topic.
type Message struct {
	Topic   string
	Payload []byte
}

// Config describes a link. Only URL is required.
//
// The callbacks may run before Dial has returned. They must not block, and must
// not call Close, which waits for them.
type Config struct {
	// URL is mqtt://HOST[:PORT] (or tcp://; port 1883), or for TLS
	// mqtts://HOST[:PORT] (or ssl:// or tls://; port 8883).
	URL string
	// Username and Password take precedence over any in the URL.
	Username, Password string
	// TLS needs a TLS URL. Nil trusts the system's certificate authorities.
	TLS *tls.Config
	// Name is the prefix of each client id, and identifies the client in a broker's log.
	Name string
	// Filters are subscribed to on each connection.
	Filters []string
	// Will is the Last Will, which the broker publishes if a connection breaks.
	// It can arrive after the first messages of the next connection.
	Will *Message
	// RetainWill asks the broker to keep the Last Will for later subscribers.
	RetainWill bool

	// OnMessage gets one message at a time, in order, and may keep payload. The
	// first messages of a connection can precede its OnUp.
	OnMessage func(topic string, payload []byte)
	// OnUp is called after each connection, once it is subscribed and Publish works.
	OnUp func()
	// OnDown is called when a connection ends, except by Close.
	OnDown func(error)
	// OnFail is called after each failed connection attempt in the background.
	OnFail func(error)

	// Patient makes Dial return at once and keep trying in the background, as a
	// board does at boot.
	Patient bool
	// Log receives lost connections and failed attempts. Nil discards them.
	Log *slog.Logger

	disconnectTimeout time.Duration // replaces defaultDisconnectTimeout in tests
}

func (c Config) withDefaults() Config {
	c.Name = cmp.Or(c.Name, "saraband")
	c.disconnectTimeout = cmp.Or(c.disconnectTimeout, defaultDisconnectTimeout)
	c.Log = cmp.Or(c.Log, slog.New(slog.DiscardHandler))
	if c.OnMessage == nil {
		c.OnMessage = func(string, []byte) {}
	}
	if c.OnUp == nil {
		c.OnUp = func() {}
	}
	if c.OnDown == nil {
		c.OnDown = func(error) {}
	}
	if c.OnFail == nil {
		c.OnFail = func(error) {}
	}
	return c
}

// Check validates the configuration without connecting. It returns input errors.
func (c Config) Check() error {
	_, err := c.endpoint()
	return err
}

// endpoint is a broker's address and the credentials for it.
type endpoint struct {
	addr               string      // host:port
	tls                *tls.Config // nil for plain TCP
	username, password string
}

// String leaves out the credentials.
func (e endpoint) String() string {
	if e.tls != nil {
		return "mqtts://" + e.addr
	}
	return "mqtt://" + e.addr
}

// LogValue leaves out the credentials.
func (e endpoint) LogValue() slog.Value { return slog.StringValue(e.String()) }

func (c Config) endpoint() (endpoint, error) {
	// No error quotes the URL: in a malformed one, any part may be a password.
	bad := func(cause string) (endpoint, error) {
		return endpoint{}, input.Errorf("broker URL: %s; write mqtt://HOST[:PORT], or mqtts://HOST[:PORT] for TLS", cause)
	}
	u, err := url.Parse(c.URL)
	if err != nil {
		return bad("it is malformed (special characters in a password need %-escapes)")
	}

	var e endpoint
	var port string
	switch u.Scheme {
	case "mqtt", "tcp":
		if c.TLS != nil {
			return bad("it asks for plain TCP, but TLS settings are given")
		}
		port = cmp.Or(u.Port(), "1883")
	case "mqtts", "ssl", "tls":
		port = cmp.Or(u.Port(), "8883")
		e.tls = cmp.Or(c.TLS, &tls.Config{}).Clone()
		e.tls.ServerName = cmp.Or(e.tls.ServerName, u.Hostname())
	default:
		return bad("its scheme is missing or unknown")
	}
	switch n, err := strconv.ParseUint(port, 10, 16); {
	case u.Hostname() == "":
		return bad("it names no host")
	case err != nil || n == 0:
		return bad("its port is not between 1 and 65535")
	case u.Path != "" && u.Path != "/", u.RawQuery != "", u.Fragment != "":
		return bad("something follows its host and port")
	}
	e.addr = net.JoinHostPort(u.Hostname(), port)

	password, _ := u.User.Password()
	e.username = cmp.Or(c.Username, u.User.Username())
	e.password = cmp.Or(c.Password, password)
	if e.username == "" && e.password != "" {
		return endpoint{}, input.Errorf("broker at %s: MQTT sends no password without a user name; give both", e)
	}
	return e, nil
}
