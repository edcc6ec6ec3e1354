package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"sync/atomic"
	"text/tabwriter"
	"time"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/cli/display"
	"saraband/cmd/internal/cli/progress"
	"saraband/cmd/internal/deploy"
	"saraband/cmd/internal/keys"
	"saraband/field"
	"saraband/internal/input"
	"saraband/internal/say"
)

func deployCommand() *cli.Command {
	return &cli.Command{
		Name:      "deploy",
		Usage:     "Install the agent, its settings and its key on boards over SSH",
		ArgsUsage: "INVENTORY.yaml",
		Description: "The broker must be running: a board whose node does not come online is rolled back to its previous version.\n" +
			"A board that is up to date is not restarted.\n\n" +
			"   saraband deploy boards.yaml --dry-run\n   saraband deploy boards.yaml --only gate,pond",
		Flags: []cli.Flag{
			&cli.BoolFlag{Name: "dry-run", Usage: "look at each board and say what would change"},
			&cli.BoolFlag{Name: "remove", Usage: "remove the agent, its settings and its key from the boards"},
			&cli.GenericFlag{Name: "only", Value: new(idList), Usage: "only the nodes with these `IDS`, separated by commas", DefaultText: "all"},
			&cli.StringFlag{Name: "ssh-config", Aliases: []string{"F"}, Usage: "the SSH config `FILE`", DefaultText: "ssh's own", TakesFile: true},
			&cli.StringFlag{Name: "agents", Usage: "the `DIR` that holds linux-ARCH/saraband-agent", DefaultText: "those that came with saraband"},
			dirFlag(),
			&cli.StringFlag{Name: "keys", Usage: "for an outside broker: the `DIR` that holds each NODE.key"},
			&cli.StringFlag{Name: "keys-from", Usage: "the `PROGRAM` that runs deploy-key as the testbed's owner", Hidden: true},
			&cli.DurationFlag{Name: "wait", Value: 30 * time.Second, Usage: "the `TIME` that a node has to come online"},
			&cli.DurationFlag{Name: "timeout", Value: time.Minute, Usage: "give up on a host that is silent for this `TIME`"},
			&cli.IntFlag{Name: "parallel", Value: 8, Usage: "work on `N` hosts at once"},
			&cli.BoolFlag{Name: "json", Usage: "print JSON"},
		},
		Action: deployBoards,
	}
}

// idList is a repeatable flag whose values are not split at commas.
type idList []string

func (l *idList) Set(text string) error { *l = append(*l, text); return nil }
func (l *idList) String() string        { return fmt.Sprint(*l) }

func deployBoards(c *cli.Context) error {
	if c.NArg() != 1 {
		return input.Errorf("deploy takes one inventory, but got %q; see \"saraband deploy --help\"", c.Args().Slice())
	}
	hosts, warnings, err := deploy.Load(c.Args().First())
	if err != nil {
		return err
	}
	warn(c, warnings...)
	if hosts, err = deploy.Only(hosts, *c.Generic("only").(*idList)); err != nil {
		return err
	}
	d, err := deployer(c)
	if err != nil {
		return err
	}

	meter := progress.New(c.App.ErrWriter)
	var done, bad atomic.Int64
	d.OnStep = func(node field.NodeID, step string) {
		n := done.Load()
		meter.Show(float64(n)/float64(len(hosts)), fmt.Sprintf("%d of %d done; %s: %s", n, len(hosts), display.Escape(string(node)), step))
	}
	d.OnResult = func(r deploy.Result) {
		if !r.Outcome.Good() {
			bad.Add(1)
		}
		fmt.Fprintf(meter, "[%d/%d] %s: %s\n", done.Add(1), len(hosts), display.Escape(string(r.Node)), outcomeText(r.Outcome, d.DryRun))
	}
	results := d.Run(c.Context, hosts)
	meter.Clear()

	if c.Bool("json") {
		err = json.NewEncoder(c.App.Writer).Encode(results)
	} else {
		err = printDeployed(c.App.Writer, results, d.DryRun)
	}
	if n := bad.Load(); n > 0 {
		return fmt.Errorf("%d of %s did not succeed", n, say.Count(len(hosts), "host"))
	}
	return err
}

func deployer(c *cli.Context) (*deploy.Deployer, error) {
	d := &deploy.Deployer{
		SSH:    deploy.SSH{Config: c.String("ssh-config"), Silence: c.Duration("timeout")},
		Agents: deploy.LocateAgents(c.String("agents")), Keys: deploy.OutsideKeys(c.String("keys")),
		Wait: c.Duration("wait"), Parallel: c.Int("parallel"), DryRun: c.Bool("dry-run"), Remove: c.Bool("remove"),
	}
	switch {
	case d.Parallel < 1:
		return nil, input.Errorf("--parallel must be 1 or more")
	case d.Wait < time.Second:
		return nil, input.Errorf("--wait must be 1s or more")
	case d.SSH.Silence < 2*time.Second:
		return nil, input.Errorf("--timeout must be 2s or more, since a busy board reports once a second")
	}
	for _, flag := range []string{"ssh-config", "agents", "keys"} {
		if _, err := os.Stat(c.String(flag)); err != nil && c.String(flag) != "" {
			return nil, input.Errorf("--%s: %w", flag, err)
		}
	}
	if _, err := exec.LookPath("ssh"); err != nil {
		return nil, fmt.Errorf("%w; install OpenSSH's client", err)
	}
	if d.Remove || c.String("keys") != "" {
		return d, nil
	}
	if c.String("keys-from") != "" {
		d.Keys = deploy.KeysFrom(c.String("keys-from"))
		return d, nil
	}
	folder, err := keys.Locate(c.String("dir"))
	if err != nil {
		return nil, err
	}
	d.Keys, err = deploy.TestbedKeys(folder)
	return d, err
}

func printDeployed(w io.Writer, results []deploy.Result, dryRun bool) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "NODE\tSSH\tRESULT\tREASON")
	for _, r := range results {
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", display.Escape(string(r.Node)), r.SSH, outcomeText(r.Outcome, dryRun), display.Escape(r.Reason))
	}
	return table.Flush()
}

func outcomeText(o deploy.Outcome, dryRun bool) string {
	if dryRun && o.Good() && o != deploy.Unchanged {
		return "would be " + string(o)
	}
	return string(o)
}
