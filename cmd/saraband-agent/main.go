// Saraband-agent makes a Linux board a node of a Saraband testbed. It sets the
// board's sonars as the planner says, and reports its charge and position.
//
// Try "saraband-agent selftest", then "saraband-agent run".
package main

import (
	"context"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/board"
	"saraband/cmd/internal/cli/command"
	"saraband/internal/input"
	"saraband/internal/version"
)

func main() {
	// The live heap is tiny, and by default 4 MB of garbage would pile up on it.
	debug.SetGCPercent(25)
	// Catch SIGHUP too, so that a lost SSH session leaves the sonars off.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	context.AfterFunc(ctx, stop)                            // a second Ctrl-C ends the process at once
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) // a closed pipe must not kill the process
	os.Exit(execute(ctx, os.Args, os.Stdout, os.Stderr))
}

// execute runs one command line and returns its exit status.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	app := &cli.App{
		Name:      "saraband-agent",
		Usage:     "make this board a node of a Saraband testbed",
		UsageText: "saraband-agent [COMMAND] [--config FILE]\nThe default command is run.",
		Version:   version.String(),
		Writer:    stdout,
		ErrWriter: stderr,
		Commands: []*cli.Command{
			runCommand(), selftestCommand(), calibrateCommand(), waitCommand(), rechargedCommand(), command.Completion(),
		},
	}
	return command.Execute(ctx, app, append(args[:1:1], commandFirst(app, args[1:])...))
}

// commandFirst reorders args so that --config may come before the command, which defaults to run.
func commandFirst(app *cli.App, args []string) []string {
	at := 0
	if len(args) > 0 && strings.HasPrefix(args[0], "--config=") {
		at = 1
	} else if len(args) > 1 && (args[0] == "--config" || args[0] == "-c") {
		at = 2
	}
	switch own := []string{"-h", "--help", "-v", "--version", "--generate-bash-completion"}; {
	case at < len(args) && app.Command(args[at]) != nil:
		return slices.Concat(args[at:at+1], args[:at], args[at+1:])
	case len(args) == 0 || strings.HasPrefix(args[0], "-") && !slices.Contains(own, args[0]):
		return append([]string{"run"}, args...)
	}
	return args
}

// withSettings adds --config to a command, and passes the loaded settings to its action.
func withSettings(c *cli.Command, action func(*cli.Context, board.Settings) error) *cli.Command {
	c.Flags = append(c.Flags, &cli.PathFlag{
		Name: "config", Aliases: []string{"c"}, Value: board.DefaultFile, Usage: "read the settings from `FILE`",
	})
	c.Action = func(c *cli.Context) error {
		if c.Args().Present() {
			return input.Errorf("%s takes no argument, found %q; name the settings with --config FILE", c.Command.Name, c.Args().First())
		}
		settings, err := board.Load(c.Path("config"))
		if err != nil {
			return err
		}
		return action(c, settings)
	}
	return c
}

func logger(c *cli.Context) *slog.Logger {
	var opts slog.HandlerOptions
	if c.Bool("verbose") {
		opts.Level = slog.LevelDebug
	}
	return slog.New(slog.NewTextHandler(c.App.ErrWriter, &opts))
}
