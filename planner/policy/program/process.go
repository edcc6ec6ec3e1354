package program

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"
	"time"

	"saraband/internal/child"
	"saraband/internal/say"
)

const (
	exitGrace = time.Second // for a program to exit once its input is closed
	maxLine   = 16 << 20    // bytes; the radii of 100,000 nodes take an eighth of it

	// A program's last words are this much of the end of its standard error.
	lastBytes = 500
	lastLines = 4
)

// A process is a running program, as lines in and lines out.
type process struct {
	*child.Process
	timeout time.Duration
	encoder *json.Encoder
	lines   *bufio.Scanner
	stderr  tail
}

// start runs a program, and closes its pipes as soon as done is closed.
func start(path string, o Options, done <-chan struct{}) (_ *process, err error) {
	p := &process{timeout: o.Timeout, stderr: tail{w: o.Stderr}}
	// Python holds its output back in a pipe, which would look like a hang.
	if p.Process, err = child.Start([]string{path}, child.Options{Env: []string{"PYTHONUNBUFFERED=1"}, Stderr: &p.stderr, Tied: true}); err != nil {
		return nil, fmt.Errorf("it cannot be started: %w; check that it is executable, and that a script's first line names an installed interpreter,"+
			" as in #!/usr/bin/env python3", err)
	}
	p.encoder, p.lines = json.NewEncoder(p.In), bufio.NewScanner(p.Out)
	p.lines.Buffer(nil, maxLine)
	go func() {
		select {
		case <-done:
			p.Stop(exitGrace)
		case <-p.Exited:
		}
	}()
	return p, nil
}

// allow sets the time by which all reading and writing must be done.
func (p *process) allow(until time.Time) {
	_, _ = p.In.SetDeadline(until), p.Out.SetDeadline(until) // on a closed pipe the next use fails
}

func (p *process) send(m message) error { return p.encoder.Encode(m) }

// receive returns a line that is valid until the next call.
func (p *process) receive() ([]byte, error) {
	if p.lines.Scan() && p.lines.Err() == nil { // an error can cut a line short
		return p.lines.Bytes(), nil
	}
	return nil, cmp.Or(p.lines.Err(), io.EOF)
}

// fail ends the process, and explains the error that talking to it gave.
func (p *process) fail(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, syscall.EPIPE) {
		err = fmt.Errorf("it ended before it answered (%v)", p.Stop(exitGrace))
	}
	p.Stop(0)
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		err = fmt.Errorf("it gave no radii within %v; check that it reads each line and flushes each answer, or raise --policy-timeout", say.Duration(p.timeout))
	case errors.Is(err, bufio.ErrTooLong):
		err = fmt.Errorf("it wrote a line of over %d MB; end each answer with a newline", maxLine>>20)
	}
	if words := p.stderr.lastWords(); words != "" {
		return fmt.Errorf("%w; its last words: %q", err, words)
	}
	return err
}

// tail passes output on, and keeps its end. That may be read once the process has been stopped.
type tail struct {
	w   io.Writer
	end []byte
}

func (t *tail) Write(p []byte) (int, error) {
	_, _ = t.w.Write(p) // a closed terminal must not fail the policy
	t.end = append(t.end, p...)
	t.end = append(t.end[:0], t.end[max(len(t.end)-lastBytes, 0):]...)
	return len(p), nil
}

func (t *tail) lastWords() string {
	lines := strings.Split(strings.TrimSpace(string(t.end)), "\n")
	return strings.Join(strings.Fields(strings.Join(lines[max(len(lines)-lastLines, 0):], " | ")), " ")
}
