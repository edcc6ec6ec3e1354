package keys

import (
	"crypto/x509"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"saraband/cmd/internal/keys/keyfile"
	"saraband/field"
	"saraband/internal/input"
	"saraband/test/testtool"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantBad(t *testing.T, err error, text string) {
	t.Helper()
	if !input.IsBad(err) || !strings.Contains(err.Error(), text) {
		t.Errorf("got %v, want an input error with %q", err, text)
	}
}

func made(t *testing.T) Folder {
	t.Helper()
	f := Folder(filepath.Join(t.TempDir(), "testbed"))
	_, err := f.Init(Setup{Hosts: []string{"first.example"}})
	must(t, err)
	return f
}

func contents(t *testing.T, f Folder) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(string(f))
	must(t, err)
	files := map[string]string{}
	for _, e := range entries {
		data, err := os.ReadFile(f.path(e.Name()))
		must(t, err)
		files[e.Name()] = string(data)
	}
	return files
}

func TestInitAgainChangesOnlyWhatItMust(t *testing.T) {
	f := made(t)
	ring, err := f.Open(nil)
	must(t, err)
	for _, step := range []struct {
		what, remove, host string
		later              time.Duration
		changed            []string
	}{
		{what: "nothing new", host: "FIRST.example."},
		{what: "a new host", host: "2001:db8:0::1", changed: []string{serverFile}},
		{what: "the same address", host: "[2001:db8::1]"},
		{what: "near expiry", host: "localhost", later: serverValidity - RenewBefore/2, changed: []string{serverFile}},
		{what: "a lost ca.crt", host: "localhost", remove: caFile},
		{what: "a lost token", host: "localhost", remove: "swarm.token", changed: []string{"swarm.token"}},
	} {
		before := contents(t, f)
		if step.remove != "" {
			must(t, os.Remove(f.path(step.remove)))
		}
		_, err := f.initAt(Setup{Hosts: []string{step.host}}, time.Now().Add(step.later))
		must(t, err)
		var changed []string
		for name, text := range contents(t, f) {
			if text != before[name] {
				changed = append(changed, name)
			}
		}
		if !slices.Equal(changed, step.changed) {
			t.Errorf("%s: changed %q, want %q", step.what, changed, step.changed)
		}
	}

	// A running server has the new certificate, which even a board in 1970 accepts.
	trust, err := f.ClientTLS()
	must(t, err)
	for _, host := range []string{"2001:db8::1", "first.example", "localhost", "127.0.0.1", "::1"} {
		testtool.Eventually(t, "a certificate for "+host, func() bool {
			cert, err := ring.ServerTLS().GetCertificate(nil)
			must(t, err)
			_, err = cert.Leaf.Verify(x509.VerifyOptions{Roots: trust.RootCAs, DNSName: host, CurrentTime: time.Unix(5, 0)})
			return err == nil
		})
	}
}

func TestInitRefusesWhatWouldLoseKeys(t *testing.T) {
	f := made(t)
	_, err := f.Init(Setup{Testbed: "other"})
	wantBad(t, err, "another --dir")
	for _, host := range []string{"", "host:8883", "mqtts://host", "0.0.0.0", "10.0.0.256", "a b"} {
		_, err = f.Init(Setup{Hosts: []string{host}})
		wantBad(t, err, "--host")
	}

	must(t, os.Remove(f.path(caKeyFile))) // kept in a safe, say
	_, err = f.Init(Setup{})
	must(t, err)
	_, err = f.Init(Setup{Hosts: []string{"new.example"}})
	wantBad(t, err, "put it back")

	must(t, os.Remove(f.path(nodesFile)))
	_, err = f.Init(Setup{})
	wantBad(t, err, nodesFile)
	must(t, os.WriteFile(f.path(SettingsFile), []byte(`{"version":2}`), secretMode))
	_, err = f.Open(nil)
	wantBad(t, err, "newer Saraband")
}

func TestSecretsArePrivateAndLooseOnesReported(t *testing.T) {
	f := made(t)
	_, err := f.ReaderPassword("reader", false)
	must(t, err)
	for name := range contents(t, f) {
		if name == caFile || name == LockFile {
			continue
		}
		info, err := os.Stat(f.path(name))
		must(t, err)
		if info.Mode() != secretMode {
			t.Errorf("%s has mode %v", name, info.Mode())
		}
		must(t, os.Chmod(f.path(name), 0o664))
		_, err = f.Open(nil)
		wantBad(t, err, "chmod 600 "+f.path(name))
		must(t, os.Chmod(f.path(name), secretMode))
	}
}

func TestSeveralWritersAtOnce(t *testing.T) {
	f, out := Folder(t.TempDir()), t.TempDir()
	var wg sync.WaitGroup
	for i := range 6 {
		wg.Go(func() {
			_, err := f.Init(Setup{})
			if err == nil {
				_, err = f.Add([]field.NodeID{field.NodeID(fmt.Sprint(i))}, out, false)
			}
			if err != nil {
				t.Error(err)
			}
		})
	}
	wg.Wait()
	if nodes, err := f.Nodes(); err != nil || len(nodes) != 6 {
		t.Errorf("got %v, %v", nodes, err)
	}
}

func TestKeyFiles(t *testing.T) {
	f, out := made(t), filepath.Join(t.TempDir(), "keys")
	long := strings.Repeat("é", 63)
	ids := []field.NodeID{"../a", "watcher", field.NodeID(long + "1"), field.NodeID(long + "2")}
	_, err := f.Add(ids, out, false)
	must(t, err)
	for _, id := range ids {
		key, err := keyfile.Load(KeyPath(out, id))
		must(t, err)
		if key.Node != id || filepath.Dir(KeyPath(out, id)) != out || strings.Contains(fmt.Sprint(contents(t, f), key), key.Password) {
			t.Errorf("%q: its key is misplaced, or its password is kept or printed", id)
		}
	}
	_, err = made(t).Add(ids[:1], out, false)
	wantBad(t, err, "already exists")
	_, err = f.Add([]field.NodeID{"a\nb"}, out, false)
	wantBad(t, err, "printable")
}
