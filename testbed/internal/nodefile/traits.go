package nodefile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/internal/yamlfile/source"
)

// Traits are the properties that a node may also inherit from its device or from
// a run's defaults. Nil or empty means not given.
type Traits struct {
	Class     field.Class           `yaml:"class"`
	MinRadius *geom.Metres          `yaml:"min_radius"`
	MaxRadius *geom.Metres          `yaml:"max_radius"`
	Charge    *energy.MilliampHours `yaml:"energy_mah"`
	Capacity  *energy.MilliampHours `yaml:"capacity_mah"`

	Heading       *geom.Degrees `yaml:"heading"`
	Beams         *int          `yaml:"beams" want:"how many beams, such as 6 (uneven ones go under beam_angles)"`
	BeamWidth     *geom.Degrees `yaml:"beam_width"`
	PositionError *geom.Metres  `yaml:"position_error"`
	BeamAngles    string        `yaml:"beam_angles" want:"angles with spaces between them, such as 0 -45 45"`

	Panel *energy.Watts `yaml:"panel_watts"`
}

// A Prototype is a node that can still inherit and override traits.
type Prototype struct {
	field.Node
	aim aim
}

// Facing returns the prototype turned to a heading.
func (p Prototype) Facing(heading geom.Degrees) Prototype {
	Override(&p, Traits{Heading: &heading})
	return p
}

// LacksBeamWidth reports whether there are several beams, which sense all round for want of a width.
func (p Prototype) LacksBeamWidth() bool {
	return (p.aim.count > 1 || p.aim.angles != "") && p.aim.width == geom.FullCircle && !strings.Contains(p.aim.angles, ":")
}

// traits has a row for each numeric field of [Traits], in the order in which
// [Format] writes them. The row is all that it takes to read a trait from a node
// file, validate it, give it its default, inherit it and write it back.
//
// Tag a new field of [field.Node] omitempty: sweeps identify their stored results by
// a hash of the nodes' JSON.
var traits = []trait{
	{knownColumn: knownColumn{"min_radius", []string{"minradius", "radiusmin", "rmin"}, metres},
		fallback: 2, max: float64(field.MaxRadius), atMost: "max_radius",
		fields: bind(func(t *Traits) **geom.Metres { return &t.MinRadius }, func(n *Prototype) *geom.Metres { return &n.MinRadius })},
	{knownColumn: knownColumn{"max_radius", []string{"maxradius", "radiusmax", "rmax", "radius", "sensingradius"}, metres},
		fallback: 6, max: float64(field.MaxRadius), aboveMin: true,
		fields: bind(func(t *Traits) **geom.Metres { return &t.MaxRadius }, func(n *Prototype) *geom.Metres { return &n.MaxRadius })},
	{knownColumn: knownColumn{"energy_mah", []string{"energy", "charge"}, milliampHours},
		fallback: float64(energy.PaperCapacity), max: float64(field.MaxCharge), atMost: "capacity_mah",
		fields: bind(func(t *Traits) **energy.MilliampHours { return &t.Charge }, func(n *Prototype) *energy.MilliampHours { return &n.Charge })},
	{knownColumn: knownColumn{"capacity_mah", []string{"capacity"}, milliampHours},
		fallback: float64(energy.PaperCapacity), max: float64(field.MaxCharge), aboveMin: true,
		fields: bind(func(t *Traits) **energy.MilliampHours { return &t.Capacity }, func(n *Prototype) *energy.MilliampHours { return &n.Capacity })},
	{knownColumn: knownColumn{"heading", []string{"heading"}, bearing},
		min: -float64(geom.FullCircle), max: float64(geom.FullCircle), stated: func(p *Prototype) bool { return p.aim.faces },
		fields: bind(func(t *Traits) **geom.Degrees { return &t.Heading }, func(n *Prototype) *geom.Degrees { return &n.aim.heading })},
	{knownColumn: knownColumn{"beams", []string{"beams"}, unit{}},
		fallback: 1, min: 1, max: geom.MaxBeams, stated: func(p *Prototype) bool { return p.aim.faces },
		fields: bind(func(t *Traits) **int { return &t.Beams }, func(n *Prototype) *int { return &n.aim.count })},
	{knownColumn: knownColumn{"beam_width", []string{"beamwidth"}, bearing},
		fallback: float64(geom.FullCircle), max: float64(geom.FullCircle), aboveMin: true, stated: func(p *Prototype) bool { return p.aim.faces },
		fields: bind(func(t *Traits) **geom.Degrees { return &t.BeamWidth }, func(n *Prototype) *geom.Degrees { return &n.aim.width })},
	{knownColumn: knownColumn{"position_error", []string{"positionerror"}, metres},
		max: float64(field.MaxRadius), stated: func(p *Prototype) bool { return p.PositionError != 0 },
		fields: bind(func(t *Traits) **geom.Metres { return &t.PositionError }, func(n *Prototype) *geom.Metres { return &n.PositionError })},
	{knownColumn: knownColumn{"panel_watts", []string{"panelwatts"}, watts},
		max: float64(field.MaxPanel), stated: func(p *Prototype) bool { return p.Panel != 0 },
		fields: bind(func(t *Traits) **energy.Watts { return &t.Panel }, func(n *Prototype) *energy.Watts { return &n.Panel })},
}

