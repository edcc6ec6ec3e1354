package outside

import (
	"os"
	"regexp"
	"testing"
)

// Distributions and the official image build with the Go that they have, and fetch no other.
func TestAnyPatchReleaseOfGoWillDo(t *testing.T) {
	for file, want := range map[string]string{
		"../../go.mod":                       `(?m)^go 1\.\d+\.0\n\nrequire`,
		"../../testbed/container/Dockerfile": `(?s)\nENV GOTOOLCHAIN=auto\n.*\nRUN go mod download\n`,
	} {
		text, err := os.ReadFile(file)
		check(t, err)
		if !regexp.MustCompile(want).Match(text) {
			t.Errorf("%s does not match %s", file, want)
		}
	}
}
