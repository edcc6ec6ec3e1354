package backup

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"saraband/cmd/internal/keys"
	"saraband/internal/input"
	"saraband/test/storetest"
)

func newTestbed(t testing.TB) keys.Folder {
	t.Helper()
	folder := keys.Folder(filepath.Join(t.TempDir(), "testbed"))
	_, err := folder.Init(keys.Setup{})
	storetest.Must(t, err)
	return folder
}

func archiveOf(t testing.TB, folder keys.Folder) []byte {
	t.Helper()
	var archive bytes.Buffer
	_, err := Write(t.Context(), folder, &archive)
	storetest.Must(t, err)
	return archive.Bytes()
}

// pack makes an archive that starts with a manifest, unless that is empty.
func pack(t testing.TB, manifest string, members ...*tar.Header) []byte {
	t.Helper()
	var out bytes.Buffer
	archive := tar.NewWriter(&out)
	if manifest != "" {
		storetest.Must(t, writeMember(archive, &tar.Header{Name: manifestName}, []byte(manifest)))
	}
	for _, header := range members {
		storetest.Must(t, archive.WriteHeader(header))
	}
	storetest.Must(t, archive.Close())
	return zipped(t, out.Bytes())
}

func zipped(t testing.TB, data []byte) []byte {
	t.Helper()
	var out bytes.Buffer
	zipper := gzip.NewWriter(&out)
	_, err := zipper.Write(data)
	storetest.Must(t, errors.Join(err, zipper.Close()))
	return out.Bytes()
}

// restoreAlone restores into a new folder, and checks that nothing else is written, nor anything after an error.
func restoreAlone(t *testing.T, archive []byte) (string, error) {
	t.Helper()
	parent := t.TempDir()
	dir := filepath.Join(parent, "restored")
	_, err := Restore(t.Context(), bytes.NewReader(archive), keys.Folder(dir))
	left, readErr := os.ReadDir(parent)
	storetest.Must(t, readErr)
	if len(left) > 1 || err != nil && len(left) > 0 {
		t.Errorf("%v is left after the error %v", left, err)
	}
	return dir, err
}

func TestABadArchiveLeavesNothing(t *testing.T) {
	const v1 = `{"format_version":1}`
	good, settings := archiveOf(t, newTestbed(t)), &tar.Header{Name: "testbed/testbed.json"}
	flipped := func(at int) []byte {
		bad := slices.Clone(good)
		bad[at] ^= 1
		return bad
	}
	for name, c := range map[string]struct {
		archive []byte
		want    string
	}{
		"empty":            {nil, "not a Saraband backup"},
		"text":             {[]byte("id,x,y\ngate,1,2\n"), "not a Saraband backup"},
		"other gzip":       {zipped(t, bytes.Repeat([]byte("text\n"), 200)), "not a Saraband backup"},
		"empty tar":        {pack(t, ""), "not a Saraband backup"},
		"other tar":        {pack(t, "", settings), "not a Saraband backup"},
		"half":             {good[:len(good)/2], "cut short"},
		"no checksum":      {good[:len(good)-8], "cut short"},
		"a flipped bit":    {flipped(len(good) / 2), "copy it again"},
		"a wrong checksum": {flipped(len(good) - 6), "damaged"},
		"newer":            {pack(t, `{"format_version":2}`, settings), "use a newer Saraband"},
		"no version":       {pack(t, `{}`, settings), "damaged"},
		"no testbed":       {pack(t, v1, &tar.Header{Name: "testbed/notes"}), "holds no testbed.json"},
		"a file twice":     {pack(t, v1, settings, settings), "damaged"},
		"a path outside":   {pack(t, v1, settings, &tar.Header{Name: "testbed/../../stray"}), "outside"},
		"a link":           {pack(t, v1, settings, &tar.Header{Name: "testbed/runs", Typeflag: tar.TypeSymlink, Linkname: ".."}), "neither a file"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := restoreAlone(t, c.archive)
			if !input.IsBad(err) || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want bad input and %q", err, c.want)
			}
		})
	}
}

func TestRunsOnAnotherDiskAreSavedAndSecretsStayPrivate(t *testing.T) {
	folder, other := newTestbed(t), filepath.Join(t.TempDir(), "disk")
	storetest.Must(t, os.MkdirAll(filepath.Join(other, "a"), 0o700))
	storetest.Must(t, os.WriteFile(filepath.Join(other, "a", "journal"), []byte("rounds"), 0o600))
	storetest.Must(t, os.Symlink(other, filepath.Join(string(folder), "runs")))
	storetest.Must(t, os.WriteFile(filepath.Join(string(folder), "serve.json"), nil, 0o600))

	dir, err := restoreAlone(t, archiveOf(t, folder))
	storetest.Must(t, err)
	if got, _ := os.ReadFile(filepath.Join(dir, "runs", "a", "journal")); string(got) != "rounds" {
		t.Errorf("the journal holds %q", got)
	}
	if info, err := os.Stat(filepath.Join(dir, "ca.key")); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the authority's key: %v, %v", info, err)
	}
	if _, err := os.Stat(filepath.Join(dir, "serve.json")); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("the old server's address was restored: %v", err)
	}

	storetest.Must(t, os.RemoveAll(other))
	if _, err := Write(t.Context(), folder, new(bytes.Buffer)); err == nil {
		t.Error("a backup passed over runs whose disk is not mounted")
	}
}

func FuzzRestore(f *testing.F) {
	f.Add(manifestName, `{"format_version":1}`, "testbed/testbed.json", byte(tar.TypeReg))
	f.Add(manifestName, `{"format_version":1}`, "testbed/runs/", byte(tar.TypeDir))
	f.Fuzz(func(t *testing.T, first, manifest, second string, kind byte) {
		var out bytes.Buffer
		archive := tar.NewWriter(&out)
		_ = writeMember(archive, &tar.Header{Name: first}, []byte(manifest)) // a broken tar file is input too
		_ = archive.WriteHeader(&tar.Header{Name: second, Typeflag: kind})
		_ = archive.Close()
		dir, err := restoreAlone(t, zipped(t, out.Bytes()))
		if err == nil && !keys.Folder(dir).Exists() {
			t.Error("what was restored is no testbed")
		}
	})
}