type trait struct {
	knownColumn
	fields
	fallback, min, max float64
	aboveMin           bool   // min itself is not allowed
	atMost             column // another trait that this one may not exceed
	// stated, unless it is nil, says whether a node's value needs writing.
	stated func(*Prototype) bool
}

// fields accesses one trait in [Traits] and in [Prototype], whatever its type.
type fields struct {
	given func(*Traits) (value float64, ok bool)
	give  func(*Traits, float64) (exact bool) // false for a fraction in an integer
	get   func(*Prototype) float64
	set   func(*Prototype, float64)
}

func bind[T ~float64 | ~int](given func(*Traits) **T, value func(*Prototype) *T) fields {
	return fields{
		given: func(t *Traits) (float64, bool) {
			if p := *given(t); p != nil {
				return float64(*p), true
			}
			return 0, false
		},
		give: func(t *Traits, v float64) bool {
			*given(t) = new(T(v))
			return float64(T(v)) == v
		},
		get: func(n *Prototype) float64 { return float64(*value(n)) },
		set: func(n *Prototype, v float64) { *value(n) = T(v) },
	}
}

// inRange is false for NaN.
func (tr trait) inRange(v float64) bool {
	return v <= tr.max && (v > tr.min || v == tr.min && !tr.aboveMin)
}

// ceiling returns the trait that atMost names.
func (tr trait) ceiling() trait {
	return traits[slices.IndexFunc(traits, func(other trait) bool { return other.column == tr.atMost })]
}

// Check calls fail with the key of each invalid trait.
func (t Traits) Check(fail func(key, problem string)) {
	if t.Class != "" && t.Class != field.Adjustable && t.Class != field.Fixed {
		fail("class", source.Quote(string(t.Class))+" is not a class; write adjustable or fixed")
	}
	if _, err := parseBeamAngles(t.BeamAngles, geom.FullCircle); err != nil {
		fail(string(colBeamAngles), err.Error())
	} else if t.BeamAngles != "" && t.Beams != nil {
		fail(string(colBeamAngles), "give either beams, which are evenly spaced, or beam_angles")
	}
	for _, tr := range traits {
		switch v, given := tr.given(&t); {
		case !given:
		case !tr.inRange(v):
			format := "must be from %g to %s, not %g"
			if tr.aboveMin {
				format = "must be above %g and at most %s, not %g"
			}
			fail(string(tr.column), fmt.Sprintf(format, tr.min, strings.TrimSpace(fmt.Sprintf("%g %s", tr.max, tr.unit.symbol)), v))
		case tr.atMost != "":
			if high, ok := tr.ceiling().given(&t); ok && tr.ceiling().inRange(high) && v > high {
				fail(string(tr.column), fmt.Sprintf("%g is above %s, which is %g", v, tr.atMost, high))
			}
		}
	}
}

// DefaultNode returns a node that has the default of every trait.
func DefaultNode() Prototype {
	n := Prototype{Node: field.Node{Class: field.Adjustable, Model: energy.Paper()}}
	for _, tr := range traits {
		tr.set(&n, tr.fallback)
	}
	return n
}

// Override sets the given traits on n. An inherited value that conflicts with a
// given one is adjusted, so that users get no errors about values they did not write.
func Override(n *Prototype, t Traits) {
	n.Class = cmp.Or(t.Class, n.Class)
	for _, tr := range traits {
		if v, given := tr.given(&t); given {
			tr.set(n, v)
		}
	}
	n.aim.faces = n.aim.faces || t.Heading != nil
	if t.Beams != nil || t.BeamAngles != "" {
		n.aim.angles = t.BeamAngles
	}
	n.Beams = n.aim.beams()
	for _, low := range traits {
		if low.atMost == "" {
			continue
		}
		high := low.ceiling()
		if _, given := high.given(&t); given {
			low.set(n, min(low.get(n), high.get(n)))
		} else {
			high.set(n, max(high.get(n), low.get(n)))
		}
	}
}
