package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/cli/display"
	"saraband/cmd/internal/cli/progress"
	"saraband/cmd/internal/server"
	"saraband/cmd/internal/server/api"
	"saraband/internal/input"
	"saraband/internal/shell"
)

// runRemotely is run with --server.
func runRemotely(c *cli.Context, client *api.Client) error {
	run, err := enqueue(c, client)
	if err != nil {
		return err
	}
	return followQueued(c, client, run)
}

// followQueued follows a run that has just been queued to its end, unless --detach is given.
func followQueued(c *cli.Context, client *api.Client, run *api.Run) error {
	if run.Paused != "" {
		warn(c, fmt.Sprintf("the run was paused when it ended, and still is; once it is running, end the pause with: %s resume%s", shell.Self(), serverArguments(c)))
	}
	warned := display.Warned{}
	warned.Print(c.App.ErrWriter, run.Warnings)
	if c.Bool("detach") {
		_, err := fmt.Fprintln(c.App.Writer, run.ID)
		return err
	}
	fmt.Fprintf(c.App.ErrWriter, "Run %s is queued at %s.\n", run.ID, client.URL())

	meter := progress.New(c.App.ErrWriter)
	show := meter.Run()
	watch := func(run *api.Run) {
		warned.Print(meter, run.Warnings)
		show(run)
	}
	run, err := client.Follow(c.Context, run, watch, func(err error) {
		fmt.Fprintf(meter, "warning: %v; waiting for it to come back\n", err)
	})
	meter.Clear()
	switch {
	case !run.State.Over() && errors.Is(c.Err(), context.Canceled):
		fmt.Fprintf(c.App.ErrWriter, "Detached. The run continues; to stop it:\n  %s stop%s %s\n", shell.Self(), serverArguments(c), run.ID)
		return nil
	case err != nil:
		return err
	case run.NotResumed != "":
		return input.Errorf("%s", display.Escape(run.NotResumed))
	case run.Dir != "":
		printResult(c, run, " on the server")
	case run.State != api.Failed:
		fmt.Fprintln(c.App.Writer, display.Headline(run))
	}
	if run.State != api.Failed {
		return nil
	}
	var text strings.Builder
	display.Unfit(&text, run.Unfit)
	return fmt.Errorf("run %s failed: %s%s", run.ID, display.Escape(run.Reason), strings.TrimRight("\n"+text.String(), "\n"))
}

func enqueue(c *cli.Context, client *api.Client) (*api.Run, error) {
	if c.IsSet("resume") {
		return client.Resume(c.Context, c.String("resume"))
	}
	spec, err := loadSpec(c)
	if err != nil {
		return nil, err
	}
	warnIfOutOfReach(c, spec)
	return client.Submit(c.Context, server.Pack(spec))
}
