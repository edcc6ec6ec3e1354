// Saraband runs a field of battery-powered sensors so that the area stays
// watched for as long as it can be, and keeps the history.
//
// Try "saraband demo", then "saraband help".
package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/cli/command"
	"saraband/internal/version"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	os.Exit(execute(ctx, os.Args, os.Stdout, os.Stderr))
}

// execute runs one command line and returns its exit status.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	return command.Execute(ctx, &cli.App{
		Name:      "saraband",
		Usage:     "keep a sensor field watched for as long as it can be",
		Version:   version.String(),
		Writer:    stdout,
		ErrWriter: stderr,
		Commands: []*cli.Command{
			demoCommand(), runCommand(), simCommand(), sweepCommand(), checkCommand(), sqlCommand(), dbCommand(), exportCommand(),
			reportCommand(), dashboardCommand(), initCommand(), keysCommand(), swarmCommand(), serveCommand(), statusCommand(), stopCommand(),
			deployCommand(), command.Completion(),
		},
	}, args)
}

// outliveReader keeps a closed pipe, as under "| head", from killing the process
// with sonars on and the private cluster running, until undo is called.
func outliveReader() (undo func()) {
	pipe := make(chan os.Signal, 1)
	signal.Notify(pipe, syscall.SIGPIPE)
	return func() { signal.Stop(pipe) }
}
