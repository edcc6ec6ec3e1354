package runfile

import (
	"saraband/field/energy"
	"saraband/internal/yamlfile"
	"saraband/testbed/internal/nodefile"
)

// version is the newest form of run file that is read, and the one written.
const version = 1

// document is a run file as its author wrote it. Nil or empty means not given.
type document struct {
	Name           string             `yaml:"name"`
	Policy         string             `yaml:"policy"`
	Seed           *int64             `yaml:"seed"`
	CoverageTarget *float64           `yaml:"coverage_target" want:"a share of the area, such as 0.8"`
	Rounds         *int               `yaml:"rounds"`
	Interval       *yamlfile.Duration `yaml:"interval"`
	Pace           *yamlfile.Duration `yaml:"pace"`
	Replan         string             `yaml:"replan" want:"interval or death"`
	Agents         string             `yaml:"agents" want:"virtual or external"`
	MaxMissing     *int               `yaml:"max_missing"`
	Area           areaSection        `yaml:"area" want:"a size such as 80x80, or hull (polygons go under outline and holes, or in a GeoJSON file)"`
	Frame          frameSection       `yaml:"frame"`
	Columns        map[string]string  `yaml:"columns"`
	Decimal        string             `yaml:"decimal" want:"point or comma"`
	Nodes          nodesSection       `yaml:"nodes"`
	Defaults       nodefile.Traits    `yaml:"defaults"`
	Energy         *energySection     `yaml:"energy"`
	Devices        map[string]device  `yaml:"devices"`
	SARA           struct {
		Criterion     string   `yaml:"criterion"`
		MaxIterations *int     `yaml:"max_iterations"`
		AlphaMin      *float64 `yaml:"alpha_min"`
	} `yaml:"sara"`
	Hold struct {
		MaxUnwatched *yamlfile.Duration `yaml:"max_unwatched"`
	} `yaml:"hold"`
	Open      bool               `yaml:"open"`
	TimeLimit *yamlfile.Duration `yaml:"time_limit"`
	RideOut   *yamlfile.Duration `yaml:"ride_out"`
	Lease     struct {
		Grace    *yamlfile.Duration `yaml:"grace"`
		Fallback string             `yaml:"fallback" want:"full or off"`
	} `yaml:"lease"`
	Timeouts struct {
		Join   *yamlfile.Duration `yaml:"join"`
		Resend *yamlfile.Duration `yaml:"resend"`
		Step   *yamlfile.Duration `yaml:"step"`
		Watch  *yamlfile.Duration `yaml:"watch"`
	} `yaml:"timeouts"`
	Faults []faultItem `yaml:"faults"`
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
	Profile    string                `yaml:"profile,short"`
	A          *float64              `yaml:"a"`
	B          *energy.Draw          `yaml:"b"`
	C          *float64              `yaml:"c"`
	Sleep      *energy.Draw          `yaml:"sleep"`
	PerMessage *energy.MilliampHours `yaml:"per_message"`
}

// or returns the value that was given, or else the fallback.
func or[T any](given *T, fallback T) T {
	if given != nil {
		return *given
	}
	return fallback
}
