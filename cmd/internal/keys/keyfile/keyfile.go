// Package keyfile reads a node's key: the one small file that an agent needs
// to join its testbed. It is light enough for the agent's binary.
package keyfile

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"saraband/field"
	"saraband/internal/input"
	"saraband/internal/shell"
	"saraband/internal/statefile"
	"saraband/wire"
	"saraband/wire/link"
)

// Version is the key file's format version.
const Version = 1

// Key is a node's identity. Its JSON form is the key file.
type Key struct {
	Version  int          `json:"version"`
	Testbed  wire.Testbed `json:"testbed"`
	Node     field.NodeID `json:"node"`
	User     string       `json:"user"`
	Password string       `json:"password"`
	// CA is the certificate, in PEM, of the CA that signed the broker's
	// certificate. Only a key for a broker without TLS has none.
	CA string `json:"ca,omitempty"`
}

// String leaves out the password.
func (k Key) String() string { return fmt.Sprintf("key of node %q in testbed %q", k.Node, k.Testbed) }

// Load reads a key file, which other users must have no access to.
func Load(path string) (Key, error) {
	data, err := ReadSecret(path)
	if err != nil {
		return Key{}, err
	}
	key, err := parse(data)
	if err != nil {
		return Key{}, input.Errorf("%s: %w", path, err)
	}
	return key, nil
}

func parse(data []byte) (Key, error) {
	const fix = "copy it again, or make a new one with `saraband keys add --replace`"
	var k Key
	switch err := statefile.Decode(data, Version, &k); {
	case errors.Is(err, statefile.ErrDamaged):
		return Key{}, errors.New("this is not a node's key; " + fix)
	case err != nil:
		return Key{}, err
	case k.Testbed == "", k.Node == "", k.User == "", k.Password == "":
		return Key{}, errors.New("the key lacks its testbed, node, user or password; " + fix)
	}
	if _, err := Trust(k.CA); k.CA != "" && err != nil {
		return Key{}, fmt.Errorf("%w; %s", err, fix)
	}
	return k, nil
}

// Link returns the settings for connecting to the broker at url with this key.
// A key that has a CA is never sent without TLS.
func (k Key) Link(url string) (link.Config, error) {
	cfg := link.Config{URL: url, Username: k.User, Password: k.Password}
	if k.CA == "" {
		return cfg, nil
	}
	if scheme, _, _ := strings.Cut(strings.ToLower(url), "://"); scheme == "mqtt" || scheme == "tcp" {
		return link.Config{}, input.Errorf("the %v is not sent without TLS; begin the broker's URL with mqtts://", k)
	}
	var err error
	cfg.TLS, err = Trust(k.CA)
	return cfg, err
}

// Trust returns a client's TLS settings that trust only the given CAs.
func Trust(caPEM string) (*tls.Config, error) {
	roots := x509.NewCertPool()
	if !roots.AppendCertsFromPEM([]byte(caPEM)) {
		return nil, input.Errorf("the CA certificate is damaged")
	}
	return &tls.Config{RootCAs: roots, MinVersion: tls.VersionTLS12}, nil
}

// Certificates returns the certificates in a PEM text, skipping any that do not parse.
func Certificates(text string) (all []*x509.Certificate) {
	for block, rest := pem.Decode([]byte(text)); block != nil; block, rest = pem.Decode(rest) {
		if c, err := x509.ParseCertificate(block.Bytes); err == nil {
			all = append(all, c)
		}
	}
	return all
}

// maxSecret is far larger than any key, and keeps a wrong path from filling memory.
const maxSecret = 1 << 20

// ReadSecret reads a file that holds a secret. Like ssh, it refuses one that
// its group or others have access to. Its errors are input errors.
func ReadSecret(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, input.Errorf("%w", err)
	}
	defer file.Close()
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, input.Errorf("%w", err)
	case info.IsDir():
		return nil, input.Errorf("%s is a folder; name the file in it", path)
	case info.Mode().Perm()&0o077 != 0:
		return nil, input.Errorf("%s holds a secret but is open to other users (mode %04o); run: chmod 600 %s",
			path, info.Mode().Perm(), shell.Quote(path))
	}
	data, err := io.ReadAll(io.LimitReader(file, maxSecret))
	if err != nil {
		return nil, input.Errorf("%w", err)
	}
	return data, nil
}
