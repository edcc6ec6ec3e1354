package backup

import (
	"archive/tar"
	"cmp"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server"
	"saraband/internal/disk"
	"saraband/internal/input"
)

// draftDir is inside the testbed's folder, because that may be a mount point.
const draftDir = disk.DraftPrefix + "restore"

// Restore unpacks an archive into a folder that is missing or empty. It checks the whole
// archive before any of it takes its place, and leaves nothing behind if it fails.
func Restore(ctx context.Context, r io.Reader, folder keys.Folder) (m Manifest, err error) {
	dir := string(folder)
	_, missing := os.Lstat(dir)
	err = checkEmpty(folder)
	if err != nil {
		return m, err
	}
	err = os.MkdirAll(dir, 0o700)
	if err != nil {
		return m, input.Errorf("%w; give --dir a folder that you can write", err)
	}
	// A server or an init that starts meanwhile waits for the lock of the keys.
	for _, name := range []string{server.LockFile, keys.LockFile} {
		lock, err := disk.OpenLock(filepath.Join(dir, name), disk.Exclusive)
		if errors.Is(err, disk.ErrLocked) {
			return m, input.Errorf("another saraband command is using %s; stop it, or choose another folder with --dir", dir)
		} else if err != nil {
			return m, input.Errorf("%w; give --dir a folder that you can write", err)
		}
		defer disk.Unlock(lock)
	}
	err = checkEmpty(folder) // another command may have been first to the locks
	if err != nil {
		return m, err
	}

	draft := filepath.Join(dir, draftDir)
	err = os.RemoveAll(draft) // a restore that was killed may have left it
	if err == nil {
		m, err = unpack(interruptible{ctx, r}, draft)
	}
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	if err == nil {
		err = publish(draft, dir)
	}
	if err != nil && missing != nil {
		draft = dir
	}
	return m, errors.Join(err, os.RemoveAll(draft))
}

func checkEmpty(folder keys.Folder) error {
	const fix = "stop any server and move the folder aside, or choose another with --dir"
	entries, err := os.ReadDir(string(folder))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return input.Errorf("%w; give --dir a folder that you can write", err)
	case folder.Exists():
		return input.Errorf("%s already holds a testbed; %s", folder, fix)
	}
	for _, e := range entries {
		if !slices.Contains([]string{keys.LockFile, server.LockFile, lostAndFound, draftDir}, e.Name()) {
			return input.Errorf("%s is not empty, as it holds %q; %s", folder, e.Name(), fix)
		}
	}
	return nil
}

// damaged explains an error in reading an archive. That of a file, such as a full disk, is no damage.
func damaged(err error) error {
	_, ofFile := errors.AsType[*fs.PathError](err)
	switch {
	case err == nil, ofFile && !errors.Is(err, fs.ErrExist):
		return err
	case errors.Is(err, io.ErrUnexpectedEOF):
		return input.Errorf("the backup is cut short; copy it again, or use another")
	}
	return input.Errorf("the backup is damaged: %w; copy it again, or use another", err)
}

// unpack writes an archive's folder as dir, and syncs it.
func unpack(r io.Reader, dir string) (m Manifest, err error) {
	notOurs := input.Errorf("this is not a Saraband backup; give a file that \"saraband backup\" wrote")
	unzipper, err := gzip.NewReader(r)
	if errors.Is(err, gzip.ErrHeader) || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return m, notOurs
	} else if err != nil {
		return m, damaged(err)
	}
	archive := tar.NewReader(unzipper)
	header, err := archive.Next()
	if errors.Is(err, tar.ErrHeader) || errors.Is(err, io.EOF) || err == nil && header.Name != manifestName {
		return m, notOurs
	} else if err != nil {
		return m, damaged(err)
	}
	err = json.NewDecoder(io.LimitReader(archive, maxInMemory)).Decode(&m)
	if m.FormatVersion > formatVersion {
		return m, input.Errorf("the backup has format version %d, and this release reads up to %d; use a newer Saraband", m.FormatVersion, formatVersion)
	}
	if err != nil || m.FormatVersion < 1 {
		return m, damaged(cmp.Or(err, errors.New("its manifest has no version")))
	}
	for err == nil {
		header, err = archive.Next()
		if err == nil {
			err = extract(header, archive, dir)
		}
	}
	if errors.Is(err, io.EOF) {
		_, err = io.Copy(io.Discard, unzipper) // the checksum comes after the end of the tar file
	}
	if err != nil {
		return m, damaged(err)
	}
	if !keys.Folder(dir).Exists() {
		return m, damaged(errors.New("it holds no " + keys.SettingsFile))
	}
	return m, filepath.WalkDir(dir, func(name string, e fs.DirEntry, err error) error {
		if err != nil || !e.IsDir() {
			return err
		}
		return disk.SyncDir(name)
	})
}

// extract makes only plain files and folders, so no link can lead a later member out of dir.
func extract(header *tar.Header, content io.Reader, dir string) error {
	top, name, _ := strings.Cut(path.Clean(header.Name), "/")
	target := filepath.Join(dir, name)
	switch {
	case top != folderName:
		return input.Errorf("%q lies outside the testbed's folder", header.Name)
	case header.Typeflag == tar.TypeDir:
		return os.MkdirAll(target, 0o700)
	case header.Typeflag != tar.TypeReg:
		return input.Errorf("%q is neither a file nor a folder", header.Name)
	case slices.Contains(leftOut, name):
		return nil
	}
	err := os.MkdirAll(filepath.Dir(target), 0o700)
	if err != nil {
		return err
	}
	file, err := os.OpenFile(target, os.O_WRONLY|os.O_CREATE|os.O_EXCL, fs.FileMode(header.Mode)&0o755|0o600)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, content)
	return errors.Join(err, file.Sync(), file.Close())
}

// publish moves the draft's contents into dir, or none of them. The file that makes dir a testbed comes last.
func publish(draft, dir string) error {
	entries, err := os.ReadDir(draft)
	if err != nil {
		return err
	}
	var names []string
	for _, e := range entries {
		if e.Name() != keys.SettingsFile {
			names = append(names, e.Name())
		}
	}
	for i, name := range append(names, keys.SettingsFile) {
		err = os.Rename(filepath.Join(draft, name), filepath.Join(dir, name))
		if err != nil {
			for _, moved := range names[:i] {
				err = errors.Join(err, os.RemoveAll(filepath.Join(dir, moved)))
			}
			return err
		}
	}
	return errors.Join(disk.SyncDir(dir), disk.SyncDir(filepath.Dir(dir)))
}
