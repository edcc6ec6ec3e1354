// Package child runs a user's program behind two pipes, and leaves none of its processes behind.
package child

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"syscall"
	"time"
)

// drainTime is how long the standard error of a program that has exited is still read, if its own children hold it open.
const drainTime = 200 * time.Millisecond

// A Process leads a process group of its own, which ends with it. Ctrl-C does not reach it, so it has time to finish.
type Process struct {
	// In and Out are its standard input and output. Unlike the pipes of package exec, they support deadlines.
	In, Out *os.File
	// Exited is closed once it has ended, and its standard error has been copied.
	Exited <-chan struct{}

	cmd *exec.Cmd
}

// Options say how a program is run.
type Options struct {
	Env    []string // added to this process's
	Stderr io.Writer
	// Tied has Linux kill the program if this process is killed. Otherwise it only finds its input closed.
	Tied bool
}

// Start runs a command.
func Start(command []string, o Options) (*Process, error) {
	stdin, in, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer stdin.Close()
	out, stdout, err := os.Pipe()
	if err != nil {
		return nil, errors.Join(err, in.Close())
	}
	defer stdout.Close()

	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = stdin, stdout, o.Stderr
	cmd.Env, cmd.SysProcAttr, cmd.WaitDelay = append(os.Environ(), o.Env...), attributes(o.Tied), drainTime
	if err := cmd.Start(); err != nil {
		return nil, errors.Join(err, in.Close(), out.Close())
	}
	exited := make(chan struct{})
	p := &Process{In: in, Out: out, Exited: exited, cmd: cmd}
	go func() {
		_ = cmd.Wait() // Stop returns its state
		p.kill()
		close(exited)
	}()
	return p, nil
}

func (p *Process) kill() { _ = syscall.Kill(-p.cmd.Process.Pid, syscall.SIGKILL) } // the group may be empty

// Stop closes the program's input, kills it unless it exits within grace, and returns how it ended.
// It may be called again, from any goroutine.
func (p *Process) Stop(grace time.Duration) *os.ProcessState {
	_ = p.In.Close() // it may be closed already
	defer p.Out.Close()
	select {
	case <-p.Exited:
		return p.cmd.ProcessState
	default:
	}
	select {
	case <-p.Exited:
	case <-time.After(grace):
		p.kill()
		_ = p.cmd.Process.Kill() // in case it has left its group
		<-p.Exited
	}
	return p.cmd.ProcessState
}
