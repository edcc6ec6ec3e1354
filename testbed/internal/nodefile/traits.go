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
		fields: bind(func(t *Traits) **geom.Metres { return &t.MinRadius }, func(n *field.Node) *geom.Metres { return &n.MinRadius })},
	{knownColumn: knownColumn{"max_radius", []string{"maxradius", "radiusmax", "rmax", "radius", "sensingradius"}, metres},
		fallback: 6, max: float64(field.MaxRadius), aboveMin: true,
		fields: bind(func(t *Traits) **geom.Metres { return &t.MaxRadius }, func(n *field.Node) *geom.Metres { return &n.MaxRadius })},
	{knownColumn: knownColumn{"energy_mah", []string{"energy", "charge"}, milliampHours},
		fallback: float64(energy.PaperCapacity), max: float64(field.MaxCharge), atMost: "capacity_mah",
		fields: bind(func(t *Traits) **energy.MilliampHours { return &t.Charge }, func(n *field.Node) *energy.MilliampHours { return &n.Charge })},
	{knownColumn: knownColumn{"capacity_mah", []string{"capacity"}, milliampHours},
		fallback: float64(energy.PaperCapacity), max: float64(field.MaxCharge), aboveMin: true,
		fields: bind(func(t *Traits) **energy.MilliampHours { return &t.Capacity }, func(n *field.Node) *energy.MilliampHours { return &n.Capacity })},
}

type trait struct {
	knownColumn
	fields
	fallback, min, max float64
	aboveMin           bool   // min itself is not allowed
	atMost             column // another trait that this one may not exceed
}

// fields accesses one trait in [Traits] and in [field.Node], whatever its type.
type fields struct {
	given func(*Traits) (value float64, ok bool)
	give  func(*Traits, float64) (exact bool) // false for a fraction in an integer
	get   func(*field.Node) float64
	set   func(*field.Node, float64)
}

func bind[T ~float64 | ~int](given func(*Traits) **T, value func(*field.Node) *T) fields {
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
		get: func(n *field.Node) float64 { return float64(*value(n)) },
		set: func(n *field.Node, v float64) { *value(n) = T(v) },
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
func DefaultNode() field.Node {
	n := field.Node{Class: field.Adjustable, Model: energy.Paper()}
	for _, tr := range traits {
		tr.set(&n, tr.fallback)
	}
	return n
}

// Override sets the given traits on n. An inherited value that conflicts with a
// given one is adjusted, so that users get no errors about values they did not write.
func Override(n *field.Node, t Traits) {
	n.Class = cmp.Or(t.Class, n.Class)
	for _, tr := range traits {
		if v, given := tr.given(&t); given {
			tr.set(n, v)
		}
	}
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
