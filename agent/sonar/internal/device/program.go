package device

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

// programGrace is how long a program has to exit once its input is closed.
const programGrace = time.Second

// Program is a user's driver: a process that answers each line on its standard
// input with one on its standard output. docs/sonars.md has the protocol.
type Program struct {
	Command []string

	cmd     *exec.Cmd // nil unless running
	kill    context.CancelFunc
	in, out *os.File
	lines   *bufio.Scanner
	// broken is set once answers may no longer match requests.
	broken error
}

// Connect implements [Device].
func (p *Program) Connect(ctx context.Context) error {
	_ = p.Close() // the previous process's failure has already been reported
	if err := p.start(); err != nil {
		return fmt.Errorf("cannot start the program: %w; check the command's path and permissions", err)
	}
	_, err := p.ask(ctx, "hello 1", "ok")
	return err
}

// start makes its own pipes, because those of package exec do not support deadlines.
func (p *Program) start() error {
	stdin, in, err := os.Pipe()
	if err != nil {
		return err
	}
	defer stdin.Close()
	out, stdout, err := os.Pipe()
	if err != nil {
		return errors.Join(err, in.Close())
	}
	defer stdout.Close()

	ctx, kill := context.WithCancel(context.Background())
	cmd := exec.CommandContext(ctx, p.Command[0], p.Command[1:]...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = stdin, stdout, os.Stderr
	setProcessGroup(cmd)
	if err := cmd.Start(); err != nil {
		kill()
		return errors.Join(err, in.Close(), out.Close())
	}
	*p = Program{Command: p.Command, cmd: cmd, kill: kill, in: in, out: out, lines: bufio.NewScanner(out)}
	return nil
}

// Set implements [Device].
func (p *Program) Set(ctx context.Context, reach Millimetres) (Millimetres, error) {
	if reach == 0 {
		_, err := p.ask(ctx, "off", "ok")
		return 0, err
	}
	request := fmt.Sprintf("range %.3f", reach/1000)
	actual, err := p.ask(ctx, request, "ok")
	if err == nil && actual != 0 && actual < reach {
		return 0, fmt.Errorf("the program answered %q with only %v m; make it round up", request, actual/1000)
	}
	return max(actual, reach), err
}

// Ping implements [Device].
func (p *Program) Ping(ctx context.Context) (Millimetres, error) { return p.ask(ctx, "ping", "echo") }

// ask sends a request, and returns the length in its answer or else zero.
func (p *Program) ask(ctx context.Context, request, want string) (Millimetres, error) {
	if p.broken != nil {
		return 0, p.broken
	}
	in, out := p.in, p.out
	defer context.AfterFunc(ctx, func() { _, _ = in.SetDeadline(time.Now()), out.SetDeadline(time.Now()) })()

	_, err := in.WriteString(request + "\n")
	for err == nil && p.lines.Scan() && p.lines.Err() == nil { // an error can cut a line short
		switch answer, ok := parseAnswer(p.lines.Text()); {
		case !ok:
		case answer.word == "error":
			return 0, fmt.Errorf("the program answered %q with the error %.200q", request, answer.text)
		case answer.word == want:
			return answer.length, nil
		}
	}
	switch err := cmp.Or(err, p.lines.Err()); {
	case errors.Is(err, os.ErrDeadlineExceeded):
		p.broken = fmt.Errorf("the program gave no %q line in answer to %q; check that it flushes its output", want, request)
	case errors.Is(err, bufio.ErrTooLong):
		p.broken = errors.New("the program wrote a line of over 64 kB; send its own output to standard error")
	default:
		p.broken = fmt.Errorf("the program ended before it answered %q; see its messages in the agent's log", request)
	}
	return 0, p.broken
}

// Close implements [Device].
func (p *Program) Close() error {
	if p.cmd == nil {
		return nil
	}
	cmd := p.cmd
	p.cmd = nil
	defer p.out.Close()
	defer p.kill()
	defer time.AfterFunc(programGrace, p.kill).Stop()
	if err := cmp.Or(p.in.Close(), cmd.Wait()); err != nil {
		return fmt.Errorf("the program did not exit cleanly: %w; make it exit when its input ends", err)
	}
	return nil
}

type answer struct {
	word   string // ok, echo or error
	length Millimetres
	text   string // of an error
}

// parseAnswer reports false for any line that is not an answer.
func parseAnswer(line string) (answer, bool) {
	const maxMetres = 10_000 // metres
	words := strings.Fields(line)
	switch {
	case len(words) == 0:
	case words[0] == "error":
		return answer{word: "error", text: strings.Join(words[1:], " ")}, true
	case len(words) == 1 && words[0] == "ok":
		return answer{word: "ok"}, true
	case len(words) == 2 && words[0] == "echo" && words[1] == "none":
		return answer{word: "echo"}, true
	case len(words) == 2 && (words[0] == "ok" || words[0] == "echo"):
		metres, err := strconv.ParseFloat(words[1], 64)
		if err == nil && metres >= 0 && metres <= maxMetres {
			return answer{word: words[0], length: Millimetres(math.Round(metres*1e6) / 1e3)}, true
		}
	}
	return answer{}, false
}
