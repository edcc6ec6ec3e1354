// Package program makes a policy of any executable. Start at [Register].
//
// Each run has a process of its own, and speaks JSON lines with it in lockstep.
// docs/own-policy.md has the protocol.
package program

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"saraband/internal/input"
	"saraband/planner/policy"
)

// DefaultTimeout is how long a program may take for a round, unless [Options] say otherwise.
const DefaultTimeout = 30 * time.Second

// Options say how programs are run.
type Options struct {
	// Timeout bounds a round, with all its queries. The default is [DefaultTimeout].
	Timeout time.Duration
	// Stderr gets the programs' standard error, one write at a time. The default is this process's.
	Stderr io.Writer
}

// A Folder is the programs that one call of [Register] has found.
type Folder struct {
	Names    []string
	Warnings []string
}

// Register makes a policy of each executable in dir, named as its file without the extension.
// It runs none of them. After an error none is registered.
func Register(dir string, o Options) (*Folder, error) {
	root, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(root)
	if err != nil {
		return nil, input.Errorf("cannot read the folder of policies: %v; name a folder that holds executables", err)
	}
	o.Timeout, o.Stderr = cmp.Or(o.Timeout, DefaultTimeout), &lockedWriter{w: cmp.Or(o.Stderr, io.Writer(os.Stderr))}
	f := &Folder{}
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), ".") || strings.HasSuffix(entry.Name(), "~") {
			continue // an editor's
		}
		if err := f.add(filepath.Join(root, entry.Name()), o); err != nil {
			f.Unregister()
			return nil, err
		}
	}
	return f, nil
}

func (f *Folder) add(path string, o Options) error {
	name := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	switch info, err := os.Stat(path); {
	case err != nil:
		f.Warnings = append(f.Warnings, fmt.Sprintf("%v; it is no policy", err))
		return nil
	case !info.Mode().IsRegular():
		return nil
	case info.Mode()&0o111 == 0:
		if isScript(path) {
			f.Warnings = append(f.Warnings, path+" is not executable, and so is no policy; use chmod +x")
		}
		return nil
	case slices.Contains(f.Names, name):
		return input.Errorf("%s: another program in the folder is also named %q; rename or remove one", path, name)
	case slices.Contains(policy.Names(), name):
		return input.Errorf("%s: %q is a built-in policy; rename the file", path, name)
	}
	err := policy.Register(policy.Definition{
		Name: name, New: func(s policy.Settings) policy.Policy { return &program{path: path, options: o, settings: s} },
		UsesTarget: true, // it is told the target, and so may use it
		Checksum:   func() string { return checksum(path) },
	})
	if err != nil {
		return input.Errorf("%s: %v; rename the file", path, err)
	}
	f.Names = append(f.Names, name)
	return nil
}

// Unregister takes the folder's policies out of the registry.
func (f *Folder) Unregister() {
	for _, name := range f.Names {
		policy.Unregister(name)
	}
	f.Names = nil
}

func isScript(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	var head [2]byte
	_, err = io.ReadFull(file, head[:])
	return err == nil && string(head[:]) == "#!"
}

// checksum returns a file's SHA-256 as sha256sum prints it, or "" if the file cannot be read.
func checksum(path string) string {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return ""
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

// lockedWriter lets the programs of a sweep share a writer.
type lockedWriter struct {
	mu sync.Mutex
	w  io.Writer
}

func (l *lockedWriter) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.w.Write(p)
}
