package cluster

import (
	"crypto/sha256"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
)

// The server listens on one Unix socket, in its data folder. Only those who can
// enter the cluster's folder can reach it, so it asks for no password.
const (
	port          = "5432" // only names the socket
	socketName    = ".s.PGSQL." + port
	superuser     = "saraband"
	maxSocketPath = 103 // bytes, on macOS; Linux allows 107
)

// socketSymlink returns the path of the symlink through which clients reach the data
// folder, or "" if its own path will do. A comma would make a list of hosts.
func (c Cluster) socketSymlink() string {
	if len(c.path(serverDir, dataDir, socketName)) <= maxSocketPath && !strings.Contains(string(c), ",") {
		return ""
	}
	// Not TMPDIR, which may be long too, and may differ between commands.
	digest := sha256.Sum256([]byte(c))
	return fmt.Sprintf("/tmp/saraband-%d/%x", os.Geteuid(), digest[:8])
}

// socketDir returns the folder that clients name as their host.
func (c Cluster) socketDir() (string, error) {
	data, link := c.path(serverDir, dataDir), c.socketSymlink()
	if link == "" {
		return data, nil
	}
	if err := makePrivate(filepath.Dir(link)); err != nil {
		return "", fmt.Errorf("the path is too long for a socket, and %w; set SARABAND_HOME to a shorter one", err)
	}
	if target, err := os.Readlink(link); err == nil && target == data {
		return link, nil
	}
	return link, os.Symlink(data, link)
}

func socketURL(dir string) string {
	// libpq does not decode "+" as a space.
	host := strings.NewReplacer("+", "%20", "%2F", "/").Replace(url.QueryEscape(dir))
	return "postgres:///postgres?host=" + host + "&port=" + port + "&user=" + superuser
}
