//go:build compose

package composetest

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"saraband/cmd/internal/server/api"
	"saraband/test/testtool"
)

// stack is the project's docker-compose.yml, under a name and ports of its own.
type stack struct {
	t       *testing.T
	project string
	program []string // Compose, with its options
	env     []string
}

// newStack shows the server the run files in the folder fields. Whatever it
// makes is removed when the test ends.
func newStack(t *testing.T, fields string) *stack {
	s := &stack{t: t, project: "saraband-test-" + strings.ToLower(rand.Text()[:8])}
	if s.program = []string{testtool.Need(t, "docker"), "compose"}; exec.Command("docker", "compose", "version").Run() != nil {
		s.program = []string{testtool.Need(t, "docker-compose")}
	}
	s.program = append(s.program, "--project-name", s.project, "--file", "../../../../docker-compose.yml")
	s.env = append(os.Environ(), "SARABAND_FIELDS="+fields, "SARABAND_FIRST_RUN=", "COMPOSE_HTTP_TIMEOUT=180",
		"SARABAND_API_PORT=0", "SARABAND_MQTT_PORT=0", "SARABAND_DB_PORT=0", "SARABAND_DASHBOARD_PORT=0")
	t.Cleanup(func() {
		if t.Failed() {
			logs, _ := s.try(slices.Concat(s.program, []string{"logs", "--no-color", "--tail=40"})...)
			t.Log(logs)
		}
		s.compose("down", "--volumes", "--rmi=local", "--remove-orphans", "--timeout=1")
		// The build's first stage has no name, but inherits its stand-in's label.
		s.must("docker", "image", "prune", "--force", "--filter=label=saraband.standin")
	})
	return s
}

// try returns a command's standard output.
func (s *stack) try(args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(s.t.Context()), 6*time.Minute)
	defer cancel()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Env, cmd.Stderr = s.env, &stderr
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%q: %w\n%s%s", args, err, out, &stderr)
	}
	return strings.TrimSpace(string(out)), err
}

func (s *stack) must(args ...string) string {
	s.t.Helper()
	out, err := s.try(args...)
	if err != nil {
		s.t.Fatal(err)
	}
	return out
}

func (s *stack) compose(args ...string) string {
	s.t.Helper()
	return s.must(slices.Concat(s.program, args)...)
}

// containers returns the ids of a service's running containers.
func (s *stack) containers(service string) []string {
	s.t.Helper()
	return strings.Fields(s.must("docker", "ps", "--quiet",
		"--filter=label=com.docker.compose.project="+s.project, "--filter=label=com.docker.compose.service="+service))
}

func (s *stack) inspect(container, format string) string {
	s.t.Helper()
	return s.must("docker", "inspect", "--format", format, container)
}

func (s *stack) onServer(args ...string) string {
	s.t.Helper()
	return s.must(append([]string{"docker", "exec", s.containers("server")[0]}, args...)...)
}

func (s *stack) status() (status api.Status) {
	s.t.Helper()
	if err := json.Unmarshal([]byte(s.onServer("saraband", "status", "--json")), &status); err != nil {
		s.t.Fatal(err)
	}
	return status
}

// psql runs a query as the docs say to.
func (s *stack) psql(query string) (string, error) {
	return s.try(slices.Concat(s.program, []string{"run", "--rm", "-T", "psql", "--no-align", "--tuples-only", "--command", query})...)
}

// agentsIn counts a container's open connections to the broker.
func (s *stack) agentsIn(container string) (agents int) {
	s.t.Helper()
	const brokerPort, established = ":22B3", "01"
	for line := range strings.Lines(s.must("docker", "exec", container, "cat", "/proc/net/tcp")) {
		if f := strings.Fields(line); strings.HasSuffix(f[2], brokerPort) && f[3] == established {
			agents++
		}
	}
	return agents
}

// await asks less often than testtool.Eventually, since each answer takes processes.
func (s *stack) await(what string, holds func() bool) {
	s.t.Helper()
	for deadline := time.Now().Add(90 * time.Second); !holds(); time.Sleep(300 * time.Millisecond) {
		if time.Now().After(deadline) {
			s.t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// step logs how long a part of the story takes.
func (s *stack) step(name string, do func()) {
	s.t.Helper()
	began := time.Now()
	do()
	s.t.Logf("%5.1f s  %s", time.Since(began).Seconds(), name)
}
