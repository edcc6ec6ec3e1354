package runfile

import (
	"saraband/field/energy"
	"saraband/testbed/internal/nodefile"
)

// version is the newest run file version that is read, and the one that is written.
const version = 1

// document is the site and the fault plan of a run file, as the user wrote them. Nil
// or empty means not given. The other keys are those of [Spec.settings].
type document struct {
	Area     areaSection       `yaml:"area" want:"a size such as 80x80, or hull (polygons go under outline and holes, or in a GeoJSON file)"`
	Frame    frameSection      `yaml:"frame"`
	Columns  map[string]string `yaml:"columns"`
	Decimal  string            `yaml:"decimal" want:"point or comma"`
	Nodes    nodesSection      `yaml:"nodes"`
	Defaults nodefile.Traits   `yaml:"defaults"`
	Energy   *energySection    `yaml:"energy"`
	Devices  map[string]device `yaml:"devices"`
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
	Profile    string                `yaml:"profile,short"`
	A          *float64              `yaml:"a"`
	B          *energy.Draw          `yaml:"b"`
	C          *float64              `yaml:"c"`
	Sleep      *energy.Draw          `yaml:"sleep"`
	PerMessage *energy.MilliampHours `yaml:"per_message"`
}

// valueOr returns the value that was given, or else the fallback.
func valueOr[T any](given *T, fallback T) T {
	if given != nil {
		return *given
	}
	return fallback
}
