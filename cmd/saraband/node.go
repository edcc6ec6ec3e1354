package main

import (
	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/server/api"
	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/internal/input"
)

func nodeCommand() *cli.Command {
	charge := &cli.Float64Flag{Name: "mah", Usage: "the battery's charge in `MAH`", DefaultText: "full"}
	trait := func(name, usage string) cli.Flag {
		return &cli.Float64Flag{Name: name, Usage: usage, DefaultText: "from its agent, or the run's nodes"}
	}
	add := nodeOrderCommand(api.Add, "Add a node to the run",
		&cli.Float64Flag{Name: "x", Usage: "its position in `METRES`, with --y", DefaultText: "from its agent"},
		&cli.Float64Flag{Name: "y", Usage: "its position in `METRES`, with --x", DefaultText: "from its agent"},
		&cli.StringFlag{Name: "like", Usage: "take its other traits from the node with this `ID`"},
		trait("min-radius", "its smallest radius in `METRES`"), trait("max-radius", "its largest radius in `METRES`"),
		trait("capacity-mah", "its battery's capacity in `MAH`"), charge,
		&cli.Float64Flag{Name: "heading", Usage: "the way it faces, in `DEGREES` clockwise from north", DefaultText: "from --like"},
		&cli.IntFlag{Name: "beams", Usage: "its `NUMBER` of evenly spaced beams", DefaultText: "from the run's nodes"},
		&cli.Float64Flag{Name: "beam-width", Usage: "the full width of each beam in `DEGREES`", DefaultText: "from the run's nodes"},
		&cli.Float64Flag{Name: "position-error", Usage: "the `METRES` within which it really stands", DefaultText: "from the run's nodes"},
		&cli.Float64Flag{Name: "panel-watts", Usage: "its solar panel's peak power in `WATTS`", DefaultText: "from the run's nodes"})
	add.ArgsUsage = "ID"
	return &cli.Command{
		Name:   "node",
		Usage:  "Override, update or add nodes of a server's run",
		Action: needSubcommand,
		Subcommands: []*cli.Command{
			nodeOrderCommand(api.On, "Keep nodes on, at their largest radius"),
			nodeOrderCommand(api.Off, "Keep nodes off, once their neighbours have grown"),
			nodeOrderCommand(api.Auto, "Hand nodes back to the policy, after on, off or retire"),
			nodeOrderCommand(api.Retire, "Take nodes out of the run"),
			nodeOrderCommand(api.Recharged, "Declare that nodes' batteries were swapped or charged", charge),
			add,
		},
	}
}

func nodeOrderCommand(action api.Action, usage string, flags ...cli.Flag) *cli.Command {
	return &cli.Command{
		Name: string(action), Usage: usage, ArgsUsage: "ID...", Flags: orderFlags(flags...),
		Action: func(c *cli.Context) error {
			if !c.Args().Present() {
				return input.Errorf("name a node: %s ID", c.Command.HelpName)
			}
			o := api.Order{
				Action: action, Like: field.NodeID(c.String("like")),
				X: optional[geom.Metres](c, "x"), Y: optional[geom.Metres](c, "y"),
				MinRadius: optional[geom.Metres](c, "min-radius"), MaxRadius: optional[geom.Metres](c, "max-radius"),
				Charge: optional[energy.MilliampHours](c, "mah"), Capacity: optional[energy.MilliampHours](c, "capacity-mah"),
				Heading: optional[geom.Degrees](c, "heading"), BeamWidth: optional[geom.Degrees](c, "beam-width"),
				PositionError: optional[geom.Metres](c, "position-error"), Panel: optional[energy.Watts](c, "panel-watts"),
			}
			if c.IsSet("beams") {
				o.Beams = new(c.Int("beams"))
			}
			for _, id := range c.Args().Slice() {
				o.Nodes = append(o.Nodes, field.NodeID(id))
			}
			return orderCurrent(c, o)
		},
	}
}
