package main

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/board"
	"saraband/internal/input"
)

func selftestCommand() *cli.Command {
	return withSettings(&cli.Command{
		Name:  "selftest",
		Usage: "test each part and the connection, and say what to fix",
		Description: "The sonars are fired for some seconds. If an agent is running, the parts that it is using are skipped.\n" +
			"The exit status is 1 if any part fails.",
		Flags: []cli.Flag{&cli.DurationFlag{Name: "timeout", Value: 20 * time.Second, Usage: "wait up to `TIME` for any one part"}},
	}, func(c *cli.Context, s board.Settings) error {
		if c.Duration("timeout") <= 0 {
			return input.Errorf("--timeout must be above 0")
		}
		var failed []string
		board.SelfTest(c.Context, s, c.Duration("timeout"), func(f board.Finding) {
			fmt.Fprintf(c.App.Writer, "%-8s %-11s %s\n", f.Verdict, f.Part, f.Text)
			if f.Verdict == board.Failed {
				failed = append(failed, f.Part)
			}
		})
		switch {
		case c.Err() != nil:
			return errors.New("the self-test was interrupted")
		case len(failed) > 0:
			return fmt.Errorf("the self-test failed: %s", strings.Join(failed, ", "))
		}
		return nil
	})
}
