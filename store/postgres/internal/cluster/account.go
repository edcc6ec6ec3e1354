package cluster

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/user"
	"strconv"
	"syscall"
)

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
