package runfile

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/internal/yamlfile"
	"saraband/internal/yamlfile/source"
	"saraband/testbed/internal/nodefile"
)

// template is a node without an id or a position. Its traits are overridden in
// this order: defaults, the device, the node's own row.
type template struct {
	nodefile.Prototype
	// charged means that the charge was given. Otherwise the battery is full.
	charged bool
}

// with returns t overridden by the given traits.
func (t template) with(given nodefile.Traits) template {
	nodefile.Override(&t.Prototype, given)
	t.charged = t.charged || given.Charge != nil
	if !t.charged {
		t.Charge = t.Capacity
	}
	return t
}

func (t template) place(id field.NodeID, at geom.Point) field.Node {
	node := t.Node
	node.ID, node.Position = id, at
	if node.Class == field.Fixed {
		node.MinRadius = node.MaxRadius
	}
	return node
}

// catalogue holds a run's defaults and its kinds of device.
type catalogue struct {
	defaults template
	byName   map[string]template
}

// resolve returns the template of a node with these traits. A node that names
// no device has the one that is named after its class, if there is one.
func (c catalogue) resolve(device string, given nodefile.Traits) (_ template, known bool) {
	base, ok := c.byName[cmp.Or(device, string(given.Class), string(c.defaults.Class))]
	if !ok {
		base = c.defaults
	}
	return base.with(given), ok || device == ""
}

func (c catalogue) unknown(device string) string {
	advice := "describe it under devices in the run file"
	if len(c.byName) > 0 {
		advice = source.Suggest(device, slices.Sorted(maps.Keys(c.byName)))
	}
	return source.Quote(device) + " is not known; " + advice
}

// deviceName matches names that need no quoting in CSV and cannot be formulas.
var deviceName = regexp.MustCompile(`^[\pL\pN]([\pL\pN ._-]{0,38}[\pL\pN])?$`)

func (l *loader) catalogue() catalogue {
	c := catalogue{byName: map[string]template{}}
	c.defaults = template{Prototype: nodefile.DefaultNode()}.with(checkTraits(l.doc.Defaults, l.root.Key("defaults")))
	c.defaults.Model = l.doc.Energy.model(l.root.Key("energy"), c.defaults.Model)

	section := l.root.Key("devices")
	if len(l.doc.Devices) > maxDevices {
		section.Errorf("there are more than %d kinds of device", maxDevices)
		return c
	}
	for _, name := range slices.Sorted(maps.Keys(l.doc.Devices)) {
		given, at := l.doc.Devices[name], section.Key(name)
		if !deviceName.MatchString(name) {
			at.Errorf("a device's name is up to 40 letters and digits, with spaces, '.', '_' or '-' between them")
		}
		traits := checkTraits(given.Traits, at)
		if class := field.Class(name); class == field.Fixed || class == field.Adjustable {
			traits.Class = cmp.Or(traits.Class, class)
			if traits.Class != class {
				at.Key("class").Errorf("a device named %s stands for that class; rename the device", name)
			}
		}
		t := c.defaults.with(traits)
		t.Device, t.Model = name, given.Energy.model(at.Key("energy"), t.Model)
		c.byName[name] = t
	}
	return c
}

// warnOfBeams warns, once in a run, of beams that have no width.
func (l *loader) warnOfBeams(t template, at source.Place) {
	if !l.warnedOfBeams && t.LacksBeamWidth() {
		l.warnedOfBeams = true
		l.report.Warnf(at, "a node with several beams and no beam_width senses all round; give the full width of each beam in degrees")
	}
}

func checkTraits(t nodefile.Traits, at yamlfile.Key) nodefile.Traits {
	t.Class = field.Class(strings.ToLower(string(t.Class)))
	t.Check(func(key, problem string) { at.Key(key).Errorf("%s", problem) })
	return t
}

const (
	maxDevices   = 1000
	paperProfile = "paper"
)

// model returns the model that a section describes, or the inherited one if
// there is no section. Terms that are left out are the profile's, or else zero.
func (e *energySection) model(at yamlfile.Key, inherited energy.Model) energy.Model {
	if e == nil {
		return inherited
	}
	var base energy.Model
	if e.Profile != "" {
		oneOf(e.Profile, at, paperProfile)
		base = energy.Paper()
	}
	e.Check(at)
	e.CheckComplete(base, at)
	m := e.Model(base)
	if m.A == 0 && m.B == 0 {
		at.Errorf("an awake node would draw nothing, and the run would never end; give a or b in a*r^c + b, or add profile: paper")
	}
	return m
}
