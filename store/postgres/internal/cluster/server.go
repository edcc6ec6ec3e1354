package cluster

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"saraband/internal/disk"
	"saraband/internal/say"
)

const (
	startTimeout = 10 * time.Minute // allows for a download, or recovery after a crash
	pidFile      = "postmaster.pid"
	// relativeSocketDir is the data folder, which is the server's working directory.
	relativeSocketDir = "."
)

// ensureRunning returns once the server accepts connections. The caller holds the
// control lock. Processes that a killed command left are waited for, or adopted.
func (c Cluster) ensureRunning(ctx context.Context, socketDir string) error {
	ctx, cancel := context.WithTimeoutCause(ctx, startTimeout,
		fmt.Errorf("the server is not ready after %v; see %s", say.Duration(startTimeout), c.path(logFile)))
	defer cancel()
	started := false
	return poll(ctx, func() (bool, error) {
		alive, err := tryLock(c.path(serverLock), disk.Exclusive)
		if alive == nil {
			return err == nil && c.ready(ctx, socketDir), err
		}
		defer func() { _ = alive.Close() }() // do not unlock: the server shares the lock
		if started {
			return false, c.errorWithLog("the server exited during start-up")
		}
		started = true
		return false, c.start(ctx, alive)
	})
}

// postmaster is the contents of the server's pid file.
type postmaster struct {
	pid               int
	socketDir, status string
}

func (c Cluster) postmaster() postmaster {
	data, _ := os.ReadFile(c.path(serverDir, dataDir, pidFile)) // it is missing if no server runs
	lines := strings.Split(string(data), "\n")
	if len(lines) < 8 {
		return postmaster{}
	}
	pid, _ := strconv.Atoi(lines[0]) // zero means none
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

// start launches the server, which inherits the lock on alive and holds it until it exits.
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
		err = c.removeStalePIDFiles()
	}
	if err != nil {
		return err
	}
	server := l.command(context.WithoutCancel(ctx), "postgres", dataDir, "-p", port, "-k", relativeSocketDir,
		"-c", "listen_addresses=", "-c", "unix_socket_permissions=0700",
		"-c", "jit=off") // compiling takes longer than a query on one run
	if err := server.Start(); err != nil {
		return fmt.Errorf("start PostgreSQL: %w", err)
	}
	go func() { _ = server.Wait() }() // only reaps it; the lock tells whether it is running
	return nil
}

// create runs initdb in a temporary folder, so that the data folder appears atomically.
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
		return c.errorWithLog("initdb: " + err.Error())
	}
	return os.Rename(c.path(serverDir, draft), c.path(serverDir, dataDir))
}

// removeStalePIDFiles removes the pid files of a private server that crashed. The
// lock has shown that it is gone, but PostgreSQL would refuse to start if its
// pid had been reused by another process.
func (c Cluster) removeStalePIDFiles() error {
	if dir := c.postmaster().socketDir; dir != relativeSocketDir {
		return nil // there is none, or somebody started it by hand
	}
	return errors.Join(
		removeIfExists(c.path(serverDir, dataDir, pidFile)),
		removeIfExists(c.path(serverDir, dataDir, socketName+".lock")))
}

func (l launcher) command(ctx context.Context, program, data string, args ...string) *exec.Cmd {
	dir := l.dir.Name()
	if l.account != nil && runtime.GOOS == "linux" {
		// The account may not traverse root's folders, but a path through an
		// inherited descriptor starts below them.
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
	// A session of its own keeps one command's Ctrl-C from reaching the server.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Credential: l.account}
	return cmd
}

// shutDown asks for a fast shutdown, and waits for the server's last process.
func (c Cluster) shutDown(ctx context.Context) error {
	asked := false
	return poll(ctx, func() (bool, error) {
		if alive, err := isLocked(c.path(serverLock)); !alive {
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

// errorWithLog returns an error that quotes the end of the server's log.
func (c Cluster) errorWithLog(what string) error {
	log, _ := os.ReadFile(c.path(logFile)) // the error is useful without it
	lines := slices.Collect(strings.Lines(strings.TrimSpace(string(log))))
	return fmt.Errorf("%s; %s ends:\n\t%s", what, c.path(logFile), strings.Join(lines[max(0, len(lines)-4):], "\t"))
}

func owner(info fs.FileInfo) (uid, gid uint32) {
	stat := info.Sys().(*syscall.Stat_t) // always so on Unix
	return stat.Uid, stat.Gid
}

// prepareServerDir makes the folder that the server may write, and returns the
// account that it runs as. That is nil, meaning the current user, unless that
// is root: PostgreSQL refuses to run as root.
func (c Cluster) prepareServerDir() (*syscall.Credential, error) {
	dir := c.path(serverDir)
	if err := os.MkdirAll(dir, 0o700); err != nil || os.Geteuid() != 0 {
		return nil, err
	}
	info, err := os.Stat(dir)
	if err != nil {
		return nil, err
	}
	if uid, gid := owner(info); uid != 0 {
		return &syscall.Credential{Uid: uid, Gid: gid}, nil
	}
	account, err := unprivileged()
	if err != nil {
		return nil, err
	}
	return account, os.Chown(dir, int(account.Uid), int(account.Gid))
}

func unprivileged() (*syscall.Credential, error) {
	for _, name := range []string{"postgres", "nobody"} {
		account, err := user.Lookup(name)
		if err != nil {
			continue
		}
		uid, uidErr := strconv.ParseUint(account.Uid, 10, 32)
		gid, gidErr := strconv.ParseUint(account.Gid, 10, 32)
		if err := errors.Join(uidErr, gidErr); err != nil {
			return nil, fmt.Errorf("cannot run PostgreSQL as %s: %w; run Saraband as an ordinary user", name, err)
		}
		return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}, nil
	}
	return nil, errors.New("PostgreSQL does not run as root, and there is no user postgres or nobody; add one")
}
