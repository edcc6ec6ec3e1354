// Package energyfile reads the energy section that run files and boards' settings share, and
// holds the profiles of real boards.
package energyfile

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"saraband/field/energy"
	"saraband/internal/yamlfile"
	"saraband/internal/yamlfile/source"
)

// DefaultLead lets a small board boot and join its network.
const DefaultLead = 2 * time.Minute

// With these bounds and field.MaxRadius, every draw is finite.
const (
	maxTerm     = 1e12 // the protocol's limit
	maxExponent = 10
)

// Terms are the keys of an energy section. Nil or empty means not given.
type Terms struct {
	// Board names a profile, whose draw adds to A, B, C and Sleep.
	Board      string                `yaml:"board,omitempty"`
	A          *float64              `yaml:"a,omitempty"`
	B          *energy.Draw          `yaml:"b,omitempty"`
	C          *float64              `yaml:"c,omitempty"`
	Sleep      *energy.Draw          `yaml:"sleep,omitempty"`
	PerMessage *energy.MilliampHours `yaml:"per_message,omitempty"`
	// Off and Boot are the whole node's, so they replace the profile's.
	Off  *energy.Draw          `yaml:"off,omitempty"`
	Boot *energy.MilliampHours `yaml:"boot,omitempty"`
	Lead *yamlfile.Duration    `yaml:"lead,omitempty"`
}

// Over returns t with the keys that it lacks taken from base.
func (t Terms) Over(base Terms) Terms {
	return Terms{
		Board: cmp.Or(t.Board, base.Board), A: cmp.Or(t.A, base.A), B: cmp.Or(t.B, base.B), C: cmp.Or(t.C, base.C),
		Sleep: cmp.Or(t.Sleep, base.Sleep), PerMessage: cmp.Or(t.PerMessage, base.PerMessage),
		Off: cmp.Or(t.Off, base.Off), Boot: cmp.Or(t.Boot, base.Boot), Lead: cmp.Or(t.Lead, base.Lead),
	}
}

// Model returns the sonars' model with the given terms in place of its own, and the board added.
func (t Terms) Model(sonars energy.Model) energy.Model {
	b, standby := boards[t.Board], yamlfile.Or(t.Sleep, sonars.Sleep)
	m := energy.Model{
		A: yamlfile.Or(t.A, sonars.A), B: min(yamlfile.Or(t.B, sonars.B)+b.idle, maxTerm), C: yamlfile.Or(t.C, sonars.C),
		Sleep: min(standby+b.idle, maxTerm), PerMessage: yamlfile.Or(t.PerMessage, sonars.PerMessage),
	}
	if t.Off != nil || b.off > 0 {
		m.Off, m.Boot = yamlfile.Or(t.Off, min(standby+b.off, maxTerm)), yamlfile.Or(t.Boot, b.boot)
		m.Lead = energy.Seconds(time.Duration(yamlfile.Or(t.Lead, yamlfile.Duration(DefaultLead))).Seconds())
	}
	return m
}

// Lead returns a model's lead in a form that reads back exactly.
func Lead(m energy.Model) yamlfile.Duration {
	return yamlfile.Duration(math.Round(float64(m.Lead) * float64(time.Second)))
}

// Check reports, under at, each value that is invalid by itself.
func (t Terms) Check(at yamlfile.Key) {
	if _, known := boards[t.Board]; !known && t.Board != "" {
		at.Key("board").Errorf("%s is not known; %s", source.Quote(t.Board), source.Suggest(t.Board, slices.Sorted(maps.Keys(boards))))
	}
	yamlfile.Within(t.A, at.Key("a"), 0, maxTerm)
	yamlfile.Within(t.B, at.Key("b"), 0, maxTerm)
	yamlfile.Within(t.C, at.Key("c"), 0, maxExponent)
	yamlfile.Within(t.Sleep, at.Key("sleep"), 0, maxTerm)
	yamlfile.Within(t.PerMessage, at.Key("per_message"), 0, maxTerm)
	yamlfile.Within(t.Off, at.Key("off"), 0, maxTerm)
	yamlfile.Within(t.Boot, at.Key("boot"), 0, maxTerm)
	if t.Lead != nil && (*t.Lead <= 0 || time.Duration(*t.Lead) > energy.Day) {
		at.Key("lead").Errorf("it is the time to boot and connect, above 0 and at most 24h, not %v", *t.Lead)
	}
}

// CheckComplete reports, under at, what is missing or inconsistent in the terms for these sonars.
func (t Terms) CheckComplete(sonars energy.Model, at yamlfile.Key) {
	m := t.Model(sonars)
	if m.A > 0 && m.C == 0 {
		at.Key("c").Errorf("the exponent in a*r^c + b must be given, and above 0; for a constant draw give only b")
	}
	switch {
	case t.Off == nil && boards[t.Board].off == 0 && (t.Boot != nil || t.Lead != nil):
		at.Key("off").Errorf("boot and lead are for a board that powers off; give its draw while off in mAh a day, or a board such as zero-2w-switched")
	case t.Off != nil && m.Off > m.Sleep:
		at.Key("off").Errorf("%g is more than the %g mAh a day of a sleeper that stays up; give that draw as sleep, or name a board", m.Off, m.Sleep)
	}
}
