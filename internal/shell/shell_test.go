package shell

import (
	"os/exec"
	"testing"
)

func TestAShellReadsBackWhatWasQuoted(t *testing.T) {
	for _, text := range []string{"", "runs/a-1", "two words", "it's", "$HOME `id` $(id)", "a;b\nc", `"\`, "*", "~", "x=y"} {
		got, err := exec.Command("sh", "-c", "printf '[%s]' "+Quote(text)).Output()
		if err != nil || string(got) != "["+text+"]" {
			t.Errorf("%q came back as %q: %v", text, got, err)
		}
	}
}
