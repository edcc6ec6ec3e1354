package main

import (
	"cmp"
	"log/slog"
	"slices"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/swarm"
	"saraband/internal/input"
	"saraband/internal/say"
	"saraband/wire"
	"saraband/wire/link"
)

func swarmCommand() *cli.Command {
	return &cli.Command{
		Name:      "swarm",
		Usage:     "Host virtual agents for a remote planner",
		ArgsUsage: "[RUN.yaml]",
		Description: "With --server it is given a share of each run, which changes as other swarms come and go.\n" +
			"With a run file it hosts a fixed share. Several --broker spread the agents over a cluster.\n\n" +
			"   saraband swarm --server https://testbed.example.org:8443 --ca ca.crt --token-file swarm.token\n" +
			"   saraband swarm field.yaml --broker mqtt://127.0.0.1:1883 --shard 2/4",
		Flags: slices.Concat(serverFlags(), specFlags("seed"), brokerFlags(), []cli.Flag{
			dirFlag(),
			&cli.StringFlag{Name: "shard", EnvVars: []string{"SARABAND_SHARD"}, Usage: "host share `NUMBER/COUNT` of the run file's nodes", Value: "1/1"},
			&cli.StringFlag{Name: "heartbeat", EnvVars: []string{"SARABAND_HEARTBEAT"}, Usage: "write this `FILE` at each renewal with --server, for a health check"},
		}),
		Action: func(c *cli.Context) error {
			brokers, err := brokerOptions(c).Cluster()
			if err != nil {
				return err
			}
			log := slog.New(slog.NewTextHandler(c.App.ErrWriter, nil))
			switch ownField := c.Args().Present() || c.IsSet("nodes"); {
			case ownField && len(brokers) > 0 && c.String("server") == "":
				return hostShard(c, brokers, log)
			case c.String("server") == "":
				return input.Errorf("swarm needs --server URL, or else a run file and --broker URL")
			case ownField || slices.ContainsFunc([]string{"shard", "area", "walls", "harvest", "seed"}, c.IsSet):
				return input.Errorf("with --server the server chooses the nodes; leave out the run file, --nodes, --area, --walls, --harvest, --seed and --shard")
			}
			coordinator, err := serverOptions(c).SwarmClient()
			if err != nil {
				return err
			}
			return swarm.Join(c.Context, coordinator, swarm.Options{Brokers: brokers, Heartbeat: c.String("heartbeat"), Log: log})
		},
	}
}

func hostShard(c *cli.Context, brokers []link.Config, log *slog.Logger) error {
	shard, err := swarm.ParseShard(c.String("shard"))
	if err != nil {
		return err
	}
	flags := overrides(c)
	flags.ForServer = true // only the planner knows its policies
	spec, err := loadSpecWith(c, flags)
	if err != nil {
		return err
	}
	nodes := shard.Of(spec.Nodes)
	if len(nodes) == 0 {
		return input.Errorf("shard %v of %s is empty; use fewer shards", shard, say.Count(len(spec.Nodes), "node"))
	}
	return swarm.Host(c.Context, nodes, cmp.Or(wire.Testbed(c.String("testbed")), wire.DefaultTestbed), brokers, log)
}
