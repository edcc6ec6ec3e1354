package runfile

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"saraband/internal/input"
	"saraband/internal/yamlfile"
	"saraband/internal/yamlfile/source"
)

// Load resolves the run that a run file and flags describe. With an empty path
// there is no run file, and the flags must name the nodes.
func Load(path string, o Overrides) (*Spec, error) {
	if path == "" {
		return Parse("", nil, o)
	}
	data, err := source.Read(path, yamlfile.MaxSize)
	if err != nil {
		return nil, err
	}
	return Parse(path, data, o)
}

// LoadFiles resolves a folder with the files of [Spec.Files], which may come from
// a stranger. It reads those two, and no file that they name.
func LoadFiles(dir string) (*Spec, error) {
	l := loader{file: filepath.Join(dir, runFileName), sealed: true, report: new(source.Report)}
	l.flags.Nodes = filepath.Join(dir, nodeFileName)
	data, err := source.Read(l.file, yamlfile.MaxSize)
	if err != nil {
		return nil, err
	}
	return l.parse(data)
}

// Parse is [Load] for a run file that is in memory. Messages call it by name,
// and a node file that it names is looked for beside that name.
func Parse(name string, data []byte, o Overrides) (*Spec, error) {
	l := loader{file: name, flags: o, report: new(source.Report)}
	return l.parse(data)
}

func (l *loader) parse(data []byte) (*Spec, error) {
	name := l.file
	var err error
	l.root, err = yamlfile.Decode(cmp.Or(name, "no run file"), data, version, &l.doc, l.report, settingKeys()...)
	if (err != nil || l.report.Failed()) && slices.Contains([]string{".csv", ".tsv", ".txt", ".geojson", ".gpx"}, strings.ToLower(filepath.Ext(name))) {
		return nil, input.Errorf("%s is not a YAML run file; if it lists nodes, give it with --nodes", name)
	}
	if err != nil {
		return nil, err
	}
	if l.root.HasAny("scenarios", "experiments") && !l.root.HasAny("area", "policy") {
		return nil, input.Errorf("%s is a sweep file, not a run file; give it to \"saraband sweep\"", name)
	}
	spec := l.settings()
	l.site(spec)
	l.faults(spec)
	if err := l.report.Err(); err != nil {
		return nil, err
	}
	spec.Warnings = l.report.Warnings
	return spec, nil
}

// loader resolves one run. It goes on after a fault, so as to find the others.
type loader struct {
	file   string // empty if there is no run file
	sealed bool   // the run file may name no file
	doc    document
	root   yamlfile.Key
	flags  Overrides
	report *source.Report
	recipe *recipe // of the nodes, once they are generated
}

func (l *loader) flag(name string) yamlfile.Key { return yamlfile.Flag("--"+name, l.report) }

// beside resolves a path that the run file gives. Every such path passes here.
func (l *loader) beside(path string) string {
	if l.sealed {
		l.report.Errorf(source.Place{Name: l.file}, "a submitted run cannot name the file %s; submit it with saraband run --server, which packs it", source.Quote(path))
		return ""
	}
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(l.file), path)
}
