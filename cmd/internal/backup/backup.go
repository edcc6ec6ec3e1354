// Package backup packs a testbed's folder into an archive, and unpacks it again.
//
// An archive is a tar file under gzip, whose checksum covers all of it. It holds a manifest
// and then the folder, as "testbed". That is a state which a power cut could have left, so a
// server takes it up as it does after any crash.
package backup

import (
	"archive/tar"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"strings"
	"time"

	"saraband/cmd/internal/keys"
	"saraband/internal/disk"
	"saraband/internal/input"
	"saraband/internal/version"
	"saraband/store/journal"
)

const (
	formatVersion = 1
	manifestName  = "saraband-backup.json"
	folderName    = "testbed"

	lostAndFound = "lost+found" // in a testbed's folder that is a disk of its own
)

// Manifest describes an archive.
type Manifest struct {
	FormatVersion int       `json:"format_version"`
	Release       string    `json:"release"`
	Testbed       string    `json:"testbed"`
	Runs          int       `json:"runs"` // that have a journal
	At            time.Time `json:"at"`
}

// Save writes the archive of a folder to a file that only its owner can read. The file
// appears whole or not at all, and replaces another only with overwrite.
func Save(ctx context.Context, folder keys.Folder, file string, overwrite bool) (Manifest, error) {
	checkTarget := func() error {
		info, err := os.Lstat(file)
		switch {
		case err == nil && !info.Mode().IsRegular():
			return input.Errorf("%s is not a plain file; name one, or - for standard output", file)
		case err == nil && !overwrite:
			return input.Errorf("%s exists; choose another name, or add --force", file)
		}
		return nil
	}
	err := checkTarget()
	if err != nil {
		return Manifest{}, err
	}
	absolute, _ := filepath.Abs(file) // without a working folder, the draft fails below
	if strings.HasPrefix(absolute, string(folder)+"/") {
		return Manifest{}, input.Errorf("%s is inside the testbed's folder, and would be lost with it; choose another place", file)
	}
	// The draft's name is random, since two backups may be given the same file.
	draft, err := os.CreateTemp(filepath.Dir(file), disk.DraftPrefix)
	if err != nil {
		return Manifest{}, input.Errorf("cannot write %s: %w; choose another place", file, errors.Unwrap(err))
	}
	defer func() { _ = os.Remove(draft.Name()) }() // it is gone once published

	manifest, err := Write(ctx, folder, draft)
	err = errors.Join(err, draft.Sync(), draft.Close(), checkTarget())
	if err == nil {
		err = os.Rename(draft.Name(), file)
	}
	if err != nil {
		return Manifest{}, err
	}
	return manifest, disk.SyncDir(filepath.Dir(file))
}

// Write streams the archive of a folder, in which a server may be running.
func Write(ctx context.Context, folder keys.Folder, w io.Writer) (Manifest, error) {
	testbed, err := folder.Testbed()
	if err != nil {
		return Manifest{}, err
	}
	entries, err := snapshot(ctx, string(folder))
	if err != nil {
		return Manifest{}, fmt.Errorf("read the testbed's folder: %w", err)
	}
	m := Manifest{FormatVersion: formatVersion, Release: version.String(), Testbed: string(testbed), At: time.Now().UTC().Truncate(time.Second)}
	for _, e := range entries {
		if path.Base(e.name) == journal.FileName {
			m.Runs++
		}
	}
	text, err := json.Marshal(m)
	if err != nil {
		return Manifest{}, err
	}

	zipper, _ := gzip.NewWriterLevel(w, gzip.BestSpeed) // the level is valid, and leaves the processor to the planner
	archive := tar.NewWriter(zipper)
	err = writeMember(archive, &tar.Header{Name: manifestName, Mode: 0o600, ModTime: m.At}, text)
	if err != nil {
		return Manifest{}, err
	}
	for _, e := range entries {
		err = e.write(ctx, archive, string(folder))
		if err != nil {
			return Manifest{}, fmt.Errorf("back up %s: %w", e.name, err)
		}
	}
	return m, errors.Join(archive.Close(), zipper.Close())
}

func writeMember(archive *tar.Writer, header *tar.Header, data []byte) error {
	header.Size = int64(len(data))
	err := archive.WriteHeader(header)
	if err == nil {
		_, err = archive.Write(data)
	}
	return err
}

func (e entry) write(ctx context.Context, archive *tar.Writer, dir string) error {
	header := &tar.Header{Name: path.Join(folderName, e.name), Mode: int64(e.info.Mode().Perm()), ModTime: e.info.ModTime().Truncate(time.Second)}
	if e.info.IsDir() {
		header.Name, header.Typeflag = header.Name+"/", tar.TypeDir
	}
	if !e.streamed {
		return writeMember(archive, header, e.data)
	}
	file, err := os.Open(filepath.Join(dir, e.name))
	if err != nil {
		return err
	}
	defer file.Close()
	now, err := file.Stat()
	if err != nil {
		return err
	}
	header.Size = min(e.info.Size(), now.Size()) // a run that resumes drops a torn tail
	err = archive.WriteHeader(header)
	if err == nil {
		_, err = io.CopyN(archive, interruptible{ctx, file}, header.Size)
	}
	if errors.Is(err, io.EOF) {
		return errors.New("it shrank while it was read; try again")
	}
	return err
}

// interruptible lets Ctrl-C end a long copy.
type interruptible struct {
	ctx context.Context
	io.Reader
}

func (r interruptible) Read(p []byte) (int, error) {
	if r.ctx.Err() != nil {
		return 0, context.Cause(r.ctx)
	}
	return r.Reader.Read(p)
}
