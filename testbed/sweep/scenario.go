package sweep

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"saraband/internal/yamlfile"
	"saraband/internal/yamlfile/source"
	"saraband/testbed/runfile"
)

// builtIn holds the scenarios of the SARA paper, as the classes of a run file.
// Adjustable nodes go down to 2 m, the default.
var builtIn = []struct{ name, classes string }{
	{"adjustable-homogeneous", "{max_radius: 6}"},
	{"adjustable-heterogeneous", "{max_radius: 6}, {max_radius: 3}"},
	{"fixed-homogeneous", "{class: fixed, max_radius: 6}"},
	{"fixed-heterogeneous", "{class: fixed, max_radius: 6}, {class: fixed, max_radius: 3}"},
	{"mixed-homogeneous", "{max_radius: 6}, {class: fixed, max_radius: 6}"},
	{"mixed-heterogeneous", "{max_radius: 6}, {class: fixed, max_radius: 3}"},
}

const builtInTemplate = "{area: 80x80, nodes: {generate: {count: 900, classes: [%s]}}}"

type scenarioSection struct {
	Name string `yaml:"name"`
	runfile.ScenarioSection
}

// scenario is a kind of field.
type scenario struct {
	name string
	runfile.Scenario
}

func (s scenarioSection) resolve(at yamlfile.Key, report *source.Report) (_ *scenario, name string) {
	resolved := &scenario{name: nameOr(s.Name, at.Key("name"), stem(s.File))}
	if s.Name == "" && s.File == "" {
		at.Errorf("the scenario needs a name")
	}
	// A bare word is a built-in scenario; a file has an extension or a folder.
	if word := s.File; word != "" && s.OnlyFile() && filepath.Ext(word) == "" && filepath.Base(word) == word {
		resolved.name = cmp.Or(s.Name, strings.ToLower(word))
		resolved.Scenario = resolveBuiltIn(word, at)
		return resolved, resolved.name
	}
	resolved.Scenario = s.Resolve(at, report)
	if resolved.Spec != nil {
		for _, n := range resolved.Spec.LeftOut {
			report.Warnf(source.Place{Name: n.File, Line: n.Line}, "node %q has no position and is left out", n.ID)
		}
	}
	return resolved, resolved.name
}

func resolveBuiltIn(word string, at yamlfile.Key) runfile.Scenario {
	var names []string
	for _, b := range builtIn {
		names = append(names, b.name)
		if !strings.EqualFold(word, b.name) {
			continue
		}
		var section runfile.ScenarioSection
		report := new(source.Report)
		root, err := yamlfile.Decode(b.name, fmt.Appendf(nil, builtInTemplate, b.classes), 1, &section, report)
		if err != nil {
			panic(err) // the built-in text is valid
		}
		return section.Resolve(root, report)
	}
	at.Errorf("%s is neither built in nor the name of a file; %s", source.Quote(word), source.Suggest(word, names))
	return runfile.Scenario{}
}

// mixable reports whether the share of fixed nodes can vary.
func (s *scenario) mixable() bool { return s.Generated() && s.FixedShare() > 0 && s.FixedShare() < 1 }

// site is one field of a scenario.
type site struct {
	*scenario
	nodes int
	fixed float64
	seed  int64
	supply
}
