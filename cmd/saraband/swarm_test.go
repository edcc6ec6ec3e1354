package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server/api"
)

func TestSwarmsSurviveAServerRestartAndEqualSim(t *testing.T) {
	s, beat := startServer(t, "--swarms", "2"), filepath.Join(t.TempDir(), "beat")
	local := launch(t, s.withServerFlags("swarm", "--heartbeat", beat)...)
	remote := launch(t, "swarm", "--server", s.api, "--ca", s.folder.CAFile(), "--token-file", s.folder.TokenFile(keys.Swarm))
	file, sim := write(t, "run.yaml", smallField), filepath.Join(t.TempDir(), "sim")
	s.queue(file, "--pace", "300ms")
	s.reaches(0, api.Running, 2)
	s.end(syscall.SIGKILL)
	s.start()
	run := s.reaches(0, api.Finished, 0)
	contains(t, s.logs(), "run resuming")

	succeed(t, "sim", file, "--out", sim)
	if read(t, run.Dir, "node_rounds.csv") != read(t, sim, "node_rounds.csv") {
		t.Error("the run differs from its simulation")
	}
	for _, swarm := range []*background{local, remote} {
		swarm.await("hosting nodes=15 started=15 stopped=")
		swarm.await("hosting nodes=0")
		if status := swarm.end(syscall.SIGTERM); status != 0 {
			t.Errorf("a swarm ended with status %d", status)
		}
	}
	if strings.Count(s.logs(), "swarm left") != 2 || read(t, beat) == "" {
		t.Error("the swarms did not take their leave, or wrote no heartbeat")
	}
}

func TestSwarmSaysWhatIsWrong(t *testing.T) {
	s, file := startServer(t), write(t, "run.yaml", smallField)
	ca, token := s.folder.CAFile(), s.folder.TokenFile(keys.Swarm)
	otherCA, _ := serverCertificate(t)
	loose := write(t, "loose", "word")
	if err := os.Chmod(loose, 0o644); err != nil {
		t.Fatal(err)
	}
	t.Setenv("SARABAND_HOME", t.TempDir())
	for want, args := range map[string][]string{
		"needs --server URL":     {file},
		"server chooses":         {file, "--server", s.api},
		"swarm.token":            {"--server", s.api},
		"https://HOST:PORT":      {"--server", "localhost", "--token-file", token},
		"start it with --swarms": {"--server", s.api, "--ca", ca, "--token-file", token},
		"may not do this":        {"--server", s.api, "--ca", ca, "--token-file", s.folder.TokenFile(keys.Viewer)},
		"ca.crt with --ca":       {"--server", s.api, "--ca", otherCA, "--token-file", token},
		"NUMBER/COUNT":           {file, "--broker", s.broker, "--shard", "0/2"},
		"use fewer shards":       {file, "--broker", s.broker, "--shard", "31/40"},
		"name that with":         {file, "--broker-user", "lab"},
		"holds no certificate":   {file, "--broker", s.broker, "--broker-ca", file},
		"give --broker-cert":     {file, "--broker", s.broker, "--broker-key", file},
		"chmod 600":              {file, "--broker", s.broker, "--broker-password-file", loose},
		"is empty":               {file, "--broker", s.broker, "--broker-password-file", write(t, "empty", "\n")},
	} {
		if o := saraband(t, append([]string{"swarm"}, args...)...); o.status != 2 || !strings.Contains(o.stderr, want) {
			t.Errorf("%q: %+v, want status 2 and %q", args, o, want)
		}
	}
}
