package cluster

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"
)

// TestMain doubles as another command: see startUser.
func TestMain(m *testing.M) {
	err := os.Setenv("SARABAND_PG_MIRROR", "off")
	switch role, target, _ := strings.Cut(os.Getenv("CLUSTER_TEST_ROLE"), " "); role {
	case "":
		if err == nil {
			os.Exit(m.Run())
		}
	case "use":
		var lease *Lease
		if lease, err = Cluster(target).Acquire(context.Background()); err == nil {
			fmt.Println(lease.URL)
			_, _ = io.Copy(io.Discard, os.Stdin)
			err = lease.Release(context.Background())
		}
	case "dial":
		_, err = net.Dial("unix", target)
		fmt.Println(err)
		err = nil
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Fatalf("got %v, want an error with %q", err, text)
	}
}

func newCluster(t *testing.T, home string) Cluster {
	t.Helper()
	if newest(t.Context(), installed(t.Context()), "") == "" && os.Getenv("CI") != "true" {
		t.Skip("PostgreSQL is not installed")
	}
	c, err := In(home)
	must(t, err)
	t.Cleanup(func() { must(t, ignoreMissing(c.shutDown(context.Background()))) })
	return c
}

func ignoreMissing(err error) error {
	if errors.Is(err, os.ErrNotExist) {
		return nil
	}
	return err
}

func wantRunning(t *testing.T, c Cluster, want bool) {
	t.Helper()
	if got, err := isLocked(c.path(serverLock)); got != want || err != nil {
		t.Fatalf("running is %v, want %v (%v)", got, want, err)
	}
}

func ask(t *testing.T, url, sql string) (answer string) {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	must(t, err)
	defer conn.Close(t.Context())
	results, err := conn.PgConn().Exec(t.Context(), sql).ReadAll()
	must(t, err)
	return string(results[len(results)-1].Rows[0][0])
}

type process struct {
	*exec.Cmd
	stdin  io.Closer
	stdout *bufio.Reader
}

// startUser runs this test binary in one of TestMain's roles.
func startUser(t *testing.T, program, role string, account *syscall.Credential) process {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program)
	cmd.Env, cmd.Dir, cmd.Stderr = append(os.Environ(), "CLUSTER_TEST_ROLE="+role), "/", os.Stderr
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: account}
	stdin, err := cmd.StdinPipe()
	must(t, err)
	stdout, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	return process{cmd, stdin, bufio.NewReader(stdout)}
}

func (p process) line(t *testing.T) string {
	t.Helper()
	line, err := p.stdout.ReadString('\n')
	must(t, err)
	return strings.TrimSpace(line)
}

func (p process) leave(t *testing.T) {
	t.Helper()
	must(t, errors.Join(p.stdin.Close(), p.Wait()))
}

func TestLifecycle(t *testing.T) {
	parent := t.TempDir()
	must(t, os.Chmod(parent, 0o700))
	c := newCluster(t, filepath.Join(parent, `it's a "long", $odd & dark+home`, strings.Repeat("long/", 30)))
	self, err := os.Executable()
	must(t, err)
	acquire := func() *Lease {
		lease, err := c.Acquire(t.Context())
		must(t, err)
		return lease
	}
	stop := func(want bool) {
		t.Helper()
		if stopped, err := c.Stop(t.Context()); stopped != want || err != nil {
			t.Fatalf("stopped is %v, want %v (%v)", stopped, want, err)
		}
		wantRunning(t, c, !want)
	}

	t.Log("two commands create it at once, and it outlives the first")
	first, second := startUser(t, self, "use "+string(c), nil), startUser(t, self, "use "+string(c), nil)
	url := first.line(t)
	if other := second.line(t); other != url {
		t.Fatalf("two addresses: %s and %s", url, other)
	}
	first.leave(t)
	if listens := ask(t, url, "create table kept as select 42; show listen_addresses"); listens != "" {
		t.Errorf("it listens on %q", listens)
	}
	stop(false)

	t.Log("a killed user leaves it to the next")
	must(t, second.Process.Kill())
	wantError(t, second.Wait(), "killed")
	wantRunning(t, c, true)
	must(t, acquire().Release(t.Context()))
	wantRunning(t, c, false)

	t.Log("it can be kept")
	lease := acquire()
	must(t, errors.Join(lease.Keep(), lease.Release(t.Context())))
	wantRunning(t, c, true)

	t.Log("it recovers from a crash")
	must(t, syscall.Kill(c.postmaster().pid, syscall.SIGKILL))
	must(t, poll(t.Context(), func() (bool, error) { return !c.ready(t.Context(), c.socketSymlink()), nil }))
	lease = acquire()
	if got := ask(t, lease.URL, "table kept"); got != "42" {
		t.Errorf("kept %q", got)
	}
	must(t, lease.Release(t.Context()))
	stop(true)
	if info, err := os.Stat(parent); err != nil || info.Mode().Perm() != 0o700 {
		t.Errorf("the parent folder changed: %v, %v", info, err)
	}

	t.Log("a failed start says why")
	must(t, os.WriteFile(c.path(serverDir, dataDir, "postgresql.conf"), []byte("nonsense = 1\n"), 0o600))
	_, err = c.Acquire(t.Context())
	wantError(t, err, "nonsense")
	must(t, os.WriteFile(c.path(serverDir, dataDir, "PG_VERSION"), []byte("11\n"), 0o600))
	_, err = c.Acquire(t.Context())
	wantError(t, err, "PostgreSQL 11 is not installed")
}

