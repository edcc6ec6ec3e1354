package device

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"time"

	"saraband/internal/child"
)

// programGrace is how long a program has to exit once its input is closed.
const programGrace = time.Second

// Program is a user's driver: a process that answers each line on its standard
// input with one on its standard output. docs/sonars.md has the protocol.
type Program struct {
	Command []string

	process *child.Process // nil unless running
	lines   *bufio.Scanner
	// broken is set once answers may no longer match requests.
	broken error
}

// Connect implements [Device].
func (p *Program) Connect(ctx context.Context) error {
	_ = p.Close() // the previous process's failure has already been reported
	process, err := child.Start(p.Command, child.Options{Stderr: os.Stderr})
	if err != nil {
		return fmt.Errorf("cannot start the program: %w; check the command's path and permissions", err)
	}
	*p = Program{Command: p.Command, process: process, lines: bufio.NewScanner(process.Out)}
	_, err = p.ask(ctx, "hello 1", "ok")
	return err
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
	if p.process == nil {
		return 0, errors.New("the program is not running")
	}
	in, out := p.process.In, p.process.Out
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
	if p.process == nil {
		return nil
	}
	state := p.process.Stop(programGrace)
	p.process = nil
	if state == nil || !state.Success() {
		return fmt.Errorf("the program did not exit cleanly: %v; make it exit when its input ends", state)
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
	const maxMetres = 10_000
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
