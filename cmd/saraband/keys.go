package main

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"text/tabwriter"
	"time"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/cli/display"
	"saraband/cmd/internal/keys"
	"saraband/field"
	"saraband/internal/input"
	"saraband/testbed/runfile"
)

func keysCommand() *cli.Command {
	nodes := func() cli.Flag {
		return &cli.StringFlag{Name: "nodes", Usage: "take the ids from this node `FILE`", TakesFile: true}
	}
	columns := func() cli.Flag {
		return &cli.StringFlag{Name: "columns", Usage: "the file's `COLUMNS`, as for run, such as id=mac"}
	}
	return &cli.Command{
		Name:   "keys",
		Usage:  "Add, list, revoke and rotate keys",
		Action: needSubcommand,
		Subcommands: []*cli.Command{{
			Name:      "add",
			Usage:     "Make a key file for each node that has no key",
			ArgsUsage: "[NODE...]",
			Description: "Copy each file to its board. The testbed keeps only a hash, so a lost key must be replaced.\n\n" +
				"   saraband keys add --nodes site.csv",
			Flags: []cli.Flag{
				dirFlag(), nodes(), columns(),
				&cli.StringFlag{Name: "out", Value: "keys", Usage: "the `DIR` for the key files"},
				&cli.BoolFlag{Name: "replace", Usage: "also make keys for nodes that are revoked or have a key; the old key stops working"},
			},
			Action: inFolder(keysAdd),
		}, {
			Name:   "list",
			Usage:  "List the nodes that have or had a key",
			Flags:  []cli.Flag{dirFlag(), &cli.BoolFlag{Name: "json", Usage: "print JSON"}},
			Before: noArguments,
			Action: inFolder(keysList),
		}, {
			Name:      "revoke",
			Usage:     "Revoke the keys of nodes; a running server disconnects them within a second",
			ArgsUsage: "[NODE...]",
			Flags:     []cli.Flag{dirFlag(), nodes(), columns()},
			Action:    inFolder(keysRevoke),
		}, {
			Name:      "rotate",
			Usage:     "Replace a token, the watcher's password or the read-only database role's",
			ArgsUsage: "operator|viewer|swarm|watcher|database",
			Flags:     []cli.Flag{dirFlag(), dbFlag()},
			Action:    inFolder(keysRotate),
		}},
	}
}

// namedNodes returns the ids in the arguments and in --nodes.
func namedNodes(c *cli.Context) ([]field.NodeID, error) {
	var ids []field.NodeID
	for _, id := range c.Args().Slice() {
		ids = append(ids, field.NodeID(id))
	}
	if path := c.String("nodes"); path != "" {
		o := runfile.Overrides{Nodes: path, Columns: c.String("columns")}
		spec, err := runfile.Load("", o)
		if input.IsBad(err) { // one node, or a row of them, spans no area, and none is needed here
			o.Area = "1x1"
			if loose, looseErr := runfile.Load("", o); looseErr == nil {
				spec, err = loose, nil
			}
		}
		if err != nil {
			return nil, err
		}
		for i := range spec.Nodes {
			ids = append(ids, spec.Nodes[i].ID)
		}
		for _, n := range spec.LeftOut { // a board needs no position to have a key
			ids = append(ids, n.ID)
		}
	}
	if len(ids) == 0 {
		return nil, input.Errorf("keys %s needs the ids of nodes, or --nodes FILE", c.Command.Name)
	}
	return ids, nil
}

// warnOfUnknownNodes catches a mistyped id, which would leave the old key working.
func warnOfUnknownNodes(c *cli.Context, folder keys.Folder, ids []field.NodeID) error {
	keyed, err := folder.Nodes()
	if err != nil {
		return err
	}
	had := make(map[field.NodeID]bool, len(keyed))
	for _, n := range keyed {
		had[n.ID] = true
	}
	if unknown := slices.DeleteFunc(slices.Clone(ids), func(id field.NodeID) bool { return had[id] }); len(unknown) > 0 {
		fmt.Fprintf(c.App.ErrWriter, "warning: there was no key to replace for %s; check the spelling\n", someNodes(unknown))
	}
	return nil
}

func keysAdd(c *cli.Context, folder keys.Folder) error {
	ids, err := namedNodes(c)
	if err != nil {
		return err
	}
	if c.Bool("replace") {
		if err := warnOfUnknownNodes(c, folder, ids); err != nil {
			return err
		}
	}
	added, err := folder.Add(ids, c.String("out"), c.Bool("replace"))
	if err != nil {
		return err
	}
	for _, id := range added.New {
		fmt.Fprintln(c.App.Writer, keys.KeyPath(c.String("out"), id))
	}
	if len(added.New) > 0 {
		fmt.Fprintln(c.App.ErrWriter, "Copy each key file to its board, with mode 600. The testbed keeps only a hash.")
	}
	if len(added.Kept) > 0 {
		fmt.Fprintf(c.App.ErrWriter, "Kept the key of %s; --replace makes a new one.\n", someNodes(added.Kept))
	}
	if len(added.Revoked) > 0 {
		fmt.Fprintf(c.App.ErrWriter, "warning: left %s revoked; --replace makes a new key\n", someNodes(added.Revoked))
	}
	return nil
}

func someNodes(ids []field.NodeID) string {
	const limit = 5
	return display.List(ids, limit, func(id field.NodeID) string { return strconv.Quote(string(id)) })
}

func keysList(c *cli.Context, folder keys.Folder) error {
	nodes, err := folder.Nodes()
	switch {
	case err != nil:
		return err
	case c.Bool("json"):
		return json.NewEncoder(c.App.Writer).Encode(nodes)
	case len(nodes) == 0:
		fmt.Fprintln(c.App.ErrWriter, `No node has a key yet; see "saraband keys add --help".`)
		return nil
	}
	table := tabwriter.NewWriter(c.App.Writer, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "NODE\tADDED\tKEY")
	for _, n := range nodes {
		state := "good"
		if !n.Revoked.IsZero() {
			state = "revoked " + n.Revoked.Format(time.RFC3339)
		}
		fmt.Fprintf(table, "%s\t%s\t%s\n", n.ID, n.Added.Format(time.RFC3339), state)
	}
	return table.Flush()
}

func keysRevoke(c *cli.Context, folder keys.Folder) error {
	ids, err := namedNodes(c)
	if err != nil {
		return err
	}
	revoked, err := folder.Revoke(ids)
	if len(revoked) > 0 {
		fmt.Fprintf(c.App.Writer, "Revoked %s.\n", someNodes(revoked))
	}
	return err
}

func keysRotate(c *cli.Context, folder keys.Folder) error {
	switch role := keys.Role(c.Args().First()); {
	case c.NArg() == 1 && role == "database":
		if err := setUpReader(c, folder, true); err != nil {
			return err
		}
		fmt.Fprintln(c.App.ErrWriter, "The role has a new password. Open sessions stay connected.")
		return nil
	case c.NArg() == 1 && role.Known():
		if err := folder.Rotate(role); err != nil {
			return err
		}
		_, err := fmt.Fprintf(c.App.Writer, "Replaced %s. The old secret stops working within a second.\n", folder.TokenFile(role))
		return err
	}
	return input.Errorf("keys rotate takes one of operator, viewer, swarm, watcher or database; for a node use `saraband keys add --replace NODE`")
}
