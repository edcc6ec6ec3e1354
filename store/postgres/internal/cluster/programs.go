package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"

	embedded "github.com/fergusstrange/embedded-postgres/v2"
)

// ErrNoPrograms means that no suitable PostgreSQL was found or downloaded.
var ErrNoPrograms = errors.New("not installed, and cannot be downloaded")

// minMajor is the first PostgreSQL with B-tree deduplication.
const minMajor = 13

// installPatterns are where packages keep server programs off the PATH.
var installPatterns = []string{
	"/usr/lib/postgresql/*/bin", // Debian and Ubuntu
	"/usr/pgsql-*/bin",          // the PostgreSQL project's RPMs
	"/usr/libexec/postgresql*",  // Alpine
	"/opt/homebrew/opt/postgresql*/bin",
	"/usr/local/opt/postgresql*/bin",
	"/home/linuxbrew/.linuxbrew/opt/postgresql*/bin",
	"/Applications/Postgres.app/Contents/Versions/*/bin",
}

// downloads are the releases that can be fetched, by the major version that the
// data needs. A new cluster needs none in particular.
var downloads = map[string]embedded.PostgresVersion{
	"": embedded.V18, "18": embedded.V18, "17": embedded.V17, "16": embedded.V16, "15": embedded.V15,
}

// programs returns the folder of initdb and postgres. Data of one major version
// needs programs of the same; an empty major takes the newest.
func (c Cluster) programs(ctx context.Context, major string) (string, error) {
	wanted := strings.TrimSpace("PostgreSQL " + major)
	if dir := os.Getenv("SARABAND_PG_BIN"); dir != "" {
		if newest(ctx, []string{dir}, major) == "" {
			return "", fmt.Errorf("SARABAND_PG_BIN is %s, which holds no initdb and postgres of %s; fix or unset it", dir, wanted)
		}
		return filepath.Abs(dir)
	}
	if dir := newest(ctx, installed(ctx), major); dir != "" {
		return dir, nil
	}
	dir, err := download(ctx, c.downloadCache(), major)
	if err == nil {
		err = checkRuns(ctx, dir)
	}
	if err != nil {
		return "", fmt.Errorf("%s is %w: %w; install %[1]s, or name a server with --db", wanted, ErrNoPrograms, err)
	}
	return dir, nil
}

// checkRuns fails if this system cannot load the downloaded programs in dir.
func checkRuns(ctx context.Context, dir string) error {
	for _, program := range []string{"initdb", "postgres"} {
		out, err := exec.CommandContext(ctx, filepath.Join(dir, program), "--version").CombinedOutput()
		said, _, _ := strings.Cut(string(out), "\n")
		switch {
		case err == nil:
		case ctx.Err() != nil:
			return ctx.Err()
		case strings.Contains(said, "GLIBC_"):
			return errors.New("the download needs glibc 2.36 or later, and this system's is older")
		default:
			return fmt.Errorf("the download does not run on this system (%s)", cmp.Or(said, err.Error()))
		}
	}
	return nil
}

func installed(ctx context.Context) []string {
	var dirs []string
	for _, pattern := range installPatterns {
		matches, _ := filepath.Glob(pattern) // the patterns are well formed
		dirs = append(dirs, matches...)
	}
	if initdb, err := exec.LookPath("initdb"); err == nil {
		dirs = append(dirs, filepath.Dir(initdb))
	}
	if out, err := exec.CommandContext(ctx, "pg_config", "--bindir").Output(); err == nil {
		dirs = append(dirs, strings.TrimSpace(string(out)))
	}
	return dirs
}

var versionLine = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)

// newest returns the one of dirs with the newest suitable PostgreSQL, or "".
func newest(ctx context.Context, dirs []string, major string) string {
	best, bestMajor := "", minMajor-1
	for _, dir := range dirs {
		if _, err := os.Stat(filepath.Join(dir, "initdb")); err != nil {
			continue
		}
		out, _ := exec.CommandContext(ctx, filepath.Join(dir, "postgres"), "--version").Output() // a failure gives no match
		match := versionLine.FindStringSubmatch(string(out))
		if match == nil || major != "" && match[1] != major {
			continue
		}
		if n, err := strconv.Atoi(match[1]); err == nil && n > bestMajor {
			best, bestMajor = dir, n
		}
	}
	return best
}

// downloadCache lies outside root's folders if we are root, because the
// server's account has to find the programs by their real path.
func (c Cluster) downloadCache() string {
	if os.Geteuid() == 0 {
		return "/var/cache/saraband-postgres"
	}
	return c.path("programs")
}

// download fetches a release that the library pins by its SHA-256, or finds it
// in the cache.
func download(ctx context.Context, cache, major string) (string, error) {
	version, ok := downloads[major]
	if !ok {
		return "", fmt.Errorf("no download of version %s is known", major)
	}
	provider := embedded.DownloadProvider{CacheDir: cache, BaseURL: os.Getenv("SARABAND_PG_MIRROR")}
	provider.Offline = provider.BaseURL == "off"
	release, err := provider.Acquire(ctx, embedded.BinaryRequest{Version: version, GOOS: runtime.GOOS, GOARCH: runtime.GOARCH})
	if err != nil {
		return "", err
	}
	// The lease only guards against pruning, which we never do.
	if err := release.Release(); err != nil {
		return "", err
	}
	if os.Geteuid() == 0 {
		err = makeWorldReadable(cache)
	}
	return filepath.Join(release.Dir, "bin"), err
}

// makeWorldReadable lets everyone read and run what the owner can, in a folder that we made.
func makeWorldReadable(dir string) error {
	return filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.Type() == fs.ModeSymlink || filepath.Ext(path) == ".lock" {
			return err
		}
		info, err := entry.Info()
		if err != nil {
			return err
		}
		mode := info.Mode().Perm()
		return os.Chmod(path, mode|mode&0o500>>3|mode&0o500>>6)
	})
}
