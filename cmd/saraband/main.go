// Saraband runs a field of battery-powered sensors so that the area stays
// watched for as long as it can be, and keeps the history.
//
// Try "saraband demo", then "saraband help".
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/cli/command"
	"saraband/internal/input"
	"saraband/internal/version"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	go limitGarbage()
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
		Commands: slices.Concat(
			command.Group("Try it", withPolicies(demoCommand()), withPolicies(runCommand()), withPolicies(simCommand())),
			command.Group("Plan a site", withPolicies(checkCommand()), withPolicies(placeCommand())),
			command.Group("Deploy", initCommand(), keysCommand(), withPolicies(serveCommand()), deployCommand(), deployKeyCommand(), swarmCommand()),
			command.Group("Operate", statusCommand(), withPolicies(forecastCommand()), nodeCommand(), setCommand(), replanCommand(),
				pauseCommand(), resumeCommand(), stopCommand(), backupCommand(), restoreCommand()),
			command.Group("Study the results", dashboardCommand(), reportCommand(), sqlCommand(), exportCommand(), dbCommand(), withPolicies(sweepCommand())),
			command.Group("Get help", command.Completion()),
		),
		CustomAppHelpTemplate: command.GroupedHelp,
	}, args)
}

func warn(c *cli.Context, warnings ...string) {
	for _, w := range warnings {
		fmt.Fprintln(c.App.ErrWriter, "warning:", w)
	}
}

// noArguments is the Before of a command that takes only flags.
func noArguments(c *cli.Context) error {
	if c.Args().Present() {
		return input.Errorf("%s takes no arguments", c.Command.HelpName)
	}
	return nil
}

// atMostOneRun also refuses an empty argument, as from an unset variable, which must not mean the current run.
func atMostOneRun(c *cli.Context) error {
	if c.NArg() > 1 || c.NArg() == 1 && c.Args().First() == "" {
		return input.Errorf("%s takes one run, but got %q", c.Command.Name, c.Args().Slice())
	}
	return nil
}

// needSubcommand is the Action of a command that only groups others.
func needSubcommand(c *cli.Context) error {
	if !c.Args().Present() {
		return cli.ShowSubcommandHelp(c)
	}
	var names []string
	for _, sub := range c.Command.Subcommands {
		names = append(names, sub.Name)
	}
	last := len(names) - 1
	return input.Errorf("%s has no command %q; use %s or %s", c.Command.Name, c.Args().First(), strings.Join(names[:last], ", "), names[last])
}
