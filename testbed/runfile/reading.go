package runfile

import (
	"maps"
	"slices"
	"strings"

	"saraband/internal/yamlfile/source"
	"saraband/testbed/internal/nodefile"
)

// reading resolves what the user has stated about how the nodes are to be read.
func (l *loader) reading() nodefile.Options {
	o := nodefile.Options{Columns: l.columns()}
	if units, at := pick(l.flags.Frame, l.flag("frame"), l.doc.Frame.Units, l.root.Key("frame")); strings.EqualFold(units, "meters") {
		o.Units = nodefile.Metres
	} else if units != "" {
		o.Units = oneOf(units, at, nodefile.Metres, nodefile.Degrees)
	}
	if mark, at := pick(l.flags.Decimal, l.flag("decimal"), l.doc.Decimal, l.root.Key("decimal")); mark != "" {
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
