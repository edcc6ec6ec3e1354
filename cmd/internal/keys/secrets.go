package keys

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"saraband/cmd/internal/keys/keyfile"
	"saraband/internal/disk"
	"saraband/internal/input"
	"saraband/internal/shell"
	"saraband/wire"
)

// Role says what the holder of a secret may do.
type Role string

// The roles. All but Watcher are those of the API's tokens.
const (
	Operator Role = "operator" // everything
	Viewer   Role = "viewer"   // reads the API
	Swarm    Role = "swarm"    // hosts virtual agents
	Watcher  Role = "watcher"  // reads the testbed's MQTT topics; also its user name
)

var roles = []Role{Operator, Viewer, Swarm, Watcher}

// Known reports whether r is one of the roles.
func (r Role) Known() bool { return slices.Contains(roles, r) }

func newSecret() string {
	var bits [32]byte
	_, _ = rand.Read(bits[:]) // never fails
	return hex.EncodeToString(bits[:])
}

// digest is a secret's SHA-256, in hexadecimal. The empty one matches nothing.
type digest string

func hash(secret string) digest {
	sum := sha256.Sum256([]byte(secret))
	return digest(hex.EncodeToString(sum[:]))
}

func (d digest) equal(other digest) bool {
	return subtle.ConstantTimeCompare([]byte(d), []byte(other)) == 1
}

func (r Role) file() string {
	if r == Watcher {
		return watcherFile
	}
	return string(r) + ".token"
}

// TokenFile returns the path of the file that holds a role's secret.
func (f Folder) TokenFile(role Role) string { return f.path(role.file()) }

// A secret is alone on its line, or is the password in an options file.
var secretLine = regexp.MustCompile(`(?m)^(?:-P )?([0-9a-f]{64})\s*$`)

// Token returns a role's secret.
func (f Folder) Token(role Role) (string, error) {
	data, err := keyfile.ReadSecret(f.TokenFile(role))
	if err != nil {
		return "", err
	}
	match := secretLine.FindSubmatch(data)
	if match == nil {
		return "", input.Errorf("%s is damaged; make a new one with `saraband keys rotate %s`", f.TokenFile(role), role)
	}
	return string(match[1]), nil
}

// Rotate replaces a role's secret. A running server applies this within a second.
func (f Folder) Rotate(role Role) error {
	if !role.Known() {
		return input.Errorf("there is no role %q; use operator, viewer, swarm or watcher", role)
	}
	return f.change(func(wire.Testbed) error { return f.writeToken(role) })
}

func (f Folder) writeToken(role Role) error {
	text := newSecret() + "\n"
	if role == Watcher {
		text = fmt.Sprintf("-u %s\n-P %s", Watcher, text)
	}
	return disk.Replace(f.TokenFile(role), []byte(text), secretMode)
}

// WatchCommand returns a shell command that shows a testbed's messages. It holds
// no secret: mosquitto_sub takes options from $XDG_CONFIG_HOME/mosquitto_sub.
func (f Folder) WatchCommand(testbed wire.Testbed, port string) string {
	return fmt.Sprintf("XDG_CONFIG_HOME=%s mosquitto_sub -h localhost -p %s --cafile %s -v -t %s",
		shell.Quote(string(f)), shell.Quote(port), shell.Quote(f.CAFile()), shell.Quote(topicPrefix(testbed)+"#"))
}

// ReaderFile returns the path of the read-only database role's password file,
// which is in the PGPASSFILE format.
func (f Folder) ReaderFile() string { return f.path(readerFile) }

// ReaderPassword returns the password for the read-only database role, which it
// makes the first time. With renew it makes a new one in any case. The role's
// name must hold no colon or backslash.
func (f Folder) ReaderPassword(role string, renew bool) (password string, err error) {
	err = f.change(func(wire.Testbed) error {
		if f.has(readerFile) && !renew {
			data, err := keyfile.ReadSecret(f.ReaderFile())
			if err != nil {
				return err
			}
			line := strings.TrimSpace(string(data))
			password = line[strings.LastIndexByte(line, ':')+1:]
			if !secretLine.MatchString(password) {
				return input.Errorf("%s is damaged; make a new one with `saraband keys rotate database`", f.ReaderFile())
			}
		} else {
			password = newSecret()
		}
		return disk.Replace(f.ReaderFile(), fmt.Appendf(nil, "*:*:*:%s:%s\n", role, password), secretMode)
	})
	return password, err
}
