package keyfile

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"saraband/internal/input"
)

const sound = `{"version":1,"testbed":"t","node":"n","user":"node-n","password":"sesame"}`

func TestLoadNamesTheFaultAndNeverThePassword(t *testing.T) {
	for _, c := range []struct {
		text string
		mode os.FileMode
		want string
	}{
		{sound, 0o640, "chmod 600"},
		{sound[:len(sound)-2], 0o600, "not a node's key"},
		{strings.Replace(sound, ":1", ":2", 1), 0o600, "newer Saraband"},
		{strings.Replace(sound, "node-n", "", 1), 0o600, "lacks"},
		{strings.Replace(sound, "}", `,"ca":"x"}`, 1), 0o400, "certificate is damaged"},
	} {
		path := filepath.Join(t.TempDir(), "n.key")
		if err := errors.Join(os.WriteFile(path, []byte(c.text), c.mode), os.Chmod(path, c.mode)); err != nil {
			t.Fatal(err)
		}
		_, err := Load(path)
		if !input.IsBad(err) || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), path) || strings.Contains(err.Error(), "sesame") {
			t.Errorf("%s: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestKeyIsNotSentWithoutTLS(t *testing.T) {
	for _, url := range []string{"mqtt://host", "TCP://host"} {
		if _, err := (Key{CA: "any"}).Link(url); !input.IsBad(err) || !strings.Contains(err.Error(), "mqtts://") {
			t.Errorf("%s: got %v", url, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(sound))
	f.Fuzz(func(t *testing.T, data []byte) {
		key, err := parse(data)
		if err != nil {
			return
		}
		if cfg, err := key.Link("mqtts://host"); err != nil || cfg.Username == "" || cfg.Password == "" {
			t.Errorf("accepted a key that cannot connect: %v", err)
		}
	})
}
