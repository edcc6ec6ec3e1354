package runfile

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"

	"go.yaml.in/yaml/v3"

	"saraband/field/energy"
	"saraband/internal/energyfile"
	"saraband/testbed/internal/nodefile"
)

// The names of the files that [Spec.Files] returns.
const (
	runFileName  = "run.yaml"
	nodeFileName = "nodes.csv"
	wallFileName = "walls.geojson"
	sunFileName  = "sun.csv"
)

// resolved returns a run file that has every default filled in. It names the node
// file unless that is empty.
func (s *Spec) resolved(nodeFile string) object {
	o := object{{"version", version}}
	for _, row := range s.settings() {
		if row.value.written != nil {
			o = o.put(row.key, row.value.written)
		}
		if row.key == "max_missing" { // the site is written between the basic and the advanced settings
			o = append(o, s.resolvedSite(nodeFile)...)
		}
	}
	if len(s.Faults) > 0 {
		o = o.put("faults", mapSlice(s.Faults, resolveFault))
	}
	return o
}

func (s *Spec) resolvedSite(nodeFile string) object {
	o := object{s.resolvedArea()}
	if frame := s.resolvedFrame(); frame != (resolvedFrame{}) {
		o = o.put("frame", frame)
	}
	if nodeFile != "" {
		o = o.put("nodes", nodeFile)
		if len(s.Walls) > 0 {
			o = o.put("walls", wallFileName)
		}
	}
	if s.Weather != nil {
		o = o.put("harvest", s.resolvedHarvest(nodeFile != ""))
	}
	models := map[string]energy.Model{}
	for _, n := range s.Nodes {
		models[n.Device] = n.Model
	}
	devices := map[string]object{} // only their models, since the node file has the traits
	for name, m := range models {
		terms := object{{"a", m.A}, {"b", m.B}, {"c", m.C}, {"sleep", m.Sleep}, {"per_message", m.PerMessage}}
		if m.PowersOff() {
			terms = append(terms, object{{"off", m.Off}, {"boot", m.Boot}, {"lead", energyfile.Lead(m)}}...)
		}
		if name == "" {
			o = o.put("energy", terms)
		} else {
			devices[name] = object{{"energy", terms}}
		}
	}
	if len(devices) > 0 {
		o = o.put("devices", devices)
	}
	return o
}

// Settings returns the run's settings, without its nodes and walls, as a JSON object with
// the keys of a run file.
func (s *Spec) Settings() json.RawMessage {
	data, err := json.Marshal(s.resolved(""))
	check(err)
	return data
}

// Files returns run.yaml, nodes.csv and, if the run needs them, walls.geojson and sun.csv. Put in one
// folder, they load as a Spec that equals s in all but LeftOut and Warnings.
//
// As in any loaded Spec, nodes of one device must have one energy model.
func (s *Spec) Files() []File {
	out := bytes.NewBufferString("# The run with every default filled in. Give this file to saraband to repeat it.\n")
	encoder := yaml.NewEncoder(out)
	encoder.SetIndent(2)
	check(encoder.Encode(s.resolved(nodeFileName)))
	check(encoder.Close())
	files := []File{{runFileName, out.Bytes()}, {nodeFileName, nodefile.Format(s.Nodes)}}
	if len(s.Walls) > 0 {
		files = append(files, File{wallFileName, formatWalls(s.Walls)})
	}
	if s.Weather != nil {
		files = append(files, File{sunFileName, s.Weather.Table})
	}
	return files
}

// check panics on an encoding error. Only NaN causes one, and no valid Spec has NaN.
func check(err error) {
	if err != nil {
		panic("runfile: invalid Spec: " + err.Error())
	}
}

// object is a YAML or JSON object whose keys keep their order.
type object []member

type member struct {
	key   string
	value any
}

// put adds a key, which may be in a section. A section's keys must come together.
func (o object) put(key string, value any) object {
	section, rest, nested := strings.Cut(key, ".")
	if !nested {
		return append(o, member{key, value})
	}
	if o[len(o)-1].key != section {
		o = append(o, member{section, object{}})
	}
	last := &o[len(o)-1]
	last.value = last.value.(object).put(rest, value)
	return o
}

func (o object) MarshalJSON() ([]byte, error) {
	members := make([][]byte, len(o))
	for i, m := range o {
		value, err := json.Marshal(m.value)
		if err != nil {
			return nil, err
		}
		members[i] = fmt.Appendf(nil, "%q:%s", m.key, value)
	}
	return fmt.Appendf(nil, "{%s}", bytes.Join(members, []byte(","))), nil
}

func (o object) MarshalYAML() (any, error) {
	node := &yaml.Node{Kind: yaml.MappingNode}
	for _, m := range o {
		value := new(yaml.Node)
		if err := value.Encode(m.value); err != nil {
			return nil, err
		}
		node.Content = append(node.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: m.key}, value)
	}
	return node, nil
}
