// Package keys manages a testbed's certificates, tokens and node keys.
//
// A [Folder] stores them on disk, where commands change them. A [Ring] is the
// copy with which a running server authenticates clients; it reloads the folder
// as it changes. [EphemeralKeys] are for virtual agents, and are never stored.
//
//	folder, err := keys.Locate(dir)
//	_, err = folder.Init(keys.Setup{}) // creates only what is missing
//	ring, err := folder.Open(log)
//	station := mqttnet.Config{
//		Testbed:  ring.Testbed(),
//		Embedded: broker.Config{TLS: ring.ServerTLS(), Authority: ring},
//		Uplink:   ring.NewEphemeralKeys().Uplink,
//	}
//
// Every secret is 256 random bits, so a plain SHA-256 is a strong enough hash.
package keys

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"saraband/internal/disk"
	"saraband/internal/input"
	"saraband/internal/statefile"
	"saraband/wire"
)

// version is the format version of the folder and of its JSON files.
const version = 1

// The contents of a folder, apart from a ROLE.token for each role.
const (
	SettingsFile = "testbed.json" // written last, so it marks a finished Init
	nodesFile    = "nodes.json"
	caFile       = "ca.crt"
	caKeyFile    = "ca.key"
	serverFile   = "server.pem" // certificate and key together, so that they are replaced atomically
	watcherFile  = "mosquitto_sub"
	readerFile   = "database.pgpass"
	LockFile     = "lock"
)

// Folder is the absolute path of a testbed's folder.
type Folder string

// Locate returns the folder at dir. An empty dir means "testbed" in the user's
// data folder: SARABAND_HOME, else the XDG data folder.
func Locate(dir string) (Folder, error) {
	if dir == "" {
		home, err := disk.Home()
		if err != nil {
			return "", input.Errorf("%w, or give --dir", err)
		}
		dir = filepath.Join(home, "testbed")
	}
	dir, err := filepath.Abs(dir)
	return Folder(dir), err
}

func (f Folder) path(name string) string { return filepath.Join(string(f), name) }

func (f Folder) has(name string) bool {
	_, err := os.Lstat(f.path(name))
	return !errors.Is(err, fs.ErrNotExist)
}

// Exists reports whether [Folder.Init] has made a testbed here.
func (f Folder) Exists() bool { return f.has(SettingsFile) }

type settings struct {
	Version int          `json:"version"`
	Testbed wire.Testbed `json:"testbed"`
}

// Testbed returns the testbed's name.
func (f Folder) Testbed() (wire.Testbed, error) {
	if !f.Exists() {
		return "", input.Errorf("%s holds no testbed; run `saraband init`, or name its folder with --dir", f)
	}
	s, err := readJSON[settings](f.path(SettingsFile))
	return cmp.Or(s.Testbed, wire.DefaultTestbed), err
}

// change runs edit on an existing testbed, holding the folder's write lock.
func (f Folder) change(edit func(wire.Testbed) error) error {
	testbed, err := f.Testbed()
	if err != nil {
		return err
	}
	return f.locked(func() error { return edit(testbed) })
}

// locked serialises writers. Readers need no lock: files are replaced atomically.
func (f Folder) locked(edit func() error) error {
	lock, err := disk.OpenLock(f.path(LockFile), disk.Wait)
	if err != nil {
		return err
	}
	defer disk.Unlock(lock)
	return edit()
}

const (
	secretMode fs.FileMode = 0o600
	publicMode fs.FileMode = 0o644
)

func readJSON[T any](path string) (value T, err error) {
	err = statefile.Read(path, version, &value)
	switch {
	case errors.Is(err, statefile.ErrDamaged), errors.Is(err, fs.ErrNotExist):
		err = input.Errorf("%w; restore it from a backup", err)
	case err != nil:
		err = input.Errorf("%w", err)
	}
	return value, err
}

func damaged(path string, cause error) error {
	return input.Errorf("%s cannot be used: %w; restore it from a backup", path, cause)
}
