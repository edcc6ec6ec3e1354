package cluster

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"saraband/internal/disk"
)

const (
	startTimeout = 10 * time.Minute // allows for a download, or recovery after a crash
	pidFile      = "postmaster.pid"
	// hereSocketDir is the data folder, as the server sees it.
	hereSocketDir = "."
)

// ensureRunning returns once the server takes connections. It needs the control
// lock. Processes that a killed command left are waited for, or adopted.
func (c Cluster) ensureRunning(ctx context.Context, socketDir string) error {
	ctx, cancel := context.WithTimeoutCause(ctx, startTimeout,
		fmt.Errorf("the server is not ready after %v; see %s", startTimeout, c.path(logFile)))
	defer cancel()
	started := false
	return poll(ctx, func() (bool, error) {
		alive, err := tryLock(c.path(serverLock), disk.Exclusive)
		if alive == nil {
			return err == nil && c.ready(ctx, socketDir), err
		}
		defer func() { _ = alive.Close() }() // not unlock: the server shares it
		if started {
			return false, c.failure("the server stopped as it started")
		}
		started = true
		return false, c.start(ctx, alive)
	})
}

// postmaster is what the server says of itself in its pid file.
type postmaster struct {
	pid               int
	socketDir, status string
}

func (c Cluster) postmaster() postmaster {
	data, _ := os.ReadFile(c.path(serverDir, dataDir, pidFile)) // no file, no server
	lines := strings.Split(string(data), "\n")
	if len(lines) < 8 {
		return postmaster{}
	}
	pid, _ := strconv.Atoi(lines[0]) // zero is none
	return postmaster{pid: pid, socketDir: lines[4], status: strings.TrimSpace(lines[7])}
}

func (c Cluster) ready(ctx context.Context, socketDir string) bool {
	if c.postmaster().status != "ready" {
		return false
	}
	conn, err := new(net.Dialer).DialContext(ctx, "unix", filepath.Join(socketDir, socketName))
	return err == nil && conn.Close() == nil
}

// launcher starts PostgreSQL's programs for one cluster.
type launcher struct {
	bin             string
	account         *syscall.Credential
	dir, alive, log *os.File
}

// start launches the server, which keeps the lock on alive for as long as it lives.
func (c Cluster) start(ctx context.Context, alive *os.File) (err error) {
	version, err := os.ReadFile(c.path(serverDir, dataDir, "PG_VERSION"))
	fresh := errors.Is(err, fs.ErrNotExist)
	if err != nil && !fresh {
		return err
	}
	l := launcher{alive: alive}
	if l.bin, err = c.programs(ctx, strings.TrimSpace(string(version))); err != nil {
		return err
	}
	if l.account, err = c.prepareServerDir(); err != nil {
		return err
	}
	if l.dir, err = os.Open(c.path(serverDir)); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, l.dir.Close()) }()
	_ = os.Rename(c.path(logFile), c.path(logFile+".old")) // there is none at first
	if l.log, err = os.OpenFile(c.path(logFile), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, l.log.Close()) }()

	if fresh {
		err = c.create(ctx, l)
	} else {
		err = c.forgetDeadServer()
	}
	if err != nil {
		return err
	}
	server := l.command(context.WithoutCancel(ctx), "postgres", dataDir, "-p", port, "-k", hereSocketDir,
		"-c", "listen_addresses=", "-c", "unix_socket_permissions=0700",
		"-c", "jit=off") // compiling takes longer than a query on one run
	if err := server.Start(); err != nil {
		return fmt.Errorf("start PostgreSQL: %w", err)
	}
	go func() { _ = server.Wait() }() // only reaps it; the lock tells whether it lives
	return nil
}

// create runs initdb beside the data folder, so that it appears whole or not at all.
func (c Cluster) create(ctx context.Context, l launcher) error {
	const draft = dataDir + ".new"
	if err := os.RemoveAll(c.path(serverDir, draft)); err != nil {
		return err
	}
	initdb := l.command(ctx, "initdb", draft, "-U", superuser, "-A", "trust", "-E", "UTF8", "--locale=C")
	initdb.Cancel = func() error { return syscall.Kill(-initdb.Process.Pid, syscall.SIGKILL) }
	if err := initdb.Run(); ctx.Err() != nil {
		return context.Cause(ctx)
	} else if err != nil {
		return c.failure("initdb: " + err.Error())
	}
	return os.Rename(c.path(serverDir, draft), c.path(serverDir, dataDir))
}

// forgetDeadServer removes the pid files of a server of ours that crashed. The
// lock has shown that it is gone, while PostgreSQL would refuse to start if its
// pid had passed to another process.
func (c Cluster) forgetDeadServer() error {
	if dir := c.postmaster().socketDir; dir != hereSocketDir {
		return nil // there is none, or somebody started it by hand
	}
	return errors.Join(
		removeIfThere(c.path(serverDir, dataDir, pidFile)),
		removeIfThere(c.path(serverDir, dataDir, socketName+".lock")))
}

func (l launcher) command(ctx context.Context, program, data string, args ...string) *exec.Cmd {
	dir := l.dir.Name()
	if l.account != nil && runtime.GOOS == "linux" {
		// The account may not pass through root's folders, and need not: a path
		// through an inherited descriptor starts below them.
		dir = "/proc/self/fd/3"
	}
	cmd := exec.CommandContext(ctx, filepath.Join(l.bin, program), append(args, "-D", filepath.Join(dir, data))...)
	cmd.ExtraFiles = []*os.File{l.dir, l.alive}
	cmd.Dir, cmd.Stdout, cmd.Stderr = "/", l.log, l.log
	cmd.Env = []string{"LC_ALL=C"} // and none of the user's PG settings or secrets
	for _, name := range []string{"PATH", "LD_LIBRARY_PATH", "TZ"} {
		if value, ok := os.LookupEnv(name); ok {
			cmd.Env = append(cmd.Env, name+"="+value)
		}
	}
	// In a session of its own it does not hear the Ctrl-C meant for one user.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Credential: l.account}
	return cmd
}

// shutDown asks for a fast shutdown, and waits for the server's last process.
func (c Cluster) shutDown(ctx context.Context) error {
	asked := false
	return poll(ctx, func() (bool, error) {
		if alive, err := held(c.path(serverLock)); !alive {
			return true, err
		}
		if pid := c.postmaster().pid; pid > 0 && !asked {
			asked = true
			if err := syscall.Kill(pid, syscall.SIGINT); !errors.Is(err, syscall.ESRCH) {
				return false, err
			}
		}
		return false, nil
	})
}

// failure is an error that quotes the end of the log.
func (c Cluster) failure(what string) error {
	log, _ := os.ReadFile(c.path(logFile)) // the error is of use without it
	lines := slices.Collect(strings.Lines(strings.TrimSpace(string(log))))
	return fmt.Errorf("%s; %s ends:\n\t%s", what, c.path(logFile), strings.Join(lines[max(0, len(lines)-4):], "\t"))
}
