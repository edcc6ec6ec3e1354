package deploy

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"saraband/agent/sonar"
	"saraband/cmd/internal/board"
	"saraband/field"
	"saraband/field/geom"
	"saraband/internal/input"
	"saraband/internal/yamlfile"
	"saraband/internal/yamlfile/source"
	"saraband/testbed/runfile"
)

// LoadRun is [runfile.Load], except that path may also be an inventory. The run is
// then the one that the inventory names, and its nodes have their sonars' beams.
func LoadRun(path string, o runfile.Overrides) (*runfile.Spec, error) {
	if path == "" {
		return runfile.Load(path, o)
	}
	data, err := source.Read(path, yamlfile.MaxSize)
	if err != nil {
		return nil, err
	}
	if root, err := yamlfile.Decode(path, data, inventoryVersion, &struct{}{}, new(source.Report)); err != nil || !root.HasAny("hosts") {
		return runfile.Parse(path, data, o)
	}
	site, err := parse(path, data, o, namedRun)
	if err != nil {
		return nil, err
	}
	if site.run == nil {
		return nil, input.Errorf("%s is an inventory that names no run; add a line such as \"nodes: run.yaml\"", path)
	}
	site.run.Warnings = append(site.run.Warnings, site.warnings...)
	return site.run, nil
}

func isRunFile(path string) bool {
	return slices.Contains([]string{".yaml", ".yml"}, strings.ToLower(filepath.Ext(path)))
}

// namedRun reads a run file, or makes a run of external agents from a node file.
func namedRun(path string, o runfile.Overrides) (*runfile.Spec, error) {
	if isRunFile(path) {
		return runfile.Load(path, o)
	}
	o.Nodes = cmp.Or(o.Nodes, path)
	return runfile.Parse("", []byte("agents: external"), o)
}

// namedNodes is [namedRun] for a caller that needs only the nodes.
func namedNodes(path string, o runfile.Overrides) (*runfile.Spec, error) {
	spec, err := namedRun(path, o)
	if err != nil && !isRunFile(path) { // a single node or a row has no area, so retry with a dummy one
		o.Area = "1x1"
		return namedRun(path, o)
	}
	return spec, err
}

// Beams returns those of a host's sonars. They are zero without headings, and if they are invalid.
func (v *inventory) Beams(id field.NodeID) geom.Beams {
	if i := slices.IndexFunc(v.Hosts, func(h hostSection) bool { return h.ID == id }); i >= 0 {
		if beams := sonar.Aim(board.Merge(v.Defaults, v.Hosts[i].Settings).Sonars).Beams; beams.Check() == nil {
			return beams
		}
	}
	return geom.Beams{}
}

// checkBeams compares a host's sonars with its node, which is nil if the run does not list it.
func (v *inventory) checkBeams(h *Host, n *field.Node, at yamlfile.Key, report *source.Report) {
	is, id := sonar.Aim(h.Settings.Sonars), source.Quote(string(h.ID))
	counted := is.Beams // as it would join
	if n != nil {
		counted = n.Beams
	}
	switch mismatch := is.Mismatch(counted); {
	case mismatch == "":
	case is.HasHeadings():
		at.Key("sonars").Errorf("the sonars of node %s sense %v, but %s gives it %v; remove its heading and beams there, or make them agree",
			id, is, v.Nodes, field.Aim{Beams: counted})
	default:
		report.Warnf(at.Place(), "node %s: %s", id, mismatch)
	}
}
