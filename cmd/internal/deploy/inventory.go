package deploy

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"saraband/cmd/internal/board"
	"saraband/field"
	"saraband/internal/input"
	"saraband/internal/yamlfile"
	"saraband/internal/yamlfile/source"
	"saraband/testbed/runfile"
)

// inventoryVersion is the format version of the inventory.
const inventoryVersion = 1

// Host is a board and the node that it runs.
type Host struct {
	ID       field.NodeID
	SSH      string
	Settings board.Settings // complete and checked
}

type inventory struct {
	Broker   string         `yaml:"broker"`
	Nodes    string         `yaml:"nodes" want:"the path of a run file or a node file"`
	Defaults board.Settings `yaml:"defaults"`
	Hosts    []hostSection  `yaml:"hosts"`
}

type hostSection struct {
	ID  field.NodeID `yaml:"id"`
	SSH string       `yaml:"ssh" want:"a target such as pi@board1.local"`
	board.Settings
}

// Load reads an inventory; docs/boards.md has the format. Its errors are input errors.
func Load(path string) (hosts []Host, warnings []string, _ error) {
	data, err := source.Read(path, yamlfile.MaxSize)
	if err != nil {
		return nil, nil, err
	}
	s, err := parse(path, data, runfile.Overrides{ForServer: true}, namedNodes) // only the planner knows its policies
	return s.hosts, s.warnings, err
}

// site is an inventory, resolved and valid.
type site struct {
	hosts    []Host
	run      *runfile.Spec // nil if it names none
	warnings []string
}

// parse calls loadRun with the path of the run file or node file that the inventory names.
func parse(path string, data []byte, o runfile.Overrides, loadRun func(string, runfile.Overrides) (*runfile.Spec, error)) (site, error) {
	var given inventory
	var report source.Report
	root, err := yamlfile.Decode(path, data, inventoryVersion, &given, &report)
	if err != nil {
		return site{}, err
	}
	broker := board.Settings{Broker: given.Broker}
	broker.Check(root)
	checkLayer(given.Defaults, root.Key("defaults"))
	if len(given.Hosts) == 0 {
		root.Key("hosts").Errorf("list the boards, each with its id and ssh")
	}
	var run *runfile.Spec
	listed := map[field.NodeID]*field.Node{}
	if named := given.Nodes; named != "" {
		if !filepath.IsAbs(named) {
			named = filepath.Join(filepath.Dir(path), named)
		}
		o.Sonars = &given
		if run, err = loadRun(named, o); err != nil {
			root.Key("nodes").Errorf("%v", err)
		} else {
			for i := range run.Nodes {
				listed[run.Nodes[i].ID] = &run.Nodes[i]
			}
		}
	}
	// An error in the shared settings is reported once, and not again for each host.
	sharedError := report.Failed()

	var hosts []Host
	for i, h := range given.Hosts {
		at := root.Key("hosts").Index(i)
		h.check(at, given.Hosts[:i])
		s := board.Merge(broker, given.Defaults, h.Settings)
		if n, ok := listed[h.ID]; ok && s.Position.Unplaced() {
			s.Position.X, s.Position.Y = new(n.Position.X), new(n.Position.Y)
		}
		switch {
		case sharedError:
		case s.Broker == "":
			root.Key("broker").Errorf("give the broker's URL as the boards see it, such as mqtts://base.local:8883")
			sharedError = true
		case given.Nodes != "" && h.ID != "" && s.Position.Unplaced():
			at.Key("id").Errorf("%s has no position for %s; add the node there, or give position here", given.Nodes, source.Quote(string(h.ID)))
		default:
			s.CheckComplete(at)
		}
		hosts = append(hosts, Host{h.ID, h.SSH, s})
	}
	if !report.Failed() { // beams are known only for valid sonars
		for i := range hosts {
			given.checkBeams(&hosts[i], listed[hosts[i].ID], root.Key("hosts").Index(i), &report)
		}
	}
	if err := report.Err(); err != nil {
		return site{}, err
	}
	return site{hosts, run, report.Warnings}, nil
}

// A target must contain nothing that ssh could parse as an option, or that a shell would interpret
// if the user's config put it into a ProxyCommand.
var (
	target   = regexp.MustCompile(`^[\w\[][\w.@:%/\[\]+-]*$`)
	barePort = regexp.MustCompile(`^[^:]*:\d+$`)
)

func (h hostSection) check(at yamlfile.Key, before []hostSection) {
	checkLayer(h.Settings, at)
	switch duplicate := slices.IndexFunc(before, func(b hostSection) bool { return b.ID == h.ID }); {
	case h.ID == "":
		at.Key("id").Errorf("give the node's id, as the run's node file has it")
	case len(h.ID) > field.MaxIDLength || strings.ContainsFunc(string(h.ID), unicode.IsControl):
		at.Key("id").Errorf("use at most %d bytes of printable text", field.MaxIDLength)
	case duplicate >= 0:
		at.Key("id").Errorf("host %d is already node %s; each needs its own id", duplicate+1, source.Quote(string(h.ID)))
	}
	switch duplicate := slices.IndexFunc(before, func(b hostSection) bool { return b.SSH == h.SSH }); {
	case h.SSH == "":
		at.Key("ssh").Errorf("give the board as you would to ssh, such as pi@board1.local")
	case !target.MatchString(h.SSH) || strings.Contains(h.SSH, "@-") || strings.Contains(h.SSH, "/-"):
		at.Key("ssh").Errorf("expected HOST, USER@HOST or ssh://USER@HOST:PORT, found %s; options belong in your SSH config", source.Quote(h.SSH))
	case barePort.MatchString(h.SSH):
		at.Key("ssh").Errorf("ssh takes a port only in a URL; write ssh://%s", h.SSH)
	case duplicate >= 0:
		at.Key("ssh").Errorf("host %d is already this board, and a board is one node", duplicate+1)
	}
}

func checkLayer(s board.Settings, at yamlfile.Key) {
	s.Check(at)
	if s.Key != "" {
		at.Key("key").Errorf("deploy puts the key in %s; remove this", board.DefaultKey)
	}
	if s.State != "" {
		at.Key("state").Errorf("the service may write only to %s; remove this", board.DefaultState)
	}
}

// Only returns the hosts with the given ids, or all if none is given.
func Only(hosts []Host, ids []string) ([]Host, error) {
	if len(ids) == 0 {
		return hosts, nil
	}
	var known []string
	for _, h := range hosts {
		known = append(known, string(h.ID))
	}
	wanted := map[string]bool{}
	for _, list := range ids {
		parts := []string{list}
		if !slices.Contains(known, list) { // an id may itself hold a comma
			parts = strings.Split(list, ",")
		}
		for _, id := range parts {
			wanted[id] = true
			if !slices.Contains(known, id) {
				return nil, input.Errorf("--only: the inventory has no node %s; %s", source.Quote(id), source.Suggest(id, known))
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(hosts), func(h Host) bool { return !wanted[string(h.ID)] }), nil
}
