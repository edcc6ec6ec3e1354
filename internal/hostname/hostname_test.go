package hostname

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
)

const answer = "::1             STREAM base.local\n::1             DGRAM  \n::1             RAW    \n" +
	"127.0.0.1       STREAM \n127.0.0.1       DGRAM  \n127.0.0.1       RAW    \n"

// system puts a getent that knows only base.local on the PATH, and cuts Go's resolver off from DNS.
// The tests of deployment use the real one, with avahi.
func system(t *testing.T) (getent string) {
	getent = filepath.Join(t.TempDir(), "getent")
	script := "#!/bin/sh\n[ \"$*\" = '-- ahosts base.local' ] || exit 2\nprintf '" + answer + "'\n"
	if err := os.WriteFile(getent, []byte(script), 0o755); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", filepath.Dir(getent))
	before := net.DefaultResolver
	t.Cleanup(func() { net.DefaultResolver = before })
	net.DefaultResolver = &net.Resolver{PreferGo: true, Dial: func(context.Context, string, string) (net.Conn, error) {
		return nil, errors.New("no DNS")
	}}
	return getent
}

func TestEachAddressOfTheSystemIsTried(t *testing.T) {
	system(t)
	if got, err := Lookup(t.Context(), "base.local"); err != nil || !slices.Equal(got, []string{"::1", "127.0.0.1"}) {
		t.Errorf("got %v, %v", got, err)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	conn, err := Dial(t.Context(), "tcp", "base.local:"+port)
	if err != nil || conn.RemoteAddr().String() != listener.Addr().String() {
		t.Fatalf("got %v, %v", conn, err)
	}
	conn.Close()
	listener.Close()
	if _, err := dialAny(t.Context(), "tcp", []string{"127.0.0.1", "127.0.0.1"}, port); !errors.Is(err, syscall.ECONNREFUSED) {
		t.Errorf("with nobody listening, got %v", err)
	}
}

func TestGoIsAskedForWhatTheSystemLacks(t *testing.T) {
	getent := system(t)
	asksGo := func(address string) {
		t.Helper()
		_, err := Dial(t.Context(), "tcp", address)
		if _, ok := errors.AsType[*net.DNSError](err); !ok {
			t.Errorf("%s: got %v", address, err)
		}
	}
	asksGo("other.local:1")
	if err := os.Remove(getent); err != nil {
		t.Fatal(err)
	}
	asksGo("base.local:1")
}

func FuzzAddresses(f *testing.F) {
	f.Add(answer)
	f.Add("fe80::1%2 STREAM\nUnknown database: ahosts\n\n")
	f.Fuzz(func(t *testing.T, text string) {
		for _, address := range addressesIn(text) {
			if _, err := netip.ParseAddr(address); err != nil {
				t.Error(err)
			}
		}
	})
}
