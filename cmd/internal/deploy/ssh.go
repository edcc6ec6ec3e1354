package deploy

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"time"

	"saraband/internal/say"
)

// SSH reaches boards with the system's ssh, and so with the user's settings,
// keys, jump hosts and known hosts.
type SSH struct {
	Config string // for -F, if not empty
	// Silence is the idle timeout: how long a host may print nothing before it counts as failed.
	Silence time.Duration
}

// bootstrap is the only command that a board is given. It decodes the first line of its input and
// runs it as root. It works under any login shell.
const bootstrap = `sh -c 'read -r s; s=$(echo "$s" | base64 -d); [ "$(id -u)" = 0 ] && exec sh -c "$s"; exec sudo -n sh -c "$s"'`

func (s SSH) command(ctx context.Context, target string) *exec.Cmd {
	// These options override only settings that a config may have for interactive logins.
	args := []string{"-T", "-o", "BatchMode=yes", "-o", "ClearAllForwardings=yes", "-o", "RemoteCommand=none"}
	if s.Config != "" {
		args = append(args, "-F", s.Config)
	}
	cmd := exec.CommandContext(ctx, "ssh", append(args, "--", target, bootstrap)...)
	// BatchMode does not apply to a jump host's ssh. Without a terminal or askpass, that cannot
	// prompt either.
	cmd.Env = append(os.Environ(), "SSH_ASKPASS_REQUIRE=never")
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	cmd.WaitDelay = time.Second // a ControlPersist master may keep the pipes
	return cmd
}

// run runs a script on a board, and passes on each "@word text" that it prints.
func (s SSH) run(ctx context.Context, target, script string, input []byte, onLine func(word, text string)) error {
	alive, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	watchdog := time.AfterFunc(s.Silence, func() {
		cancel(fmt.Errorf("no answer for %v; check the board's power and network, or raise --timeout", say.Duration(s.Silence)))
	})
	defer watchdog.Stop()

	var stderr tail
	answers, stdout := io.Pipe()
	cmd := s.command(alive, target)
	cmd.Stdin = io.MultiReader(strings.NewReader(base64.StdEncoding.EncodeToString([]byte(script))+"\n"), bytes.NewReader(input))
	cmd.Stdout, cmd.Stderr = stdout, &stderr
	ended := make(chan error, 1)
	go func() {
		ended <- cmd.Run()
		stdout.Close() //nolint:errcheck // a pipe's Close cannot fail
	}()
	for lines := bufio.NewScanner(answers); lines.Scan(); {
		if line, ours := strings.CutPrefix(lines.Text(), "@"); ours {
			watchdog.Reset(s.Silence)
			word, text, _ := strings.Cut(line, " ")
			onLine(word, text)
		}
	}
	answers.Close() //nolint:errcheck // this cannot fail either; it unblocks a writer whose line was too long

	switch err := <-ended; {
	case err == nil, errors.Is(err, exec.ErrWaitDelay):
		return nil
	case ctx.Err() != nil:
		return errors.New("interrupted")
	case alive.Err() != nil:
		return context.Cause(alive)
	default:
		return errors.New(explain(cmp.Or(strings.TrimSuffix(stderr.String(), "."), "ssh: "+err.Error())))
	}
}

const allowSudo = "deploy needs root or passwordless sudo, which Raspberry Pi OS no longer allows by default; " +
	`log in to the board and run: echo "$USER ALL=(ALL) NOPASSWD: ALL" | sudo tee -a /etc/sudoers.d/nopasswd`

// explain appends the fix to the most common errors of ssh and sudo.
func explain(message string) string {
	for _, known := range []struct{ sign, fix string }{
		{"Host key verification failed", "log in once with ssh, and check the host's key"},
		{"Permission denied (", "give the host your public key with ssh-copy-id, and load it with ssh-add"},
		{"password is required", allowSudo},
		{"interactive authentication is required", allowSudo}, // as sudo-rs says it
		{"sudo: not found", "log in as root, or install sudo"},
	} {
		if strings.Contains(message, known.sign) {
			return message + "; " + known.fix
		}
	}
	return message
}

// tail keeps the end of what is written to it.
type tail struct{ text []byte }

func (t *tail) Write(p []byte) (int, error) {
	t.text = append(t.text, p...)
	t.text = t.text[max(0, len(t.text)-2048):]
	return len(p), nil
}

// String returns the last few lines as one.
func (t *tail) String() string {
	lines := strings.FieldsFunc(string(t.text), func(r rune) bool { return r == '\r' || r == '\n' })
	return strings.TrimPrefix(strings.Join(lines[max(0, len(lines)-3):], "; "), "saraband-agent: ")
}
