package runfile

import (
	"bytes"
	"encoding/json"

	"go.yaml.in/yaml/v3"

	"saraband/field/energy"
	"saraband/testbed/internal/nodefile"
)

// The names of the files that [Spec.Files] returns.
const (
	runFileName  = "run.yaml"
	nodeFileName = "nodes.csv"
)

// resolved returns a run file that has every default filled in. It names the node
// file unless that is empty.
func (s *Spec) resolved(nodeFile string) object {
	o := object{{"version", version}}
	for _, row := range s.settings() {
		o = o.put(row.key, row.value.written)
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
	}
	models := map[string]energy.Model{}
	for _, n := range s.Nodes {
		models[n.Device] = n.Model
	}
	devices := map[string]object{} // only their models, since the node file has the traits
	for name, m := range models {
		terms := object{{"a", m.A}, {"b", m.B}, {"c", m.C}, {"sleep", m.Sleep}, {"per_message", m.PerMessage}}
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

// Settings returns the run's settings, without its nodes, as a JSON object with
// the keys of a run file.
func (s *Spec) Settings() json.RawMessage {
	data, err := json.Marshal(s.resolved(""))
	check(err)
	return data
}

// Files returns run.yaml and nodes.csv. Put in one folder, they load as a Spec
// that equals s in all but LeftOut and Warnings.
//
// As in any loaded Spec, nodes of one device must have one energy model.
func (s *Spec) Files() []File {
	out := bytes.NewBufferString("# The run with every default filled in. Give this file to saraband to repeat it.\n")
	encoder := yaml.NewEncoder(out)
	encoder.SetIndent(2)
	check(encoder.Encode(s.resolved(nodeFileName)))
	check(encoder.Close())
	return []File{{runFileName, out.Bytes()}, {nodeFileName, nodefile.Format(s.Nodes)}}
}

// check panics on an encoding error. Only NaN causes one, and no valid Spec has NaN.
func check(err error) {
	if err != nil {
		panic("runfile: invalid Spec: " + err.Error())
	}
}
