package main

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"saraband/broker"
	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/keys/keyfile"
	"saraband/test/pgtest"
	"saraband/test/testtool"
	"saraband/wire/link"
)

var anySecret = regexp.MustCompile(`[0-9a-f]{64}|PRIVATE KEY`)

func TestInitPrintsAWorkingPsqlCommandAndNoSecret(t *testing.T) {
	testtool.Need(t, "psql")
	dir, db := filepath.Join(t.TempDir(), "it's here"), pgtest.URL(t)
	first := succeed(t, "init", "--dir", dir, "--db", db, "--host", "gateway.example")
	password := read(t, dir, "database.pgpass")
	role := strings.Split(password, ":")[3]
	defer func() { // roles outlive the test's database
		if _, err := pgtest.Connect(t, db).Exec(t.Context(), "drop owned by "+role+"; drop role "+role); err != nil {
			t.Error(err)
		}
	}()
	again := succeed(t, "init", "--dir", dir, "--db", db, "--host", "gateway.example")
	if !strings.Contains(again.stdout, "up to date") || read(t, dir, "database.pgpass") != password {
		t.Errorf("a second init changed something: %+v", again)
	}
	rotated := succeed(t, "keys", "rotate", "database", "--dir", dir, "--db", db)
	if read(t, dir, "database.pgpass") == password {
		t.Error("the password was not rotated")
	}
	if all := first.stdout + first.stderr + rotated.stdout + rotated.stderr; anySecret.MatchString(all) {
		t.Errorf("a secret was printed:\n%s", all)
	}

	psql := regexp.MustCompile(`PGPASSFILE=.*`).FindString(first.stdout)
	out, err := exec.CommandContext(t.Context(), "sh", "-c", psql+" -XAtc 'select current_user, count(*) from runs'").CombinedOutput()
	if err != nil || string(out) != role+"|0\n" {
		t.Errorf("%s: %v: %s", psql, err, out)
	}
}

func TestRevokeInAnotherProcessCutsANodeOff(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	dir, out := t.TempDir(), t.TempDir()
	t.Setenv("SARABAND_DIR", dir)
	succeed(t, "init", "--db", "none")
	nodes := write(t, "row.csv", "id,x,y\na,0,0\nb,5,0\n")
	succeed(t, "keys", "add", "--nodes", nodes, "--out", out)
	key, err := keyfile.Load(filepath.Join(out, "a.key"))
	check(err)

	ring, err := keys.Folder(dir).Open(nil)
	check(err)
	b, err := broker.Start(broker.Config{TLS: ring.ServerTLS(), Authority: ring})
	check(err)
	defer b.Close()
	cfg, err := key.Link(b.URL())
	check(err)
	conn, err := link.Dial(t.Context(), cfg)
	check(err)
	defer conn.Close()

	check(program(t, "keys", "revoke", "a").Run())
	testtool.Eventually(t, "the cut and a refused redial", func() bool {
		s := b.Stats()
		return s.Revoked == 1 && s.Refused > 0 && s.Clients == 0
	})
	if o := succeed(t, "keys", "add", "--nodes", nodes, "--out", out); o.stdout != "" || !strings.Contains(o.stderr, `left "a" revoked`) {
		t.Errorf("adding again: %+v", o)
	}
	if o := succeed(t, "keys", "list"); !regexp.MustCompile(`\na .* revoked .*\nb .* good\n$`).MatchString(o.stdout) {
		t.Errorf("the list:\n%s", o.stdout)
	}
	if o := succeed(t, "keys", "list", "--json"); anySecret.MatchString(o.stdout) || !strings.Contains(o.stdout, `"id":"b"`) {
		t.Errorf("the list:\n%s", o.stdout)
	}
}

func TestKeysExplainBadInput(t *testing.T) {
	t.Setenv("SARABAND_DIR", t.TempDir())
	succeed(t, "init", "--db", "none")
	for want, args := range map[string][]string{
		"saraband init":    {"keys", "list", "--dir", t.TempDir()},
		"--nodes FILE":     {"keys", "add"},
		"has no key":       {"keys", "revoke", "nobody"},
		"add --replace":    {"keys", "rotate", "n1"},
		"no command":       {"keys", "remove"},
		"write --host":     {"init", "gateway"},
		"scheme or port":   {"init", "--db", "none", "--host", "gateway:8883"},
		"not a PostgreSQL": {"init", "--db", "nonsense"},
	} {
		if o := saraband(t, args...); o.status != 2 || !strings.Contains(o.stderr, want) {
			t.Errorf("%q: %+v, want status 2 and %q", args, o, want)
		}
	}
}

func TestReplacingAnUnknownKeyWarns(t *testing.T) {
	dir, out := filepath.Join(t.TempDir(), "testbed"), t.TempDir()
	succeed(t, "init", "--dir", dir, "--db", "none")
	contains(t, succeed(t, "keys", "add", "--replace", "oka", "--dir", dir, "--out", out).stderr, "no key to replace", "oka")
	if again := succeed(t, "keys", "add", "--replace", "oka", "--dir", dir, "--out", out); strings.Contains(again.stderr, "no key to replace") {
		t.Error(again.stderr)
	}
}
