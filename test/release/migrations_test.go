package release

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// A database never applies a migration twice, so an edit to a released one would
// reach new databases only. A change needs a new migration.
func TestReleasedMigrationsAreUnedited(t *testing.T) {
	released, err := os.ReadFile(fixtures + "/migrations.sha256")
	must(t, err)
	paths, err := sources()
	must(t, err)

	for line := range strings.SplitSeq(strings.TrimSpace(string(released)), "\n") {
		want, name, _ := strings.Cut(line, "  ")
		var got []string
		for _, path := range paths {
			if filepath.Base(path) == name {
				text, err := os.ReadFile(path)
				must(t, err)
				got = append(got, fmt.Sprintf("%x", sha256.Sum256(text)))
			}
		}
		expect(t, "the SHA-256 of "+name, got, want)
	}
}
