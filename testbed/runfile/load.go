package runfile

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"saraband/field"
	"saraband/field/geo"
	"saraband/internal/energyfile"
	"saraband/internal/input"
	"saraband/internal/yamlfile"
	"saraband/internal/yamlfile/source"
	"saraband/testbed/internal/nodefile"
)

// version is the newest run file version that is read, and the one that is written.
const version = 1

// document is the site and the fault plan of a run file, as the user wrote them. Nil
// or empty means not given. The other keys are those of [Spec.settings].
type document struct {
	Area     areaSection       `yaml:"area" want:"a size such as 80x80, or hull (polygons go under outline and holes, or in a GeoJSON file)"`
	Walls    wallsSection      `yaml:"walls"`
	Frame    frameSection      `yaml:"frame"`
	Columns  map[string]string `yaml:"columns"`
	CRS      string            `yaml:"crs" want:"a code such as EPSG:32633"`
	Decimal  string            `yaml:"decimal" want:"point or comma"`
	Nodes    nodesSection      `yaml:"nodes"`
	Defaults nodefile.Traits   `yaml:"defaults"`
	Energy   *energySection    `yaml:"energy"`
	Devices  map[string]device `yaml:"devices"`
	Harvest  harvestSection    `yaml:"harvest"`
	Faults   []faultItem       `yaml:"faults"`
}

type nodesSection struct {
	File     string           `yaml:"file,short"`
	List     []nodefile.Row   `yaml:"list,short"`
	Generate *generateSection `yaml:"generate"`
}

type device struct {
	nodefile.Traits
	Energy *energySection `yaml:"energy"`
}

type energySection struct {
	Profile string `yaml:"profile,short"`
	energyfile.Terms
}

// Load resolves the run that a run file and flags describe. With an empty path
// there is no run file, and the flags must name the nodes.
func Load(path string, o Overrides) (*Spec, error) {
	if path == "" {
		return Parse("", nil, o)
	}
	return (&loader{file: path, flags: o}).load()
}

// LoadFiles resolves a folder that holds the files of [Spec.Files]. The folder may
// be untrusted: only those files are read, and no other that they name.
func LoadFiles(dir string) (*Spec, error) {
	l := loader{file: filepath.Join(dir, runFileName), untrusted: true, flags: Overrides{Nodes: filepath.Join(dir, nodeFileName)}}
	return l.load()
}

// Parse is [Load] for a run file that is in memory. Messages refer to it by name,
// and paths in it are relative to that name.
func Parse(name string, data []byte, o Overrides) (*Spec, error) {
	return (&loader{file: name, flags: o}).parse(data)
}

func (l *loader) load() (*Spec, error) {
	data, err := source.Read(l.file, yamlfile.MaxSize)
	if err != nil {
		return nil, err
	}
	return l.parse(data)
}

func (l *loader) parse(data []byte) (*Spec, error) {
	name := l.file
	l.report = new(source.Report)
	var err error
	l.root, err = yamlfile.Decode(cmp.Or(name, "no run file"), data, version, &l.doc, l.report, settingKeys()...)
	if (err != nil || l.report.Failed()) && slices.Contains([]string{".csv", ".tsv", ".txt", ".geojson", ".gpx", ".kml", ".kmz", ".xlsx", ".csc", ".shp", ".gpkg"}, strings.ToLower(filepath.Ext(name))) {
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
	l.harvest(spec)
	l.faults(spec)
	if err := l.report.Err(); err != nil {
		return nil, err
	}
	spec.Warnings = l.report.Warnings
	return spec, nil
}

// loader resolves one run. It continues after an error, to find the others too.
type loader struct {
	file      string // empty if there is no run file
	untrusted bool   // the run file may not refer to other files
	inSweep   bool   // which may give the nodes panels
	doc       document
	root      yamlfile.Key
	flags     Overrides
	report    *source.Report
	generator *generator                    // of the nodes, once they are generated
	places    map[field.NodeID]source.Place // of the nodes that were listed
	grid      geo.EPSG                      // the system of the run's metres, if a file has named one

	warnedOfBeams bool
	geographic    bool // the listed nodes are in degrees, or without any, the area or the mounts
}

func (l *loader) flag(name string) yamlfile.Key { return yamlfile.Flag("--"+name, l.report) }

// option returns the value of a flag if it was given, or else that of the run file's
// key of the same name. It also returns where to report an error in the value.
func (l *loader) option(name, fromFile string) (string, yamlfile.Key) {
	flags := map[string]string{
		"nodes": l.flags.Nodes, "area": l.flags.Area, "walls": l.flags.Walls, "harvest": l.flags.Harvest,
		"frame": l.flags.Frame, "decimal": l.flags.Decimal, "crs": l.flags.CRS,
	}
	if fromFlag := flags[name]; fromFlag != "" {
		return fromFlag, l.flag(name)
	}
	return fromFile, l.root.Key(name)
}

// locate returns the path of the file that an option names, or "" after an error. A flag's path is
// relative to the working folder. An untrusted run file may name only the file packed beside it.
func (l *loader) locate(path, fromFlag, packed string) string {
	switch {
	case fromFlag != "":
		return fromFlag
	case l.untrusted && path == packed:
		return filepath.Join(filepath.Dir(l.file), path)
	}
	return l.resolvePath(path)
}

// resolvePath resolves a path relative to the run file. Every such path must go through it.
func (l *loader) resolvePath(path string) string {
	if l.untrusted {
		l.report.Errorf(source.Place{Name: l.file}, "a submitted run cannot name the file %s; submit it with saraband run --server, which packs it", source.Quote(path))
		return ""
	}
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(l.file), path)
}

func mapSlice[From, To any](all []From, convert func(From) To) []To {
	out := make([]To, len(all))
	for i, one := range all {
		out[i] = convert(one)
	}
	return out
}
