package runfile

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"saraband/field"
	"saraband/field/geom"
)

// Overrides are the flags that take precedence over a run file. Nil or empty
// means that a flag was not given.
type Overrides struct {
	Nodes          string         // --nodes, relative to the working folder
	Area           string         // --area, as WIDTHxHEIGHT or a GeoJSON file
	Walls          string         // --walls, a GeoJSON file
	Harvest        string         // --harvest, a weather file
	Columns        string         // --columns, as id=NAME,x=NAME
	Decimal        string         // --decimal, point or comma
	Frame          string         // --frame, metres or degrees
	Origin         string         // --origin, as LAT,LON
	CRS            string         // --crs, as EPSG:N
	Policy         string         // --policy
	CoverageTarget *float64       // --coverage-target
	Rounds         *int           // --rounds
	Seed           *int64         // --seed
	Name           string         // --name
	Pace           *time.Duration // --pace
	Replan         string         // --replan
	MaxUnwatched   *time.Duration // --max-unwatched
	Criterion      string         // --criterion
	MaxIterations  *int           // --max-iterations

	// ForServer says that the run goes to a server, which alone knows its policies.
	ForServer bool
	// Flags gives the text of each of [SettingFlags] for which no field above is
	// set, or "" if that flag was not given. A *cli.Context satisfies it.
	Flags interface{ String(name string) string }
	// Vacancy, if set, fills in [Spec.Vacancy].
	Vacancy *VacancyFlags
	// Sonars, if set, gives the beams of each node whose traits give it none.
	Sonars interface {
		Beams(id field.NodeID) geom.Beams
	}
}

// text returns what was given for a setting's flag.
func (o Overrides) text(flag string) string {
	text := map[string]string{
		"name": o.Name, "policy": o.Policy, "replan": o.Replan, "criterion": o.Criterion,
		"seed": textOf(o.Seed), "coverage-target": textOf(o.CoverageTarget), "rounds": textOf(o.Rounds),
		"pace": textOf(o.Pace), "max-unwatched": textOf(o.MaxUnwatched), "max-iterations": textOf(o.MaxIterations),
	}[flag]
	if text == "" && o.Flags != nil {
		return o.Flags.String(flag)
	}
	return text
}

func textOf[T int | int64 | float64 | time.Duration](given *T) string {
	if given == nil {
		return ""
	}
	return fmt.Sprint(*given)
}

// Flag describes the command-line flag of a setting.
type Flag struct {
	Name    string
	Usage   string // with the name of its value in backquotes
	Default string // in words
}

// SettingFlags lists the flags that override a run file's settings.
func SettingFlags() (flags []Flag) {
	for _, row := range new(Spec).settings() {
		if row.flag.Usage != "" {
			flags = append(flags, Flag{row.flagName(), row.flag.Usage, row.flag.Default})
		}
	}
	return flags
}

// flagName is the key without its section, and with hyphens, unless the flag has a name of its own.
func (s setting) flagName() string {
	return cmp.Or(s.flag.Name, strings.ReplaceAll(s.key[strings.LastIndex(s.key, ".")+1:], "_", "-"))
}
