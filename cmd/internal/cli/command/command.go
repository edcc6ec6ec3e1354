// Package command holds the conventions that Saraband's programs share: flags before
// or after arguments, errors on standard error, and the exit statuses.
package command

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/urfave/cli/v2"

	"saraband/internal/input"
	"saraband/internal/say"
)

// parsing is held until a command starts, because urfave/cli writes to its global help flag
// meanwhile. Tests execute several command lines at once.
var parsing sync.Mutex

// Execute runs a command line. It returns 0 for success, 2 for bad input and 1
// for any other failure.
func Execute(ctx context.Context, app *cli.App, args []string) int {
	app.EnableBashCompletion = true
	app.ExitErrHandler = func(*cli.Context, error) {} // the library would exit by itself
	app.OnUsageError = usageError
	app.Action = func(c *cli.Context) error {
		if c.Args().Present() {
			return unknownCommand(app, c.Args().First())
		}
		return cli.ShowAppHelp(c)
	}
	var unknown error
	app.CommandNotFound = func(_ *cli.Context, name string) { unknown = unknownCommand(app, name) }
	parsing.Lock()
	parsed := sync.OnceFunc(parsing.Unlock)
	defer parsed()
	configure(app.Commands, parsed)

	err := app.RunContext(ctx, append(args[:1:1], flagsFirst(app.Commands, args[1:])...))
	err = cmp.Or(err, unknown)
	if err == nil {
		return 0
	}
	fmt.Fprintf(app.ErrWriter, "%s: %v\n", app.Name, err)
	if input.IsBad(err) {
		return 2
	}
	return 1
}

func configure(commands []*cli.Command, parsed func()) {
	for _, c := range commands {
		if action := c.Action; action != nil {
			c.Action = func(ctx *cli.Context) error { parsed(); return action(ctx) }
		}
		c.OnUsageError = usageError
		c.HideHelpCommand = true // or a file named "help" could not be an argument
		for _, flag := range c.Flags {
			if f, ok := flag.(*cli.DurationFlag); ok {
				f.DefaultText = cmp.Or(f.DefaultText, say.Duration(f.Value))
			}
		}
		configure(c.Subcommands, parsed)
	}
}

func usageError(c *cli.Context, err error, _ bool) error {
	return input.Errorf("%w; see \"%s --help\"", err, c.Command.HelpName)
}

func unknownCommand(app *cli.App, name string) error {
	var names []string
	for _, c := range app.VisibleCommands() {
		names = append(names, c.Name)
	}
	return input.Errorf("there is no command %q; use one of %s", name, strings.Join(names, ", "))
}

// flagsFirst moves a command's flags ahead of its arguments, as urfave/cli requires.
func flagsFirst(commands []*cli.Command, args []string) []string {
	if len(args) == 0 {
		return nil
	}
	at := slices.IndexFunc(commands, func(c *cli.Command) bool { return c.HasName(args[0]) })
	if at < 0 || args[len(args)-1] == "--generate-bash-completion" {
		return args
	}
	command := commands[at]
	if len(command.Subcommands) > 0 {
		return append(args[:1:1], flagsFirst(command.Subcommands, args[1:])...)
	}

	flags, others := args[:1:1], []string{"--"}
	for rest := args[1:]; len(rest) > 0; {
		name, _, hasValue := strings.Cut(strings.TrimLeft(rest[0], "-"), "=")
		taken := 1
		switch {
		case rest[0] == "--":
			others, taken = append(others, rest[1:]...), len(rest)
		case !strings.HasPrefix(rest[0], "-") || name == "" || strings.ContainsAny(name, " \t\n"):
			others = append(others, rest[0]) // such as SQL that starts with a comment
		case hasValue || !takesValue(command, name):
			flags = append(flags, rest[0])
		case len(rest) == 1:
			return append(flags, rest[0]) // so that the library reports that its value is missing
		default:
			flags, taken = append(flags, rest[:2]...), 2
		}
		rest = rest[taken:]
	}
	return append(flags, others...)
}

func takesValue(command *cli.Command, name string) bool {
	return slices.ContainsFunc(command.Flags, func(f cli.Flag) bool {
		described, ok := f.(cli.DocGenerationFlag)
		return ok && described.TakesValue() && slices.Contains(f.Names(), name)
	})
}
