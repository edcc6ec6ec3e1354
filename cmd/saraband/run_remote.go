package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/cli/progress"
	"saraband/cmd/internal/server"
	"saraband/cmd/internal/server/api"
)

// runRemotely is run with --server.
func runRemotely(c *cli.Context, client *api.Client) error {
	run, err := enqueue(c, client)
	if err != nil {
		return err
	}
	if c.Bool("detach") {
		_, err := fmt.Fprintln(c.App.Writer, run.ID)
		return err
	}
	fmt.Fprintf(c.App.ErrWriter, "Run %s is queued at %s.\n", run.ID, client.URL())

	meter := progress.New(c.App.ErrWriter)
	run, err = client.Follow(c.Context, run, follower(run, meter), func(err error) {
		fmt.Fprintf(meter, "warning: %v; waiting for it to come back\n", err)
	})
	meter.Clear()
	switch {
	case !run.State.Over() && errors.Is(c.Err(), context.Canceled):
		fmt.Fprintf(c.App.ErrWriter, "Detached. The run goes on; to end it:\n  %s stop%s %s\n", self(), serverArguments(c), run.ID)
		return nil
	case err != nil:
		return err
	case run.Dir != "":
		printResult(c, run, " on the server")
	case run.State != api.Failed:
		fmt.Fprintln(c.App.Writer, headline(run))
	}
	if run.State != api.Failed {
		return nil
	}
	var text strings.Builder
	printUnfit(&text, run.Unfit)
	return fmt.Errorf("run %s failed: %s%s", run.ID, harmless(run.Reason), strings.TrimRight("\n"+text.String(), "\n"))
}

func enqueue(c *cli.Context, client *api.Client) (*api.Run, error) {
	if c.IsSet("resume") {
		return client.Resume(c.Context, c.String("resume"))
	}
	spec, err := loadSpec(c)
	if err != nil {
		return nil, err
	}
	warnOfReach(c, spec)
	return client.Submit(c.Context, server.Pack(spec))
}

// follower shows a server's run as a local one is shown, and what it waits for.
func follower(run *api.Run, meter *progress.Meter) func(*api.Run) {
	show := watcher(run.MaxRounds, run.CoverageTarget, meter)
	var said string
	var shown int
	return func(run *api.Run) {
		var news string
		if run.State == api.Starting {
			news = harmless(run.Reason)
		} else if run.Ahead > 0 {
			news = "waiting behind " + count(run.Ahead, "run")
		}
		if news != said && news != "" {
			fmt.Fprintln(meter, news)
		}
		said = news
		for _, round := range []*api.Round{run.First, run.Latest} {
			if round != nil && round.Number > shown {
				show(round)
				shown = round.Number
			}
		}
	}
}

func printUnfit(w io.Writer, unfit []api.Unfit) {
	for _, u := range unfit {
		fmt.Fprintf(w, "  node %q: %s\n", u.Node, harmless(u.Reason))
	}
}