func TestOrdinaryUsers(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("only root can be two users; the other tests run as this one")
	}
	dir := t.TempDir()
	must(t, errors.Join(os.Chmod(filepath.Dir(dir), 0o755), os.Chmod(dir, 0o777)))
	self, err := os.Executable()
	must(t, err)
	binary, err := os.ReadFile(self)
	must(t, err)
	program := filepath.Join(dir, "user")
	must(t, os.WriteFile(program, binary, 0o755))
	alice, err := unprivileged()
	must(t, err)

	c := newCluster(t, dir)
	user := startUser(t, program, "use "+string(c), alice)
	if got := ask(t, user.line(t), "select current_user"); got != superuser {
		t.Errorf("connected as %q", got)
	}
	stranger := startUser(t, program, "dial "+c.path(serverDir, dataDir, socketName), &syscall.Credential{Uid: 54321, Gid: alice.Gid})
	wantError(t, errors.New(stranger.line(t)), "permission denied")
	stranger.leave(t)
	_, err = c.Acquire(t.Context())
	wantError(t, err, "belongs to another user")
	user.leave(t)
	wantRunning(t, c, false)
}

func TestInterruptedCreation(t *testing.T) {
	c := newCluster(t, t.TempDir())
	ctx, interrupt := context.WithCancel(t.Context())
	go func() {
		defer interrupt()
		_ = poll(ctx, func() (bool, error) {
			_, err := os.Stat(c.path(serverDir, dataDir+".new", "PG_VERSION"))
			return err == nil, nil
		})
	}()
	if _, err := c.Acquire(ctx); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	wantRunning(t, c, false)
	lease, err := c.Acquire(t.Context())
	must(t, err)
	must(t, lease.Release(t.Context()))
}

func TestDataFolder(t *testing.T) {
	t.Setenv("HOME", "/h")
	for _, c := range [][3]string{
		{"/s", "/x", "/s/postgres"}, {"", "/x", "/x/saraband/postgres"}, {"", "relative", "/h/.local/share/saraband/postgres"},
	} {
		t.Setenv("SARABAND_HOME", c[0])
		t.Setenv("XDG_DATA_HOME", c[1])
		if got, err := In(""); string(got) != c[2] || err != nil {
			t.Errorf("%v: got %s, %v", c, got, err)
		}
	}
}

func TestDownloadIsChecked(t *testing.T) {
	_, err := download(t.Context(), t.TempDir(), "")
	wantError(t, err, "offline")

	var asked atomic.Value
	mirror := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		asked.Store(r.URL.Path)
		fmt.Fprint(w, "not the pinned release")
	}))
	defer mirror.Close()
	t.Setenv("SARABAND_PG_MIRROR", mirror.URL)
	_, err = download(t.Context(), t.TempDir(), "16")
	wantError(t, err, "SHA-256 mismatch")
	if path, _ := asked.Load().(string); !strings.HasPrefix(path, "/16.") {
		t.Errorf("asked for %q", path)
	}
}

func TestDownloadThatCannotRunIsExplained(t *testing.T) {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "initdb"), []byte("#!/bin/sh\n"), 0o755))
	for said, want := range map[string]string{
		"postgres: /lib/libc.so.6: version GLIBC_2.34 not found":       "needs glibc 2.36 or later",
		"postgres: error while loading shared libraries: libxml2.so.2": "does not run on this system (postgres: error while loading",
	} {
		must(t, os.WriteFile(filepath.Join(dir, "postgres"), []byte("#!/bin/sh\necho '"+said+"' >&2; exit 1\n"), 0o755))
		wantError(t, checkRuns(t.Context(), dir), want)
	}
	must(t, os.WriteFile(filepath.Join(dir, "postgres"), []byte("#!/bin/sh\n"), 0o755))
	must(t, checkRuns(t.Context(), dir))
}

func TestShareOpensProgramsForReadingOnly(t *testing.T) {
	dir := t.TempDir()
	must(t, errors.Join(
		os.Mkdir(filepath.Join(dir, "bin"), 0o700),
		os.WriteFile(filepath.Join(dir, "bin/postgres"), nil, 0o700),
		os.WriteFile(filepath.Join(dir, "postgres.bki"), nil, 0o600),
		makeWorldReadable(dir)))
	for name, want := range map[string]os.FileMode{"bin": 0o755, "bin/postgres": 0o755, "postgres.bki": 0o644} {
		if info, err := os.Stat(filepath.Join(dir, name)); err != nil || info.Mode().Perm() != want {
			t.Errorf("%s: %v, %v", name, info, err)
		}
	}
}
