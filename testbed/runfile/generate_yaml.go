package runfile

import (
	"saraband/field"
	"saraband/internal/yamlfile"
	"saraband/testbed/internal/nodefile"
)

type generateSection struct {
	Count   int    `yaml:"count,short"`
	Seed    *int64 `yaml:"seed"`
	Charge  string `yaml:"charge"`
	Classes []struct {
		Share  *float64 `yaml:"share"`
		Device string   `yaml:"device"`
		nodefile.Traits
	} `yaml:"classes"`
}

const (
	uniformCharge = "uniform"
	fullCharge    = "full"
)

// generate makes the nodes that the section at key asks for, and keeps their generator.
func (l *loader) generate(key yamlfile.Key, s *Spec, devices catalogue) []field.Node {
	given := l.doc.Nodes.Generate
	if err := checkCount(given.Count); err != nil {
		key.Key("count").Errorf("%v", err)
	}
	charge := oneOf(given.Charge, key.Key("charge"), uniformCharge, fullCharge)

	var groups []group
	add := func(share float64, t template) {
		// A given energy_mah applies unless the key charge overrides it.
		g := group{Share: share, Prototype: t.Node, UniformCharge: charge == uniformCharge && (given.Charge != "" || !t.charged)}
		if charge == fullCharge {
			g.Prototype.Charge = t.Capacity
		}
		groups = append(groups, g)
	}
	if len(given.Classes) == 0 {
		t, _ := devices.resolve("", nodefile.Traits{})
		add(1, t)
	}

	// Classes without a share divide what the others leave.
	left, open := 1.0, 0.0
	for _, class := range given.Classes {
		left -= valueOr(class.Share, 0)
		if class.Share == nil {
			open++
		}
	}
	for i, class := range given.Classes {
		at := key.Key("classes").Index(i)
		t, known := devices.resolve(class.Device, checkTraits(class.Traits, at))
		if !known {
			at.Key("device").Errorf("%s", devices.unknown(class.Device))
		}
		add(valueOr(class.Share, max(left, 0)/max(open, 1)), t)
	}
	if err := checkShares(groups); err != nil {
		key.Key("classes").Errorf("%v", err)
	}
	if l.report.Failed() {
		return nil
	}
	l.generator = &generator{Count: given.Count, Area: s.Area, Seed: valueOr(given.Seed, s.Seed), Groups: groups}
	return l.generator.sample()
}
