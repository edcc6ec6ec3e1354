package runfile

import (
	"maps"
	"slices"
	"strings"

	"saraband/internal/yamlfile/source"
	"saraband/testbed/internal/nodefile"
)

// parseOptions resolves the settings that say how to parse the nodes.
func (l *loader) parseOptions() nodefile.Options {
	o := nodefile.Options{Columns: l.columns()}
	if units, at := l.option("frame", l.doc.Frame.Units); strings.EqualFold(units, "meters") {
		o.Units = nodefile.Metres
	} else if units != "" {
		o.Units = oneOf(units, at, nodefile.Metres, nodefile.Degrees)
	}
	if mark, at := l.option("decimal", l.doc.Decimal); mark != "" {
		o.Decimal = map[string]string{"point": ".", "comma": ","}[oneOf(mark, at, "point", "comma")]
	}
	return o
}

// columns returns the columns that the flag names, or else the run file.
func (l *loader) columns() nodefile.ColumnMap {
	naming := nodefile.ColumnMap{}
	if l.flags.Columns == "" {
		for _, what := range slices.Sorted(maps.Keys(l.doc.Columns)) {
			if err := naming.Set(what, l.doc.Columns[what]); err != nil {
				l.root.Key("columns").Key(what).Errorf("%v", err)
			}
		}
		return naming
	}
	for part := range strings.SplitSeq(l.flags.Columns, ",") {
		if what, name, ok := strings.Cut(part, "="); !ok {
			l.flag("columns").Errorf("expected pairs such as id=tag,x=east,y=north, found %s", source.Quote(part))
		} else if err := naming.Set(what, name); err != nil {
			l.flag("columns").Errorf("%v", err)
		}
	}
	return naming
}
