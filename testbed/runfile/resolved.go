package runfile

import (
	"bytes"
	"encoding/json"

	"go.yaml.in/yaml/v3"

	"saraband/field/energy"
	"saraband/field/sara"
	"saraband/internal/yamlfile"
	"saraband/testbed/internal/nodefile"
)

// The names of the files that [Spec.Files] returns.
const (
	runFileName  = "run.yaml"
	nodeFileName = "nodes.csv"
)

// resolved is a run file that leaves nothing to defaults.
type resolved struct {
	Version        int                       `json:"version" yaml:"version"`
	Name           string                    `json:"name" yaml:"name"`
	Policy         string                    `json:"policy" yaml:"policy"`
	Seed           int64                     `json:"seed" yaml:"seed"`
	CoverageTarget float64                   `json:"coverage_target" yaml:"coverage_target"`
	Rounds         int                       `json:"rounds" yaml:"rounds"`
	Interval       yamlfile.Duration         `json:"interval" yaml:"interval"`
	Pace           yamlfile.Duration         `json:"pace" yaml:"pace"`
	Replan         string                    `json:"replan" yaml:"replan"`
	Agents         string                    `json:"agents" yaml:"agents"`
	MaxMissing     int                       `json:"max_missing" yaml:"max_missing"`
	Area           resolvedArea              `json:"area" yaml:"area"`
	Frame          resolvedFrame             `json:"frame,omitzero" yaml:"frame,omitempty"`
	Nodes          string                    `json:"nodes,omitempty" yaml:"nodes,omitempty"`
	Energy         *resolvedModel            `json:"energy,omitempty" yaml:"energy,omitempty"`
	Devices        map[string]resolvedDevice `json:"devices,omitempty" yaml:"devices,omitempty"`
	SARA           resolvedSARA              `json:"sara" yaml:"sara"`
	Hold           resolvedHold              `json:"hold" yaml:"hold"`
	Open           bool                      `json:"open" yaml:"open"`
	TimeLimit      yamlfile.Duration         `json:"time_limit" yaml:"time_limit"`
	RideOut        yamlfile.Duration         `json:"ride_out" yaml:"ride_out"`
	Lease          resolvedLease             `json:"lease" yaml:"lease"`
	Timeouts       resolvedTimeouts          `json:"timeouts" yaml:"timeouts"`
	Faults         []resolvedFault           `json:"faults,omitempty" yaml:"faults,omitempty"`
}

// resolvedDevice has only the model, since the node file has all the rest.
type resolvedDevice struct {
	Energy resolvedModel `json:"energy" yaml:"energy"`
}

type resolvedModel struct {
	A          float64              `json:"a" yaml:"a"`
	B          energy.Draw          `json:"b" yaml:"b"`
	C          float64              `json:"c" yaml:"c"`
	Sleep      energy.Draw          `json:"sleep" yaml:"sleep"`
	PerMessage energy.MilliampHours `json:"per_message" yaml:"per_message"`
}

type resolvedSARA struct {
	Criterion     sara.Criterion `json:"criterion" yaml:"criterion"`
	AlphaMin      float64        `json:"alpha_min" yaml:"alpha_min"`
	MaxIterations int            `json:"max_iterations" yaml:"max_iterations"`
}

type resolvedHold struct {
	MaxUnwatched yamlfile.Duration `json:"max_unwatched" yaml:"max_unwatched"`
}

type resolvedLease struct {
	Grace    yamlfile.Duration `json:"grace" yaml:"grace"`
	Fallback string            `json:"fallback" yaml:"fallback"`
}

type resolvedTimeouts struct {
	Join   yamlfile.Duration `json:"join" yaml:"join"`
	Resend yamlfile.Duration `json:"resend" yaml:"resend"`
	Step   yamlfile.Duration `json:"step" yaml:"step"`
	Watch  yamlfile.Duration `json:"watch" yaml:"watch"`
}

func (s *Spec) resolved() resolved {
	r := resolved{
		Version: version, Name: s.Name, Policy: s.Policy, Seed: s.Seed, CoverageTarget: s.CoverageTarget, Rounds: s.Rounds,
		Interval: yamlfile.Duration(s.Interval), Pace: yamlfile.Duration(s.Pace),
		Replan: eachInterval, MaxMissing: s.MaxMissing, Hold: resolvedHold{yamlfile.Duration(s.MaxUnwatched)},
		Agents: virtualAgents, Area: s.resolvedArea(), Devices: map[string]resolvedDevice{}, SARA: resolvedSARA(s.SARA),
		Timeouts: resolvedTimeouts{
			yamlfile.Duration(s.Timeouts.Join), yamlfile.Duration(s.Timeouts.Resend), yamlfile.Duration(s.Timeouts.Step),
			yamlfile.Duration(s.Timeouts.Watch),
		},
		Open: s.Open, TimeLimit: yamlfile.Duration(s.TimeLimit), RideOut: yamlfile.Duration(s.RideOut),
		Lease: resolvedLease{yamlfile.Duration(s.Lease.Grace), fallbackFull}, Faults: resolveFaults(s.Faults),
	}
	r.Frame = s.resolvedFrame()
	if s.Lease.Off {
		r.Lease.Fallback = fallbackOff
	}
	if s.ReplanOnDeath {
		r.Replan = eachDeath
	}
	if s.External {
		r.Agents = externalAgents
	}
	for i := range s.Nodes {
		if n := &s.Nodes[i]; n.Device == "" {
			r.Energy = (*resolvedModel)(&n.Model)
		} else {
			r.Devices[n.Device] = resolvedDevice{resolvedModel(n.Model)}
		}
	}
	return r
}

// Settings returns the run's settings, without its nodes, as a JSON object with
// the keys of a run file.
func (s *Spec) Settings() json.RawMessage {
	data, err := json.Marshal(s.resolved())
	check(err)
	return data
}

// Files returns run.yaml and nodes.csv. Put in one folder, they load as a Spec
// that equals s in all but LeftOut and Warnings.
//
// As in any loaded Spec, nodes of one device must have one energy model.
func (s *Spec) Files() []File {
	r := s.resolved()
	r.Nodes = nodeFileName

	out := bytes.NewBufferString("# The run with every default filled in. Give this file to saraband to repeat it.\n")
	encoder := yaml.NewEncoder(out)
	encoder.SetIndent(2)
	check(encoder.Encode(r))
	check(encoder.Close())
	return []File{{runFileName, out.Bytes()}, {nodeFileName, nodefile.Format(s.Nodes)}}
}

// check guards encoding into memory, which only NaN can fail. No Spec has one.
func check(err error) {
	if err != nil {
		panic("runfile: invalid Spec: " + err.Error())
	}
}
