package command_test

import (
	"sync"
	"testing"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/cli/command"
)

// The race detector is the judge. Each command also waits for the others, so none may hold them up.
func TestCommandLinesRunSideBySide(t *testing.T) {
	var started, ended sync.WaitGroup
	const lines = 8
	started.Add(lines)
	for range lines {
		ended.Go(func() {
			wait := &cli.Command{Name: "wait", Action: func(*cli.Context) error { started.Done(); started.Wait(); return nil }}
			if status := command.Execute(t.Context(), &cli.App{Commands: []*cli.Command{wait}}, []string{"app", "wait"}); status != 0 {
				t.Errorf("the status is %d", status)
			}
		})
	}
	ended.Wait()
}
