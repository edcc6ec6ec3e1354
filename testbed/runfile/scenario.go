package runfile

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"saraband/field"
	"saraband/internal/input"
	"saraband/internal/yamlfile"
	"saraband/internal/yamlfile/source"
	"saraband/testbed/internal/nodefile"
)

// Scenario is a field without a policy: what a sweep compares policies on.
type Scenario struct {
	// Spec has the scenario's area, walls, nodes, interval and sun, and defaults for all else.
	// With a sun it also has a limit on its rounds.
	Spec *Spec

	generator *generator // nil if the nodes were listed
	ownSeed   bool       // the generator has its own seed, and ignores the run's
}

// Generated reports whether the nodes are drawn at random, and so can vary.
func (s *Scenario) Generated() bool { return s.generator != nil }

// FixedShare returns the scenario's own share of fixed nodes.
func (s *Scenario) FixedShare() float64 {
	if s.Generated() {
		adjustable := func(g group) bool { return g.Prototype.Class != field.Fixed }
		return totalShare(slices.DeleteFunc(slices.Clone(s.generator.Groups), adjustable)) / totalShare(s.generator.Groups)
	}
	fixed := 0.0
	for i := range s.Spec.Nodes {
		if s.Spec.Nodes[i].Class == field.Fixed {
			fixed++
		}
	}
	return fixed / float64(len(s.Spec.Nodes))
}

// Vary returns a new run with the given seed. Generated nodes are drawn again,
// in the given number and with the given share of fixed ones, which can differ
// from the scenario's own only if it has both classes. A field beyond the
// limits of a run file is an input error.
func (s *Scenario) Vary(nodes int, fixedShare float64, seed int64) (*Spec, error) {
	spec := *s.Spec
	spec.Seed = seed
	if !s.Generated() {
		return &spec, nil
	}
	r := *s.generator
	r.Count = nodes
	if !s.ownSeed {
		r.Seed = seed
	}
	// The groups of each class keep their proportions among themselves.
	if own := s.FixedShare(); fixedShare != own {
		r.Groups = slices.Clone(r.Groups)
		total := totalShare(r.Groups)
		for i, g := range r.Groups {
			scale := (1 - fixedShare) / (1 - own)
			if g.Prototype.Class == field.Fixed {
				scale = fixedShare / own
			}
			r.Groups[i].Share = min(g.Share/total*scale, 1)
		}
	}
	if err := errors.Join(checkCount(r.Count), checkShares(r.Groups)); err != nil {
		return nil, input.Errorf("cannot generate the field: %w", err)
	}
	spec.Nodes = r.generate()
	if _, err := spec.checkDensity(); err != nil {
		return nil, err
	}
	if _, _, err := spec.checkWalls(); err != nil {
		return nil, err
	}
	return &spec, nil
}

// ScenarioSection describes a scenario inside another YAML file: by a run file,
// by a node file, or in place with the keys of a run file.
type ScenarioSection struct {
	File     string             `yaml:"file,short"`
	Area     *areaSection       `yaml:"area" want:"a size such as 80x80, or hull (polygons go under outline and holes, or in a GeoJSON file)"`
	Walls    *wallsSection      `yaml:"walls"`
	Interval *yamlfile.Duration `yaml:"interval"`
	Nodes    *nodesSection      `yaml:"nodes"`
	Frame    frameSection       `yaml:"frame"`
	Columns  map[string]string  `yaml:"columns"`
	Decimal  string             `yaml:"decimal" want:"point or comma"`
	Defaults *nodefile.Traits   `yaml:"defaults"`
	Energy   *energySection     `yaml:"energy"`
	Devices  map[string]device  `yaml:"devices"`
	Harvest  *harvestSection    `yaml:"harvest"`
}

// OnlyFile reports whether the section has no key but file.
func (s *ScenarioSection) OnlyFile() bool {
	return s.Area == nil && s.Walls == nil && s.Interval == nil && s.Nodes == nil && s.Defaults == nil && s.Energy == nil && s.Devices == nil &&
		s.Frame == frameSection{} && s.Columns == nil && s.Decimal == "" && s.Harvest == nil
}

// Resolve checks the section, which was decoded at the given key. The result is
// valid only if the report has no errors.
func (s *ScenarioSection) Resolve(at yamlfile.Key, report *source.Report) Scenario {
	l := loader{file: at.Place().Name, root: at, report: report, inSweep: true, doc: document{
		Area: yamlfile.Or(s.Area, areaSection{}), Nodes: yamlfile.Or(s.Nodes, nodesSection{File: s.File}),
		Defaults: yamlfile.Or(s.Defaults, nodefile.Traits{}), Energy: s.Energy, Devices: s.Devices,
		Frame: s.Frame, Columns: s.Columns, Decimal: s.Decimal, Walls: yamlfile.Or(s.Walls, wallsSection{}),
		Harvest: yamlfile.Or(s.Harvest, harvestSection{}),
	}}
	isRunFile := slices.Contains([]string{".yaml", ".yml"}, strings.ToLower(filepath.Ext(s.File)))
	switch {
	case isRunFile && !s.OnlyFile():
		at.Errorf("a run file describes the whole field; move the other keys into it")
	case isRunFile:
		return loadScenario(l.resolvePath(s.File), at, report)
	case s.File != "" && s.Nodes != nil:
		at.Errorf("give only one of file and nodes")
	case s.File == "" && s.Nodes == nil:
		at.Errorf("there are no nodes; name a run file or a node file under file, or write nodes: {generate: 100}")
	default:
		spec := l.settings()
		l.site(spec)
		spec.Rounds = 1 // a scenario has no key for its rounds, so it must not be told to set one
		l.harvest(spec)
		spec.Rounds = spec.SunRounds()
		return l.scenario(spec)
	}
	return Scenario{}
}

func loadScenario(path string, at yamlfile.Key, report *source.Report) Scenario {
	l := loader{file: path, inSweep: true}
	spec, err := l.load()
	if err != nil {
		at.Errorf("%v", err)
		return Scenario{}
	}
	report.Warnings = append(report.Warnings, spec.Warnings...)

	plain := (&loader{report: report}).settings()
	plain.Area, plain.Frame, plain.Interval = spec.Area, spec.Frame, spec.Interval
	plain.Nodes, plain.LeftOut, plain.Walls = spec.Nodes, spec.LeftOut, spec.Walls
	plain.Sun, plain.Weather = spec.Sun, spec.Weather
	if spec.Weather != nil {
		plain.Rounds = cmp.Or(spec.Rounds, spec.SunRounds())
	}
	return l.scenario(plain)
}

func (l *loader) scenario(spec *Spec) Scenario {
	return Scenario{Spec: spec, generator: l.generator, ownSeed: l.generator != nil && l.doc.Nodes.Generate.Seed != nil}
}
