package disk

import (
	"os"
	"path/filepath"
	"testing"
)

func TestReplaceFollowsNoStaleDraft(t *testing.T) {
	dir := t.TempDir()
	path, other := filepath.Join(dir, "key"), filepath.Join(t.TempDir(), "other")
	if err := os.Symlink(other, filepath.Join(dir, DraftPrefix+"key")); err != nil {
		t.Fatal(err)
	}
	for _, mode := range []os.FileMode{0o662, 0o600} { // the usual umasks would change the first
		if err := Replace(path, []byte(mode.String()), mode); err != nil {
			t.Fatal(err)
		}
		text, _ := os.ReadFile(path)
		if info, err := os.Lstat(path); err != nil || info.Mode() != mode || string(text) != mode.String() {
			t.Errorf("wrote %q as %v: %v", text, info, err)
		}
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 1 {
		t.Errorf("left %v", entries)
	}
	if _, err := os.Stat(other); err == nil {
		t.Error("wrote through the link")
	}
}
